"""Drawing a small tree with what occurs in it filled, bold and joined by thick lines."""

import math
from collections.abc import Collection

from autograder.structures.view.tree_layout import LINE, SIZE, ZOOM, Placed, TreeLayout
from ftlib import Node
from ftlib.drawing import Diagram, Sketch, symbols
from ftlib.drawing.boxes import symbol_of

_TRANSFER = symbols.Transfer()


def draw_tree(layout: TreeLayout, occurs: Collection[Node]) -> Diagram:
    lines = [
        f"{'  ' * placed.box.level}{' '.join(placed.lines)}"
        + (f" [{symbol_of(placed.box.nodes[0])[1]}]" if placed.symbol else "")
        + (": occurs" if placed.box.nodes[0] in occurs else "")
        for placed in layout.placed
    ]
    sketch = Sketch(layout.width, layout.height, "\n".join(["Your fault tree", *lines]))
    for placed in sorted(layout.placed, key=lambda placed: placed.box.nodes[0] in occurs):
        if placed.link:
            lit = placed.box.nodes[0] in occurs
            sketch.line(placed.link, "red" if lit else "grey", 2.6 if lit else 1.1)
    for placed in layout.placed:
        (_draw_gate if placed.symbol else _draw_chip)(sketch, placed, placed.box.nodes[0] in occurs)
    return sketch


def _draw_chip(sketch: Sketch, placed: Placed, lit: bool) -> None:
    left, top, right, bottom = placed.area
    y, radius = (top + bottom) / 2, (bottom - top) / 2
    arc = [
        (radius * math.sin(a), radius * math.cos(a)) for a in (math.pi * n / 6 for n in range(7))
    ]
    outline = [(right - radius + dx, y - dy) for dx, dy in arc]
    outline += [(left + radius - dx, y + dy) for dx, dy in arc]
    sketch.polygon(outline, "red" if lit else "ink", "red" if lit else "green-tint", 1)
    sketch.write((left + right) / 2, y, placed.lines[0], SIZE, "paper" if lit else "ink", bold=lit)


def _draw_gate(sketch: Sketch, placed: Placed, lit: bool) -> None:
    assert placed.symbol
    (left, top, right, bottom), (x, y) = placed.area, placed.symbol
    stroke = "red" if lit else "ink"
    first = (top + bottom - (len(placed.lines) - 1) * LINE) / 2
    if placed.framed:
        fill, weight = ("red-tint", 2) if lit else ("none", 1)
        sketch.box(left, top, right - left, bottom - top, stroke, fill, weight)
        sketch.line([(x, bottom), (x, y)], stroke)
    for number, line in enumerate(placed.lines):
        if placed.framed:
            sketch.write(x, first + number * LINE, line, SIZE, bold=lit)
        else:
            sketch.write(left, first + 1 + number * LINE, line, SIZE, stroke, "left", bold=lit)
    symbol, word, tint = symbol_of(placed.box.nodes[0])
    if placed.box.fold:
        symbol, word, tint = _TRANSFER, placed.box.letter or "+", "grey-tint"
    small = Sketch(0, 0, "")
    small.place(symbol, 0, 0, stroke, "red" if lit else tint)
    small.write(
        0,
        symbol.middle + 1,
        word,
        11.5 if len(word) > 2 else 13.5,
        "paper" if lit else "ink",
        bold=True,
    )
    sketch.inset(small, x, y, ZOOM)
