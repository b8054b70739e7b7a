"""Telling in one message why a disk failed, and where output may go."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from autograder.course.folder import Course
from autograder.course.settings import exchange_root
from ftlib.errors import FaultTreeError, FileError

# By their words, since nbgrader, shutil and our own child processes pass an error on as text.
_FULL = (
    *map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)),
    "not enough space on the disk",  # Windows
    "database or disk is full",
    "disk I/O error",
)


def is_full(error: BaseException) -> bool:
    return any(words in str(cause) for cause in causes(error) for words in _FULL)


def explain(error: BaseException) -> FileError | None:
    """Give the message for a full disk, or None for any other error."""
    if not is_full(error):
        return None
    return FileError(
        _full_folder(error),
        "cannot be written: the disk is full, or your quota is used up. Free some space, and run "
        "the command again. If there is enough space, check the disk for errors.",
    )


def output_file(course: Course, chosen: Path | None, usual: Path) -> Path:
    """Give the file to write. Refuse a `--to` that would spoil the course or reach students."""
    if chosen is None:
        return usual
    place = chosen.resolve()
    if chosen.is_dir():
        raise FileError(chosen, f"is a folder. Name a file, such as {chosen / usual.name}.")
    if not place.parent.is_dir():
        raise FileError(chosen, "is in a folder that does not exist. Make that folder first.")
    seen = (*handed_out(course), course.feedback, course.data)
    kept = (course.keys, course.records, course.submitted, course.replaced, course.autograded)
    for folder in filter(place.is_relative_to, (*seen, *kept)):
        why = (
            "students may get to see" if folder in seen else "only the course's commands may change"
        )
        raise FileError(chosen, f"is in {folder.name}/, which {why}. Choose another folder.")
    is_own = place.parent == course.root and place.suffix in (".db", ".json", ".py", ".toml")
    if (is_own or place.suffix.lower() in (".zip", ".ipynb")) and place.exists():
        what = "is part of the course" if is_own else "would be overwritten, and may hold work"
        raise FileError(chosen, f"{what}. Choose another name, such as {usual.name}.")
    return chosen


def can_write(course: Course) -> bool:
    """Tell whether the course may be changed. One that is archived must stay readable."""
    return os.access(course.root, os.W_OK)


def handed_out(course: Course) -> list[Path]:
    """List the folders whose files go to every student."""
    return [course.source, course.release, exchange_root(course).resolve()]


def causes(error: BaseException | None) -> Iterator[BaseException]:
    """Give an error and those that led to it: a library may wrap one in its own."""
    while error:
        yield error
        error = error.__cause__ or error.__context__


def home() -> Path:
    """Give the course that the working folder lies in, or else that folder."""
    with suppress(FaultTreeError):
        return Course.find().root
    return Path.cwd()


def _full_folder(error: BaseException) -> Path:
    """Never a folder inside the course, since that may have a student's name."""
    course = home()
    for cause in causes(error):
        if named := getattr(cause, "filename", None) or getattr(cause, "path", None):
            place = Path(named).resolve()
            return course if place.is_relative_to(course) else place.parent
    with suppress(OSError):
        scratch = Path(tempfile.gettempdir())
        return min(course, scratch, key=lambda folder: shutil.disk_usage(folder).free)
    return course
