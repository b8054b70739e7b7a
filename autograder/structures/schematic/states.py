"""What a drawing shows of a situation. It keeps quiet about what has not yet made a difference."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from autograder.structure_model.model import WARNINGS, Part, Structure
from autograder.structure_model.simulator import State, simulate
from autograder.structures.schematic.items import CUT_OFF, FAILED

HIT, TOO_LATE, LOW_POWER = "hit", "too late", "low power"


@dataclass(frozen=True)
class Shown:
    """The water is as it really is, but a late part "works" until it is missed."""

    structure: Structure
    state: State
    live: bool  # or else it is the still form, which speaks of no state

    def causes(self, part: Part) -> list[str]:
        """Those that have struck it."""
        possible = self.structure.causes.get(part.name, ())
        return [name for name in possible if name in self.state.failed]

    def hazards(self, room: str) -> list[Part]:
        """Those that have occurred in it."""
        hazards = self.structure.of_kind("hazard")
        return [part for part in hazards if part.room == room and part.name in self.state.failed]

    def status(self, part: Part) -> str:
        """In a few words, or nothing for a part that works."""
        word = status(part, self.state)
        if word != CUT_OFF:
            return word
        if causes := self.causes(part):
            return f"{HIT} by {', '.join(causes)}"
        if all(map(self.state.meets, part.needs)):
            return TOO_LATE if part.late else LOW_POWER
        return CUT_OFF


def status(part: Part, state: State) -> str:
    """In a word, or nothing for a part that works."""
    if part.name in state.failed:
        return "occurs" if part.kind == "condition" else FAILED
    return "" if part.name in state.working else CUT_OFF


def shown(structure: Structure, failed: Iterable[str] | None) -> Shown:
    if failed is None:
        return Shown(structure, simulate(structure.without_limits()), live=False)
    state = simulate(structure, failed)
    if late := {part.name for part in structure.parts if part.late}:
        unnoticed = late - _missed(structure, state, _working(structure, state, in_time=late))
        state = replace(state, working=_working(structure, state, in_time=unnoticed))
    return Shown(structure, state, live=True)


def _working(structure: Structure, state: State, in_time: Collection[str]) -> frozenset[str]:
    quick = (replace(structure[name], late=False) for name in in_time)
    return simulate(structure.with_parts(*quick), state.failed).working


def _missed(structure: Structure, state: State, hoped: frozenset[str]) -> set[str]:
    """The parts that are out only for lateness, where that matters, and all that they draw on."""
    # What never works, such as a switch behind a late generator, is missed only by the water.
    wanted = set(simulate(structure).working)
    wanted.update(pump.name for pump in structure.of_kind("pump") if state.flooded)
    wanted.update(part.name for part in structure.of_kind(*WARNINGS) if not state.warned)
    for way in structure.passages:
        wanted.update(way.gates if way.name in state.open_passages else ())
    missed = wanted & (hoped - state.working)
    return missed.union(*map(structure.upstream, missed))
