"""Who takes an assignment: a resit is for some students only, and others may be excused."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from autograder.course import stored
from autograder.course.folder import Folders

RESIT = "-resit"
_NOTICE = re.compile(rb"This is a resit \(attempt ([1-9]\d?)\)")


@dataclass
class Takers:
    """Students go by the id that they had at the time."""

    resit_of: str = ""  # the assignment of which this is another attempt
    named: list[str] = field(default_factory=list)  # those who may take that resit
    excused: list[str] = field(default_factory=list)

    def includes(self, ids: Iterable[str]) -> bool:
        """Tell whether the assignment is for the student who has or had these ids."""
        return not self.resit_of or _among(ids, self.named)

    def excuses(self, ids: Iterable[str]) -> bool:
        return _among(ids, self.excused)


def takers(course: Folders, assignment: str) -> Takers:
    found = stored.load_as(Takers, path(course, assignment))
    lists = found.named, found.excused
    if all(isinstance(names, list) for names in lists) and all(
        isinstance(text, str) for text in (found.resit_of, *found.named, *found.excused)
    ):
        return found
    raise stored.damaged(path(course, assignment))


def save(course: Folders, assignment: str, found: Takers) -> None:
    stored.save(path(course, assignment), asdict(found))


def resits(course: Folders, assignment: str) -> list[str]:
    """List an assignment's resit, then the resit of that, and so on."""
    resit = assignment + RESIT
    return [resit, *resits(course, resit)] if takers(course, resit).resit_of else []


def first_attempt(course: Folders, assignment: str) -> str:
    """Give the assignment that a resit goes back to, and whose settings it has. Or else itself."""
    if assignment.endswith(RESIT) and takers(course, assignment).resit_of:
        return first_attempt(course, assignment.removesuffix(RESIT))
    return assignment


def all_of(course: Folders, assignment: str) -> list[str]:
    """List the first attempt and its resits, of which this assignment is one."""
    first = first_attempt(course, assignment)
    return [first, *resits(course, first)]


def notice(earlier: int, has_variants: bool) -> str:
    """The text at the top of a resit's notebooks. `earlier` is the number of attempts before it."""
    text = f"> **This is a resit (attempt {earlier + 1}).** You work and hand in alone."
    if has_variants:
        text += (
            " Your variant is new, so do not hand in your earlier notebook. Where you must type an "
            "id, type **your own**, not the name of your group."
        )
    return text


def earlier_by_notice(notebook: bytes) -> int:
    """Read that number back from a notebook, in UTF-8 or UTF-16. Without a notice it is 0."""
    found = _NOTICE.search(notebook.replace(b"\0", b""))
    return int(found[1]) - 1 if found else 0


def path(course: Folders, assignment: str) -> Path:
    return course.records / assignment / "students.json"


def _among(ids: Iterable[str], names: list[str]) -> bool:
    return not {name.casefold() for name in ids}.isdisjoint(name.casefold() for name in names)
