"""Rooms in the layout. Each is a rectangle over whole rows, between two walls that they share."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from autograder.structures.schematic.items import Box, Item, bold_width
from autograder.structures.schematic.spacing import MUST, Wish

HEADROOM, FOOTROOM = 18, 8  # from the parts to the middle of the walls above and beneath them
TITLE_SIZE = 9.5
_CLEAR = 6  # to each side of a name
_SNUG = 25  # the price of a pixel of floor


@dataclass(eq=False)
class Room:
    """It reaches over these `rows`. Its `left` and `right` walls are items in each of them."""

    name: str
    rows: range
    left: Item = field(init=False)
    right: Item = field(init=False)
    top: int = 0
    bottom: int = 0
    _entries: list[int] = field(default_factory=list)  # where lines come in from above

    def __post_init__(self) -> None:
        self.left, self.right = (Item(room=self.name, is_wall=True) for _ in range(2))

    @property
    def title(self) -> str:
        """In capitals, so that it is not read as a label of the part beneath it."""
        return " ".join(self.name.upper().split())

    @property
    def box(self) -> Box:
        """Through the middle of its walls."""
        return Box(self.left.x, self.top, self.right.x, self.bottom)

    def wishes(self, rows: Sequence[Sequence[Item]]) -> list[Wish]:
        """It is no wider than it must be, with room for its name beside the last line to enter."""
        item, port = [(self.left, 0), *self._ports(rows)][-1]
        space = port + round(bold_width(self.title, TITLE_SIZE)) + 2 * _CLEAR + 1
        return [Wish(self.left, self.right, 0, _SNUG), Wish(self.right, item, -space, MUST)]

    def settle(self, rows: Sequence[Sequence[Item]]) -> None:
        """Find its other two walls, once the items have their places."""
        first, last = (self._inside(rows[number]) for number in (self.rows[0], self.rows[-1]))
        self.top = min(item.y - item.rise for item in first) - HEADROOM
        self.bottom = max(item.y + item.drop for item in last) + FOOTROOM
        self._entries = [item.x + port for item, port in self._ports(rows)]

    def place_for(self, words: str) -> tuple[int, int] | None:
        """Where these words can start under the top wall, clear of all lines."""
        starts, ends = [self.left.x, *self._entries], [*self._entries, self.right.x]
        for start, end in zip(starts, ends, strict=True):
            if end - start >= bold_width(words, TITLE_SIZE) + 2 * _CLEAR:
                return start + _CLEAR, self.top + HEADROOM // 2 + 1
        return None

    def _inside(self, row: Sequence[Item]) -> Sequence[Item]:
        return row[row.index(self.left) + 1 : row.index(self.right)]

    def _ports(self, rows: Sequence[Sequence[Item]]) -> list[tuple[Item, int]]:
        first = self._inside(rows[self.rows[0]])
        return [(item, item.port(number)) for item in first for number in range(len(item.feeds))]


def keep_low(
    group_of: Mapping[Item, list[Item]], levels: dict[Item, int], ends: Collection[Item]
) -> None:
    """Lift like parts to one level, and `ends`, which feed nothing, to just under their feeds."""
    top = max(levels.values())

    def under(level: int, item: Item) -> int:
        return (level - 1) // 2 * 2 if item.part else level - 1  # parts keep to even levels

    @cache
    def highest(item: Item) -> int:
        feeds = (feed for member in group_of[item] for feed in member.feeds)
        return min((under(highest(feed), item) for feed in feeds), default=top)

    def lift(item: Item, level: int) -> None:
        if level > levels[item]:
            for member in group_of[item]:
                levels[member] = level
                for feed in member.feeds:
                    lift(feed, level + 1 + (bool(feed.part) and level % 2 == 0))

    kinds = {item: item.part.kind for item in group_of if item.part and item.room}
    for item, kind in kinds.items():
        alike = max(levels[other] for other in kinds if kinds[other] == kind)
        lift(item, min(highest(item), alike))
    for item in ends:
        lift(item, min((under(levels[feed], item) for feed in item.feeds), default=0))


def enclose(rows: Sequence[list[list[Item]]]) -> list[Room]:
    """Make one group of all that a room holds in a row, with a wall at each end."""
    numbers: dict[str, list[int]] = {}
    for number, row in enumerate(rows):
        for group in row:
            if group[0].room:
                numbers.setdefault(group[0].room, []).append(number)
    rooms = {name: Room(name, range(own[0], own[-1] + 1)) for name, own in numbers.items()}
    _house_lines(rows, rooms)
    for room in rooms.values():
        for row in (rows[number] for number in room.rows):
            inside = [item for group in row for item in group if item.room == room.name]
            row[:] = [group for group in row if group[0].room != room.name]
            row.append([room.left, *inside, room.right])
    return list(rooms.values())


def _house_lines(rows: Sequence[list[list[Item]]], rooms: Mapping[str, Room]) -> None:
    """A line runs inside the room that it goes to, or else inside the one that it comes from."""
    bound_for: dict[Item, set[str]] = {}
    for number, row in reversed(list(enumerate(rows))):
        here = {name for name, room in rooms.items() if number in room.rows}
        for item in (item for group in row for item in group):
            goals = {item.room} if item.part else bound_for.get(item, set())
            for feed in item.feeds:
                bound_for.setdefault(feed, set()).update(goals)
            if not item.part:
                homes = (_only(goals), _only(_sources(item)))
                item.room = next((home for home in homes if home in here), "")


def _sources(item: Item) -> set[str]:
    """The rooms of the parts that its lines come from."""
    return {item.room} if item.part else {room for feed in item.feeds for room in _sources(feed)}


def _only(names: set[str]) -> str:
    return min(names) if len(names) == 1 else ""
