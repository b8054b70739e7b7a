"""A structure as a learner sees it: the schematic, the text and the table of events."""

from html import escape

from autograder.structures.description import GROUND_RULES, describe
from autograder.structures.model import Structure
from autograder.structures.words import fault


def as_text(structure: Structure) -> str:
    lines = [structure.title, structure.story]
    lines += [f"{heading}. {text}" for heading, text in describe(structure).items() if text]
    lines.append(GROUND_RULES)
    lines += [f"{part.name}: {fault(part)}, {part.p:g}" for part in structure.parts]
    return "\n".join(filter(None, lines))


def as_html(structure: Structure, origin: str = "") -> str:
    """`origin` says how to get this structure again."""
    return (
        f'<div class="ft-structure">{heading(structure, origin)}{text(structure)}'
        f"{table(structure)}</div>"
    )


def heading(structure: Structure, origin: str = "") -> str:
    note = escape(", ".join(filter(None, ["synthetic" if origin else "", origin])))
    return (
        f'<div style="margin-bottom: .3em"><strong>{escape(structure.title)}.</strong> '
        f'{escape(structure.story)} <span style="opacity: .7">{note and f"({note})"}</span></div>'
    )


def text(structure: Structure) -> str:
    paragraphs = describe(structure) | {"As always": GROUND_RULES}
    return "".join(
        f'<div style="margin-bottom: .4em"><strong>{title}.</strong> {escape(words)}</div>'
        for title, words in paragraphs.items()
        if words
    )


def table(structure: Structure) -> str:
    rows = "".join(
        f"<div><code>{escape(part.name)}</code> {escape(fault(part))}: {part.p:g}</div>"
        for part in structure.parts
    )
    return f'<div style="columns: 19em"><strong>Events, and their probability.</strong>{rows}</div>'
