"""How every command and every operation starts."""

import asyncio
import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from autograder.authoring.release_draft import finish_interrupted
from autograder.course import Course, lock
from autograder.course.history_file import Moved
from autograder.course.words import clean
from autograder.operations.watching import watched
from ftlib.errors import FilePath

_SERVER_SECONDS = 5


def find_course(start: FilePath | None = None) -> Course:
    """Find the course around a folder, by default the working one, ready to be read or changed."""
    course = Course.find(Path(start or "."))
    finish_interrupted(course)
    return course


def as_list(names: Iterable[str]) -> list[str]:
    """Take one name as a list of one, and not as its letters."""
    return [names] if isinstance(names, str) else list(names)


@contextlib.contextmanager
def changing(course: Course, what: str = "ftcourse", why: str = "") -> Iterator[list[Moved]]:
    """Take a turn at the course, and first finish a release that was cut short.

    The history gets each mark that changes, with `what` was run and the instructor's `why`.
    Afterwards, the list that it yields has those marks.
    """
    reason = f"{what}: {' '.join(clean(why).split())}" if why.strip() else what
    is_nested, no_marks = lock.has_turn(course), list[Moved]()
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        turn = lock.turn(course)
    else:  # Formgrader's buttons run in the server's loop: while one waits, no page answers.
        turn = lock.turn(course, _SERVER_SECONDS)
    with turn:
        finish_interrupted(course)
        with contextlib.nullcontext(no_marks) if is_nested else watched(course, reason) as moved:
            yield moved
