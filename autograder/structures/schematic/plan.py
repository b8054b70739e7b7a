"""A structure's layout: supplies in rows from the top down, and the water beneath them."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from autograder.structure_model.model import Structure
from autograder.structures.schematic import network, rooms, spacing
from autograder.structures.schematic.items import HALF_WIDTH, Item, item_of
from autograder.structures.schematic.passages import Passages
from autograder.structures.schematic.pipework import Pipework
from autograder.structures.schematic.routing import Channel, Wire
from autograder.structures.schematic.states import LOW_POWER

MARGIN = 6
_NARROWEST, _NARROWEST_FRAME = 350, 500  # for the legend, and for the title block beside it


class Plan:
    """Where everything stands, whatever has failed."""

    def __init__(self, structure: Structure, tags: bool = True, inland: str = "") -> None:
        self.parts = {
            part.name: item_of(part, tags, bool(structure.dossier))
            for part in structure.parts
            if not part.is_cause
        }
        self.water: Passages | Pipework
        if structure.passages:
            self.water = Passages(structure, self.parts, inland)
        else:
            self.water = Pipework(structure, self.parts)
        in_water = [item.part.name for item in self.water.items if item.part]
        ties = network.two_way_ties(structure, in_water)
        self._mark(structure, in_water, ties)
        groups = network.connect(structure, self.parts, in_water, ties)
        unordered = network.in_rows(groups, self.water.make_columns())
        self.rooms = rooms.enclose(unordered)
        rows = network.untangle(unordered)
        for row in rows[:-1]:
            _measure(row, keep_words=bool(structure.dossier or structure.rooms))
        wishes = [wish for room in self.rooms for wish in room.wishes(rows)]
        width = spacing.spread(rows, self.water.stretches, wishes)
        margin = MARGIN + (3 if structure.dossier else 0)
        self.width = max(width + 2 * margin, _NARROWEST_FRAME if structure.dossier else _NARROWEST)
        for item in {item for row in rows for item in row}:
            item.x += (self.width - width) // 2

        self.wires: dict[Item, Wire] = {}
        self.bottom = margin
        for number, row in enumerate(rows):
            channel, top = Channel(row), self.bottom
            start = top + channel.height if number else top
            # A wall above or beneath a row stays 11 from the channel's nearest track.
            if any(number == room.rows[0] for room in self.rooms):
                start += rooms.HEADROOM - (2 if number else 0)
            if row is rows[-1]:
                self.bottom = self.water.place_below(start)
            else:
                self.bottom = _place_below(row, start)
            if any(number == room.rows[-1] for room in self.rooms):
                self.bottom += rooms.FOOTROOM + 2
            channel.lay(top, self.wires)
        for room in self.rooms:
            room.settle(rows)
        self.tags = [item for row in rows for item in row if item.vote or item.flag]
        # The cable from each board to its two-way tie.
        self.ties: list[tuple[Item, int, int]] = []
        for names in ties:
            trio = sorted((self.parts[name] for name in names), key=lambda item: item.x)
            for board, (a, b) in zip(trio[::2], pairwise(trio), strict=True):
                self.ties.append((board, a.x + HALF_WIDTH, b.x - HALF_WIDTH))

    def _mark(
        self, structure: Structure, in_water: Collection[str], ties: Sequence[tuple[str, str, str]]
    ) -> None:
        """Tell the items their tie and their room, and how much there may be to say of them."""
        unwalled = set(in_water)
        for names in ties:
            for name in names:
                self.parts[name].tie = names[1]
            if len({structure[name].room for name in names}) > 1:
                unwalled.update(names)
        has_more_to_say = structure.dossier or any(
            part.is_cause or part.late or part.too_small_for for part in structure.parts
        )
        for name, item in self.parts.items():
            room = structure[name].room
            if name not in unwalled:
                item.room = room
            elif room:
                item.word = item.word.replace("\n", " ") + f"\nin the {room}"
            if has_more_to_say:
                item.longest_status = LOW_POWER


def _measure(row: list[Item], keep_words: bool) -> None:
    for item in row:
        item.measure()
    if not keep_words and spacing.least_width(row) > spacing.ROOMY + 160:
        for item in row:
            item.measure("name only")


def _place_below(row: list[Item], top: int) -> int:
    y = top + max(item.rise for item in row)
    for item in row:
        item.y = y
    return y + max(item.drop for item in row)
