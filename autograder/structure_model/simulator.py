"""What a structure does when some of its parts have failed.

It works forward, from the sources to the water, and shares no code with fault trees. So it is an
independent judge of them. Many situations are run at once: each is one bit of an integer.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from autograder.structure_model.model import (
    FLOW,
    KINDS,
    TOP,
    WARNING,
    WARNINGS,
    Need,
    Part,
    Structure,
)


@dataclass(frozen=True)
class State:
    """One situation.

    A part that is neither `failed` nor `working` is struck, is late, or lacks a supply.
    """

    failed: frozenset[str]
    working: frozenset[str]  # a cable is live, a pump runs and a gate is shut if its part is here
    flow: float  # pumped, in m³/s
    flooded: bool  # the water wins, noticed or not
    open_passages: tuple[str, ...]
    warned: bool
    top: bool

    def meets(self, need: Need) -> bool:
        return len(self.working.intersection(need.suppliers)) >= need.count


def simulate(structure: Structure, failed: Iterable[str] = ()) -> State:
    """Work out the state of every part and of the water, when just these parts have failed."""
    broken = frozenset(failed)
    out = outages(structure, {structure[name].name: 1 for name in broken}, everywhere=1)
    working = frozenset(part.name for part in structure.parts if not out[part.name])
    return State(
        failed=broken,
        working=working,
        flow=sum(millilitres(structure[name].capacity) for name in working) / 1e6,
        flooded=bool(out.get(FLOW, out[TOP])),
        open_passages=tuple(way.name for way in structure.passages if out[way.name]),
        warned=not out.get(WARNING, 1),
        top=bool(out[TOP]),
    )


def outages(structure: Structure, failed: Mapping[str, int], everywhere: int) -> dict[str, int]:
    """Find for each part and passage, and for TOP, the situations in which it is out.

    `everywhere` has a bit set for each situation, and `failed` gives those in which a part has
    failed. Where there are pumps FLOW is given too, and for a tunnel WARNING.
    """
    works = _working(structure, failed, everywhere)
    out = {name: everywhere ^ situations for name, situations in works.items()}
    if structure.passages:
        for passage in structure.passages:
            shut = _reaching(1, [(1, works[gate]) for gate in passage.gates], everywhere)
            for wall in passage.walls:
                shut &= works[wall]
            out[passage.name] = everywhere ^ shut
        openings = [(1, out[passage.name]) for passage in structure.passages]
        if structure.conditions:
            out[TOP] = 0
            for count, condition in enumerate(structure.conditions, 1):
                out[TOP] |= _reaching(count, openings, everywhere) & out[condition]
        else:
            out[TOP] = _reaching(structure.tolerated + 1, openings, everywhere)
        return out

    flows = [(millilitres(pump.capacity), works[pump.name]) for pump in structure.of_kind("pump")]
    out[TOP] = out[FLOW] = everywhere ^ _reaching(millilitres(structure.demand), flows, everywhere)
    if warnings := [(1, works[part.name]) for part in structure.of_kind(*WARNINGS)]:
        out[WARNING] = everywhere ^ _reaching(1, warnings, everywhere)
        out[TOP] &= out[WARNING]
    return out


def millilitres(cubic_metres: float) -> int:
    """Whole numbers add up exactly: 0.7 + 0.1 must reach a demand of 0.8."""
    return round(cubic_metres * 1e6)


def _working(structure: Structure, failed: Mapping[str, int], everywhere: int) -> dict[str, int]:
    sound = {}
    for part in structure.parts:
        broken = everywhere if part.late else failed.get(part.name, 0)
        for cause in structure.causes.get(part.name, ()):
            broken |= failed.get(cause, 0)
        sound[part.name] = everywhere ^ broken
    # All starts dead and comes to life from the sources, so a loop cannot feed itself.
    works = dict.fromkeys(structure.by_name, 0)
    # A heavy part sees the power as it would be without the sources that cannot carry it.
    without = {sources: dict(works) for sources in structure.too_small.values()}

    def working(part: Part, power: Mapping[str, int]) -> int:
        now = sound[part.name]
        for need in part.needs:
            offers = power if need.supply == "power" else works
            if need.count == 1:  # nearly all are, and the generator spends its time here
                met = 0
                for name in need.suppliers:
                    met |= offers[name]
            else:
                met = _reaching(need.count, [(1, offers[n]) for n in need.suppliers], everywhere)
            now &= met
        return now

    changed = True
    while changed:
        changed = False
        for part in structure.parts:
            too_small = structure.too_small.get(part.name)
            now = working(part, without[too_small] if too_small else works)
            if now != works[part.name]:
                works[part.name], changed = now, True
            for sources, power in without.items() if KINDS[part.kind].gives == "power" else ():
                if part.name not in sources and (now := working(part, power)) != power[part.name]:
                    power[part.name], changed = now, True
    return works


def _reaching(target: int, offers: list[tuple[int, int]], everywhere: int) -> int:
    """The situations in which the amounts on offer add up to the target.

    An offer is an amount and the situations in which it is there.
    """
    reached = {0: everywhere}
    for amount, there in offers:
        for total, situations in list(reached.items()):
            if total < target:
                more = min(total + amount, target)
                reached[more] = reached.get(more, 0) | (situations & there)
    return reached.get(target, 0)
