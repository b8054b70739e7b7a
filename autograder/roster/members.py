"""Who may use the hub, and under which Unix account."""

import hashlib
import re
from collections.abc import Sequence

from autograder.course import Course
from autograder.course.settings import hub_settings, this_run
from autograder.roster import class_list
from autograder.roster.class_list import Person

MADE_PREFIX = "ft-"


class Members:
    """The roster as it is now, so that a late student gets in without a restart."""

    def __init__(self, course: Course, prefix: str = "", guests: Sequence[Person] = ()) -> None:
        self.course, self.prefix, self._guests = course, prefix, guests

    @classmethod
    def of(cls, course: Course) -> "Members":
        if try_out := this_run().get("try_out"):
            guests = [Person(name, role=role) for name, role in try_out["guests"].items()]
            return cls(course, try_out["prefix"], guests)
        return cls(course, MADE_PREFIX if hub_settings(course).make_accounts else "")

    def everyone(self, assignment: str | None = None) -> dict[str, Person]:
        """By login name, which JupyterHub keeps in lower case."""
        people = [*self._guests, *class_list.read(self.course, assignment)]
        return {person.id.lower(): person for person in people}

    def find(self, login: str) -> Person | None:
        return self.everyone().get(login.lower())

    def with_role(self, role: str) -> list[str]:
        return [login for login, person in self.everyone().items() if person.role == role]

    def group_of(self, person: Person, assignment: str) -> dict[str, Person]:
        """Those who hand in together with `person`, by id."""
        everyone = self.everyone(assignment)
        group = everyone[person.id.lower()].group
        mates = [p for p in everyone.values() if group and p.group == group and p.role == "student"]
        return {name: p for p in [person, *mates] for name in p.ids}

    def account(self, login: str) -> str:
        return account_name(self.prefix, login) if self.prefix else login.lower()


def account_name(prefix: str, name: str) -> str:
    """A name that useradd takes, and that differs for different people."""
    name = name.lower()
    if re.fullmatch(r"[a-z0-9_.-]+", name) and len(prefix + name) < 32:
        return prefix + name
    # These alone have 32 characters, so no plain name can equal one.
    start = (prefix + re.sub(r"[^a-z0-9]", "_", name))[:20]
    return f"{start}-{hashlib.sha256(name.encode()).hexdigest()}"[:32]
