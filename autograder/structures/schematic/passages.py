"""The water of a sluice or a barrier: each passage in section, with the sea at its left."""

from collections.abc import Mapping

from autograder.structure_model.model import Passage, Structure
from autograder.structure_model.simulator import State
from autograder.structure_model.words import capital
from autograder.structures.schematic.items import WORD_SIZE, Item, bold_width
from autograder.structures.schematic.pipework import water_level
from ftlib.drawing import Sketch

ROOF, FLOOR = 18, 48  # under the middle of a raised gate
_SEA, _INLAND, _HOIST = 26, 24, 14
_BETWEEN = 8


class Passages:
    """`items` are the parts that stand in the water."""

    stretches = False

    def __init__(self, structure: Structure, items: Mapping[str, Item], inland: str) -> None:
        self._structure, self._inland = structure, inland
        self._gates = {way: [items[name] for name in way.gates] for way in structure.passages}

        def without_lines(names: tuple[str, ...]) -> list[Item]:
            return [items[name] for name in names if not structure[name].needs]

        self._walls = {way: without_lines(way.walls) for way in structure.passages}
        self._conditions = without_lines(structure.conditions)
        groups = [*self._gates.values(), *self._walls.values(), self._conditions]
        self.items = [item for group in groups for item in group]

    def make_columns(self) -> list[Item]:
        """Make the row that is to be spread, once the items have their feeds."""
        for item in self.items:
            item.measure()
        few = sum(map(len, self._gates.values())) <= 6
        for way, gates in self._gates.items():
            for gate in gates:
                gate.rise += _HOIST
                gate.slim = gate.half_width - 6
                gate.right = max(gate.half_width, gate.right - gate.slim)
            for gate in gates[:-1] if few else ():
                gate.right = max(gate.right, 53)  # room for two suppliers above each
            gates[0].left += _SEA
            used = sum(gate.left + gate.right + _BETWEEN for gate in gates)
            under = [wall.left + wall.right for wall in self._walls[way]]
            needed = max([bold_width(f"{way.name}: closed", 12), *under]) + _BETWEEN
            gates[-1].right += max(0, round(needed) - used) + _BETWEEN
        columns = [gate for gates in self._gates.values() for gate in gates]
        short = sum(item.left + item.right + 12 for item in self._conditions)
        short -= sum(gate.left + gate.right for gate in columns)
        return [*columns, Item(right=short)] if short > 0 else columns

    def place_below(self, top: int) -> int:
        """Put the parts in their places, and return the y beneath it all."""
        self._y = top + max(gate.rise for gates in self._gates.values() for gate in gates)
        bottom = self._y + FLOOR + 24
        for way, gates in self._gates.items():
            for gate in gates:
                gate.y = self._y
            for place, wall in enumerate(self._walls[way]):
                wall.x, wall.y = self._ends(way)[0] + wall.left, self._y + FLOOR + 38 + 30 * place
                bottom = max(bottom, wall.y + 16)
        x = self._ends(self._structure.passages[0])[0]
        for item in self._conditions:
            item.x, item.y = x + item.left, bottom + 19
            x += item.left + item.right + 12
        return bottom + (36 if self._conditions else 0)

    def draw(self, sketch: Sketch, state: State, live: bool) -> None:
        """Draw the passages. `live` is whether the state is to be put in words too."""
        roof, floor = self._y + ROOF, self._y + FLOOR
        for way, gates in self._gates.items():
            left, right = self._ends(way)
            is_open = way.name in state.open_passages
            shut = [gate.x for gate in gates if gate.is_live(state)]
            reach = right if is_open else shut[0]
            mouth, tint = left + _SEA, "red-tint" if is_open else "blue-tint"
            sea = [(left, roof - 16), (mouth, roof - 16), (mouth, roof), (reach, roof)]
            sketch.polygon([*sea, (reach, floor), (left, floor)], "none", tint)
            water_level(sketch, left, mouth, roof - 16)
            if not is_open:
                sketch.box(reach, floor - 12, right - reach, 12, "none", tint)
                water_level(sketch, reach, right, floor - 12)
            sound = not state.failed.intersection(way.walls)
            colour = "grey" if sound else "red"
            dam = [(mouth, roof - 24), (mouth, roof), (right - _INLAND, roof)]
            sketch.line(dam, colour, 3, dashed=not sound)
            sketch.line([(left, floor), (right, floor)], colour, 3, dashed=not sound)
            sketch.write(left + _SEA / 2, roof - 5, "sea", WORD_SIZE, "muted")
            if is_open:
                sketch.arrow([(left + 6, floor - 8), (right - 4, floor - 8)], "red", 3)
            sketch.write(right, roof + 7, self._inland, WORD_SIZE, "muted", "right")
            title = capital(way.name)
            if live:
                title += ": OPEN" if is_open else ": closed"
            colour = "red" if is_open else "ink"
            sketch.write((left + right) / 2, floor + 13, title, 12, colour, bold=True)

    def summary(self, state: State, live: bool) -> str:
        count, allowed = len(self._gates), self._structure.tolerated
        if self._structure.conditions:
            return "It floods if the sea is high enough for the number that stay open."
        if count == 1:
            return (
                "One closed gate is enough." if len(self._structure.passages[0].gates) > 1 else ""
            )
        if not allowed:
            return "Both must close." if count == 2 else f"All {count} must close."
        return f"At most {allowed} of the {count} may stay open."

    def _ends(self, way: Passage) -> tuple[int, int]:
        first, last = self._gates[way][0], self._gates[way][-1]
        return first.x - first.left, last.x + last.right - _BETWEEN // 2
