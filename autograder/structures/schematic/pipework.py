"""The water of a pumping station or a tunnel: a lane for each pump, from left to right."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from autograder.structure_model.model import WARNINGS, Structure
from autograder.structure_model.simulator import State
from autograder.structure_model.words import flow
from autograder.structures.schematic.items import HALF_WIDTH, WORD_SIZE, Item
from ftlib.drawing import Sketch
from ftlib.drawing.lettering import text_width
from ftlib.drawing.sketch import Point

_LANE, _BASIN, _MANIFOLD, _DIP = 50, 21, 6, 40


class Pipework:
    """`columns` are to be spread as a row, and `items` are the parts that stand in the water."""

    stretches = True

    def __init__(self, structure: Structure, items: Mapping[str, Item]) -> None:
        self._structure = structure
        self._pumps = [items[pump.name] for pump in structure.of_kind("pump")]
        self._warnings = [items[part.name] for part in structure.of_kind(*WARNINGS)]
        # Each side is listed from the pumps outward, with the lanes that pass through a part.
        self._before = self._in_line(items, "rack")
        self._after = self._in_line(items, "valve", "main")
        self.items = [*self._warnings, *self._before, *self._pumps, *self._after]

    def make_columns(self) -> list[Item]:
        """Make the row that is to be spread, once the items have their feeds."""
        for item in self.items:
            item.measure("left" if item in self._pumps else "under")
        # A pump's words lie left of it, where no line comes down: only the first needs the room.
        room = 0
        for pump in self._pumps:
            figure = round(text_width(capacity(pump), WORD_SIZE))
            room = max(room, pump.left, pump.half_width + 8 + figure)
        for place, pump in enumerate(self._pumps):
            pump.left = pump.half_width + 4 if place else room + _MANIFOLD
        self._column: dict[Item, Item] = {}
        self._intake, self._outfall = (Item(left=_BASIN, right=_BASIN) for _ in range(2))
        self._dip = Item(left=_DIP, right=_DIP - 7)
        road = [*self._warnings, self._dip] if self._warnings else []
        before, after = self._columns(self._before)[::-1], self._columns(self._after)
        staggered = [pump for place, pump in enumerate(self._pumps) if pump.feeds or not place]
        return [*road, self._intake, *before, *staggered, *after, self._outfall]

    def place_below(self, top: int) -> int:
        """Put the parts in their lanes, and return the y beneath it all."""
        first = top + max([18, *(item.rise for item in self.items)])
        for place, pump in enumerate(self._pumps):
            pump.y = first + _LANE * place
            if place and not pump.feeds:
                pump.x = self._pumps[place - 1].x
        for item, lanes in (self._before | self._after).items():
            item.x = self._column[item].x
            item.y = first + _LANE * (lanes[0] + lanes[-1]) // 2
        for item in self._warnings:
            item.y = first
        self._top, self._floor = first - 14, first + _LANE * max(len(self._pumps) - 1, 0) + 20
        self._road = first + 15
        if self._warnings:
            self._floor = max(self._floor, self._road + 36)
        return self._floor + 18

    def pipes(self) -> Iterator[tuple[list[Point], Sequence[Item]]]:
        """Each stretch of pipe, with the pumps whose water runs through it."""
        for side, basin, way in ((self._before, self._intake, -1), (self._after, self._outfall, 1)):
            stretches: dict[tuple[Item, Item], list[Item]] = {}
            for lane, pump in enumerate(self._pumps):
                route = [pump, *(item for item, lanes in side.items() if lane in lanes), basin]
                for pair in pairwise(route):
                    stretches.setdefault(pair, []).append(pump)
            for (inner, outer), pumps in stretches.items():
                points: list[Point] = [(inner.x + way * HALF_WIDTH, inner.y)]
                if outer is basin:
                    points += [(basin.x - way * _BASIN, inner.y)]
                else:
                    fork = outer.x - way * (self._column[outer].left - 2)
                    points += [(fork, inner.y), (fork, outer.y)] if inner.y != outer.y else []
                    points += [(outer.x - way * HALF_WIDTH, outer.y)]
                yield points[::way], pumps

    def draw(self, sketch: Sketch, state: State, live: bool) -> None:
        pipes = [
            (points, any(pump.is_live(state) for pump in pumps)) for points, pumps in self.pipes()
        ]
        for points, _ in pipes:
            sketch.line(points, "grey", 6.5)
        for points, flows in sorted(pipes, key=lambda pipe: pipe[1]):
            sketch.line(points, "blue" if flows else "paper", 4.5)
        names = ("sump" if self._warnings else "intake", "outfall")
        top, floor = self._top, self._floor
        for basin, name in zip((self._intake, self._outfall), names, strict=True):
            left, right = basin.x - _BASIN, basin.x + _BASIN
            overflows = state.flooded and basin is self._intake
            level = top + (0 if overflows else 7)
            sketch.box(left, top, 2 * _BASIN, floor - top, "none", "paper")
            tint = "red-tint" if overflows else "blue-tint"
            sketch.box(left, level, 2 * _BASIN, floor - level, "none", tint)
            water_level(sketch, left, right, level)
            sketch.line([(left, top), (left, floor), (right, floor), (right, top)], "grey", 1.6)
            sketch.write(basin.x, floor + 10, name, WORD_SIZE, "muted")
        for points, flows in pipes:
            x, y = points[-1]
            if flows and x == self._outfall.x - _BASIN:
                sketch.arrow([(x, y), (x + 24, y)], "blue", 2.5)
        if self._warnings:
            self._draw_road(sketch, state.flooded)

    def summary(self, state: State, live: bool) -> str:
        demand = flow(self._structure.demand)
        if not live:
            warn = " One warning stops the traffic." if len(self._warnings) > 1 else ""
            pumps = "pumps" if len(self._pumps) > 1 else "pump"
            return f"The {pumps} must give {demand}.{warn}"
        text = f"Pumped: {flow(state.flow)}. Needed: {demand}."
        if self._structure.dossier and not state.flooded:  # the sum would give a late pump away
            text = f"Pumped: enough. Needed: {demand}."
        if self._warnings and state.flooded:
            text += " Traffic is warned." if state.warned else " No warning."
        return text

    def _draw_road(self, sketch: Sketch, flooded: bool) -> None:
        start, y = self._warnings[0].x - self._warnings[0].left, self._road
        ramp, end = self._dip.x - _DIP, self._intake.x - _BASIN
        low = y + 22
        if flooded:
            sketch.polygon([(ramp, y), (ramp + 30, low), (end, low), (end, y)], "none", "red-tint")
            water_level(sketch, ramp + 3, end, y + 1)
        sketch.line([(start, y), (ramp, y), (ramp + 30, low), (end, low)], "ink", 2.5)
        sketch.box(ramp + 26, y - 22, end - ramp - 30, 11, "grey", "grey-tint")
        _draw_car(sketch, end - 22, low - 4)
        word, colour = ("flooded", "red") if flooded else ("road", "muted")
        sketch.write(end - 24, low + 11, word, WORD_SIZE, colour, bold=flooded)

    def _in_line(self, items: Mapping[str, Item], *kinds: str) -> dict[Item, list[int]]:
        """The parts that pipes can show. Any other is drawn above, as one more supplier."""
        pumps = [pump.name for pump in self._structure.of_kind("pump")]
        found: dict[Item, list[int]] = {}
        for part in (part for kind in kinds for part in self._structure.of_kind(kind)):
            users = self._structure.users(part.name)
            needs = [n for user in users for n in user.needs if part.name in n.suppliers]
            if any(len(n.suppliers) > 1 for n in needs) or any(u.kind != "pump" for u in users):
                continue
            lanes = [pumps.index(user.name) for user in users]
            adjacent = lanes and lanes[-1] - lanes[0] == len(lanes) - 1
            shared = [(set(lanes) & set(other), len(other)) for other in found.values()]
            if adjacent and all(len(both) in (0, len(lanes), size) for both, size in shared):
                found[items[part.name]] = lanes
        return dict(sorted(found.items(), key=lambda entry: len(entry[1])))

    def _columns(self, side: Mapping[Item, list[int]]) -> list[Item]:
        """Parts stand one above the other, but one that lines must reach has its own column."""
        columns: list[Item] = []
        for item, lanes in side.items():
            inner = [o for o in side if o in self._column and set(side[o]) & set(lanes)]
            first = max((columns.index(self._column[other]) + 1 for other in inner), default=0)
            free = [column for column in columns[first:] if not column.part and not item.feeds]
            column = item if item.feeds else free[0] if free else Item()
            if column not in columns:
                columns.append(column)
            column.left = column.right = max(column.left, item.left + _MANIFOLD)
            self._column[item] = column
        return columns


def _draw_car(sketch: Sketch, x: float, y: float) -> None:
    body = [(-14, 0), (-14, -6), (-10, -7), (-7, -12), (3, -12), (8, -7), (14, -5), (14, 0)]
    sketch.polygon([(x + dx, y + dy) for dx, dy in body], "muted", "paper")
    for wheel in (-8, 8):
        sketch.circle(x + wheel, y, 2.8, "muted", "paper")


def capacity(pump: Item) -> str:
    return flow(pump.part.capacity) if pump.part else ""


def water_level(sketch: Sketch, left: float, right: float, y: float) -> None:
    steps = max(round((right - left) / 4), 1)
    ripple = [(left + (right - left) * n / steps, y + (-1, 1)[n % 2]) for n in range(steps + 1)]
    sketch.line(ripple, "blue", 1.3)
