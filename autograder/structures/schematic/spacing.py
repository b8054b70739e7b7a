"""Where along its row each item stands: lines as short and straight as the room allows."""

import heapq
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from autograder.structures.schematic.items import PORT_PITCH, Item

ROOMY = 540  # a wider picture would have to shrink beside a tree
_WIDTH_PRICES = ((0, 30), (420, 100), (ROOMY, 1000))
_GAP, _TRIES = 8, 7
_OFF_THE_WALL = 18  # any nearer, and a line would seem to run along it
MUST = 10**9


class Wish(NamedTuple):
    """Each pixel by which `last` stands more than `most` to the right of `first` has a `price`."""

    first: Hashable
    last: Hashable
    most: int
    price: int


def least_width(row: Sequence[Item]) -> int:
    return row[0].left + sum(_apart(*pair) for pair in pairwise(row)) + row[-1].right


def spread(rows: Sequence[Sequence[Item]], water_stretches: bool, more: Iterable[Wish] = ()) -> int:
    """Set each item's x, from 0, and return the width."""
    wishes = [Wish("left", "right", most, price) for most, price in _WIDTH_PRICES]
    for row in rows:
        wishes += [Wish(row[0], "left", -row[0].left, MUST)]
        wishes += [Wish(b, a, -_apart(a, b), MUST) for a, b in pairwise(row)]
        wishes += [Wish("right", row[-1], -row[-1].right, MUST)]
        # Nothing else holds an item without lines near its neighbour.
        price = 3 if row is not rows[-1] else 60 if water_stretches else 450
        wishes += [Wish(a, b, _apart(a, b), price) for a, b in pairwise(row)]
    wishes += more
    lines = [
        (item, feed, item.port(n)) for r in rows for item in r for n, feed in enumerate(item.feeds)
    ]
    for turn, (item, feed, port) in enumerate(lines):
        # Unequal prices, so that one of two lines is straight and not both bent.
        price = 130 - turn * 30 // len(lines)
        price += 150 if item.passing and feed.passing else 50 if feed.vote else 0
        wishes += _straight(item, feed, port, price)
    # A line that is nearly straight looks like a slip of the pen. Mending one may bend the next.
    tries = []
    for _ in range(_TRIES):
        x = _cheapest(wishes)
        kinks = [(a, b, port) for a, b, port in lines if 0 < abs(x[a] + port - x[b]) < PORT_PITCH]
        tries.append((len(kinks), x))
        if not kinks:
            break
        for item, feed, port in {kink[1]: kink for kink in kinks}.values():
            wishes += _straight(item, feed, port, 600)
    x = min(tries, key=lambda tried: tried[0])[1]
    for row in rows:
        for item in row:
            item.x = x[item] - x["left"]
    return x["right"] - x["left"]


def _straight(item: Item, feed: Item, port: int, price: int) -> list[Wish]:
    return [Wish(item, feed, port, price), Wish(feed, item, -port, price)]


def _apart(one: Item, other: Item) -> int:
    least = _OFF_THE_WALL if one.is_wall != other.is_wall else PORT_PITCH
    return max(one.right + _GAP + other.left, least)


def _cheapest(wishes: Iterable[Wish]) -> dict[Hashable, int]:
    """The places with the lowest total price.

    They are the potentials of a minimum-cost circulation, in which a wish is an arc with cost
    `most` and capacity `price`. Arcs are added one by one, and each is brought into balance.
    """
    x: dict[Hashable, int] = {}
    leaving: dict[Hashable, list[int]] = {}
    ends: list[Hashable] = []  # arc n ^ 1 is the way back along arc n
    costs: list[int] = []
    room: list[int] = []
    for first, last, most, price in wishes:
        for end in (first, last):
            x.setdefault(end, 0)
            leaving.setdefault(end, [])
        arc = len(ends)
        ends += [last, first]
        costs += [most, -most]
        room += [price, 0]
        while room[arc] and (excess := x[last] - x[first] - most) > 0:
            # Pull `last` to the left, with all that it drags along, until `first` has to move too.
            reached: dict[Hashable, tuple[int, int]] = {}
            waiting = [(0, arc)]
            while waiting and first not in reached:
                slack, way = heapq.heappop(waiting)
                if slack >= excess:
                    break
                if (node := ends[way]) not in reached:
                    reached[node] = slack, way
                    for on in leaving[node]:
                        if room[on] and ends[on] not in reached:
                            heapq.heappush(waiting, (slack + costs[on] + x[node] - x[ends[on]], on))
            step = reached[first][0] if first in reached else excess
            for node, (slack, _) in reached.items():
                x[node] -= step - slack
            if first in reached:
                cycle = [reached[first][1]]
                while cycle[-1] != arc:
                    cycle.append(reached[ends[cycle[-1] ^ 1]][1])
                flow = min(room[way] for way in cycle)
                for way in cycle:
                    room[way] -= flow
                    room[way ^ 1] += flow
        leaving[first].append(arc)
        leaving[last].append(arc ^ 1)
    return x
