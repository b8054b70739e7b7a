"""What makes a structure hard: shared supports, parts that do not matter, and what is unsaid."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from autograder.judging.truth_table import Situations
from autograder.structure_model.mistakes import (
    FORGOTTEN_CAUSE,
    FORGOTTEN_MODE,
    FORGOTTEN_ROOM,
    FORGOTTEN_SHARING,
    TOO_LATE,
    TOO_SMALL,
    against_the_rules,
)
from autograder.structure_model.model import TOP, WARNINGS, Need, Part, Structure
from autograder.structure_model.simulator import outages

# A need, and the parts that have it.
_Use = tuple[Need, Sequence[Part]]
# A rule of inference goes by the mistake of overlooking it.
RULES = {
    FORGOTTEN_ROOM: "Parts in one room share its fate",
    FORGOTTEN_SHARING: "Parts that share a store or a person fail together",
    FORGOTTEN_CAUSE: "Like parts in like places share a cause",
    FORGOTTEN_MODE: "A part can fail in several ways",
    TOO_LATE: "A recovery counts only if it is in time",
    TOO_SMALL: "A source carries only so much",
}
ROOM, STORE, LIKE, MODES, TIME, LOAD = RULES


class Inference:
    """Which rules of inference a structure takes: those without which its tree would be wrong."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._situations, self._truth = Situations(structure.by_name), _top(structure)
        self.idle = [n for n in structure.by_name if not self._situations.matters(n, self._truth)]

    @cached_property
    def needless(self) -> list[str]:
        """The shared causes that do just what the failure of one of their parts does."""
        structure = self.structure
        return [
            cause.name
            for cause in structure.of_kind("hazard", "cause")
            if any(self._are_alike(cause.name, name) for name in structure.struck_by(cause))
        ]

    @cached_property
    def rules(self) -> list[str]:
        changes = against_the_rules(self.structure)
        slips = {title for title, _, changed in changes if _top(changed) != self._truth}
        return [rule for rule in RULES if rule in slips]

    def _are_alike(self, one: str, other: str) -> bool:
        names, failed = self._situations.names, self._situations.failed

        def alone(name: str, sound: str) -> int:
            return (self._truth & failed[name] & ~failed[sound]) >> (1 << names.index(name))

        return alone(one, other) == alone(other, one)


def shared_supports(structure: Structure) -> list[str]:
    """The parts that serve in more than one place."""
    return list(_shared_uses(structure))


def crossings(structure: Structure) -> list[str]:
    """The shared supports that cross a redundancy: leaving one out in either place is wrong."""
    truth = _top(structure)
    return [
        name
        for name, uses in _shared_uses(structure).items()
        if sum(_top(_never_failing(structure, name, use)) != truth for use in uses) > 1
    ]


def idle_parts(structure: Structure) -> list[str]:
    """The parts whose failure never decides the top event."""
    return Inference(structure).idle


def _top(structure: Structure) -> int:
    situations = Situations(structure.by_name)
    return outages(structure, situations.failed, situations.everywhere)[TOP]


def _shared_uses(structure: Structure) -> dict[str, list[_Use]]:
    """A need that all pumps, gates or warnings have alike is one use: it can stand in series."""
    teams = [
        team for kinds in (["pump"], ["gate"], WARNINGS) if (team := structure.of_kind(*kinds))
    ]
    actors = [part for team in teams for part in team]
    in_series = _common(actors)
    uses: list[_Use] = [(need, structure.parts) for need in in_series]
    for team in teams:
        alike = _common(team)
        uses += [(need, team) for need in alike - in_series]
        uses += [(need, [part]) for part in team for need in part.needs if need not in alike]
    for name in set().union(*(structure.upstream(part.name) for part in actors)):
        part = structure[name]
        uses += [(need, [part]) for need in part.needs if need not in in_series]
    served = {name: [use for use in uses if name in use[0].suppliers] for name in structure.by_name}
    return {name: places for name, places in served.items() if len(places) > 1}


def _common(parts: Sequence[Part]) -> set[Need]:
    return set(parts[0].needs).intersection(*(part.needs for part in parts))


def _never_failing(structure: Structure, supplier: str, use: _Use) -> Structure:
    """The structure in which the supplier is always there for this one use."""
    need, users = use
    others = tuple(name for name in need.suppliers if name != supplier)
    eased = Need(need.supply, others, need.count - 1)
    return structure.with_parts(
        *(
            replace(part, needs=tuple(eased if n == need else n for n in part.needs))
            for part in users
        )
    )
