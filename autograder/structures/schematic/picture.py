"""Drawing a structure in any state."""

from collections.abc import Iterable

from autograder.structure_model.model import KINDS, Part, Structure, Supply
from autograder.structures.schematic import items, symbols
from autograder.structures.schematic.items import NAME_SIZE, WORD_SIZE, Box, Item
from autograder.structures.schematic.legend import draw_legend, draw_title_block
from autograder.structures.schematic.lines import LOOKS, hue, stroke
from autograder.structures.schematic.passages import FLOOR
from autograder.structures.schematic.pipework import capacity
from autograder.structures.schematic.plan import Plan
from autograder.structures.schematic.routing import Wire
from autograder.structures.schematic.states import HIT, Shown, shown
from autograder.structures.schematic.states import status as status  # released under this module
from autograder.structures.schematic.text import text_alternative
from autograder.structures.schematic.walls import draw_room
from ftlib.drawing import Diagram, Sketch
from ftlib.drawing.lettering import text_width

_GAP = 4  # to each side of a line that another crosses


class Schematic:
    """A structure that is laid out once, to be drawn quickly in any state.

    Without `tags`, a part such as `Jg[G1]` is marked `Jg`. `inland` names the water behind gates.
    """

    def __init__(self, structure: Structure, *, tags: bool = True, inland: str = "") -> None:
        self.structure = structure
        self.plan = Plan(structure, tags, inland)
        self._pieces = {source: self._in_pieces(wire) for source, wire in self.plan.wires.items()}

    def draw(self, failed: Iterable[str] | None = None) -> Diagram:
        """Draw it with these parts failed, or else in the still form, which speaks of no state."""
        plan, now = self.plan, shown(self.structure, failed)
        state, live = now.state, now.live
        summary = plan.water.summary(state, live)
        sketch = Sketch(plan.width, 0, text_alternative(now, summary))
        for room in plan.rooms:
            draw_room(sketch, room, now.hazards(room.name))
        plan.water.draw(sketch, state, live)
        for source, wire in plan.wires.items():
            _draw_wire(sketch, wire, self._pieces[source], source.supply, source.is_live(state))
        for board, start, end in plan.ties:
            stroke(sketch, [(start, board.y), (end, board.y)], "power", board.is_live(state))
        for item in plan.tags:
            _draw_tag(sketch, item, item.is_live(state))
        for name, item in plan.parts.items():
            _draw_part(sketch, item, self.structure[name], now)
        if self.structure.dossier:
            sketch.height = draw_title_block(sketch, plan, self.structure.title, summary, live)
        else:
            sketch.height = draw_legend(sketch, plan, summary, live)
        return sketch

    def spot(self, name: str) -> Box:
        """Where a click on this part lands. A cause is not drawn, and has no spot."""
        item = self.plan.parts[name]
        in_passage = any(name in way.gates for way in self.structure.passages)
        return item.box._replace(bottom=item.y + FLOOR) if in_passage else item.box

    def _in_pieces(self, wire: Wire) -> list[list[tuple[float, float]]]:
        """Its lines, with a gap where another wire crosses."""
        others = [down for w in self.plan.wires.values() if w is not wire for down in w.down]
        pieces: list[list[tuple[float, float]]] = [[(x, a), (x, b)] for x, a, b in wire.down]
        for y, left, right in wire.across:
            for x in sorted(x for x, a, b in others if a < y < b and left < x < right):
                pieces.append([(left, y), (max(left, x - _GAP - 1), y)])
                left = min(right, x + _GAP + 1)
            pieces.append([(left, y), (right, y)])
        return pieces


def _draw_wire(
    sketch: Sketch, wire: Wire, pieces: list[list[tuple[float, float]]], supply: Supply, live: bool
) -> None:
    colour = hue(supply, live)
    for piece in pieces:
        stroke(sketch, piece, supply, live)
    for x, y in wire.joints:
        sketch.circle(x, y, 3.4 if live else 2, "none", colour)
    for x, y in wire.ends:
        head = [(x - 3.5, y - 7), (x + 3.5, y - 7), (x, y - 1)]
        sketch.polygon(head, colour, colour if live else "paper", 0.8)


def _draw_tag(sketch: Sketch, item: Item, live: bool) -> None:
    left, top, right, bottom = item.box
    colour = hue(item.supply, live)
    if not item.name:
        sketch.box(left, top, right - left, bottom - top, colour, colour if live else "none", 0.7)
        return
    outline = [(left + 3, top), (right - 3, top), (right, item.y), (right - 3, bottom)]
    outline += [(left + 3, bottom), (left, item.y)]
    sketch.polygon(
        outline, colour, LOOKS[item.supply].tint if live else "none", 1.4 if live else 0.7
    )
    sketch.write(item.x, item.y, item.name, WORD_SIZE, "ink" if live else "muted", bold=live)


def _draw_part(sketch: Sketch, item: Item, part: Part, now: Shown) -> None:
    word, gives = now.status(part), KINDS[part.kind].gives
    failed, causes = part.name in now.state.failed, now.causes(part)
    broken = failed or bool(causes)
    pen = symbols.Pen(sketch, item.x, item.y, "ink", LOOKS[gives].tint if gives else "grey-tint")
    if word:
        pen.works, pen.ink, pen.tint = False, *(("red", "red-tint") if broken else ("grey", "none"))
    is_flap = part.kind == "gate" and not part.needs
    (symbols.flap if is_flap else symbols.SYMBOLS[part.kind])(pen)
    if item.has_terminal:
        half = items.PORT_PITCH * max(len(item.feeds), 2) / 2
        pen.box(-half, -item.rise, half, 7 - item.rise)
    if broken and part.kind != "condition":
        x, y = item.x + (12 if item.side == "left" else -12), item.box.bottom - 6
        _draw_badge(sketch, x, y, failed)
    if causes and not failed:
        word = _fitting(item, word, causes[0])
    _write_words(sketch, item, word or item.word, "red" if broken else "muted")


def _draw_badge(sketch: Sketch, x: float, y: float, failed: bool) -> None:
    """A cross for a part that has failed itself, and an exclamation mark for one that is hit."""
    sketch.circle(x, y, 7, "paper", "red")
    if failed:
        for way in (-3, 3):
            sketch.line([(x - 3, y - way), (x + 3, y + way)], "paper", 2)
    else:
        sketch.line([(x, y - 3.6), (x, y + 0.4)], "paper", 2)
        sketch.circle(x, y + 3.6, 1.2, "none", "paper")


def _fitting(item: Item, word: str, cause: str) -> str:
    """Say by what it is hit, as fully as there is room for."""
    two_lines = [f"{HIT} by\n{cause}"] if item.side == "right" and not item.tie else []
    for choice in (word, f"{HIT} by {cause}", *two_lines):
        if all(text_width(line, WORD_SIZE) <= item.word_width for line in choice.splitlines()):
            return choice
    return HIT


def _write_words(sketch: Sketch, item: Item, word: str, colour: str) -> None:
    x, y = float(item.x), float(item.y)
    if item.side == "name only":
        sketch.write(x, y + 23, item.name, NAME_SIZE, bold=True)
    elif item.side == "right":
        x += item.half_width + 4 - item.slim
        name_at, *lines_at = (-11, 0.5, 11) if "\n" in word else (-8, 8)
        sketch.write(x, y + name_at, item.name, NAME_SIZE, align="left", bold=True)
        for line, below in zip(word.splitlines(), lines_at, strict=False):
            sketch.write(x, y + below, line, WORD_SIZE, colour, "left")
    else:
        name = items.bold_width(item.name, NAME_SIZE)
        width = name + 3 + text_width(word, WORD_SIZE)
        if item.side == "left":
            sketch.write(x - item.half_width - 4, y + 12, capacity(item), WORD_SIZE, align="right")
            x, y = x - item.half_width - 4 - width, y - 12
        else:
            x, y = x - width / 2, item.box.bottom + 9
        sketch.write(x, y, item.name, NAME_SIZE, align="left", bold=True)
        sketch.write(x + name + 3, y, word, WORD_SIZE, colour, "left")
