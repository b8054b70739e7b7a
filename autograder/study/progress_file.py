"""The latest outcome of each check. One file a lesson, so that open notebooks do not collide."""

import contextlib
from pathlib import Path

from autograder.course import stored
from ftlib.errors import FileError

FORMAT = 1
FOLDER = ".progress"  # its presence also marks a learner's folder


def outcomes(study: Path, lesson: str) -> dict[str, str]:
    found = stored.load_or_start_again(study / FOLDER / f"{lesson}.json", FORMAT).get("outcomes")
    return found if isinstance(found, dict) else {}


def record(study: Path, lesson: str, name: str, outcome: str) -> None:
    content = {"outcomes": outcomes(study, lesson) | {name: outcome}}
    # Feedback matters more than progress: a lesson moved out of its folder still gets checked.
    with contextlib.suppress(FileError):
        stored.save(study / FOLDER / f"{lesson}.json", content, FORMAT)
