"""The lines between two rows: down, across on a track of their own, and down again."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, count

from autograder.structures.schematic.items import Item

Point = tuple[int, int]
_TRACK, _ABOVE, _BELOW = 9, 9, 13
_CLEAR = 6  # lines that run side by side stay this far apart
_CLASH = 100


@dataclass
class Wire:
    """All that leaves one item."""

    across: list[tuple[int, int, int]] = field(default_factory=list)  # y, from x, to x
    down: list[tuple[int, int, int]] = field(default_factory=list)  # x, from y, to y
    joints: list[Point] = field(default_factory=list)
    ends: list[Point] = field(default_factory=list)

    def go_down(self, x: int, start: int, end: int) -> None:
        # In one piece, or a dashed line would stutter.
        for before in self.down:
            if before[0] == x and before[2] == start:
                self.down.remove(before)
                start = before[1]
                break
        self.down.append((x, start, end))


@dataclass(eq=False)
class _Run:
    source: Item
    start: int
    stops: list[tuple[int, Item | None]]  # no item: it goes on along another track
    after: "_Run | None" = None
    track: int = 0

    @property
    def span(self) -> tuple[int, int]:
        places = [self.start, *(x for x, _ in self.stops)]
        return min(places), max(places)

    def passes(self, x: int) -> bool:
        return self.span[0] < x < self.span[1]


class Channel:
    """The room between two rows, whose items have their x."""

    def __init__(self, below: Sequence[Item]) -> None:
        self._walls = [item.x for item in below if item.is_wall]
        runs: dict[Item, _Run] = {}
        for item in below:
            for number, feed in enumerate(item.feeds):
                run = runs.setdefault(feed, _Run(feed, feed.x, []))
                run.stops.append((item.x + item.port(number), item))
        self._straight = [run for run in runs.values() if run.span[0] == run.span[1]]
        self._bent = _stacked([run for run in runs.values() if run not in self._straight])
        self._step_aside()
        for number, run in enumerate(self._bent):
            left, right = run.span
            near = (
                o for o in self._bent[:number] if o.span[0] - 12 < right and left < o.span[1] + 12
            )
            run.track = max((other.track + 1 for other in near), default=0)
        tracks = max((run.track for run in self._bent), default=-1)
        self.height = _ABOVE + _TRACK * tracks + _BELOW

    def lay(self, top: int, wires: dict[Item, Wire]) -> None:
        """Add its lines, once the items have their y too."""
        for run in (*self._straight, *self._bent):
            wire = wires.setdefault(run.source.origin, Wire())
            y = top + _ABOVE + _TRACK * run.track
            start = run.source.y + run.source.drop
            if run.after:
                start = top + _ABOVE + _TRACK * run.after.track
            wire.go_down(run.start, start, y)
            left, right = run.span
            if left < right:
                wire.across.append((y, left, right))
                stops = [x for x, _ in run.stops]
                forks = {x for x in (run.start, *stops) if run.passes(x)} | ({run.start} & {*stops})
                wire.joints += [(x, y) for x in sorted(forks)]
            for x, item in run.stops:
                if item:
                    wire.go_down(x, y, item.y - item.rise)
                    if item.part or (item.vote and not item.name):
                        wire.ends.append((x, item.y - item.rise))

    def _step_aside(self) -> None:
        """No order of tracks keeps two lines apart that swap places: one moves over first."""
        for upper, lower in list(combinations(self._bent, 2)):
            if _cost(upper, lower) >= _CLASH:
                runs = (*self._straight, *self._bent)
                taken = [x for run in runs for x in (run.start, *(x for x, _ in run.stops))]
                taken += [x + side for x in self._walls for side in (-2, 2)]
                way = 1 if lower.span[1] > lower.start else -1
                places = count(lower.start + 2 * _CLEAR * way, way)
                free = next(x for x in places if all(abs(x - other) >= _CLEAR for other in taken))
                lower.after = _Run(lower.source, lower.start, [(free, None)])
                lower.start = free
                self._bent.insert(0, lower.after)


def _cost(upper: _Run, lower: _Run) -> int:
    """The crossings if the tracks lie in this order, or a clash if lines would run together."""
    if any(abs(x - lower.start) < _CLEAR for x, _ in upper.stops):
        return _CLASH
    return sum(lower.passes(x) for x, _ in upper.stops) + upper.passes(lower.start)


def _stacked(runs: list[_Run]) -> list[_Run]:
    """From the top track down. Each in turn is moved to its best place."""
    costs = {(a, b): _cost(a, b) for a in runs for b in runs}
    order = list(runs)
    for run in (*runs, *runs):
        order.remove(run)
        prices = [
            sum(costs[a, run] for a in order[:place]) + sum(costs[run, b] for b in order[place:])
            for place in range(len(order) + 1)
        ]
        order.insert(prices.index(min(prices)), run)
    return order
