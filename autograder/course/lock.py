"""The one lock on all that a mark depends on: the gradebook, class list, records and notebooks.

Operations take turns, and each holds the lock during its turn. A marker's save and a reading of the
marks are short, so they need no turn, only the lock. A long operation lets go of the lock while it
only calculates. It keeps its turn, so no other operation changes what it has planned on.

These are the system's file locks, so a process that is killed leaves none behind.
"""

import contextlib
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from autograder.course.folder import Folders
from ftlib.errors import FaultTreeError

_LOCK, _TURN, _NEXT = ".course.lock", ".turn.lock", ".next.lock"
_LENT = "FTCOURSE_TURN"
_BUSY = "Another command is working on this course."
_QUIET_SECONDS = 1  # a shorter wait needs no word
_FOR_EVER = -1


@contextlib.contextmanager
def turn(course: Folders, seconds: float = _FOR_EVER) -> Iterator[None]:
    """Wait until no other operation runs, and hold the lock. Refuse after so many `seconds`."""
    own = contextlib.nullcontext() if has_turn(course) else _holding(course.root / _TURN, seconds)
    with own, held(course, seconds):
        yield


def has_turn(course: Folders) -> bool:
    """Tell whether this runs inside an operation: in its thread, or in a command it started."""
    lender, _, root = os.environ.get(_LENT, "").partition(" ")
    is_lent = root == str(course.root) and lender != str(os.getpid())
    return is_lent or bool(_file(course.root / _TURN).is_locked)


def held(course: Folders, seconds: float = _FOR_EVER) -> contextlib.AbstractContextManager[None]:
    """Hold the lock for a short step. Refuse if it is not free within so many `seconds`."""
    return _holding(course.root / _LOCK, seconds)


@contextlib.contextmanager
def let_go(course: Folders) -> Iterator[None]:
    """Let markers and readers in, during a part of a turn that changes nothing of theirs."""
    _file(course.root / _LOCK).release()
    try:
        yield
    finally:
        _take(course.root / _LOCK, _FOR_EVER)


@contextlib.contextmanager
def lent(course: Folders) -> Iterator[None]:
    """Let the commands that this process starts, and waits for, work in its turn."""
    before, os.environ[_LENT] = os.environ.get(_LENT, ""), f"{os.getpid()} {course.root}"
    try:
        with let_go(course):
            yield
    finally:
        os.environ[_LENT] = before


def _file(path: Path) -> Any:
    return _made_once(path, os.getpid())  # a fork cannot use its parent's


@cache
def _made_once(path: Path, process: int) -> Any:
    """Making one takes longer than taking it. Each thread holds it for itself."""
    from filelock import FileLock  # a browser has none

    # On a hub, root and the course's account both take it.
    return FileLock(path, mode=0o666, thread_local=True)


@contextlib.contextmanager
def _holding(path: Path, seconds: float) -> Iterator[None]:
    if _file(path).is_locked:  # one operation may call another, through nbgrader
        yield
        return
    _take(path, seconds)
    try:
        yield
    finally:
        _file(path).release()


def _take(path: Path, seconds: float) -> None:
    if not os.access(path.parent, os.W_OK):  # an archived course must stay readable
        return
    # Whoever waits for the lock is next. Or a busy grading run would always take it back at once.
    waits_in_line = path.name == _LOCK
    with _holding(path.with_name(_NEXT), seconds) if waits_in_line else contextlib.nullcontext():
        with contextlib.suppress(TimeoutError):
            _file(path).acquire(_QUIET_SECONDS, 0.01)
            return
        print(f"{_BUSY} Waiting for it to finish.", file=sys.stderr, flush=True)
        try:
            _file(path).acquire(seconds, 0.01)
        except TimeoutError:
            advice = "Nothing was changed; try again later."
            raise FaultTreeError(f"{_BUSY} {advice}") from None
