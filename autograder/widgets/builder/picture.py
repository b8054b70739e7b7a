"""A draft as SVG, with the symbols of `ftlib`'s drawings. picture.css gives the colours."""

from collections import Counter
from functools import cache, lru_cache
from html import escape
from itertools import compress
from typing import NamedTuple

import ftlib as ft
from autograder.widgets.builder.draft import (
    VOTING,
    Branch,
    Draft,
    Given,
    Occurrence,
    OwnEvent,
    Use,
    tag_text,
)
from ftlib.drawing import symbols
from ftlib.drawing.folding import Box
from ftlib.drawing.layout import arrange
from ftlib.drawing.lettering import printable, wrap

_WIDTH, _COLUMN, _MARGIN, _LINE, _STEM, _BELOW_BOX = 100, 108, 8, 14, 5, 52
_WORDS = {"AtLeast": "at least", "Exactly": "exactly"}
_SHAPES: dict[str, symbols.Symbol] = {
    "AND": symbols.AndGate(),
    "NOT": symbols.NotGate(),
    "XOR": symbols.XorGate(),
    **dict.fromkeys(("OR", *VOTING), symbols.OrGate()),
    "event": symbols.BasicEvent(),
    "undeveloped": symbols.UndevelopedEvent(),
    "house": symbols.HouseEvent(),
    "same": symbols.Transfer(),
    "twin": symbols.SimilarTransfer(),
    "open": symbols.UndevelopedEvent(),
}


class _Look(NamedTuple):
    title: str
    name: str
    symbol: str
    word: str = ""  # in the symbol
    aside: str = ""  # beside the symbol
    spoken: str = ""


def picture(draft: Draft) -> str:
    occurrences = draft.occurrences()
    looks, gaps = _looks(draft, occurrences), draft.gaps()
    rows: list[list[Box]] = [[] for _ in range(max(o.level for o in occurrences) + 1)]
    boxes, heights = [], [0] * len(rows)
    for occurrence, look in zip(occurrences, looks, strict=True):
        level = occurrence.level
        boxes.append(Box([], level))
        rows[level].append(boxes[-1])
        if level:
            rows[level - 1][-1].children.append(boxes[-1])
        heights[level] = max(heights[level], len(_lines(look.title, look.name)) * _LINE + 10)
    width = round(arrange(rows) * _COLUMN + 2 * _MARGIN)
    tops = [_MARGIN + sum(heights[:level]) + level * _BELOW_BOX for level in range(len(rows) + 1)]
    links, drawn = [], []
    for occurrence, look, box in zip(occurrences, looks, boxes, strict=True):
        x, y, height = _centre(box), tops[box.level], heights[box.level]
        foot, below = y + height + _STEM + _SHAPES[look.symbol].foot, tops[box.level + 1]
        links += [f"M{x} {foot}V{below - 7}H{_centre(child)}V{below}" for child in box.children]
        place = occurrence.place
        gate = draft.is_branch(occurrence.use)
        spoken = ". ".join(filter(None, [look.title, look.name, look.spoken, gaps.get(place)]))
        classes = ["ftb-box", "ftb-gate" if gate else "", "ftb-gap" if place in gaps else ""]
        drawn.append(
            f'<g class="{" ".join(classes)}" data-place="{place}" transform="translate({x} {y})" '
            f'role="treeitem" aria-level="{box.level + 1}" aria-label="{_text(spoken)}" '
            f'aria-selected="{str(place == draft.selected).lower()}" '
            f'tabindex="{0 if place == draft.selected else -1}">{_box(look, height)}</g>'
        )
    return (
        f'<svg viewBox="0 0 {width} {tops[-1] - 4}" role="tree" aria-label="Your fault tree">'
        f'<path class="ftb-links" d="{"".join(links)}"/>{"".join(drawn)}</svg>'
    )


def icon(symbol: str, word: str = "") -> str:
    return f'<svg viewBox="-22 -2 44 38" aria-hidden="true">{_symbol(symbol, word)}</svg>'


def _looks(draft: Draft, occurrences: list[Occurrence]) -> list[_Look]:
    names = [draft.title(Use(o.use.part, o.tags)) for o in occurrences]
    leaves = [not draft.is_branch(o.use) for o in occurrences]
    counts = Counter(compress(names, leaves))
    repeated = dict.fromkeys(o.use.part for o in occurrences if o.repeated)
    letters = {key: chr(65 + n) if n < 26 else str(n) for n, key in enumerate(repeated)}
    looks, seen = [], set()
    for name, occurrence in zip(names, occurrences, strict=True):
        key, tags = occurrence.use.part, occurrence.tags
        part, letter = draft.parts[key], letters.get(key, "")
        if not isinstance(part, Branch):
            look = _leaf(part, name, bool(tags))
            if counts[name] > 1:
                look = look._replace(aside="shared", spoken=f"{look.spoken}, shared")
        else:
            look = _gate(part, draft.title(Use(key)), tag_text(tags), letter)
            if occurrence.repeated:
                symbol, aside = ("same", "shared") if (key, tags) in seen else ("twin", "twin")
                spoken = f"{aside}, drawn at {letter}"
                look = look._replace(symbol=symbol, word=letter, aside=aside, spoken=spoken)
            seen.add((key, tags))
        looks.append(look)
    return looks


def _leaf(part: Given | OwnEvent, name: str, is_twin: bool) -> _Look:
    node = part.node if isinstance(part, Given) else part
    title = node.label or ""
    if isinstance(node, ft.Gate):
        symbol, aside = ("twin", "twin") if is_twin else ("same", "")
        return _Look(title or node.name or "", name, symbol, "", aside, "a whole tree from above")
    if isinstance(node, ft.House):
        return _Look(title, name, "house", spoken="house event")
    symbol = "undeveloped" if getattr(node, "undeveloped", False) else "event"
    return _Look(title, name, symbol, spoken="basic event")


def _gate(branch: Branch, title: str, tags: str, letter: str) -> _Look:
    word = spoken = branch.logic
    aside = [f"of {len(branch.inputs)}"] if branch.logic in VOTING else []
    if aside:
        word = f"{'≥' if branch.logic == 'AtLeast' else '='}{branch.k}"
        spoken = f"{_WORDS[branch.logic]} {branch.k} {aside[0]}"
    if letter:
        aside, spoken = [*aside, f"△{letter}"], f"{spoken}, marked {letter}"
    return _Look(title, tags, branch.logic or "open", word or "?", " ".join(aside), spoken)


def _box(look: _Look, height: int) -> str:
    lines = _lines(look.title, look.name)
    first = (height - (len(lines) - 1) * _LINE) / 2
    words = "".join(
        f'<text class="{style}" y="{first + n * _LINE}">{_text(line)}</text>'
        for n, (style, line) in enumerate(lines)
    )
    return (
        f"<title>{_text(' '.join(filter(None, [look.title, look.name])))}</title>"
        f'<rect class="ftb-halo" x="{-_COLUMN / 2}" y="-4" width="{_COLUMN}" '
        f'height="{height + 46}" rx="6"/>'
        f'<rect class="ftb-frame" x="{-_WIDTH / 2}" width="{_WIDTH}" height="{height}"/>{words}'
        f'<g transform="translate(0 {height + _STEM})"><path d="M0 0V{-_STEM}"/>'
        f'{_symbol(look.symbol, look.word)}<text class="ftb-aside" x="21" y="15">{look.aside}'
        "</text></g>"
    )


@lru_cache(1024)
def _lines(title: str, name: str) -> list[tuple[str, str]]:
    lines = [("ftb-title", line) for line in wrap(title, _WIDTH - 8, 12, 4)]
    style = "ftb-name" if lines else "ftb-title"
    return lines + [(style, line) for line in wrap(name, _WIDTH - 8, 12, 2)]


@cache
def _symbol(symbol: str, word: str) -> str:
    shapes = []
    for segment in _SHAPES[symbol].outline():
        if hasattr(segment, "verts"):
            points = " ".join(f"{x:.1f},{-y:.1f}" for x, y in segment.verts)
            shapes.append(f'<polygon points="{points}"/>')
        else:
            shapes.append(f'<circle cy="{-segment.center[1]}" r="{segment.radius}"/>')
    middle = 14 if symbol == "open" else _SHAPES[symbol].middle
    text = f'<text y="{middle}">{word}</text>'
    return f'<g class="ftb-symbol ftb-{symbol}">{"".join(shapes)}{text}</g>'


def _centre(box: Box) -> float:
    return round(_MARGIN + (box.x + 0.5) * _COLUMN, 1)


def _text(text: str) -> str:
    return escape(printable(text))
