"""What makes a structure hard: shared supports, and parts that turn out not to matter."""

from collections import Counter

from autograder.structures.kinds import WARNINGS
from autograder.structures.model import TOP, Need, Part, Structure
from autograder.structures.simulator import outages
from autograder.structures.truth import Situations


def crossings(structure: Structure) -> list[str]:
    """The supports that cross a redundancy: a tree must show each in more than one place.

    A need that all pumps, all gates or all warnings have alike does not count, for it can stand
    once, in series with them.
    """
    teams = [structure.of_kind(*kinds) for kinds in (["pump"], ["gate"], WARNINGS)]
    teams = [team for team in teams if team]
    actors = [part for team in teams for part in team]
    in_series = _common(actors)
    needs = list(in_series)
    for team in teams:
        alike = _common(team) | in_series
        needs += alike - in_series
        needs += [need for part in team for need in part.needs if need not in alike]
    for name in set().union(*(structure.upstream(part.name) for part in actors)):
        needs += [need for need in structure[name].needs if need not in in_series]
    uses = Counter(name for need in needs for name in need.suppliers)
    return [part.name for part in structure.parts if uses[part.name] > 1]


def idle_parts(structure: Structure) -> list[str]:
    """The parts whose failure never decides the top event."""
    situations = Situations(structure.by_name)
    top = outages(structure, situations.failed, situations.everywhere)[TOP]
    return [name for name in situations.names if not situations.matters(name, top)]


def _common(parts: list[Part] | tuple[Part, ...]) -> set[Need]:
    return set(parts[0].needs).intersection(*(part.needs for part in parts))
