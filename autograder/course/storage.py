"""Telling in one message why a disk or the gradebook failed, and where output may go."""

import errno
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from autograder.course.folder import Course
from ftlib.errors import FaultTreeError, FileError

__all__ = ["explain", "is_full", "require_output_file"]

# By their words, since nbgrader, shutil and our own child processes pass an error on as text.
_FULL = (
    *map(os.strerror, (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)),
    "not enough space on the disk",  # Windows
    "database or disk is full",
    "disk I/O error",
)
_DAMAGED = "is damaged. Restore it from a backup."
_GRADEBOOK = {
    "SQLITE_BUSY": "is in use by another program. Wait until that has finished, and try again.",
    "SQLITE_CANTOPEN": "cannot be opened. Check its permissions, and that the disk is not full.",
    "SQLITE_READONLY": "cannot be written. Check that you may write it and its folder.",
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_NOTADB": _DAMAGED,
}
_SEEN_BY_STUDENTS = ("source", "release", "exchange", "feedback", "data")
_KEPT = ("keys", "records", "submitted", "replaced", "autograded")


def is_full(error: BaseException) -> bool:
    return any(words in str(cause) for cause in _causes(error) for words in _FULL)


def explain(error: BaseException) -> FileError | None:
    """The message for a failure of the disk or the gradebook; None for any other error.

    It quotes nothing of the error: that of a database lists the names that were to be stored.
    """
    if is_full(error):
        return FileError(
            _full_folder(error),
            "cannot be written: the disk is full, or your quota is used up. Make room, and run "
            "the command again. If there is room, check the disk.",
        )
    for cause in _causes(error):
        if isinstance(cause, sqlite3.Error):
            name = "_".join(getattr(cause, "sqlite_errorname", "").split("_")[:2])
            if name in _GRADEBOOK:
                return FileError(_home() / "gradebook.db", _GRADEBOOK[name])
    return None


def require_output_file(course: Course, path: Path, example: str) -> None:
    """Refuse a `--to` that cannot be written, or that would spoil the course or reach students."""
    place = path.resolve()
    if path.is_dir():
        raise FileError(path, f"is a folder. Name a file, such as {path / example}.")
    if not place.parent.is_dir():
        raise FileError(path, "lies in a folder that does not exist. Make that folder first.")
    for folder in (*_SEEN_BY_STUDENTS, *_KEPT):
        if place.is_relative_to(course.root / folder):
            why = "can reach the students" if folder in _SEEN_BY_STUDENTS else "the course manages"
            raise FileError(path, f"lies in {folder}/, which {why}. Choose another folder.")
    is_own = place.parent == course.root and place.suffix in (".db", ".json", ".py", ".toml")
    if (is_own or place.suffix.lower() in (".zip", ".ipynb")) and place.exists():
        what = "is part of the course" if is_own else "would be overwritten, and may hold work"
        raise FileError(path, f"{what}. Choose another name, such as {example}.")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _home() -> Path:
    with suppress(FaultTreeError):
        return Course.find().root
    return Path.cwd()


def _full_folder(error: BaseException) -> Path:
    """Never a folder inside the course, since that may have a student's name."""
    home = _home()
    for cause in _causes(error):
        if named := getattr(cause, "filename", None) or getattr(cause, "path", None):
            place = Path(named).resolve()
            return home if place.is_relative_to(home) else place.parent
    with suppress(OSError):
        scratch = Path(tempfile.gettempdir())
        return min(home, scratch, key=lambda folder: shutil.disk_usage(folder).free)
    return home
