"""What can be wrong with a structure as a whole, although each line of its file can be read."""

from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import chain, combinations

from autograder.structure_model.model import KINDS, WARNINGS, Part, Structure
from autograder.structure_model.simulator import State, simulate
from autograder.structure_model.words import flow, listed
from ftlib.values import suggestion

# The model tree doubles with each part in a loop, and with each pump of another size.
_MOST_IN_LOOPS, _MOST_PUMPS = 6, 6


def flaws(structure: Structure) -> Iterator[tuple[str | None, str]]:
    """Yield the place of each flaw in the whole, and a message with its cause and the mend."""
    for part in structure.parts:
        for flaw in chain(_part_flaws(part), _sharing_flaws(structure, part)):
            yield f"part {part.name}", flaw
    water = _barrier_flaws if structure.passages else _pumping_flaws
    ideal = structure.without_limits()
    yield from ((None, flaw) for flaw in water(ideal))
    for one, other in combinations(structure.rooms, 2):
        if _are_one_room(one, other):
            yield None, f"there are rooms {one!r} and {other!r}. If that is one, spell it one way."

    looped = [name for name in structure.by_name if name in structure.upstream(name)]
    working = simulate(ideal).working
    if dead := [name for name in looped if name not in working]:
        yield None, f"{listed(dead)} wait for each other, and never work. Give the loop a source."
    if len(looped) > _MOST_IN_LOOPS:
        problem = (
            f"{listed(looped)} feed each other. At most {_MOST_IN_LOOPS} parts can be in loops."
        )
        yield None, problem
    state = simulate(structure)
    is_lost = state.flooded or state.open_passages or _is_never_warned(structure, state)
    if is_lost and (
        idle := [name for name in structure.by_name if name in working - state.working]
    ):
        mend = "See late and too_small_for."
        yield None, f"{listed(idle)} can never work, and nothing else does the job. {mend}"


def _are_one_room(one: str, other: str) -> bool:
    """Whether the names differ by a typing slip. "Hall 1" and "hall 2" do not."""
    first, second = (
        "".join(word for word in name.split() if word not in rest.split())
        for name, rest in ((one, other), (other, one))
    )
    return (first + second).isalpha() and SequenceMatcher(None, first, second).ratio() >= 0.8


def _is_never_warned(structure: Structure, state: State) -> bool:
    return structure.family == "tunnel" and not state.warned


def _sharing_flaws(structure: Structure, part: Part) -> Iterator[str]:
    """Those of rooms, causes and sources that are too small."""
    struck = [structure[name] for name in part.strikes]
    if part.kind == "hazard" and not structure.struck_by(part):
        mend = suggestion(part.room, [room for room, parts in structure.rooms.items() if parts])
        yield f'its room is empty. Give it and its parts one, as in room = "cellar". {mend}'
    if part.kind == "cause" and not struck:
        yield 'it strikes nothing. Name the parts that it stops, as in strikes = ["P1", "P2"].'
    if part.kind in ("cause", "mode") and part.room:
        yield f'a {part.kind} has no room. For all that stands in one, write kind = "hazard".'
    if part.kind not in ("cause", "mode") and struck:
        yield "only a cause or a mode strikes parts. Leave that out."
    if part.kind == "mode" and struck[1:]:
        yield 'a mode belongs to one part. For several, write kind = "cause".'
    if any(other.is_cause or other.kind == "condition" for other in struck):
        yield "it strikes something that is no part. Name the parts themselves."
    if part.is_cause and not part.fault:
        yield 'say what happens, as in fault = "The cellar floods".'
    if (part.is_cause or part.kind in ("wall", "condition")) and part.late:
        yield f"a {part.kind} cannot be late. Leave that out."
    if part.kind == "condition" and part.room:
        yield "a condition has no room. Leave that out."
    for name in part.too_small_for:
        if KINDS[part.kind].gives != "power" or part.name not in structure.upstream(name):
            yield f"it gives no power to {name}. Take {name} out of too_small_for."
        elif KINDS[structure[name].kind].gives == "power":
            yield f"{name} only passes power on. In too_small_for, name the parts that use it."


def _part_flaws(part: Part) -> Iterator[str]:
    if part.kind == "pump" and not part.capacity:
        yield "a pump needs a capacity in m³/s. Add one, such as capacity = 5."
    if part.kind != "pump" and part.capacity:
        yield "only a pump has a capacity. Leave it out."
    if part.kind in ("switchboard", "changeover", "tie") and not part.suppliers("power"):
        yield 'nothing feeds it. Name its source of power, as in needs = ["G"].'
    if (part.is_cause or part.kind in ("wall", "condition")) and part.needs:
        yield f"a {part.kind} has no needs. Leave them out."
    for need in part.needs:
        if need.supply == "water" and part.kind != "pump":
            yield "only a pump needs a rack, valve or main. List all of those with the pump."
        if need.supply == "water" and need.suppliers[1:]:
            yield "a pump has one way for its water. Make each rack, valve or main its own need."


def _pumping_flaws(structure: Structure) -> Iterator[str]:
    pumps = structure.of_kind("pump")
    if not structure.demand:
        yield "there is no top event. Give a demand for the pumps, or passages for the gates."
    if strays := structure.of_kind("gate", "wall", "condition"):
        yield f"{strays[0].title} belongs to a barrier. Leave it out, or give passages, no demand."
    if structure.tolerated:
        yield "tolerated counts open passages, and there are none. Leave it out."
    if len(pumps) > _MOST_PUMPS:
        yield f"there are {len(pumps)} pumps. Join some, to leave at most {_MOST_PUMPS}."
    state = simulate(structure)
    if state.flooded and len(state.working) == len(structure.parts):
        yield (
            f"the pumps give {flow(state.flow)} in all, and can never meet the demand of "
            f"{flow(structure.demand)}. Lower the demand, or add a pump."
        )


def _barrier_flaws(structure: Structure) -> Iterator[str]:
    passages = structure.passages
    if structure.demand or structure.of_kind("pump", *WARNINGS):
        yield "a structure with passages has no demand, pumps, signs or booms. Choose one family."
    places = Counter(name for passage in passages for name in passage.gates + passage.walls)
    for part in structure.of_kind("gate", "wall"):
        if places[part.name] != 1:
            yield f"{part.title} is listed {places[part.name]} times in passages. List it once."
    names = Counter([*(passage.name for passage in passages), *structure.by_name])
    for passage in passages:
        if not passage.gates:
            yield f"{passage.name} has no gate. Give it one."
        if names[passage.name] > 1:
            yield f"the name {passage.name} is used twice. Give the passage another."
    if structure.tolerated >= len(passages):
        yield f"all passages may stay open. Set tolerated to {len(passages) - 1} or less."
    if structure.conditions and (len(structure.conditions) != len(passages) or structure.tolerated):
        yield "give one condition for each number of open passages, and leave out tolerated."
