"""The class list: who takes or teaches the course, and in which group."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Literal

from autograder.course import Course, release_options, stored
from autograder.course.words import counted, some
from ftlib.atomic import write_whole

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

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip() or self.id


def read(course: Course, assignment: str | None = None) -> list[Person]:
    """Everyone on the class list; nobody, until `ftcourse roster` has read one.

    With `assignment`, each person has the group that they did that assignment in.
    """
    record = stored.load(course.class_list)
    try:
        earlier = record.get("earlier_groups", {}).get(assignment, {})
        if assignment and release_options.read(course, assignment).individual:
            earlier = {fields["id"]: "" for fields in record.get("people", [])}
        return [
            Person(**fields | {"group": earlier.get(fields["id"], fields.get("group", ""))})
            for fields in record.get("people", [])
        ]
    except (TypeError, KeyError, AttributeError) as error:
        raise stored.damaged(course.class_list) from error


def save(course: Course, people: Sequence[Person], *, regroup: bool = False) -> list[str]:
    """Replace the class list. Nobody leaves the gradebook, so no mark is lost.

    An assignment that has had its feedback keeps its groups, unless `regroup`. Returns those
    assignments for which that makes a difference.
    """
    from autograder.gradebook.book import Student, enrolling  # heavy

    earlier = {}
    for assignment in [] if regroup else course.assignments():
        in_groups = not release_options.read(course, assignment).individual
        if in_groups and course.students_in(course.feedback, assignment):
            then = {person.id: person.group for person in read(course, assignment)}
            moved = {p.id: then[p.id] for p in people if then.get(p.id, p.group) != p.group}
            if moved:
                earlier[assignment] = moved
    students = [
        Student(p.id, p.first_name, p.last_name, p.email, p.lms_id or p.number)
        for p in people
        if p.role == "student"
    ]
    with _as_before_on_failure(course), enrolling(course, students):
        record = {"people": [asdict(person) for person in people], "earlier_groups": earlier}
        stored.save(course.class_list, record)
    return list(earlier)


@contextmanager
def _as_before_on_failure(course: Course) -> Iterator[None]:
    """The list and the gradebook change together, or not at all."""
    path, gradebook = course.class_list, course.gradebook
    new = [file for file in (path, gradebook) if not file.exists()]
    before = None if path in new else path.read_bytes()
    try:
        yield
    except Exception:
        for file in new:
            file.unlink(missing_ok=True)
        if before and path.read_bytes() != before:
            write_whole(path, before)
        raise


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
    return sole | {person.id.casefold(): person for person in people}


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
