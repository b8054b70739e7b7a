"""What makes a structure hard: shared supports, and parts that turn out not to matter."""

from collections.abc import Sequence
from dataclasses import replace

from autograder.judging.truth_table import Situations
from autograder.structure_model.model import TOP, WARNINGS, Need, Part, Structure
from autograder.structure_model.simulator import outages

# A need, and the parts that have it.
_Use = tuple[Need, Sequence[Part]]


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
    situations, truth = Situations(structure.by_name), _top(structure)
    return [name for name in situations.names if not situations.matters(name, truth)]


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
