"""Calling nbgrader on a course: its configuration, its API, its exchange and its gradebook."""

import contextlib
import logging
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from nbgrader.api import Gradebook
from nbgrader.utils import capture_log, temp_attrs
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from autograder.course import Course
from ftlib.errors import FaultTreeError

if TYPE_CHECKING:
    from nbgrader.apps import NbGraderAPI


def load_config(course: Course) -> Config:
    """The configuration that `nbgrader` sees in the course folder, with the instructor's edits."""
    config = PyFileConfigLoader("nbgrader_config.py", str(course.root)).load_config()
    if "problem" in config.Course:
        raise FaultTreeError(config.Course.problem)
    return config


def nbgrader_api(course: Course) -> "NbGraderAPI":
    """nbgrader's own API on this course, as Formgrader uses it."""
    from nbgrader.apps import NbGraderAPI  # heavy

    api = NbGraderAPI(config=load_config(course))
    api.log_level = "WARN"
    return api


def has_exchange() -> bool:
    return sys.platform != "win32"


def run_exchange(
    course: Course, assignment: str, step: str, what: str, **settings: Any
) -> list[str]:
    """Run a step of whichever exchange the configuration names, and return its warnings."""
    api = nbgrader_api(course)
    log = logging.Logger(step, logging.WARNING)
    with temp_attrs(api.coursedir, assignment_id=assignment):
        action = getattr(api.exchange, step)(
            coursedir=api.coursedir,
            authenticator=api.authenticator,
            parent=api,
            log=log,
            **settings,
        )
        result = capture_log(action)
    require_success(result, what)
    return [line.removeprefix("[WARNING] ") for line in result.get("log", "").splitlines()]


def require_success(result: dict[str, str], what: str) -> None:
    """`what` ends the sentence "nbgrader could not …"."""
    if not result["success"]:
        cause = result["error"].strip().rpartition("\n")[2].partition(": ")[2]
        log = result.get("log", "").replace(f"[ERROR] {cause}", "")
        raise FaultTreeError(f"nbgrader could not {what}: {cause}\n{log}".strip())


@contextlib.contextmanager
def gradebook_copy(course: Course) -> Iterator[Gradebook]:
    """The gradebook as it is now, to read from. What is changed in the copy is thrown away."""
    original = course.root / "gradebook.db"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch, original.name)
        if original.exists():
            with (
                contextlib.closing(sqlite3.connect(original)) as source,
                contextlib.closing(sqlite3.connect(copy)) as target,
            ):
                source.backup(target)
        with Gradebook(f"sqlite:///{copy}", course.id) as gradebook:
            yield gradebook
