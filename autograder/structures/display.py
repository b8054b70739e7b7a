"""A structure as a learner sees it: the schematic, the text and the table of events."""

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from autograder.structures.description import GROUND_RULES, describe
from autograder.structures.development import Step
from autograder.structures.model import Structure
from autograder.structures.words import fault
from ftlib import Node

if TYPE_CHECKING:
    from ftlib.drawing import Diagram

_TALLEST = 520  # pixels; with its heading and buttons, a schematic then fits on a laptop


def as_text(structure: Structure) -> str:
    lines = [structure.title, structure.story]
    lines += [f"{heading}. {text}" for heading, text in describe(structure).items() if text]
    lines.append(GROUND_RULES)
    lines += [f"{part.name}: {fault(part)}, {part.p:g}" for part in structure.parts]
    return "\n".join(filter(None, lines))


def as_html(structure: Structure, origin: str = "", figures: bool = True) -> str:
    """A still page. `origin` says where the structure comes from, such as its seed.

    With `figures`, the events are listed with their probabilities.
    """
    from autograder.structures.schematic import draw  # slow to load, and judging needs no picture

    paragraphs = describe(structure) | {"As always": GROUND_RULES}
    text = "".join(
        f'<div style="margin-bottom: .45em"><strong>{heading}.</strong> {_unbroken(words)}</div>'
        for heading, words in paragraphs.items()
        if words
    )
    events = "".join(
        f'<div style="break-inside: avoid"><code>{escape(part.name)}</code> '
        f"{escape(fault(part))}: {part.p:g}</div>"
        for part in structure.parts
    )
    table = f'<div style="columns: 19em; font-size: .92em; margin-top: .4em">{events}</div>'
    note = f' <span style="opacity: .75">({escape(origin)})</span>' if origin else ""
    return block(
        f'<div style="margin-bottom: .5em"><strong>{escape(structure.title)}.</strong> '
        f"{escape(structure.story)}{note}</div>"
        + beside(draw(structure), text)
        + (table if figures else "")
    )


def _unbroken(text: str) -> str:
    return escape(text).replace(" m³", "&nbsp;m³")


def whole_tree(tree: Node) -> "Diagram":
    """With names alone for its basic events, so that a model tree fits on a page."""
    # Slow to load, like the schematic.
    from autograder.structures.view.tree_layout import TreeLayout
    from autograder.structures.view.tree_picture import draw_tree

    picture = draw_tree(TreeLayout(tree, 920, 640), ())
    picture.text = picture.text.replace("Your fault tree", "The whole tree", 1)
    return picture


def steps_html(steps: Sequence[Step]) -> str:
    """A list of steps of a derivation."""
    items = "".join(
        f'<li style="margin-bottom: .3em"><strong>{escape(str(step.gate.name))}.</strong> '
        f"{escape(step.reason)}<br><b>{step.logic}:</b> {escape(' · '.join(step.causes))}</li>"
        for step in steps
    )
    return f'<ul style="margin: .2em 0; padding-left: 1.4em">{items}</ul>'


def beside(picture: "Diagram", html: str) -> str:
    """Two columns, or one above the other on a narrow page."""
    width = picture.width * min(1, _TALLEST / picture.height)
    return (
        '<div style="display: flex; flex-wrap: wrap; gap: .5em 1.2em; align-items: flex-start">'
        f'<div style="flex: 5 1 400px; min-width: 0; max-width: {width:.0f}px">'
        f"{picture.html}</div>"
        f'<div style="flex: 4 1 340px; min-width: 0; max-width: 46em">{html}</div></div>'
    )


def block(html: str) -> str:
    # The classes keep MathJax from reading a user's dollar signs as a formula.
    return (
        '<div class="ft-structure tex2jax_ignore mathjax_ignore" style="line-height: 1.4; '
        f'color: var(--jp-content-font-color1, inherit)">{html}</div>'
    )
