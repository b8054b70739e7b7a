"""A tree in little room: from the top down if that fits, and otherwise as an indented outline."""

import math
from dataclasses import dataclass, field

from autograder.structures.schematic.items import Box as Rectangle
from autograder.structures.schematic.items import bold_width
from ftlib import Gate, Node
from ftlib.drawing.boxes import symbol_of
from ftlib.drawing.captions import caption
from ftlib.drawing.folding import Box, fold
from ftlib.drawing.lettering import wrap

Point = tuple[float, float]
SIZE, LINE, ZOOM = 11.5, 13.5, 0.78
_CHIP, _GAP, _INDENT, _SYMBOL, _MARGIN = 19, 6, 24, 27, 3
_TITLE_WIDTHS = (112, 92, 80)
_MOST_BOXES = 200
_SHRINK = 0.9  # to this, a tree from the top down still reads well


@dataclass
class Placed:
    """A basic event is a chip. A gate has words, and a symbol that hangs from a point."""

    box: Box
    area: Rectangle
    lines: list[str]
    symbol: Point | None = None
    framed: bool = True
    link: list[Point] = field(default_factory=list)  # from the gate above
    parent: Node | None = None


class TreeLayout:
    def __init__(self, tree: Node, width: float, height: float) -> None:
        rows = fold(tree, {}, None, _MOST_BOXES, None)
        top = rows[0][0]
        numbers: dict[str, str] = {}  # for transfers, since a letter could be taken for a part
        for box in (box for row in rows for box in row if box.letter):
            box.letter = numbers.setdefault(box.letter, str(len(numbers) + 1))
        self.placed: list[Placed] = []
        for title in _TITLE_WIDTHS:
            self._title = title
            if self._width(top) * _SHRINK <= width - 2 * _MARGIN:
                self._spread(top, _MARGIN, _MARGIN)
                if self._reach()[1] * _SHRINK <= height:
                    break
                self.placed = []
        else:
            self._hang(top, _MARGIN, _MARGIN, width - _MARGIN)
        self.width, self.height = self._reach()

    def _reach(self) -> tuple[int, int]:
        right = max(placed.area.right for placed in self.placed)
        feet = (p.symbol[1] + _SYMBOL for p in self.placed if p.symbol)
        bottom = max([*feet, *(placed.area.bottom for placed in self.placed)])
        return math.ceil(right) + _MARGIN, math.ceil(bottom) + _MARGIN

    def _width(self, box: Box) -> float:
        if _is_chip(box):
            return _chip_width(box)
        return max(self._title, sum(self._columns(box)) + _GAP * (len(self._columns(box)) - 1))

    def _columns(self, box: Box) -> list[float]:
        """A column for each gate, and one for all basic events."""
        gates, chips = _split(box)
        stack = [max(map(_chip_width, chips)) + 10] if chips else []
        return [*map(self._width, gates), *stack]

    def _spread(self, box: Box, left: float, top: float) -> Placed:
        if _is_chip(box):
            return self._chip(box, left, top)
        width, columns = self._width(box), self._columns(box)
        middle, half = left + width / 2, self._title / 2
        lines = _lines(box, self._title - 8)
        area = Rectangle(middle - half, top, middle + half, top + len(lines) * LINE + 7)
        own = Placed(box, area, lines, (middle, area.bottom + 4))
        self.placed.append(own)
        foot, bus = (middle, area.bottom + 4 + _foot(box)), area.bottom + 4 + _SYMBOL + 6
        x = middle - (sum(columns) + _GAP * (len(columns) - 1)) / 2
        gates, chips = _split(box)
        for child, column in zip(gates, columns, strict=False):
            below = self._spread(child, x, bus + 8)
            centre = x + column / 2
            _join(own, below, [foot, (middle, bus), (centre, bus), (centre, bus + 8)])
            x += column + _GAP
        for place, child in enumerate(chips):
            below = self._chip(child, x + 10, bus + 8 + place * (_CHIP + 4))
            y = below.area.top + _CHIP / 2
            _join(own, below, [foot, (middle, bus), (x + 2, bus), (x + 2, y), (x + 10, y)])
        return own

    def _hang(self, box: Box, left: float, top: float, right: float) -> float:
        """Returns the y beneath it."""
        if _is_chip(box):
            return self._chip(box, left, top).area.bottom
        start, trunk = left + 34, left + 14
        lines = _lines(box, max(right - start, 120))
        height = max(_SYMBOL, len(lines) * LINE)
        end = start + max(bold_width(line, SIZE) for line in lines)
        own = Placed(box, Rectangle(start, top, end, top + height), lines, (trunk, top), False)
        self.placed.append(own)
        gates, chips = _split(box)
        foot, y = (trunk, top + _foot(box)), top + height + 1
        x = end + _GAP
        if not gates and x + sum(_chip_width(chip) + 4 for chip in chips) <= right:
            for child in chips:
                x = self._chip(child, x, top + 5).area.right + 4
            return y
        x = math.inf
        for child in chips:
            if x + _chip_width(child) > right:
                x, y = left + _INDENT + 2, y + _CHIP + 3
            below = self._chip(child, x, y - _CHIP - 1)
            level = below.area.top + _CHIP / 2
            _join(own, below, [foot, (trunk, level), (left + _INDENT + 2, level)])
            x = below.area.right + 4
        for child in gates:
            first, level = len(self.placed), y + 15
            y = self._hang(child, left + _INDENT, y + 1, right)
            _join(own, self.placed[first], [foot, (trunk, level), (left + _INDENT + 2, level)])
        return y

    def _chip(self, box: Box, left: float, top: float) -> Placed:
        area = Rectangle(left, top, left + _chip_width(box), top + _CHIP)
        self.placed.append(Placed(box, area, [_chip_name(box)]))
        return self.placed[-1]


def _join(gate: Placed, below: Placed, link: list[Point]) -> None:
    below.parent, below.link = gate.box.nodes[0], link


def _is_chip(box: Box) -> bool:
    return not isinstance(box.nodes[0], Gate)


def _split(box: Box) -> tuple[list[Box], list[Box]]:
    chips = [child for child in box.children if _is_chip(child)]
    return [child for child in box.children if child not in chips], chips


def _chip_name(box: Box) -> str:
    name = " ".join(str(box.nodes[0].name).split())
    return name if len(name) <= 24 else f"{name[:12]}…{name[-11:]}"


def _chip_width(box: Box) -> float:
    return max(26, math.ceil(bold_width(_chip_name(box), SIZE)) + 10)


def _foot(box: Box) -> float:
    return ZOOM * symbol_of(box.nodes[0])[0].foot


def _lines(box: Box, width: float) -> list[str]:
    node = box.nodes[0]
    title = node.label or " ".join(caption(box, 1e4).title)
    tags = "".join(f"[{tag}]" for tag in node.tags)
    letter = f"△{box.letter}" if box.letter and not box.fold else ""
    # Measured as bold, which is how it is written when it occurs.
    return wrap(f"{title} {tags} {letter}", width / 1.08, SIZE, 6) or ["…"]
