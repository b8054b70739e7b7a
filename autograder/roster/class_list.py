"""The class list: who takes or teaches the course, and in which group."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

from autograder.course import Course, release_options, stored
from autograder.course.words import counted, some
from autograder.roster import shares
from autograder.roster.shares import Share, Shares

_FORMAT = 2  # format 1 has nobody who left, and holds the groups of finished assignments
# An id names a folder on any system. nbgrader's exchange allows no + or * in it.
_ID = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w.@'-]{0,126}\w)?", re.IGNORECASE)


@dataclass(frozen=True)
class Person:
    id: str  # in nbgrader: the login name, or else the student number
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    group: str = ""
    role: Literal["student", "instructor"] = "student"
    number: str = ""  # the institution's student number
    username: str = ""  # the login name in the LMS
    lms_id: str = ""  # Canvas's own user id, or Moodle's participant number
    earlier_ids: tuple[str, ...] = ()  # work or arrangements may be filed under these too

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip() or self.id

    @property
    def ids(self) -> tuple[str, ...]:
        return self.id, *self.earlier_ids

    @property
    def shared_group(self) -> str:
        """The group whose mark they share. An instructor shares none."""
        return self.group if self.role == "student" else ""


@dataclass
class ClassList:
    people: list[Person] = field(default_factory=list)
    left: list[Person] = field(default_factory=list)  # kept, so that nobody else gets their marks
    earlier_groups: dict[str, dict[str, str]] = field(default_factory=dict)  # of format 1

    @classmethod
    def load(cls, course: Course) -> "ClassList":
        def person(fields: dict[str, Any]) -> Person:
            found = Person(**fields)
            return replace(found, earlier_ids=tuple(found.earlier_ids))

        record = stored.load(course.class_list, _FORMAT)
        try:
            people, left = ([*map(person, record.get(key, []))] for key in ("people", "left"))
            earlier = {name: dict(ids) for name, ids in record.get("earlier_groups", {}).items()}
        except (TypeError, ValueError, AttributeError) as error:
            raise stored.damaged(course.class_list) from error
        return cls(people, left, earlier)

    def save(self, course: Course) -> None:
        """Write the file and no more. To change a course's list, use `operations.enrol`."""
        record = {"people": [*map(asdict, self.people)], "left": [*map(asdict, self.left)]}
        stored.save(course.class_list, record, _FORMAT)

    def shares(self, course: Course, assignment: str) -> Shares:
        """Read the assignment's record. Until there is one, format 1's groups stand for it."""
        found, earlier = shares.load(course, assignment), self.earlier_groups.get(assignment)
        if earlier and not found.teams:
            found.teams = as_shares(
                replace(p, group=earlier.get(p.id, p.group)) for p in self.people
            )
        return found

    def recorded(self, found: Shares) -> dict[Person, Share]:
        """Give each person whom the record names their team, in the record's order."""
        known = by_id([*self.left, *self.people])
        pairs = ((name.casefold(), share) for share in found.teams for name in share.members)
        return {known[name]: share for name, share in pairs if name in known}

    def grouped(self, found: Shares) -> list[Person]:
        """Give everyone their recorded group, or else today's. Those who left may be recorded."""
        recorded = self.recorded(found)
        names = {group: found.name_for(group) for group in {p.group for p in self.people}}
        return [
            # Whoever has joined the staff since then keeps their place in a group.
            *(
                replace(person, group=share.group, role="student" if share.group else person.role)
                for person, share in recorded.items()
            ),
            *(replace(p, group=names[p.group]) for p in self.people if p not in recorded),
        ]


def read(course: Course, assignment: str | None = None) -> list[Person]:
    """Everyone on the class list; nobody, until `ftcourse roster` has read one.

    With `assignment`, each person has the group that they did that assignment in, and those who
    did it and have left since then are there too.
    """
    listed = ClassList.load(course)
    if not assignment:
        return listed.people
    found = listed.shares(course, assignment)
    if release_options.read(course, assignment).individual:
        everyone = dict.fromkeys([*listed.recorded(found), *listed.people])
        return [replace(person, group="") for person in everyone]
    return listed.grouped(found)


def as_shares(people: Iterable[Person]) -> list[Share]:
    """Make a team of each group, and of each person who is in none."""
    found: dict[tuple[str, str], Share] = {}
    for person in people:
        group, alone = person.shared_group, "" if person.shared_group else person.id
        found.setdefault((group, alone), Share(group, [], group or alone)).members.append(person.id)
    return list(found.values())


def is_valid_id(text: str) -> bool:
    return bool(_ID.fullmatch(text))


def by_alias(people: Iterable[Person]) -> dict[str, Person]:
    """People by the case-folded id, login name, number and email address that only they have."""
    people = list(people)
    owners: dict[str, set[Person]] = {}
    for person in people:
        for alias in filter(None, (person.username, person.number, person.email)):
            owners.setdefault(alias.casefold(), set()).add(person)
    sole = {alias: found.pop() for alias, found in owners.items() if len(found) == 1}
    return sole | by_id(people)


def by_id(people: Sequence[Person]) -> dict[str, Person]:
    """People by their case-folded id, and by those that they had before."""
    earlier = {name.casefold(): person for person in people for name in person.earlier_ids}
    return earlier | {person.id.casefold(): person for person in people}


def summary(people: Sequence[Person]) -> str:
    if not people:
        return "No class list yet. Read one with `ftcourse roster FILE`."
    students = [person for person in people if person.role == "student"]
    groups = {person.group for person in students} - {""}
    alone = [person.id for person in students if not person.group]
    return (
        f"{counted(len(students), 'student')}, {counted(len(groups), 'group')}, "
        f"{counted(len(people) - len(students), 'instructor')}."
        + (f" In no group: {some(alone)}." if groups and alone else "")
    )
