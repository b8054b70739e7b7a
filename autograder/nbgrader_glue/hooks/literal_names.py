"""Making nbgrader work in a course whose path or assignments have brackets in their names.

nbgrader puts paths into glob patterns as they are. It then finds no notebooks, and ignores no file:
answer_key.py would be released.
"""

import glob
import re
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from autograder.course.folder import Course, Folders

_GLOBBING = ("utils", "converters.base", "apps.api", "apps.validateapp", "exchange.default.list")


def mend_nbgrader(course: Course) -> None:
    """Patch nbgrader's file search, if this course has such a name."""
    names = [str(course.root), *(path.name for path in course.source.glob("**/"))]
    if any(glob.escape(name) != name for name in names):
        for module in _GLOBBING:
            vars(import_module(f"nbgrader.{module}"))["glob"] = SimpleNamespace(glob=_glob)


def _glob(pattern: str) -> list[str]:
    """Folders that exist, and the course's assignments, stand for themselves."""
    escaped, folder, assignments = "", "", set[str]()
    for part in re.split(r"([\\/])", pattern):
        folder += part
        escaped += glob.escape(part) if part in assignments or Path(folder).is_dir() else part
        if (course := Folders(folder)).settings_file.is_file():
            assignments = {path.name for path in course.source.glob("*")}
    return glob.glob(escaped)  # noqa: PTH207 (nbgrader needs the "." that pathlib drops)
