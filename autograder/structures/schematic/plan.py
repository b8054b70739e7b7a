"""A structure's layout: supplies in rows from the top down, and the water beneath them."""

from itertools import pairwise

from autograder.structure_model.model import Structure
from autograder.structures.schematic import network, spacing
from autograder.structures.schematic.items import HALF_WIDTH, Item, item_of
from autograder.structures.schematic.passages import Passages
from autograder.structures.schematic.pipework import Pipework
from autograder.structures.schematic.routing import Channel, Wire

MARGIN = 6
_NARROWEST = 350  # for the legend


class Plan:
    """Where everything stands, whatever has failed."""

    def __init__(self, structure: Structure, tags: bool = True, inland: str = "") -> None:
        self.parts = {
            part.name: item_of(part, tags) for part in structure.parts if not part.is_cause
        }
        self.water: Passages | Pipework
        if structure.passages:
            self.water = Passages(structure, self.parts, inland)
        else:
            self.water = Pipework(structure, self.parts)
        in_water = [item.part.name for item in self.water.items if item.part]
        ties = network.two_way_ties(structure, in_water)
        groups = network.connect(structure, self.parts, in_water, ties)
        rows = network.untangle(network.in_rows(groups, self.water.make_columns()))
        for row in rows[:-1]:
            _measure(row)
        width = spacing.spread(rows, self.water.stretches)
        self.width = max(width + 2 * MARGIN, _NARROWEST)
        for item in (item for row in rows for item in row):
            item.x += (self.width - width) // 2

        self.wires: dict[Item, Wire] = {}
        self.bottom = MARGIN
        for row in rows:
            channel, top = Channel(row), self.bottom
            start = top if row is rows[0] else top + channel.height
            if row is rows[-1]:
                self.bottom = self.water.place_below(start)
            else:
                self.bottom = _place_below(row, start)
            channel.lay(top, self.wires)
        self.tags = [item for row in rows for item in row if item.vote or item.flag]
        # The cable from each board to its two-way tie.
        self.ties: list[tuple[Item, int, int]] = []
        for names in ties:
            trio = sorted((self.parts[name] for name in names), key=lambda item: item.x)
            for board, (a, b) in zip(trio[::2], pairwise(trio), strict=True):
                self.ties.append((board, a.x + HALF_WIDTH, b.x - HALF_WIDTH))


def _measure(row: list[Item]) -> None:
    for item in row:
        item.measure()
    if spacing.least_width(row) > spacing.ROOMY + 160:
        for item in row:
            item.measure("name only")


def _place_below(row: list[Item], top: int) -> int:
    y = top + max(item.rise for item in row)
    for item in row:
        item.y = y
    return y + max(item.drop for item in row)
