"""Who supplies whom, as rows of items, in an order in which few lines cross."""

from bisect import bisect, insort
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, islice, pairwise, permutations
from random import Random

from autograder.structure_model.model import Need, Structure
from autograder.structures.schematic.items import Item
from autograder.structures.schematic.rooms import keep_low

Group = list[Item]  # items that stay side by side: tied boards, or a room from wall to wall
Row = list[Group]
_TRIES, _SWEEPS, _MOST_ORDERS = 12, 3, 720
_TRESPASS = 1.5  # a line through a room is as bad as so many crossings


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
    needs = drawn_needs(structure, in_water, {tie for _, tie, _ in ties})
    flagged = _loops(needs, together)
    extra: dict[object, Item] = {}

    def line(user: str, supplier: str, need: Need) -> Item:
        if (user, supplier) in flagged or supplier in in_water:
            flag = Item(flag=supplier, name=f"from {items[supplier].name}", supply=need.supply)
            return extra.setdefault((user, supplier), flag)
        items[supplier].supply = need.supply
        return items[supplier]

    def vote(need: Need, lines: list[Item]) -> Item:
        name = "" if structure.dossier and need.count == 1 else f"{need.count} of {len(lines)}"
        new = Item(vote=need, name=name, supply=need.supply, feeds=lines)
        return extra.setdefault((frozenset(lines), need.count), new)

    def one_line(user: str, need: Need) -> Item:
        lines = [line(user, supplier, need) for supplier in need.suppliers]
        return vote(need, lines) if len(lines) > 1 else lines[0]

    shared = Counter(frozenset(need.suppliers) for own in needs.values() for need in own)

    def dossier_lines(user: str, alike: Sequence[Need]) -> list[Item]:
        """Lines of one sort that reach a part are alternatives, so all else takes a voter."""
        need = alike[0]
        if len(alike) > 1:
            lines = list(dict.fromkeys(one_line(user, each) for each in alike))
            return [vote(Need(need.supply, (), len(lines)), lines)] if lines[1:] else lines
        if need.count > 1 or shared[frozenset(need.suppliers)] > 1:  # joined, they cross less
            return [one_line(user, need)]
        return [line(user, supplier, need) for supplier in need.suppliers]

    for user, own in needs.items():
        if structure.dossier:
            items[user].feeds += [i for alike in by_supply(own) for i in dossier_lines(user, alike)]
        else:
            items[user].feeds += [one_line(user, need) for need in own]
    groups = dict.fromkeys(together[name] for name in items if name not in in_water)
    return [[items[name] for name in group] for group in groups] + [[i] for i in extra.values()]


def by_supply(needs: Sequence[Need]) -> list[list[Need]]:
    supplies = dict.fromkeys(need.supply for need in needs)
    return [[need for need in needs if need.supply == supply] for supply in supplies]


def drawn_needs(
    structure: Structure, in_water: Collection[str], ties: Collection[str]
) -> dict[str, list[Need]]:
    """Without those that a pipe or a two-way tie shows."""
    needs: dict[str, list[Need]] = {p.name: [] for p in structure.parts if not p.is_cause}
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

    for item in group_of:
        level(item)
    if any(item.room for item in group_of):
        keep_low(group_of, levels, [item for item in users if not users[item] and not item.tie])
    used = sorted({0, *levels.values()}, reverse=True)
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
    # In one try the rooms keep one order, the same in every row, so that they are rectangles.
    rooms = dict.fromkeys(item.room for item in listed if item.is_wall)
    orders = list(islice(permutations(rooms), _MOST_ORDERS))
    chance.shuffle(orders)
    for attempt in range(_TRIES):
        order = orders[attempt // 2 % len(orders)]
        trial = [list(row) for row in rows]
        for row in trial[:-1]:
            if attempt:
                row.sort(key=lambda _: chance.random())
            _order_rooms(row, order)
        for sweep in range(_SWEEPS):
            _sweep(trial, (sweep + attempt) % 2 == 0, order)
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


def _inside(room: Group) -> Row:
    """The groups between its walls."""
    return [list(group) for _, group in groupby(room[1:-1], lambda item: item.tie or item)]


def _walled(room: Group, inside: Row) -> Group:
    return [room[0], *_flat(inside), room[-1]]


def _order_rooms(row: Row, order: Sequence[str]) -> None:
    places = [place for place, group in enumerate(row) if group[0].is_wall]
    rooms = sorted((row[place] for place in places), key=lambda room: order.index(room[0].room))
    for place, room in zip(places, rooms, strict=True):
        row[place] = room


def _sweep(rows: list[Row], upward: bool, order: Sequence[str]) -> None:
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
        pulls |= {item: [place] for place, item in enumerate(other) if item.is_wall}
        rows[number] = _pulled(rows[number], pulls)
        _order_rooms(rows[number], order)


def _pulled(row: Row, pulls: Mapping[Item, Sequence[int]]) -> Row:
    row = [_walled(g, _pulled(_inside(g), pulls)) if g[0].is_wall and g[3:] else g for g in row]
    middles = {
        place: sum(joined) / len(joined)
        for place, group in enumerate(row)
        if (joined := [pull for item in group for pull in pulls.get(item, ())])
    }
    # What is joined to nothing there keeps its place.
    moved = [row[place] for place in sorted(middles, key=middles.__getitem__)]
    for place, group in zip(middles, moved, strict=True):
        row[place] = group
    return row


def _swap_neighbours(rows: list[Row], listed: dict[Item, int]) -> None:
    """Swap for as long as that helps. Where it makes no odds, keep the order of the parts list."""

    def around(number: int) -> float:
        return sum(_crossings(*pair) for pair in pairwise(rows[max(number - 1, 0) : number + 2]))

    def changes(row: Row, place: int) -> list[tuple[Row, bool]]:
        first, second = row[place], row[place + 1 : place + 2]
        within = [([first[::-1]], False)] if len(first) > 1 else []
        if first[0].is_wall:
            inside = _inside(first)
            within = [
                ([_walled(first, [*inside[:at], *new, *inside[at + len(new) :]])], tidier)
                for at in range(len(inside))
                for new, tidier in changes(inside, at)
            ]
            second = [after for after in second if not after[0].is_wall]
        swapped = [([after, first], listed[after[0]] < listed[first[0]]) for after in second]
        return [*within, *swapped]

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


def _crossings(above: Row, below: Row) -> float:
    """Count them, and the lines that run right through a room."""
    places = {item: place for place, item in enumerate(_flat(above))}
    count: float = 0
    before: list[int] = []  # where the lines to the items on the left start, in order
    passed: list[int] = []  # where the rooms on the left stand in the row above
    # And those on the right.
    ahead = [places[room[-1]] for room in below if room[0].is_wall and room[0] in places]
    for group in below:
        goes_up = group[0].is_wall and group[0] in places
        if goes_up:
            del ahead[0]
        for item in group:
            for feed in item.feeds:
                start = places[feed]
                count += len(before) - bisect(before, start)
                if passed or ahead:
                    through = len(passed) - bisect(passed, start) + bisect(ahead, start)
                    count += _TRESPASS * through
            for feed in item.feeds:
                insort(before, places[feed])
        if goes_up:
            passed.append(places[group[0]])
    return count
