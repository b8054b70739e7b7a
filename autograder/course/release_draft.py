"""Replacing a release whole: its folder, zip, keys, records and rows in the gradebook.

It is made in a draft, with a copy of the gradebook. One step decides: renaming the draft. Before it
the old release stands untouched; after it, any command finishes putting the new one in place.
"""

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ftlib.errors import FileError

if TYPE_CHECKING:
    import sqlite3

    from autograder.course.folder import Course

__all__ = ["draft_of", "finish_interrupted"]

_HOME = ".releasing"
_GRADEBOOK, _BEFORE = "gradebook.db", "before.db"


@contextlib.contextmanager
def draft_of(course: "Course", assignment: str) -> Iterator["Course"]:
    """A course to make the release in. It replaces the real one's unless an error is raised.

    The caller holds the assignment's lock.
    """
    finish_interrupted(course)
    draft = course.stored_in(course.root / _HOME / "draft" / assignment)
    shutil.rmtree(draft.root, ignore_errors=True)
    try:
        draft.root.mkdir(parents=True)
        for part in _parts(assignment):
            (draft.root / part).parent.mkdir(parents=True, exist_ok=True)
            if (course.root / part).exists():
                copier = shutil.copytree if (course.root / part).is_dir() else shutil.copy
                copier(course.root / part, draft.root / part)
        with _open(course.root / _GRADEBOOK) as real, _open(draft.root / _BEFORE) as before:
            real.backup(before)
        shutil.copy(draft.root / _BEFORE, draft.root / _GRADEBOOK)
        yield draft
        (course.root / _HOME / "ready").mkdir(exist_ok=True)
        draft.root.rename(course.root / _HOME / "ready" / assignment)
    finally:
        shutil.rmtree(draft.root, ignore_errors=True)
    finish_interrupted(course)


def finish_interrupted(course: "Course") -> None:
    """Put each release that is ready in its place. Every step can be done again."""
    waiting = course.root / _HOME / "ready"
    if not any(waiting.glob("*")):
        return
    from filelock import FileLock  # a browser has neither
    from nbgrader.utils import rmtree

    with FileLock(course.root / _HOME / "lock"):
        for ready in list(waiting.iterdir()):
            if (ready / _GRADEBOOK).exists():
                _enter_changes(ready, course.root / _GRADEBOOK)
                (ready / _GRADEBOOK).unlink()
            for part in _parts(ready.name):
                _replace(course.root / part, ready / part)
            rmtree(str(ready))  # also read-only files, on Windows


def _parts(assignment: str) -> list[Path]:
    return [
        Path("keys", assignment),
        Path("records", assignment, "earlier.json"),
        Path("release", assignment),
        Path("release", f"{assignment}.zip"),
    ]


def _replace(target: Path, new: Path) -> None:
    if new.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_dir():
            old = new.with_name(f".{new.name}.old")
            shutil.rmtree(old, ignore_errors=True)
            shutil.move(target, old)
        shutil.move(new, target)


def _enter_changes(ready: Path, gradebook: Path) -> None:
    """Only the rows that the release changed, so that a mark entered meanwhile is kept."""
    with _open(gradebook) as db:
        db.execute("attach ? as old", [str(ready / _BEFORE)])
        db.execute("attach ? as new", [str(ready / _GRADEBOOK)])
        tables = db.execute("select name from new.sqlite_master where type = 'table'").fetchall()
        with db:
            for (table,) in tables:
                columns = db.execute("select name from pragma_table_info(?) where pk", [table])
                if key := ", ".join(f'"{name}"' for (name,) in columns.fetchall()):
                    db.execute(
                        f'delete from main."{table}" where ({key}) in '
                        f'(select {key} from old."{table}" except select {key} from new."{table}")'
                    )
                    db.execute(
                        f'insert or replace into main."{table}" '
                        f'select * from new."{table}" except select * from old."{table}"'
                    )


@contextlib.contextmanager
def _open(path: Path) -> Iterator["sqlite3.Connection"]:
    import sqlite3  # a browser has none

    try:
        with contextlib.closing(sqlite3.connect(path, timeout=60)) as db:
            yield db
    except sqlite3.Error as error:
        mend = "Check that the disk has room and that no other program holds it, and try again."
        raise FileError(path, f"cannot be used ({error}). {mend}") from error
