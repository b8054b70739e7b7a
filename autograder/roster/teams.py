"""Who shares a mark, when their work is due, and whose submission counts.

A team is a group, or a student who is in none. The gradebook knows only those who handed in.
Once a team has handed in, it comes from the assignment's record, and not from today's class list.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from autograder.course import Course, attempts
from autograder.course.settings import LateRule
from autograder.course.words import quoted, some
from autograder.gradebook.book import Book
from autograder.roster import class_list, filled_in, records, submissions
from autograder.roster.class_list import Person
from autograder.roster.shares import JOINED_LATER
from ftlib.errors import FaultTreeError


@dataclass
class Team:
    group: str
    members: list[Person] = field(default_factory=list)
    listed: bool = True  # False for someone who handed in but is not on the class list
    handed_in: dict[str, datetime | None] = field(default_factory=dict)  # by folder in submitted/
    counts: str | None = None  # which of those
    due: datetime | None = None
    extended: bool = False
    has_namesake: bool = False
    left: set[str] = field(default_factory=set)  # the members who are off the class list by now
    is_not_named: bool = False  # for a resit: they handed in, but it is not for them

    @property
    def name(self) -> str:
        if not self.group:
            person = self.members[0]
            return f"{person.name} ({person.id})" if self.has_namesake else person.name
        own = self.group.partition(JOINED_LATER)[0]
        return f"Group {self.group}" if own.isdigit() or len(own) == 1 else self.group

    @property
    def is_staff(self) -> bool:
        return self.members[0].role != "student"

    @property
    def gets_mark(self) -> bool:
        return not (self.is_staff or self.is_not_named)

    @property
    def ids(self) -> list[str]:
        """All under which something may be filed or arranged for the team."""
        return [*(name for member in self.members for name in member.ids), *self.handed_in]

    @property
    def folders(self) -> list[str]:
        """Everyone's name in nbgrader's folders."""
        used = {name.casefold() for name in self.handed_in}
        return [*self.handed_in, *(m.id for m in self.members if m.id.casefold() not in used)]

    def name_of(self, folder: str) -> str:
        person = class_list.by_alias(self.members).get(folder.casefold())
        return person.name if person else folder


def everyone(course: Course, book: Book) -> list[Team]:
    """List the teams of the book's assignment: the groups, and then those who work alone."""
    assignment, due, graded = book.assignment, book.due, book.times()
    record, rule = records.read(course, assignment), LateRule.of(course)
    in_gradebook = {s.id: Person(s.id, s.first_name, s.last_name, s.email) for s in book.students()}
    people = class_list.read(course, assignment) or list(in_gradebook.values())
    has_list = course.class_list.exists()
    found: dict[tuple[str, str], Team] = {}
    team_of: dict[str, Team] = {}
    for person in people:
        group = person.shared_group
        team_of[person.id] = found.setdefault((group, "" if group else person.id), Team(group))
        team_of[person.id].members.append(person)
    times = {name: graded[name].handed_in for name in graded}
    aliases = class_list.by_alias(people)
    for name, moment in (times | submissions.received(course, assignment)).items():
        owner = name if name in team_of else aliases.get(name.casefold(), Person(name)).id
        if owner not in team_of:
            stranger = in_gradebook.get(name, Person(name))
            team_of[owner] = found["", name] = Team("", [stranger], listed=not has_list)
        team_of[owner].handed_in[name] = moment
    roles = {person.id: person.role for person in class_list.read(course)}
    for key, team in list(found.items()) if has_list else ():
        team.left = {m.id for m in team.members if team.listed and roles.get(m.id) != m.role}
        if not team.handed_in:  # no mark of theirs needs keeping
            team.members = [member for member in team.members if member.id not in team.left]
        if not team.members:
            del found[key]
        elif len(team.left) == len(team.members) and team.handed_in:
            team.listed = False
    takers = attempts.takers(course, assignment)
    for key, team in list(found.items()):
        if not (team.is_staff or takers.includes(team.ids)):
            team.is_not_named = True
            if not team.handed_in:
                del found[key]
    names = Counter(person.name for team in found.values() for person in team.members)
    for team in found.values():
        team.has_namesake = names[team.members[0].name] > 1
        if due:
            given = record.extensions.keys() & team.ids
            dates = [datetime.fromisoformat(record.extensions[name]) for name in given]
            # An extension may also have been entered straight into the gradebook.
            dates = dates or [graded[name].due or due for name in team.handed_in if name in graded]
            team.due = max([due, *dates])
            team.extended = team.due != due
        team.counts = _counting(course, assignment, team, record, rule)
    return sorted(found.values(), key=lambda team: (not team.group, _natural(team.name)))


def find(everyone: list[Team], name: str) -> Team:
    """The team of a student (by id, number or email address), or a group by its name."""
    wanted = " ".join(name.casefold().split())
    for team in everyone:
        if wanted in class_list.by_alias(team.members):
            return team
    for team in everyone:
        if team.group and wanted in (team.group.casefold(), team.name.casefold()):
            return team
    raise unknown(name)


def not_named(assignment: str, everyone: Iterable[Team]) -> list[str]:
    """Say who has handed in a resit that is not for them, if anyone has."""
    if not (ids := [m.id for team in everyone if team.is_not_named for m in team.members]):
        return []
    first = quoted(assignment.removesuffix(attempts.RESIT))
    return [
        f"The work of {some(ids)} does not count, since they are not named for {assignment}. To "
        f"count it, run `ftcourse resit {first} STUDENT`."
    ]


def unknown(name: str) -> FaultTreeError:
    return FaultTreeError(f"There is no student or group {name!r}. `ftcourse roster` lists them.")


def _counting(
    course: Course, assignment: str, team: Team, record: records.Record, rule: LateRule
) -> str | None:
    """The instructor's choice. Or else, blanks aside, the last on time; or else the last."""

    def rank(name: str) -> tuple[bool, bool, datetime, str]:
        moment = team.handed_in[name]
        if moment and team.due:
            late = rule.days((moment - team.due).total_seconds()) > 0
        else:
            late = record.uploads.get(name, {}).get("late", False)
        return name in record.preferred, not late, moment or datetime.min, name

    ranked = sorted(team.handed_in, key=rank, reverse=True)
    for name in ranked if len(ranked) > 1 else ():
        work = filled_in.in_submission(course, assignment, name)
        if name in record.preferred or work.filled:
            return name
    return next(iter(ranked), None)


def _natural(name: str) -> str:
    """So that group 2 sorts before group 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold())
