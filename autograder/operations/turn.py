"""How every command and every operation starts."""

import asyncio
import contextlib
from collections.abc import Iterator
from pathlib import Path

from autograder.authoring.release_draft import finish_interrupted
from autograder.course import Course, lock

_SERVER_SECONDS = 5


def find_course(start: Path | None = None) -> Course:
    """Find the course around a folder, by default the working one, ready to be read or changed."""
    course = Course.find(start)
    finish_interrupted(course)
    return course


@contextlib.contextmanager
def changing(course: Course) -> Iterator[None]:
    """Take a turn at the course, and first finish a release that was cut short."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        turn = lock.turn(course)
    else:  # Formgrader's buttons run in the server's loop: while one waits, no page answers.
        turn = lock.turn(course, _SERVER_SECONDS)
    with turn:
        finish_interrupted(course)
        yield
