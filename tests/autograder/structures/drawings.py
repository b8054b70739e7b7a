"""Odd structures to draw, and reading a drawing by where its lines and symbols lie."""

import random
from dataclasses import replace
from itertools import combinations, pairwise, product

from autograder.structure_model.model import KINDS, Dossier, Need, Part, Passage, Structure
from autograder.structure_model.simulator import simulate
from autograder.structures.schematic.pipework import Pipework
from ftlib.drawing.lettering import text_width

SUPPORTS = [kind for kind, about in KINDS.items() if about.gives]


def tangle(seed):
    """What an instructor might write: loops, long names, and needs that no generator makes."""
    chance = random.Random(seed)
    supports = {
        f"{k[: chance.randint(1, 6)]}{n}": k for n, k in enumerate(chance.choices(SUPPORTS, k=9))
    }

    def part(name, kind):
        needs = []
        for supply in chance.choices(
            ["power", "signal", "pressure", "water", "fuel"], k=chance.randint(0, 4)
        ):
            offers = [n for n, k in supports.items() if KINDS[k].gives == supply and n != name]
            if offers:
                chosen = chance.sample(offers, chance.choice([1, chance.randint(1, len(offers))]))
                needs.append(Need(supply, tuple(chosen), chance.randint(1, len(chosen))))
        label = chance.choice(["", "", "old one", "a very long name for such a small thing"])
        return Part(name, kind, 0.1, tuple(needs), 2.5 if kind == "pump" else 0, label)

    parts = [part(name, kind) for name, kind in supports.items()]
    if seed % 2:
        kinds = ["pump", *chance.choices(["pump", "pump", "sign", "boom", "lighting"], k=3)]
        return Structure("Pumps", (*parts, *(part(f"X{n}", k) for n, k in enumerate(kinds))), 5)
    parts += [part(f"K{n}", "gate") for n in range(4)] + [part("W", "wall")]
    ways = (Passage("east", ("K0", "K1", "K2")), Passage("the old west lock", ("K3",), ("W",)))
    return Structure("Gates", tuple(parts), passages=ways)


def waterworks(seed):
    """Up to six pumps, whose racks, valves and mains are shared in any way, and may need power."""
    chance = random.Random(seed)
    count = chance.randint(1, 6)
    supplies = [Need("power", ("G",)), Need("signal", ("M",))]
    parts, ways = [Part("G", "grid", 0.1), Part("M", "operator", 0.1)], [[] for _ in range(count)]
    for number, kind in enumerate(chance.choices(["rack", "valve", "main"], k=6)):
        needs = supplies[: chance.choice([0, 0, 0, 1, 2])]
        parts.append(Part(f"{kind[0].upper()}{number}", kind, 0.1, tuple(needs)))
        first = chance.randrange(count)
        for way in ways[first : first + chance.randint(1, count)]:
            way.append(Need("water", (parts[-1].name,)))
    for number, way in enumerate(ways):
        parts.append(Part(f"P{number}", "pump", 0.1, (*supplies[: chance.randint(0, 2)], *way), 1))
    return Structure("Waterworks", tuple(parts), 1)


def with_rooms(structure, seed):
    """Any part in any room, as an instructor might put them. Two in three become a dossier."""
    chance = random.Random(seed)
    names = ["", "", "cellar", "hut", "room of the old engine", "loft"][: chance.randint(3, 6)]
    housed = structure.with_parts(*(replace(p, room=chance.choice(names)) for p in structure.parts))
    return replace(housed, dossier=Dossier("", 1, 1, 1) if seed % 3 else None)


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def word_boxes(picture):
    for words in picture._words:
        width = text_width(words.text, words.size) * (1.05 if words.bold else 1)
        left = words.x - width * {"left": 0, "center": 0.5, "right": 1}[words.align]
        yield (
            words.text,
            (left, words.y - 0.45 * words.size, left + width, words.y + 0.45 * words.size),
        )


def symbol_boxes(plan):
    for name, item in plan.parts.items():
        left, top, right, bottom = item.box
        if item.part.kind == "gate":  # a hoist over a narrow leaf
            yield name, (left, top, right, item.y - 19)
            yield name, (item.x - 4, item.y - 19, item.x + 4, bottom)
        elif item.has_terminal:
            yield name, (left, top, right, item.y - 15)
            yield name, (item.x - 16, item.y - 15, item.x + 16, bottom)
        else:
            yield name, item.box


def segments(wire):
    return [(a, y, b, y) for y, a, b in wire.across] + [(x, a, x, b) for x, a, b in wire.down]


def pipe_pieces(points):
    return [(min(x, u), min(y, v), max(x, u), max(y, v)) for (x, y), (u, v) in pairwise(points)]


def pipe_segments(plan):
    pipes = plan.water.pipes() if isinstance(plan.water, Pipework) else ()
    for points, pumps in pipes:
        yield from ((piece, pumps) for piece in pipe_pieces(points))


def thick(segment, half):
    left, top, right, bottom = segment
    return (
        (left, top - half, right, bottom + half)
        if top == bottom
        else (left - half, top, right + half, bottom)
    )


def touch(a, b):
    return a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def within(inner, outer):
    return all(outer[n] <= inner[n] and inner[n + 2] <= outer[n + 2] for n in (0, 1))


def wall_segments(room):
    left, top, right, bottom = room.box
    return pipe_pieces([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])


def check_overlap(schematic, failed):
    """Nothing overlaps, and no line or wall runs through a symbol or a word."""
    plan, picture = schematic.plan, schematic.draw(failed)
    lines = [thick(s, 2) for wire in plan.wires.values() for s in segments(wire)]
    lines += [thick(segment, 3) for segment, _ in pipe_segments(plan)]
    lines += [thick((start, board.y, end, board.y), 1) for board, start, end in plan.ties]
    lines += [thick(wall, 2.5) for room in plan.rooms for wall in wall_segments(room)]
    votes = [(item.name, item.box) for item in plan.tags]
    words = [(t, b) for t, b in word_boxes(picture) if t not in dict(votes)]
    things = [*symbol_boxes(plan), *votes, *words]
    for (one, a), (other, b) in combinations(things, 2):
        assert not overlap(a, b), (one, other)
    for name, box in things:
        assert not any(overlap(box, line) for line in lines), name
    for box in [*lines, *(box for _, box in things)]:
        assert within(box, (0, 0, picture.width, picture.height)), box


def check_rooms(schematic):
    """Each part stands in its own room or says which that is, and lines cross walls squarely."""
    plan, words = schematic.plan, list(word_boxes(schematic.draw()))
    for one, other in combinations(plan.rooms, 2):
        assert not touch(one.box, other.box), (one.name, other.name)
    for name, item in plan.parts.items():
        around = [room for room in plan.rooms if overlap(item.box, room.box)]
        own = schematic.structure[name].room
        if around:
            assert [room.name for room in around] == [own], name
            assert within(item.box, around[0].box), name
        elif own and name in simulate(schematic.structure).working:  # or it says "cut off"
            reach = (item.x - 400, item.y - 20, item.x + 400, item.y + 35)
            assert any(t.endswith(f"in the {own}") and within(b, reach) for t, b in words), name
    lines = [segment for wire in plan.wires.values() for segment in segments(wire)]
    for room in plan.rooms:
        assert any(t == room.name.upper() and within(b, room.box) for t, b in words), room.name
        for wall, line in product(wall_segments(room), lines):
            is_parallel = (wall[0] == wall[2]) == (line[0] == line[2])
            assert not (is_parallel and overlap(thick(wall, 4), thick(line, 4))), (room.name, line)


def check_needs(schematic):
    """The lines can be read in one way, which is what each part needs."""

    def plainly(needs):
        split = [(1, {name}) for count, names in needs if count == len(names) for name in names]
        rest = [(count, names) for count, names in needs if count < len(names)]
        return {(count, frozenset(names)) for count, names in (*split, *rest)}

    crossings(schematic.plan)
    for name, needs in read_needs(schematic).items():
        real = [(need.count, need.suppliers) for need in schematic.structure[name].needs]
        assert plainly(needs) == plainly(real), name


def crossings(plan):
    """Lines of two wires may cross squarely, and never meet in another way."""
    count = 0
    for one, other in combinations(plan.wires.values(), 2):
        for a, b in product(segments(one), segments(other)):
            if overlap(thick(a, 2.5), thick(b, 2.5)) or touch(a, b):
                across, down = (a, b) if a[1] == a[3] else (b, a)
                assert across[0] + 5 <= down[0] == down[2] <= across[2] - 5, (a, b)
                assert down[1] + 5 <= across[1] == across[3] <= down[3] - 5, (a, b)
                count += 1
    return count


def read_needs(schematic):
    """Follow the lines back from each part, knowing only where they lie."""
    plan = schematic.plan
    lines = [segment for wire in plan.wires.values() for segment in segments(wire)]
    things = [*plan.parts.values(), *plan.tags]

    def source(line):
        x, y = line[:2]
        if line[0] != line[2]:
            (feed,) = [o for o in lines if o[0] == o[2] and o[3] == y and touch(o, line)] or [
                o
                for o in lines
                if o[0] == o[2] and o[1] < y < o[3] and (o[0], y) in joints and touch(o, line)
            ]
            return source(feed)
        above = [item for item in things if (item.x, item.y + item.drop) == (x, y)]
        return (
            above[0]
            if above
            else source(next(o for o in lines if o[1] == o[3] == y and touch(o, line)))
        )

    def entering(item):
        left, top, right, _ = item.box
        return [source(o) for o in lines if o[3] == top and left <= o[0] == o[2] <= right]

    def named(item):
        return item.flag or item.part.name

    def meaning(feed):
        if not feed.vote:
            return [(1, {named(feed)})]
        voters, count = entering(feed), int(feed.name.split()[0]) if feed.name else 1
        if count == len(voters):
            return [need for voter in voters for need in meaning(voter)]
        return [(count, set(map(named, voters)))]

    joints = {joint for wire in plan.wires.values() for joint in wire.joints}
    needs = {name: [] for name in plan.parts}
    for name, item in plan.parts.items():
        feeds = entering(item)
        if not schematic.structure.dossier:
            needs[name] += [need for feed in feeds for need in meaning(feed)]
            continue
        for supply in {feed.supply for feed in feeds}:  # lines of one sort are alternatives
            alike = [feed for feed in feeds if feed.supply == supply]
            needs[name] += [(1, set(map(named, alike)))] if alike[1:] else meaning(alike[0])
    for board, start, end in plan.ties:
        (tie,) = [
            i
            for i in plan.parts.values()
            if i is not board and touch(i.box, (start, board.y, end, board.y))
        ]
        power = [
            need
            for need in needs[board.part.name]
            if KINDS[schematic.structure[min(need[1])].kind].gives == "power"
        ]
        for own, other in ((power, board), (needs[tie.part.name], tie)):
            name = (tie if other is board else board).part.name
            own[0][1].add(name) if own else needs[other.part.name].append((1, {name}))
    for pump in schematic.structure.of_kind("pump"):
        pipes = [
            segment for segment, pumps in pipe_segments(plan) if plan.parts[pump.name] in pumps
        ]
        for name, item in plan.parts.items():
            if name != pump.name and any(touch(item.box, pipe) for pipe in pipes):
                needs[pump.name].append((1, {name}))
    return needs
