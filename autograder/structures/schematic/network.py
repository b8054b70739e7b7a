"""Who supplies whom, as rows of items, in an order in which few lines cross."""

from bisect import bisect, insort
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from random import Random

from autograder.structure_model.model import Need, Structure
from autograder.structures.schematic.items import Item

Group = list[Item]  # items that stay side by side
Row = list[Group]
_TRIES, _SWEEPS = 12, 3


def two_way_ties(structure: Structure, placed: Collection[str]) -> list[tuple[str, str, str]]:
    """Each (board, tie, board) in which either board can feed the other."""
    found: list[tuple[str, str, str]] = []
    taken = set(placed)
    for tie in structure.of_kind("tie"):
        ends = tie.suppliers()
        if len(ends) != 2 or [need.count for need in tie.needs] != [1]:
            continue
        power = [[n.count for n in structure[end].needs if n.supply == "power"] for end in ends]
        mutual = {user.name for user in structure.users(tie.name)} == set(ends)
        if mutual and power == [[1], [1]] and taken.isdisjoint((tie.name, *ends)):
            found.append((ends[0], tie.name, ends[1]))
            taken.update(found[-1])
    return found


def connect(
    structure: Structure,
    items: Mapping[str, Item],
    in_water: Collection[str],
    ties: Sequence[tuple[str, str, str]],
) -> list[Group]:
    """Give each item its feeds. Returns all that stands above the water."""
    together: dict[str, tuple[str, ...]] = {name: (name,) for name in items}
    together |= {name: tie for tie in ties for name in tie}
    needs = _drawn_needs(structure, in_water, {tie for _, tie, _ in ties})
    flagged = _loops(needs, together)
    extra: dict[object, Item] = {}

    def line(user: str, supplier: str, need: Need) -> Item:
        if (user, supplier) in flagged or supplier in in_water:
            flag = Item(flag=supplier, name=f"from {items[supplier].name}", supply=need.supply)
            return extra.setdefault((user, supplier), flag)
        items[supplier].supply = need.supply
        return items[supplier]

    for user, own in needs.items():
        for need in own:
            lines = [line(user, supplier, need) for supplier in need.suppliers]
            if len(lines) > 1:
                name = f"{need.count} of {len(lines)}"
                vote = Item(vote=need, name=name, supply=need.supply, feeds=lines)
                lines = [extra.setdefault((frozenset(lines), need.count), vote)]
            items[user].feeds += lines
    groups = dict.fromkeys(together[name] for name in items if name not in in_water)
    return [[items[name] for name in group] for group in groups] + [[i] for i in extra.values()]


def _drawn_needs(
    structure: Structure, in_water: Collection[str], ties: Collection[str]
) -> dict[str, list[Need]]:
    """Without those that a pipe or a two-way tie shows."""
    needs: dict[str, list[Need]] = {part.name: [] for part in structure.parts}
    for part in structure.parts:
        for need in () if part.name in ties else part.needs:
            rest = tuple(name for name in need.suppliers if name not in ties)
            piped = need.supply == "water" and all(name in in_water for name in rest)
            if rest and not piped:
                needs[part.name].append(replace(need, suppliers=rest))
    return needs


def _loops(
    needs: Mapping[str, Sequence[Need]], together: Mapping[str, tuple[str, ...]]
) -> set[tuple[str, str]]:
    """The (user, supplier) pairs without which all lines can run downward."""
    cut: set[tuple[str, str]] = set()
    done: set[tuple[str, ...]] = set()

    def visit(group: tuple[str, ...], below: set[tuple[str, ...]]) -> None:
        if group in done:
            return
        for user in group:
            for supplier in (name for need in needs[user] for name in need.suppliers):
                if together[supplier] in below | {group}:
                    cut.add((user, supplier))
                else:
                    visit(together[supplier], below | {group})
        done.add(group)

    for group in together.values():
        visit(group, set())
    return cut


def in_rows(groups: Sequence[Group], water: Group) -> list[Row]:
    """Put each group in the lowest row that it can stand in. The last row is the water's."""
    levels: dict[Item, int] = dict.fromkeys(water, 0)
    group_of = {item: group for group in groups for item in group}
    users: dict[Item, list[Item]] = {item: [] for item in group_of}
    for item in (*group_of, *water):
        for feed in item.feeds:
            users[feed].append(item)

    def level(item: Item) -> int:
        if item not in levels:
            below = [level(user) for member in group_of[item] for user in users[member]]
            own = max(below, default=0) + 1
            # Parts keep to even levels, so that the rows of votes between them stay low.
            if item.part and below:
                own += own % 2
            levels.update(dict.fromkeys(group_of[item], own))
        return levels[item]

    used = sorted({0, *map(level, group_of)}, reverse=True)
    row_of = {item: used.index(own) for item, own in levels.items()}
    rows: list[Row] = [[] for _ in used]
    for group in (*groups, water):
        rows[row_of[group[0]]].append(group)

    passing: dict[tuple[Item, int], Item] = {}

    def brought_to(source: Item, row: int) -> Item:
        if row == row_of[source]:
            return source
        if (source, row) not in passing:
            passing[source, row] = Item(passing=source, feeds=[brought_to(source, row - 1)])
            rows[row].append([passing[source, row]])
        return passing[source, row]

    for item, row in row_of.items():
        item.feeds = [brought_to(feed, row - 1) for feed in item.feeds]
    return rows


def untangle(rows: list[Row]) -> list[list[Item]]:
    """Order each row but the last, and each item's feeds: the best of several tries."""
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
