"""The gradebook as an SQLite file: transactions, copies, and what its errors mean."""

import contextlib
import hashlib
import os
import sqlite3
import sysconfig
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from autograder.course import storage
from autograder.course.folder import Folders
from ftlib.errors import FileError

Connection = sqlite3.Connection
_DAMAGED = "is damaged. Restore it from a backup."
_PROBLEMS = {
    "SQLITE_BUSY": "is in use by another program. Wait until that has finished, and try again.",
    "SQLITE_CANTOPEN": "cannot be opened. Check its permissions, and that the disk is not full.",
    "SQLITE_READONLY": "cannot be written. Check its permissions, and those of its folder.",
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_NOTADB": _DAMAGED,
}
_MARKS = """
    select a.name, a.duedate, sa.student_id, sa.timestamp, sa.extension,
           group_concat(g.cell_id || quote(g.auto_score) || ' ' || quote(g.manual_score) || ' '
                        || quote(g.extra_credit))
    from grade g join submitted_notebook sn on sn.id = g.notebook_id
    join submitted_assignment sa on sa.id = sn.assignment_id
    join assignment a on a.id = sa.assignment_id
    group by sa.id order by sa.id"""


def put_alembic_on_path() -> None:
    """nbgrader runs it for a new gradebook, also when this environment is not activated."""
    scripts, path = sysconfig.get_path("scripts"), os.get_exec_path()
    if path[0] != scripts:  # first, or another environment's alembic would be run
        os.environ["PATH"] = os.pathsep.join([scripts, *path])


def explain(error: BaseException, path: Path | None = None) -> FileError | None:
    """Give the message for a failure of the disk or the gradebook, or None for any other error.

    It quotes nothing of the error: that of a database lists the names that were to be stored.
    """
    if full := storage.explain(error):
        return full
    for cause in storage.causes(error):
        name = "_".join(getattr(cause, "sqlite_errorname", "").split("_")[:2])
        if name in _PROBLEMS:
            return FileError(path or Folders(storage.home()).gradebook, _PROBLEMS[name])
    return None


@contextlib.contextmanager
def transaction(path: Path) -> Iterator[Connection]:
    """Save all changes together at the end, or after an error none. Formgrader waits meanwhile."""
    with _connected(path) as db:
        db.execute("begin immediate")
        yield db
        db.execute("commit")


def copy(source: Path, target: Path) -> None:
    """Copy a gradebook whole, also while another program writes it."""
    with _connected(source) as original, _connected(target) as duplicate:
        original.backup(duplicate)


def enter_changes(before: Path, after: Path, gradebook: Path) -> None:
    """Enter only the rows in which two copies differ, so a mark from Formgrader is kept."""
    with _connected(gradebook) as db:
        db.execute("attach ? as old", [str(before)])
        db.execute("attach ? as new", [str(after)])
        db.execute("begin immediate")
        tables = db.execute("select name from new.sqlite_master where type = 'table'").fetchall()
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
        db.execute("commit")


def mark_digests(path: Path) -> dict[str, str]:
    """Give each assignment that has marks a digest of them and of their times, in one query."""
    digests: dict[str, Any] = defaultdict(hashlib.sha256)
    if path.exists():
        with _connected(path) as db:
            has_marks = db.execute("select 1 from sqlite_master where name = 'grade'").fetchone()
            for row in db.execute(_MARKS) if has_marks else ():
                digests[row[0]].update(repr(row).encode())
    return {assignment: digest.hexdigest() for assignment, digest in digests.items()}


@contextlib.contextmanager
def _connected(path: Path) -> Iterator[Connection]:
    try:
        with contextlib.closing(sqlite3.connect(path, timeout=20, isolation_level=None)) as db:
            yield db
    except sqlite3.Error as error:
        other = FileError(path, f"cannot be used ({error}). Try again.")
        raise explain(error, path) or other from error
