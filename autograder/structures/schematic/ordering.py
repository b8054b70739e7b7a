"""The order within each row that makes few lines cross. The last row stays as it is."""

from bisect import bisect, insort
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from autograder.structures.schematic.items import Item
from autograder.structures.schematic.network import Group, Row

_TRIES, _SWEEPS = 12, 3


def untangle(rows: list[Row]) -> list[list[Item]]:
    """The best of several tries, with each item's feeds from left to right as well."""
    listed = {item: n for n, item in enumerate(item for row in rows for item in _flat(row))}
    chance = Random(0)
    best, fewest = rows, None
    for attempt in range(_TRIES):
        trial = [list(row) for row in rows]
        if attempt:
            for row in trial[:-1]:
                row.sort(key=lambda _: chance.random())
        for sweep in range(_SWEEPS):
            _sweep(trial, upward=(sweep + attempt) % 2 == 0)
        _swap_neighbours(trial, listed)
        count = sum(_crossings(above, below) for above, below in pairwise(trial))
        if fewest is None or count < fewest:
            best, fewest = trial, count
        if not fewest:
            break
    flat = [_flat(row) for row in best]
    for above, below in pairwise(flat):
        for item in below:
            item.feeds.sort(key=above.index)
    return flat


def _flat(row: Row) -> list[Item]:
    return [item for group in row for item in group]


def _sweep(rows: list[Row], upward: bool) -> None:
    """Move each group towards the middle of what it is joined to in the row before."""
    for number in range(len(rows) - 2, -1, -1) if upward else range(1, len(rows) - 1):
        other = _flat(rows[number + 1 if upward else number - 1])
        pulls: dict[Item, list[int]] = {}
        if upward:
            for place, user in enumerate(other):
                for feed in user.feeds:
                    pulls.setdefault(feed, []).append(place)
        else:
            pulls = {item: [other.index(f) for f in item.feeds] for item in _flat(rows[number])}
        middles = {
            place: sum(joined) / len(joined)
            for place, group in enumerate(rows[number])
            if (joined := [pull for item in group for pull in pulls.get(item, ())])
        }
        # What is joined to nothing there keeps its place.
        moved = [rows[number][place] for place in sorted(middles, key=middles.__getitem__)]
        for place, group in zip(middles, moved, strict=True):
            rows[number][place] = group


def _swap_neighbours(rows: list[Row], listed: dict[Item, int]) -> None:
    """Swap for as long as that helps. Where it makes no odds, keep the order of the parts list."""

    def around(number: int) -> int:
        return sum(_crossings(*pair) for pair in pairwise(rows[max(number - 1, 0) : number + 2]))

    def changes(row: Row, place: int) -> list[tuple[Sequence[Group], bool]]:
        first, second = row[place], row[place + 1 : place + 2]
        turned = [([first[::-1]], False)] if len(first) > 1 else []
        swapped = [([after, first], listed[after[0]] < listed[first[0]]) for after in second]
        return [*turned, *swapped]

    improved = True
    while improved:
        improved = False
        for number, row in enumerate(rows[:-1]):
            count = around(number)
            for place in range(len(row)):
                for new, tidier in changes(row, place):
                    span = slice(place, place + len(new))
                    old, row[span] = row[span], new
                    after = around(number)
                    if after < count or (after == count and tidier):
                        count, improved = after, True
                        break
                    row[span] = old


def _crossings(above: Row, below: Row) -> int:
    places = {item: place for place, item in enumerate(_flat(above))}
    count = 0
    before: list[int] = []  # where the lines to the items on the left start, in order
    for item in _flat(below):
        for feed in item.feeds:
            count += len(before) - bisect(before, places[feed])
        for feed in item.feeds:
            insort(before, places[feed])
    return count
