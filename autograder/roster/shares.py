"""The stored record of who shared which hand-in and which variant, in one assignment."""

from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path

from autograder.course import Course, stored

JOINED_LATER = " (joined later"


@dataclass
class Share:
    """A team as it was when it handed in. No later class list changes it."""

    group: str  # empty for someone who worked alone
    members: list[str]  # their ids at that time
    variant_id: str  # the name or id that picks their variant


@dataclass
class Shares:
    teams: list[Share] = field(default_factory=list)
    # The times, or else digests, of the hand-ins that are known to be these teams' own.
    hand_ins: list[str] = field(default_factory=list)

    def name_for(self, group: str) -> str:
        """Name those of a group who are not recorded yet, apart from those who are."""
        taken = {share.group.casefold() for share in self.teams} - {""}
        if group.casefold() not in taken:
            return group
        names = (f"{group}{JOINED_LATER}{f', {n}' if n > 1 else ''})" for n in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def save(self, course: Course, assignment: str) -> None:
        stored.save(path(course, assignment), asdict(self))


def load(course: Course, assignment: str) -> Shares:
    found = stored.load_as(Shares, path(course, assignment))
    try:
        found.teams = [Share(**fields) for fields in vars(found)["teams"]]
        texts = [t for s in found.teams for t in (s.group, s.variant_id, *s.members[:])]
        if all(isinstance(text, str) for text in [*texts, *found.hand_ins]):
            return found
    except TypeError:
        pass
    raise stored.damaged(path(course, assignment))


def path(course: Course, assignment: str) -> Path:
    return course.records / assignment / "teams.json"
