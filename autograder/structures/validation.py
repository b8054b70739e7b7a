"""Whether a structure makes sense as a whole."""

from collections import Counter
from collections.abc import Iterator

from autograder.structures.kinds import WARNINGS
from autograder.structures.model import Part, Structure
from autograder.structures.simulator import simulate
from autograder.structures.words import flow, listed

# The model tree doubles with each part in a loop, and with each pump of another size.
_MOST_IN_LOOPS, _MOST_PUMPS = 6, 6


def flaws(structure: Structure) -> Iterator[tuple[str | None, str]]:
    """The place of each flaw, and a message with its cause and the mend."""
    for part in structure.parts:
        yield from ((f"part {part.name}", flaw) for flaw in _part_flaws(part))
    water = _barrier_flaws if structure.passages else _pumping_flaws
    yield from ((None, flaw) for flaw in water(structure))

    looped = [name for name in structure.by_name if name in structure.upstream(name)]
    working = simulate(structure).working
    if dead := [name for name in looped if name not in working]:
        yield None, f"{listed(dead)} wait for each other, and never work. Give the loop a source."
    if len(looped) > _MOST_IN_LOOPS:
        problem = (
            f"{listed(looped)} feed each other. At most {_MOST_IN_LOOPS} parts can be in loops."
        )
        yield None, problem


def _part_flaws(part: Part) -> Iterator[str]:
    if part.kind == "pump" and not part.capacity:
        yield "a pump needs a capacity in m³/s. Add one, such as capacity = 5."
    if part.kind != "pump" and part.capacity:
        yield "only a pump has a capacity. Leave it out."
    if part.kind in ("switchboard", "changeover", "tie") and not part.suppliers("power"):
        yield 'nothing feeds it. Name its source of power, as in needs = ["G"].'
    if part.kind in ("wall", "condition") and part.needs:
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
