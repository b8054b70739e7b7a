"""Drawing a fault tree from the top down."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from contextlib import suppress
from html import escape
from numbers import Integral
from pathlib import Path
from typing import Any

from ftlib.drawing import pages, paper
from ftlib.drawing.boxes import (
    BELOW_BOX,
    COLUMN,
    GAP,
    LINE,
    MARGIN,
    box_height,
    draw_box,
    draw_links,
    draw_symbol,
)
from ftlib.drawing.captions import advice, caption, notes, outline, signs
from ftlib.drawing.diagram import Diagram, picture_format, write_picture
from ftlib.drawing.folding import Box, copy_key, fold
from ftlib.drawing.layout import arrange
from ftlib.drawing.lettering import wrap
from ftlib.drawing.sketch import Sketch
from ftlib.engine import limits
from ftlib.errors import FaultTreeError, FilePath
from ftlib.model import Event, Node
from ftlib.probability import every_node_with, probability_with
from ftlib.saved import in_a_notebook, say_saved
from ftlib.values import single_values, suggestion

BOX_WIDTH = COLUMN - GAP
# What is drawn unasked should be readable in a notebook.
_ROOMY_COLUMNS, _MOST_COLUMNS, _MOST_BOXES, _MOST_INPUTS, _MOST_ROWS = 8.5, 16, 90, 12, 12
_SMALL_TREE = 1000
_MOST_NODES_FOR_A_BOX, _FEWEST_NODES_FOR_A_BOX = 500_000, 10_000
_LONGEST_SIDE = 14_400  # of a page that PDF readers accept, in points
_USE_PAGES = 'To divide it over pages, save it with page="A4".'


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
            can be read on a screen, and `.save` writes the whole tree.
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
    switched, given = single_values(tree, values, "A drawing")
    start = _find(tree, top)
    twins = dict(zip(tree.nodes(), switched.nodes(), strict=True))
    return _TreePicture(twins.get(start, start), given, depth, numbers)


class _TreePicture(Diagram):
    """A tree as a screen shows it. It keeps the tree, since a file has room for more of it."""

    def __init__(
        self, tree: Node, values: dict[str, float], depth: int | None, numbers: bool
    ) -> None:
        self._tree, self._values, self._depth, self._numbers = tree, values, depth, numbers
        drawing = TreeDrawing(tree, values, depth)
        chances = drawing.probabilities(values) if numbers else {}
        shown = drawing.diagram(chances)
        super().__init__(shown.width, shown.height, shown.text)
        self._shapes, self._words = shown._shapes, shown._words
        self._signs = signs(drawing.rows, chances)

    def _save(self, path: FilePath, page: str | None) -> list[Path]:
        picture_format(path)
        if page is None:
            picture, remarks = self._in_one_piece()
            remarks += write_picture(picture, path)
            files = [Path(path)]
        else:
            sizes = paper.paper_sizes(path, page)
            chances = self._chances(fold(self._tree, {}, self._depth, math.inf, None))
            sheets, remarks = pages.paginate(self._tree, chances, self._depth, sizes)
            files = paper.write_pages(sheets, path)
        say_saved(*files, remarks=remarks + paper.left_over(path, files))
        return files

    def _in_one_piece(self) -> tuple[Diagram, list[str]]:
        """The picture for a file without pages, and what its maker should know about it."""
        picture: Diagram = self
        if self._depth is None and self._signs - {"same", "unknown"}:
            if (whole := self._unfolded()) is None:
                cause = "This tree is too large for one picture, so parts are left out."
                return self, [f"{cause} {_USE_PAGES}"]
            picture = whole
        cause = "This picture is too large to be read on one sheet of A4."
        # Nothing is lost, so this is no reason to give a script a warning.
        is_quiet = paper.fits_on_a4(picture) or not in_a_notebook()
        return picture, [] if is_quiet else [f"{cause} {_USE_PAGES}"]

    def _unfolded(self) -> Diagram | None:
        if sum(len(node.inputs) for node in self._tree.nodes()) > _SMALL_TREE:
            return None
        drawing = TreeDrawing(self._tree, None, whole=True)
        picture = drawing.diagram(self._chances(drawing.rows))
        return picture if max(picture.width, picture.height) <= _LONGEST_SIDE else None

    def _chances(self, rows: list[list[Box]]) -> dict[Node, float]:
        if not self._numbers:
            return {}
        # The tree may have got more events since it was drawn.
        values = {name: event.p for name, event in self._tree.events().items()} | self._values
        return _probabilities(rows, values, _MOST_NODES_FOR_A_BOX if self._depth is None else 0)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        # Only a notebook gets advice on Python. It is no part of the picture.
        forms = super()._repr_mimebundle_(**options)
        if words := advice(self._signs):
            forms["text/html"] += f'<div style="font-size:11px;opacity:.72">{escape(words)}</div>'
        return forms


class TreeDrawing:
    """A tree that is laid out once, to be drawn again quickly with other numbers.

    With `values` (by name), copies that agree in them may be folded. Without, any numbers may
    follow, so only copies of one basic event are stacked. With `whole`, nothing is folded.
    """

    def __init__(
        self,
        tree: Node,
        values: Mapping[str, float] | None,
        depth: int | None = None,
        *,
        whole: bool = False,
    ) -> None:
        self.tree = tree
        nodes = tree.nodes()
        self._small = len(nodes) <= _SMALL_TREE
        copies: dict[Node, Hashable | None] = {}
        depth = len(nodes) if whole else depth
        self._arrange(copies, depth)
        if self._columns > _ROOMY_COLUMNS and self._small and not whole:
            foldable = (node for node in nodes if values is not None or isinstance(node, Event))
            copies = {node: copy_key(node, values or {}) for node in foldable}
            self._arrange(copies, depth)
        if depth is None:
            while self._columns > _MOST_COLUMNS and len(self.rows) > 2 and values is not None:
                self._arrange(copies, None, len(self.rows) - 2)
        self._captions = {box: caption(box, BOX_WIDTH - 8) for row in self.rows for box in row}

    def probabilities(self, values: Mapping[str, float]) -> dict[Node, float]:
        """The probability of each drawn node, given `values` by name; NaN for one too large."""
        at_once = self._small and not any(box.fold == "deeper" for box in self.rows[-1])
        return _probabilities(self.rows, values, limits.node_limit if at_once else 0)

    def diagram(self, probabilities: Mapping[Node, float], *, states: bool = False) -> Diagram:
        """The picture. With `states`, probabilities are 0 or 1, and what has failed is coloured."""
        heights = [
            max(box_height(self._captions[box], bool(probabilities)) for box in row)
            for row in self.rows
        ]
        width = self._columns * COLUMN + 2 * MARGIN
        footnotes = notes(self.rows, probabilities)
        width = max(width, 440) if footnotes else width
        lines = [line for note in footnotes for line in wrap(note, width - 2 * MARGIN, 11)]
        bottom = MARGIN + sum(heights) + BELOW_BOX * len(heights) - 22
        text = outline(self.rows[0][0], probabilities, states)
        sketch = Sketch(width, bottom + len(lines) * LINE + (8 if lines else 0), text)
        occurring = {node for node, p in probabilities.items() if p > 0.5} if states else set()
        failed = {box for box in self._captions if occurring.intersection(box.nodes)}
        y = float(MARGIN)
        for row, height in zip(self.rows, heights, strict=True):
            for box in row:
                chances = [probabilities[node] for node in box.nodes if node in probabilities]
                words = self._captions[box]
                number = words.number(chances, states) if probabilities else ""
                draw_box(sketch, box, y, height, words, number, box in failed)
                draw_symbol(sketch, box, y + height, box in failed)
                draw_links(sketch, box, y + height, lit=failed if box in failed else ())
            y += height + BELOW_BOX
        sketch.write(MARGIN + 4, bottom + 9, "\n".join(lines), 11, "muted", "left")
        return sketch

    def _arrange(
        self, copies: Mapping[Node, Hashable | None], depth: int | None, fitted: int = _MOST_ROWS
    ) -> None:
        if depth is None:
            self.rows = fold(self.tree, copies, fitted, _MOST_BOXES, _MOST_INPUTS)
        else:
            self.rows = fold(self.tree, copies, depth, math.inf, None)
        self._columns = arrange(self.rows)


def _probabilities(
    rows: list[list[Box]], values: Mapping[str, float], nodes_at_once: int
) -> dict[Node, float]:
    """Calculate the boxes in one go if a diagram of `nodes_at_once` will do, else one by one."""

    def within(node: Node) -> dict[str, float]:
        return {name: float(values[name]) for name in node.events()}

    tree = rows[0][0].nodes[0]
    found: dict[Node, float] = {}
    # A picture should come in seconds. What has been calculated before needs no new nodes.
    usual, allowed = limits.node_limit, _MOST_NODES_FOR_A_BOX
    try:
        if nodes_at_once:
            limits.set_node_limit(min(usual, nodes_at_once))
            with suppress(limits.TooLargeError):
                return dict(zip(tree.nodes(), every_node_with(tree, within(tree)), strict=True))
        for node in dict.fromkeys(node for row in rows for box in row for node in box.nodes):
            limits.set_node_limit(min(usual, allowed))
            try:
                found[node] = probability_with(node, within(node))
            except limits.TooLargeError:
                found[node], allowed = math.nan, max(allowed // 2, _FEWEST_NODES_FOR_A_BOX)
    finally:
        limits.set_node_limit(usual)
    return found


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
