"""Making nbgrader work in a course whose path or assignments have brackets in their names.

nbgrader puts paths into glob patterns as they are. It then finds no notebooks, and ignores no file:
answer_key.py would be released.
"""

import glob
import re
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

from autograder.course.folder import SETTINGS_FILE, Course

__all__ = ["mend_nbgrader"]

_GLOBBING = ("utils", "converters.base", "apps.api", "apps.validateapp", "exchange.default.list")


def mend_nbgrader(course: Course) -> None:
    """Any other course leaves nbgrader as it is."""
    names = [str(course.root), *(path.name for path in course.root.glob("source/**/"))]
    if any(glob.escape(name) != name for name in names):
        for module in _GLOBBING:
            vars(import_module(f"nbgrader.{module}"))["glob"] = SimpleNamespace(glob=_glob)


def _glob(pattern: str) -> list[str]:
    """Folders that exist, and the course's assignments, stand for themselves."""
    escaped, folder, assignments = "", "", set[str]()
    for part in re.split(r"([\\/])", pattern):
        folder += part
        escaped += glob.escape(part) if part in assignments or Path(folder).is_dir() else part
        if Path(folder, SETTINGS_FILE).is_file():
            assignments = {path.name for path in Path(folder).glob("source/*")}
    return glob.glob(escaped)  # noqa: PTH207 (nbgrader needs the "." that pathlib drops)
