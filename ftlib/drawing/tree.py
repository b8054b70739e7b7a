"""Drawing a fault tree from the top down."""

from __future__ import annotations

import math
from collections.abc import Container, Hashable, Mapping
from numbers import Integral

from ftlib.drawing import symbols
from ftlib.drawing.captions import Caption, caption, notes, outline
from ftlib.drawing.diagram import Diagram
from ftlib.drawing.folding import Box, copy_key, fold
from ftlib.drawing.layout import arrange
from ftlib.drawing.lettering import text_width, wrap
from ftlib.drawing.sketch import Sketch
from ftlib.engine import limits
from ftlib.errors import FaultTreeError
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Event, House, Node, Voting
from ftlib.probability import every_node_with, probability_with
from ftlib.values import event_probabilities, suggestion, switch_houses

BOX_WIDTH, _COLUMN, _MARGIN = 106, 118, 6
_LINE, _STRIP, _STEM, _BELOW_BOX = 14, 21, 7, 62
# What is drawn unasked should be readable in a notebook.
_ROOMY_COLUMNS, _MOST_COLUMNS, _MOST_BOXES, _MOST_INPUTS, _MOST_ROWS = 8.5, 16, 90, 12, 12
_SMALL_TREE = 1000
_MOST_NODES_FOR_A_BOX, _FEWEST_NODES_FOR_A_BOX = 500_000, 10_000


def draw(
    tree: Node,
    values: Mapping[str, float] | None = None,
    *,
    depth: int | None = None,
    top: str | Node | None = None,
    numbers: bool = True,
) -> Diagram:
    """A picture of a tree, with the probability of each event and gate. Also `tree.draw()`.

    Args:
        tree: The top event.
        values: Other figures to show, by name or kind, as in `tree.probability`.
        depth: How many levels to draw under the top. Without it, a large tree is folded until it
            can be read.
        top: The gate to start from, or its name.
        numbers: False draws the logic alone, and calculates nothing.

    >>> import ftlib as ft
    >>> tree = ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.2), name="No water")
    >>> ft.drawing.draw(tree, {"Pump": 0.5})  # a terminal shows this outline
    No water [OR]: 0.6
      Pump: 0.5
      Pipe: 0.2
    """
    if not isinstance(tree, Node):
        raise FaultTreeError(f"Only an event or a gate can be drawn, not a {type(tree).__name__}.")
    if depth is not None and (not isinstance(depth, Integral) or depth < 0):
        raise FaultTreeError(f"The depth is a number of levels, such as 3, not {depth!r}.")
    switched, values = switch_houses(tree, values)
    given = event_probabilities(tree.events(), values)
    if any(type(p) is not float for p in given.values()):
        raise FaultTreeError("A drawing shows one probability for each event, not an array.")
    start = _find(tree, top)
    twins = dict(zip(tree.nodes(), switched.nodes(), strict=True))
    drawing = TreeDrawing(twins.get(start, start), given, depth)
    return drawing.diagram(drawing.probabilities(given) if numbers else {})


class TreeDrawing:
    """A tree that is laid out once, to be drawn again quickly with other numbers.

    With `values` (by name), copies that agree in them may be folded. Without, any numbers may
    follow, so only copies of one basic event are stacked.
    """

    def __init__(
        self, tree: Node, values: Mapping[str, float] | None, depth: int | None = None
    ) -> None:
        self.tree = tree
        nodes = tree.nodes()
        self._small = len(nodes) <= _SMALL_TREE
        copies: dict[Node, Hashable | None] = {}
        self._arrange(copies, depth)
        if self._columns > _ROOMY_COLUMNS and self._small:
            foldable = (node for node in nodes if values is not None or isinstance(node, Event))
            copies = {node: copy_key(node, values or {}) for node in foldable}
            self._arrange(copies, depth)
        if depth is None:
            while self._columns > _MOST_COLUMNS and len(self.rows) > 2 and values is not None:
                self._arrange(copies, None, len(self.rows) - 2)
        self._captions = {box: caption(box, BOX_WIDTH - 8) for row in self.rows for box in row}

    def probabilities(self, values: Mapping[str, float]) -> dict[Node, float]:
        """The probability of each drawn node, given `values` by name; NaN for one too large."""

        def within(node: Node) -> dict[str, float]:
            return {name: float(values[name]) for name in node.events()}

        if self._small and not any(box.fold == "deeper" for box in self.rows[-1]):
            results = every_node_with(self.tree, within(self.tree))
            return dict(zip(self.tree.nodes(), results, strict=True))
        found: dict[Node, float] = {}
        # A picture should come in seconds. What has been calculated before needs no new nodes.
        usual, allowed = limits.node_limit, _MOST_NODES_FOR_A_BOX
        try:
            for node in dict.fromkeys(node for box in self._captions for node in box.nodes):
                limits.set_node_limit(min(usual, allowed))
                try:
                    found[node] = probability_with(node, within(node))
                except limits.TooLargeError:
                    found[node], allowed = math.nan, max(allowed // 2, _FEWEST_NODES_FOR_A_BOX)
        finally:
            limits.set_node_limit(usual)
        return found

    def diagram(self, probabilities: Mapping[Node, float], *, states: bool = False) -> Diagram:
        """The picture. With `states`, probabilities are 0 or 1, and what has failed is coloured."""
        strip = _STRIP if probabilities else 0
        heights = [
            strip + max(self._captions[box].lines() * _LINE + 9 for box in row) for row in self.rows
        ]
        width = self._columns * _COLUMN + 2 * _MARGIN
        footnotes = notes(self.rows, probabilities)
        width = max(width, 440) if footnotes else width
        lines = [line for note in footnotes for line in wrap(note, width - 2 * _MARGIN, 11)]
        bottom = _MARGIN + sum(heights) + _BELOW_BOX * len(heights) - 22
        text = outline(self.rows[0][0], probabilities, states)
        sketch = Sketch(width, bottom + len(lines) * _LINE + (8 if lines else 0), text)
        occurring = {node for node, p in probabilities.items() if p > 0.5} if states else set()
        failed = {box for box in self._captions if occurring.intersection(box.nodes)}
        y = float(_MARGIN)
        for row, height in zip(self.rows, heights, strict=True):
            for box in row:
                chances = [probabilities[node] for node in box.nodes if node in probabilities]
                words = self._captions[box]
                number = words.number(chances, states) if probabilities else ""
                _draw_box(sketch, box, y, height, words, number, box in failed)
                _draw_symbol(sketch, box, y + height, box in failed)
                _draw_links(sketch, box, y + height, lit=failed if box in failed else ())
            y += height + _BELOW_BOX
        sketch.write(_MARGIN + 4, bottom + 9, "\n".join(lines), 11, "muted", "left")
        return sketch

    def _arrange(
        self, copies: Mapping[Node, Hashable | None], depth: int | None, fitted: int = _MOST_ROWS
    ) -> None:
        if depth is None:
            self.rows = fold(self.tree, copies, fitted, _MOST_BOXES, _MOST_INPUTS)
        else:
            self.rows = fold(self.tree, copies, depth, math.inf, None)
        self._columns = arrange(self.rows)


def _find(tree: Node, top: str | Node | None) -> Node:
    if top is None or isinstance(top, Node):
        if top is not None and not top.events().keys() <= tree.events().keys():
            raise FaultTreeError(
                "That gate is not part of this tree. Draw it with its own .draw()."
            )
        return tree if top is None else top
    named = {node.name: node for node in tree.nodes() if node.name}
    if top not in named:
        raise FaultTreeError(f"The tree has no gate named {top!r}. {suggestion(top, named)}")
    return named[top]


def _centre(box: Box) -> float:
    return _MARGIN + (box.x + 0.5) * _COLUMN


def _draw_box(
    sketch: Sketch, box: Box, y: float, height: float, words: Caption, number: str, failed: bool
) -> None:
    x, stroke = _centre(box), "red" if failed else "ink"
    left, right = x - BOX_WIDTH / 2, x + BOX_WIDTH / 2
    strip = y + height - (_STRIP if number else 0)
    for shift in (3, 6) if len(box.nodes) > 1 else ():
        edge = [(left + shift, y + height + shift - 3), (left + shift, y + height + shift)]
        edge += [(right + shift, y + height + shift), (right + shift, y + shift)]
        sketch.line([*edge, (right + shift - 3, y + shift)], stroke, 0.8)
    sketch.box(
        left, strip, BOX_WIDTH, y + height - strip, "none", "red-tint" if failed else "grey-tint"
    )
    weight = 2 if box.level == 0 or failed else 1.1
    sketch.box(left, y, BOX_WIDTH, height, stroke, "red-tint" if failed else "none", weight)
    line = (y + strip) / 2 - (words.lines() - 1) * _LINE / 2
    line = sketch.write(x, line, "\n".join(words.title), 12)
    sketch.write(x, line, "\n".join(words.name), 11, "muted")
    size = min(12.5, 12.5 * (BOX_WIDTH - 12) / max(text_width(number, 12.5), 1))
    sketch.write(x, strip + _STRIP / 2 + 1, number, size, bold=True)


def symbol_of(node: Node) -> tuple[symbols.Symbol, str, str]:
    """Give the symbol of a node, the word in it, and its tint."""
    if isinstance(node, Voting):
        return _VOTING, f"{'≥' if isinstance(node, AtLeast) else '='}{node.k}", "purple-tint"
    if isinstance(node, Event) and node.undeveloped:
        return _UNDEVELOPED, "", "green-tint"
    return next(look for sort, look in _LOOKS.items() if isinstance(node, sort))


def _draw_symbol(sketch: Sketch, box: Box, y: float, failed: bool) -> None:
    if not box.nodes:
        return
    x, node, stroke = _centre(box), box.nodes[0], "red" if failed else "ink"
    symbol, word, tint = symbol_of(node)
    if box.fold:
        symbol = _SIMILAR if box.fold == "similar" else _TRANSFER
        word, tint = box.letter or "+", "grey-tint"
    sketch.line([(x, y + 6 if len(box.nodes) > 1 else y), (x, y + _STEM + 2)], stroke)
    y += _STEM + 2
    sketch.place(symbol, x, y, stroke, "red-tint" if failed else tint)
    sketch.write(x, y + symbol.middle, word, 11.5 if word[:1] in "≥=+" else 10, bold=True)
    if isinstance(node, Voting) and not box.fold:
        sketch.write(x + 22, y + symbol.middle, f"of {len(node.inputs)}", 11.5, align="left")
    if box.letter and not box.fold:
        sketch.line([(x - 12, y + 6), (x - 40, y + 6)], stroke)
        sketch.place(_TRANSFER, x - 40, y + 6, stroke, "grey-tint")
        sketch.write(x - 40, y + 6 + _TRANSFER.middle, box.letter, 10, bold=True)


def _draw_links(sketch: Sketch, box: Box, y: float, lit: Container[Box]) -> None:
    if not box.children:
        return
    symbol = symbol_of(box.nodes[0])[0]
    x, foot, bus = _centre(box), y + _STEM + 2 + symbol.foot, y + _BELOW_BOX - 10
    for child in sorted(box.children, key=lambda child: child in lit):
        path = [(x, foot), (x, bus), (_centre(child), bus), (_centre(child), y + _BELOW_BOX)]
        sketch.line(path, "red" if child in lit else "grey", 2.5 if child in lit else 1.3)


_LOOKS = {
    Event: (symbols.BasicEvent(), "", "green-tint"),
    House: (symbols.HouseEvent(), "", "green-tint"),
    AND: (symbols.AndGate(), "AND", "blue-tint"),
    OR: (symbols.OrGate(), "OR", "orange-tint"),
    XOR: (symbols.XorGate(), "XOR", "purple-tint"),
    NOT: (symbols.NotGate(), "NOT", "purple-tint"),
}
_VOTING, _UNDEVELOPED = symbols.OrGate(), symbols.UndevelopedEvent()
_TRANSFER, _SIMILAR = symbols.Transfer(), symbols.SimilarTransfer()
