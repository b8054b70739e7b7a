"""Drawing a structure in any state."""

from collections.abc import Iterable, Sequence

from autograder.structure_model.model import KINDS, SUPPLIES, Part, Structure, Supply
from autograder.structure_model.simulator import State, simulate
from autograder.structure_model.words import capital, flow
from autograder.structures.schematic import items, symbols
from autograder.structures.schematic.items import NAME_SIZE, WORD_SIZE, Box, Item
from autograder.structures.schematic.passages import FLOOR
from autograder.structures.schematic.pipework import capacity
from autograder.structures.schematic.plan import MARGIN, Plan
from autograder.structures.schematic.routing import Wire
from ftlib.drawing import Diagram, Sketch
from ftlib.drawing.lettering import text_width

# Each supply differs in its line as well as in its colour: the hue, the weight, and the legend.
_LOOKS: dict[Supply, tuple[str, float, str]] = {
    "power": ("orange", 2.2, "power"),
    "signal": ("green", 1.8, "signal"),
    "pressure": ("purple", 4.2, "oil pressure"),
    "water": ("blue", 4.5, "water"),
    "fuel": ("muted", 1.6, "fuel"),
}
_GAP = 4  # to each side of a line that another crosses
_LINE = 17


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
        plan, live = self.plan, failed is not None
        state = simulate(self.structure, failed or ())
        sketch = Sketch(plan.width, 0, self._text(state, live))
        plan.water.draw(sketch, state, live)
        for source, wire in plan.wires.items():
            _draw_wire(sketch, wire, self._pieces[source], source.supply, source.is_live(state))
        for board, start, end in plan.ties:
            _stroke(sketch, [(start, board.y), (end, board.y)], "power", board.is_live(state))
        for item in plan.tags:
            _draw_tag(sketch, item, item.is_live(state))
        for name, item in plan.parts.items():
            _draw_part(sketch, item, self.structure[name], state)
        sketch.height = self._draw_legend(sketch, plan.water.summary(state, live), live)
        return sketch

    def spot(self, name: str) -> Box:
        """Where a click on this part lands."""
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

    def _draw_legend(self, sketch: Sketch, summary: str, live: bool) -> float:
        room = sketch.width - 2 * MARGIN
        y = sketch.write(MARGIN, self.plan.bottom + 10, summary, 12, align="left", width=room) + 3
        used = {source.supply for source in self.plan.wires}
        entries = [(supply, True, _LOOKS[supply][2]) for supply in SUPPLIES if supply in used]
        entries += [("power", False, "dead")] if live and used else []
        x: float = MARGIN
        for supply, is_live, word in entries:
            width = 28 + text_width(word, WORD_SIZE) + 12
            if x + width > sketch.width:
                x, y = MARGIN, y + _LINE
            _stroke(sketch, [(x + 2, y), (x + 22, y)], supply, is_live)
            sketch.write(x + 28, y, word, WORD_SIZE, "muted", "left")
            x += width
        notes = []
        if any(len(item.feeds) > 1 for item in self.plan.parts.values()):
            notes.append("A part needs every line that enters it.")
        if votes := [item for item in self.plan.tags if item.vote]:
            notes.append(f"{votes[0].name}: that many live lines are enough.")
        if self.plan.ties:
            notes.append("Through a tie, either side can feed the other.")
        for note in notes:
            width = text_width(note, WORD_SIZE) + 8
            if x + width > sketch.width:
                x, y = MARGIN, y + _LINE - 2
            sketch.write(x, y, note, WORD_SIZE, "muted", "left")
            x += width
        return y + 10 if entries or notes else y - 6

    def _text(self, state: State, live: bool) -> str:
        """What the picture shows, for those who cannot see it."""
        structure = self.structure
        lines = [f"Schematic: {structure.title}. {self.plan.water.summary(state, live)}".strip()]
        for way in structure.passages:
            now = "" if not live else " open." if way.name in state.open_passages else " closed."
            parts = ", ".join(structure[name].title for name in (*way.gates, *way.walls))
            lines.append(f"{way.name}:{now} It has {parts}.")
        for part in (structure[name] for name in self.plan.parts):
            facts = [flow(part.capacity)] if part.capacity else []
            for need in part.needs:
                choice = f"{need.count} of " if len(need.suppliers) > 1 else ""
                verb = "through" if need.supply == "water" else "from"
                facts.append(f"{need.supply} {verb} {choice}{', '.join(need.suppliers)}")
            facts += filter(None, [status(part, state)])
            lines.append(part.title + (f": {'; '.join(facts)}." if facts else "."))
        return "\n".join(map(capital, lines))


def status(part: Part, state: State) -> str:
    """In a word, or nothing for a part that works."""
    if part.name in state.failed:
        return "occurs" if part.kind == "condition" else items.FAILED
    return "" if part.name in state.working else items.CUT_OFF


def _stroke(
    sketch: Sketch, points: Sequence[tuple[float, float]], supply: Supply, live: bool
) -> None:
    hue, weight, _ = _LOOKS[supply]
    sketch.line(points, hue if live else "grey", weight if live else 0.7, dashed=supply == "signal")
    if live and supply == "pressure":
        sketch.line(points, "paper", 1.2)


def _draw_wire(
    sketch: Sketch, wire: Wire, pieces: list[list[tuple[float, float]]], supply: Supply, live: bool
) -> None:
    hue = _LOOKS[supply][0] if live else "grey"
    for piece in pieces:
        _stroke(sketch, piece, supply, live)
    for x, y in wire.joints:
        sketch.circle(x, y, 3.4 if live else 2, "none", hue)
    for x, y in wire.ends:
        sketch.polygon(
            [(x - 3.5, y - 7), (x + 3.5, y - 7), (x, y - 1)], hue, hue if live else "paper", 0.8
        )


def _draw_tag(sketch: Sketch, item: Item, live: bool) -> None:
    left, top, right, bottom = item.box
    hue = _LOOKS[item.supply][0] if live else "grey"
    outline = [(left + 3, top), (right - 3, top), (right, item.y), (right - 3, bottom)]
    outline += [(left + 3, bottom), (left, item.y)]
    sketch.polygon(outline, hue, f"{hue}-tint" if live else "none", 1.4 if live else 0.7)
    sketch.write(item.x, item.y, item.name, WORD_SIZE, "ink" if live else "muted", bold=live)


def _draw_part(sketch: Sketch, item: Item, part: Part, state: State) -> None:
    word, gives = status(part, state), KINDS[part.kind].gives
    failed = part.name in state.failed
    tint = f"{_LOOKS[gives][0]}-tint" if gives and gives != "fuel" else "grey-tint"
    pen = symbols.Pen(sketch, item.x, item.y, "ink", tint)
    if word:
        pen.works, pen.ink, pen.tint = False, *(("red", "red-tint") if failed else ("grey", "none"))
    is_flap = part.kind == "gate" and not part.needs
    (symbols.flap if is_flap else symbols.SYMBOLS[part.kind])(pen)
    if item.has_terminal:
        half = items.PORT_PITCH * max(len(item.feeds), 2) / 2
        pen.box(-half, -item.rise, half, 7 - item.rise)
    if failed and part.kind != "condition":
        x, y = item.x + (12 if item.side == "left" else -12), item.box.bottom - 6
        sketch.circle(x, y, 7, "paper", "red")
        for way in (-3, 3):
            sketch.line([(x - 3, y - way), (x + 3, y + way)], "paper", 2)
    _write_words(sketch, item, word or item.word, "red" if failed else "muted")


def _write_words(sketch: Sketch, item: Item, word: str, colour: str) -> None:
    x, y = float(item.x), float(item.y)
    if item.side == "name only":
        sketch.write(x, y + 23, item.name, NAME_SIZE, bold=True)
    elif item.side == "right":
        x += item.half_width + 4 - item.slim
        sketch.write(x, y - 8, item.name, NAME_SIZE, align="left", bold=True)
        sketch.write(x, y + 8, word, WORD_SIZE, colour, "left")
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
