"""The folders in submitted/. One that is replaced moves to replaced/: none is ever deleted."""

import glob
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal

from autograder.course import Course, clock
from autograder.course.folder import Folders
from autograder.course.settings import exchange_root
from autograder.nbgrader_glue.calls import handed_in_at
from autograder.roster import filled_in

Files = Mapping[str, bytes]  # by relative path, with forward slashes
Change = Literal["new", "updated", "unchanged", "older", "blank"]


def received(course: Course, assignment: str) -> dict[str, datetime | None]:
    """When each student in submitted/ handed in."""
    folders = sorted(folder / assignment for folder in course.submitted.glob("*"))
    return {folder.parent.name: handed_in_at(folder) for folder in folders if folder.is_dir()}


def waiting(course: Course, assignment: str) -> list[tuple[str, datetime]]:
    """List what is newer in the exchange, blanks aside: by whom, in lower case, and when."""
    times, release = received(course, assignment), course.release / assignment
    collected, newer = {name.casefold(): name for name in times}, []
    inbound = exchange_root(course) / course.id / "inbound"
    with suppress(PermissionError):  # an exchange that another account collects
        for folder in inbound.glob(f"*+{glob.escape(assignment)}+*"):
            student, moment = folder.name.partition("+")[0].casefold(), handed_in_at(folder)
            name = collected.get(student, student)
            if not moment or ((before := times.get(name)) and moment <= before):
                continue
            earlier = filled_in.in_submission(course, assignment, name)
            if not earlier.filled or filled_in.in_folder(folder, release).filled:
                newer.append((student, moment))
    return newer


def earlier_times(course: Course, assignment: str, student: str) -> list[datetime]:
    """When a student handed in the versions in replaced/, where that is known."""
    versions = (course.replaced / student / assignment).glob("*/")
    return list(filter(None, map(handed_in_at, versions)))


def digest_of(course: Course, assignment: str, student: str) -> str:
    return _digest(read_folder(course.submitted / student / assignment))


def set_aside(
    root: str | os.PathLike[str], student: str, assignment: str, undo: ExitStack | None = None
) -> None:
    """Move a student's submission, if there is one, to replaced/STUDENT/ASSIGNMENT/."""
    course = Folders(root)
    folder = course.submitted / student / assignment
    if folder.is_dir():
        place = _replaced_folder(
            course, student, assignment, read_folder(folder), handed_in_at(folder)
        )
        while place.exists():
            place = place.with_name(f"_{place.name}")
        with all_or_nothing(undo) as steps:
            _make_parents(place, steps)
            shutil.move(folder, place)
            steps.callback(shutil.move, place, folder)


def put(
    course: Course,
    student: str,
    assignment: str,
    files: Files,
    moment: datetime | None,
    undo: ExitStack | None = None,
) -> Change:
    """File a submission, unless the one that is there is the same or later, or this is blank."""
    folder = course.submitted / student / assignment
    change: Change = "new"
    if folder.is_dir():
        before, same = handed_in_at(folder), _digest(read_folder(folder)) == _digest(files)
        if same and moment in (None, before):
            return "unchanged"
        shelved = course.replaced / student / assignment
        # Without times, an old download shows by having been replaced once already.
        older = moment < before if moment and before else any(shelved.glob(f"*-{_digest(files)}"))
        if older and not same:
            shelve(course, student, assignment, files, moment, undo)
            return "older"
        release = course.release / assignment
        if (
            filled_in.in_folder(folder, release).filled
            and not filled_in.in_files(files, release).filled
        ):
            shelve(course, student, assignment, files, moment, undo)
            return "blank"
        change = "updated"
    with all_or_nothing(undo) as steps, _draft(course, files, moment) as draft:
        set_aside(course.root, student, assignment, steps)
        _move_in(draft, folder, steps)
    return change


def shelve(
    course: Course,
    student: str,
    assignment: str,
    files: Files,
    moment: datetime | None,
    undo: ExitStack | None = None,
) -> None:
    """Keep a version that does not count, in replaced/."""
    place = _replaced_folder(course, student, assignment, files, moment)
    if not place.exists():
        with all_or_nothing(undo) as steps, _draft(course, files, moment) as draft:
            _move_in(draft, place, steps)


@contextmanager
def all_or_nothing(outer: ExitStack | None = None) -> Iterator[ExitStack]:
    """Yields an `undo` for the functions here. If the block fails, their changes are taken back.

    They are also taken back if the block of `outer` fails later.
    """
    with ExitStack() as undo:
        yield undo
        done = undo.pop_all()
    if outer:
        outer.push(done)


def hand_over(course: Course, assignment: str, old: str, new: str) -> None:
    """Move what was filed under the id `old` to `new`. What `new` has keeps its place."""
    source, target = (course.submitted / name / assignment for name in (old, new))
    if source.is_dir() and not target.exists():
        target.parent.mkdir(exist_ok=True)
        shutil.move(source, target)
    set_aside(course.root, old, assignment)
    earlier = course.replaced / old / assignment
    for version in sorted(earlier.glob("*/")):
        shelve(course, new, assignment, read_folder(version), handed_in_at(version))
    shutil.rmtree(earlier, ignore_errors=True)


def _replaced_folder(
    course: Folders, student: str, assignment: str, files: Files, moment: datetime | None
) -> Path:
    when = f"{moment:%Y%m%dT%H%M%SZ}" if moment else "undated"
    return course.replaced / student / assignment / f"{when}-{_digest(files)}"


@contextmanager
def _draft(course: Course, files: Files, moment: datetime | None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=course.root, prefix=".collecting-") as scratch:
        (folder := Path(scratch, "draft")).mkdir()
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        if moment:
            (folder / clock.TIMESTAMP_FILE).write_text(clock.stamp(moment), "utf-8")
        yield folder


def _move_in(draft: Path, place: Path, undo: ExitStack) -> None:
    _make_parents(place, undo)
    shutil.move(draft, place)
    undo.callback(shutil.rmtree, place)


def _make_parents(place: Path, undo: ExitStack) -> None:
    for folder in reversed(place.parents):
        if not folder.exists():
            folder.mkdir()
            undo.callback(folder.rmdir)


def read_folder(folder: Path) -> Files:
    """Links are left out: one could point at a master."""
    paths = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _digest(files: Files) -> str:
    digest = hashlib.sha256()
    for name in sorted(files.keys() - {clock.TIMESTAMP_FILE}):
        digest.update(os.fsencode(name) + hashlib.sha256(files[name]).digest())
    return digest.hexdigest()[:12]
