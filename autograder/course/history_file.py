"""The history of the marks, as a file that is only ever appended to. Each line is one entry."""

import getpass
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field

from autograder.course import clock, stored
from autograder.course.folder import Folders
from autograder.course.words import counted, points

FORMAT = 1
Value = float | str | None


def _now() -> str:
    return clock.now().isoformat(timespec="seconds")


@dataclass
class Entry:
    assignment: str  # empty for the total
    students: list[str]  # by their ids at that time
    changes: dict[str, list[Value]]  # from and to, for each question or other part of the mark
    by: str  # empty if that is not known
    why: str
    when: str = field(default_factory=_now)  # in UTC


@dataclass(frozen=True)
class Moved:
    """A change in the mark of students who already had one."""

    assignment: str
    students: list[str]
    before: float
    after: float

    def __str__(self) -> str:
        change = f"{round(self.after - self.before, 2):+g}"
        marks = f"{points(self.before)} -> {points(self.after)}"
        return f"{', '.join(self.students)}: {marks} ({change})"


def moved_in_words(moved: Sequence[Moved]) -> Iterator[str]:
    if moved:
        students = counted(sum(len(one.students) for one in moved), "student")
        yield f"The mark of {students} in {moved[0].assignment} has moved:"
        yield from (f"  {one}" for one in moved)


def whoever_runs_this() -> str:
    """The login on a hub, where instructors share one account; or else the account."""
    if name := os.environ.get("JUPYTERHUB_USER") or os.environ.get("SUDO_USER"):
        return name
    with suppress(OSError, KeyError, ImportError):  # a container may have no name for it
        return getpass.getuser()
    return ""


def append(course: Folders, entries: Sequence[Entry]) -> None:
    """The caller holds the course's lock."""
    if not entries:
        return
    lines = [json.dumps({"format": FORMAT} | asdict(entry)) + "\n" for entry in entries]
    course.history.parent.mkdir(exist_ok=True)
    with course.history.open("a+b") as file:
        # A kill or a full disk may have cut the last line short. It stays, on a line of its own.
        if file.tell():
            file.seek(-1, os.SEEK_END)
            lines.insert(0, "" if file.read(1) == b"\n" else "\n")
        file.write("".join(lines).encode())
        file.flush()
        os.fsync(file.fileno())


def read(course: Folders) -> tuple[list[Entry], list[int]]:
    """Give the entries, oldest first, and the numbers of the lines that cannot be read."""
    entries, damaged = [], []
    content = course.history.read_bytes() if course.history.exists() else b""
    for number, line in enumerate(content.splitlines(), 1):
        try:
            record = json.loads(line)
            stored.require_format(course.history, record.pop("format"), FORMAT)
            entries.append(Entry(**record))
        except stored.NewerFormatError:
            raise
        except Exception:  # whatever an editor made of it
            damaged += [number] * bool(line.strip())
    return entries, damaged
