"""A whole tree on pages: cut into branches that fit, packed, and joined by transfer triangles.

Branches are laid out in the pixels of any drawing of a tree. A finished page is in points.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ftlib.drawing import symbols
from ftlib.drawing.boxes import (
    BELOW_BOX,
    GAP,
    LINE,
    MARGIN,
    box_height,
    centre,
    draw_box,
    draw_caption,
    draw_links,
    draw_symbol,
    symbol_of,
)
from ftlib.drawing.captions import Caption, caption, logic, notes, outline
from ftlib.drawing.diagram import Diagram
from ftlib.drawing.folding import Box, fold, transfer_letter
from ftlib.drawing.layout import arrange
from ftlib.drawing.lettering import printable, text_width, wrap
from ftlib.drawing.paper import PAGE_MARGIN, SMALL, ZOOMS, Page, Size
from ftlib.drawing.sketch import LEADING, Sketch
from ftlib.model import Node, Voting
from ftlib.values import first_few

_NARROWEST_COLUMN, _COLUMN_FOR_LONG_WORDS = 112, 150
_TITLE, _LEGEND_LINE, _UNDER_LAST_ROW, _BETWEEN = 34, 19, 50, 16
_MEANINGS = {
    "OR": "OR: one input or more",
    "AND": "AND: all inputs",
    "AtLeast": "≥k: k inputs or more",
    "Exactly": "=k: exactly k inputs",
    "XOR": "XOR: one input, not both",
    "NOT": "NOT: the opposite",
    "Event": "Basic event",
    "undeveloped": "Undeveloped event",
    "House": "House event: on or off",
    "transfer": "Transfer to or from the same letter",
}


@dataclass(eq=False)
class _Branch:
    """What is drawn in one piece. `wrapped` means that all lower rows are inputs of its top."""

    rows: list[list[Box]]
    columns: float
    wrapped: bool = False
    width: float = 0
    height: float = 0
    page: int = 0
    users: list[_Branch] = field(default_factory=list)  # the branches with a transfer to it

    @property
    def top(self) -> Box:
        return self.rows[0][0]


def paginate(
    tree: Node, chances: Mapping[Node, float], depth: int | None, papers: list[Size]
) -> tuple[list[Diagram], list[str]]:
    """The pages, and what their maker should know about them."""
    layouts = (_Layout(tree, chances, depth, paper, zoom) for zoom in ZOOMS for paper in papers)
    best = min(layouts, key=_Layout.cost)
    remarks = []
    if best.shortened:
        names = first_few([node.name or logic(node) for node in best.shortened], 3)
        remarks.append(f"Some text is too long for a box, and ends in “…”. Shorten it at {names}.")
    return [best.draw(number) for number in range(1, len(best.pages) + 1)], remarks


class _Layout:
    """One way to divide a tree over pages."""

    def __init__(
        self, tree: Node, chances: Mapping[Node, float], depth: int | None, paper: Size, zoom: float
    ) -> None:
        self.tree, self.chances, self.paper, self.zoom = tree, chances, paper, zoom
        self.width, self.height = ((side - 2 * PAGE_MARGIN) / zoom for side in paper)
        boxes = [box for row in fold(tree, {}, depth, math.inf, None) for box in row]
        names = Counter(box.nodes[0].name for box in boxes if not box.nodes[0].inputs)
        self.repeated_events = {name for name, count in names.items() if count > 1}
        self.room = self.height - _TITLE - self._legend(boxes, transfers=True).height
        self._choose_columns(boxes)
        self.targets: dict[Box, _Branch] = {}  # where each transfer leads
        self.gates: dict[Box, Node] = {}  # the gate whose inputs go on under a box
        self.repeats: Counter[Node] = Counter()  # the number of transfers to a repeated gate
        self.pages: list[list[list[_Branch]]] = []  # each has shelves, with branches side by side
        self._pack(self._cut(boxes))
        self.branches = [branch for page in self.pages for shelf in page for branch in shelf]
        for number, branch in enumerate(self.branches[1:]):
            branch.top.letter = transfer_letter(number)
        for box, branch in self.targets.items():
            box.letter = branch.top.letter

    def cost(self) -> tuple[float, ...]:
        """Less is better: all of the text, then few pages, few transfers and large letters."""
        too_tall = any(branch.height > self.room for branch in self.branches)
        return too_tall, len(self.shortened), len(self.pages), len(self.branches), -self.zoom

    def _choose_columns(self, boxes: list[Box]) -> None:
        """As many columns as leave the words whole, and the boxes wide enough for all text."""
        texts = (printable(text) for box in boxes for text in _texts(box))
        words = {word for text in texts for word in text.split()}
        longest = max((text_width(word, 12) for word in words), default=0) + GAP + 8
        narrowest = min(max(longest, _NARROWEST_COLUMN), _COLUMN_FOR_LONG_WORDS)
        usable, spare = self.width - 2 * MARGIN, 0.4  # `arrange` leaves room between gates
        for count in range(max(int(usable / narrowest - spare), 2), 1, -1):
            self.columns, self.column = count + spare, usable / (count + spare)
            self.inside = self.column - GAP - 8  # the room for a line of text in a box
            self.captions = {box: caption(box, self.inside, whole_name=True) for box in boxes}
            self.shortened = [box.nodes[0] for box in boxes if _is_cut(box, self.captions[box])]
            if not self.shortened:
                return

    def _cut(self, boxes: list[Box]) -> _Branch:
        """From the bottom up, each gate keeps as much as fits. A repeated gate stands alone."""
        uses = Counter(box.letter for box in boxes if box.letter)
        homes = {box.letter: box for box in boxes if box.letter and box.children}
        self.repeats.update({home.nodes[0]: uses[letter] for letter, home in homes.items()})
        for box in reversed(boxes):
            wide = len(box.children) > self.columns
            while opened := [self._tree_under(child) for child in box.children if child.children]:
                whole = self._tree_under(box)
                if wide or whole.columns > self.columns:
                    self._detach(max(opened, key=lambda branch: branch.columns).top)
                elif self._height(whole.rows) > self.room:
                    self._detach(max(opened, key=lambda branch: len(branch.rows)).top)
                else:
                    break
            if box.level and box.children and (wide or box.letter):
                self._detach(box)
        for box in boxes:
            if box.letter:
                self.targets[box] = self.targets[homes[box.letter]]
        return self._branch(boxes[0])

    def _detach(self, box: Box) -> None:
        """Leave a transfer in the place of this gate, and make a branch of it."""
        top = replace(box)
        self.captions[top] = self.captions[box]
        box.children, box.fold = [], "same"
        self.targets[box] = self._branch(top)

    def _tree_under(self, top: Box) -> _Branch:
        rows = [[top]]
        while row := [child for box in rows[-1] for child in box.children]:
            rows.append(row)
        return _Branch(rows, arrange(rows))

    def _branch(self, top: Box) -> _Branch:
        """A gate with too many inputs for one row gets several rows."""
        count = len(top.children)
        if count <= self.columns:
            return self._tree_under(top)
        across = math.ceil(count / math.ceil(count / int(self.columns)))
        top.x = (across - 1) / 2
        for number, box in enumerate(top.children):
            box.x = number % across
        rows = [top.children[start : start + across] for start in range(0, count, across)]
        return _Branch([[top], *rows], across, wrapped=True)

    def _split(self, branch: _Branch) -> None:
        """Move the inputs that do not fit to a branch of their own, which gets no second gate."""
        free = self.room - _length(map(_tallest, self.pages[-1])) - _BETWEEN if self.pages else 0
        room, count = free if free > self.room / 2 else self.room, 2
        # The box for the rest may make the last row two lines taller.
        while self._height(branch.rows[: count + 1]) + 2 * LINE <= room:
            count += 1
        del branch.rows[count:]
        inputs, kept = branch.top.children, sum(map(len, branch.rows[1:])) - 1
        rest = inputs[kept:]
        gate = branch.top.nodes[0] if branch.top.nodes else self.gates[branch.top]
        more = Box([], rest[0].level, fold="same", left_out=len(rest), x=rest[0].x)
        branch.rows[-1][-1], inputs[kept:] = more, [more]
        top = Box([], 1, rest, left_out=len(rest))
        name = f"the gate “{gate.name or gate.label}”" if gate.name or gate.label else "that gate"
        total = "" if isinstance(gate, Voting) else f" of {len(gate.inputs)} inputs"
        for box, title, note in (
            (more, f"{len(rest)} more inputs of this gate", ""),
            (top, f"More inputs of {name}", logic(gate) + total),
        ):
            self.captions[box] = Caption(wrap(title, self.inside, 12), wrap(note, self.inside, 11))
        self.gates[top], self.targets[more] = gate, self._branch(top)

    def _row_height(self, row: list[Box]) -> float:
        return max(box_height(self.captions[box], bool(self.chances and box.nodes)) for box in row)

    def _uses(self, top: Box) -> int:
        return max(self.repeats[top.nodes[0]], 1) if top.nodes else 1

    def _heading_lines(self, top: Box) -> int:
        """The room for "from pages …". It is set aside before those pages are known."""
        return min(2 + self._uses(top) // 12, 6) if top.level else 0

    def _height(self, rows: list[list[Box]]) -> float:
        heading = self._heading_lines(rows[0][0]) * LINE + 4
        above = sum(self._row_height(row) + _gap_under(row) for row in rows[:-1])
        return heading + above + self._row_height(rows[-1]) + _UNDER_LAST_ROW

    def _pack(self, first: _Branch) -> None:
        """In the order of reading, each branch takes the first free place after its transfer."""
        waiting = [first]
        while waiting:
            branch = waiting.pop()
            if branch.page:
                continue
            if branch.wrapped and self._height(branch.rows) > self.room:
                self._split(branch)
            # Wide enough for "from pages …" beside the triangle.
            heading = min(190 + 24 * self._uses(branch.top), self.width)
            branch.width = max(branch.columns * self.column + 2 * MARGIN, heading)
            for box in _left_to_right(branch.top):  # in the middle, under a wider heading
                box.x += ((branch.width - 2 * MARGIN) / self.column - branch.columns) / 2
            branch.height = self._height(branch.rows)
            self._place(branch, max((user.page for user in branch.users), default=1))
            later = [self.targets[box] for box in _left_to_right(branch.top) if box in self.targets]
            for target in later:
                target.users.append(branch)
            waiting += reversed(later)

    def _place(self, branch: _Branch, earliest: int) -> None:
        for number, shelves in enumerate(self.pages[earliest - 1 :], earliest):
            for at in range(len(shelves) + 1):
                shelf = [*(shelves[at] if at < len(shelves) else ()), branch]
                trial = [*shelves[:at], shelf, *shelves[at + 1 :]]
                if (
                    _length(b.width for b in shelf) <= self.width + 1e-6
                    and _length(map(_tallest, trial)) <= self.room
                ):
                    shelves[:], branch.page = trial, number
                    return
        self.pages.append([[branch]])
        branch.page = len(self.pages)

    def draw(self, number: int) -> Diagram:
        shelves = self.pages[number - 1]
        branches = [branch for shelf in shelves for branch in shelf]
        title = " ".join(str(self.tree.label or self.tree.name or "Fault tree").split())
        count = f"Page {number} of {len(self.pages)}"
        outlines = (outline(branch.top, self.chances, False) for branch in branches)
        page = Sketch(self.width, self.height, "\n".join([f"{title}. {count}", *outlines]))
        heading = wrap(title, (self.width - 120) / 1.15, 14, 1)  # bold letters are wider
        page.write(0, 9, "".join(heading), 14, align="left", bold=True)
        page.write(self.width, 9, count, 12, align="right")
        page.line([(0, 22), (self.width, 22)], "grey", 0.8)
        y = float(_TITLE)
        spare = self.room - sum(map(_tallest, shelves))
        down = min(spare / max(len(shelves) - 1, 1), 3 * _BETWEEN)
        for shelf in shelves:
            free = self.width - sum(branch.width for branch in shelf)
            across = max(free / (len(shelf) + 1), _BETWEEN)
            x = (free - across * (len(shelf) - 1)) / 2
            for branch in shelf:
                page.inset(self._draw_branch(branch), x, y)
                x += branch.width + across
            y += _tallest(shelf) + down
        boxes = [box for branch in branches for row in branch.rows for box in row]
        legend = self._legend(boxes, transfers=len(self.branches) > 1)
        page.inset(legend, 0, self.height - legend.height)
        return Page(self.paper, page, self.zoom)

    def _draw_branch(self, branch: _Branch) -> Sketch:
        sketch, column, top = Sketch(branch.width, branch.height, ""), self.column, branch.top
        y = self._heading_lines(top) * LINE + 4.0
        if branch.users:
            self._draw_heading(sketch, branch, y)
        buses = []
        for row in branch.rows:
            height = self._row_height(row)
            for box in row:
                self._draw_box(sketch, box, y, height)
                inputs = branch.rows[1] if branch.wrapped and box is top else box.children
                draw_links(sketch, replace(box, children=inputs), y + height, column=column)
            buses.append(y - 10)
            y += height + _gap_under(row)
        # One line down the side joins further rows to the first: all are inputs of the one gate.
        for row, bus in zip(branch.rows[2:] if branch.wrapped else (), buses[2:], strict=False):
            xs = [centre(box, column) for box in row]
            side = xs[0] - column / 2 - 4
            trunk = [(xs[0], buses[1]), (side, buses[1]), (side, bus), (xs[-1], bus)]
            for line in (trunk, *([(x, bus), (x, bus + 10)] for x in xs)):
                sketch.line(line, "grey", 1.3)
        return sketch

    def _draw_box(self, sketch: Sketch, box: Box, y: float, height: float) -> None:
        x, words = centre(box, self.column), self.captions[box]
        if box.nodes:
            number = words.number([self.chances[box.nodes[0]]], False) if self.chances else ""
            draw_box(sketch, box, y, height, words, number, column=self.column)
        else:  # dashed, since this is no event; schemdraw would drop a corner that comes twice
            left, right, foot = x - (self.column - GAP) / 2, x + (self.column - GAP) / 2, y + height
            frame = [(left, y), (right, y), (right, foot), (left, foot), (left, y + 1)]
            sketch.line(frame, "grey", dashed=True)
            draw_caption(sketch, x, y + height / 2, words)
        y += height
        if box in self.targets:
            sketch.line([(x, y), (x, y + 9)])
            _draw_transfer(sketch, x, y + 9, box.letter)
            sketch.write(x, y + 42, f"on page {self.targets[box].page}", SMALL)
        else:
            draw_symbol(sketch, replace(box, letter=""), y, column=self.column)

    def _draw_heading(self, sketch: Sketch, branch: _Branch, y: float) -> None:
        """The triangle above a branch, and beside it the pages with a transfer to it."""
        x = centre(branch.top, self.column)
        sketch.line([(x, y - 7), (x, y)])
        apart = _draw_transfer(sketch, x, y - 31, branch.top.letter) + 4
        pages = sorted({user.page for user in branch.users})
        text = f"from page{'s' * (len(pages) > 1)} {', '.join(map(str, pages))}"
        room = max(x, branch.width - x) - apart
        lines = wrap(text, room, SMALL, self._heading_lines(branch.top))
        start, align = (x - apart, "right") if 2 * x > branch.width + 1 else (x + apart, "left")
        y -= 11 + (len(lines) - 1) * LEADING * SMALL
        sketch.write(start, y, "\n".join(lines), SMALL, align=align)

    def _legend(self, boxes: list[Box], transfers: bool) -> Sketch:
        """What the signs of these boxes mean, in as many lines as that takes."""
        looks = {
            _sort(box.nodes[0]): symbol_of(box.nodes[0])
            for box in boxes
            if box.nodes and not box.fold
        }
        if transfers:
            looks["transfer"] = symbols.Transfer(), "", "grey-tint"
        entries = [(looks.get(sort), text) for sort, text in _MEANINGS.items() if sort in looks]
        # Transfers have their own entry.
        others = [replace(box, fold="") if box.fold == "same" else box for box in boxes]
        entries += [(None, note) for note in notes([others], self.chances)]
        if any(node.name in self.repeated_events for box in boxes for node in box.nodes):
            entries.append((None, "Events with the same name are one event."))
        legend, x, y = Sketch(self.width, 0, ""), 0.0, 18.0
        legend.line([(0, 5), (self.width, 5)], "grey", 0.8)
        for look, text in entries:
            indent = 21 if look else 0
            width = indent + text_width(text, SMALL)
            if x + width > self.width:
                x, y = 0, y + _LEGEND_LINE
            if look:
                sign = Sketch(0, 0, "")
                sign.place(look[0], 20, 0, fill=look[2])
                legend.inset(sign, x, y - 7, 0.42)
            legend.write(x + indent, y, text, SMALL, "muted", "left")
            x += width + 18
        legend.height = y + 10
        return legend


def _sort(node: Node) -> str:
    if getattr(node, "undeveloped", False):
        return "undeveloped"
    return next(sort.__name__ for sort in type(node).__mro__ if sort.__name__ in _MEANINGS)


def _texts(box: Box) -> list[str]:
    return [text for text in (box.nodes[0].label, box.nodes[0].name) if text]


def _is_cut(box: Box, words: Caption) -> bool:
    shown = "".join(words.title + words.name).replace(" ", "")
    return any("".join(printable(text).split()) not in shown for text in _texts(box))


def _gap_under(row: list[Box]) -> float:
    """Between rows of one gate's inputs, a triangle must not seem to own the boxes below it."""
    crowded = any(box.fold for box in row) and not any(box.children for box in row)
    return BELOW_BOX + (12 if crowded else 0)


def _left_to_right(top: Box) -> Iterator[Box]:
    yield top
    for child in top.children:
        yield from _left_to_right(child)


def _tallest(shelf: list[_Branch]) -> float:
    return max(branch.height for branch in shelf)


def _length(parts: Iterable[float]) -> float:
    return sum(part + _BETWEEN for part in parts) - _BETWEEN


def _draw_transfer(sketch: Sketch, x: float, y: float, letter: str) -> float:
    """Draw a triangle that is wide enough for its letter, and give half its width."""
    half = max(14, 1.2 * text_width(letter, SMALL) + 3)
    sketch.polygon([(x, y), (x + half, y + 24), (x - half, y + 24)], "ink", "grey-tint", 1.3)
    sketch.write(x, y + 17, letter, SMALL, bold=True)
    return half
