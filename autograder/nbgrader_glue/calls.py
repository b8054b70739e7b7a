"""Calling nbgrader. It is heavy and a browser has none, so each function imports its own part."""

import logging
import os
import sys
from dataclasses import dataclass
from datetime import datetime
from fnmatch import fnmatch
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from traitlets import TraitError
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from autograder.course.attempts import first_attempt
from autograder.course.clock import TIMESTAMP_FILE
from autograder.course.folder import NOT_RELEASED, Course
from autograder.course.notebook import Cell, role
from ftlib.errors import FaultTreeError, FileError

if TYPE_CHECKING:
    from nbgrader.apps import NbGraderAPI

_FIXED = (
    "source_directory",
    "release_directory",
    "submitted_directory",
    "autograded_directory",
    "directory_structure",
)


def load_config(course: Course) -> Config:
    """Load the configuration that `nbgrader` sees in the course, with the instructor's edits."""
    config = PyFileConfigLoader(course.nbgrader_config.name, str(course.root)).load_config()
    if "problem" in config.Course:
        raise FaultTreeError(config.Course.problem)
    return config


def nbgrader_api(course: Course) -> "NbGraderAPI":
    """Make nbgrader's own API on this course, as Formgrader uses it."""
    from nbgrader.apps import NbGraderAPI

    api = NbGraderAPI(config=load_config(course))
    api.log_level = "WARN"
    return api


def has_exchange() -> bool:
    return sys.platform != "win32"


def run_exchange(
    course: Course, assignment: str, step: str, what: str, **settings: Any
) -> list[str]:
    """Run a step of whichever exchange the configuration names, and return its warnings."""
    from nbgrader.utils import capture_log, temp_attrs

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
    """Raise the failure in a result of nbgrader's API, as "nbgrader could not WHAT"."""
    if not result["success"]:
        cause = result["error"].strip().rpartition("\n")[2].partition(": ")[2]
        log = result.get("log", "").replace(f"[ERROR] {cause}", "")
        raise FaultTreeError(f"nbgrader could not {what}: {cause}\n{log}".strip())


def late_penalty_plugin(course: Course) -> Any:
    """Make the plugin that the configuration names: ours, or the instructor's own."""
    from nbgrader.preprocessors import AssignLatePenalties

    step = AssignLatePenalties(config=load_config(course))
    step.init_plugin()
    return step.plugin_inst


def handed_in_at(folder: Path) -> datetime | None:
    """Read the time in a submission's folder as nbgrader does. None if there is none to read."""
    from nbgrader.utils import parse_utc

    try:
        moment: datetime = parse_utc((folder / TIMESTAMP_FILE).read_text("utf-8-sig").strip())
    except (OSError, ValueError, OverflowError):
        return None
    return moment


def remove_folder(folder: Path) -> None:
    """Remove a folder, also on Windows, where the files that nbgrader made read-only resist."""
    from nbgrader.utils import rmtree

    rmtree(str(folder))


def is_untouched(cell: Cell) -> bool:
    """Tell whether an answer cell is still as it was released."""
    from nbformat import from_dict
    from nbgrader.utils import compute_checksum

    return bool(compute_checksum(from_dict(cell)) == role(cell).get("checksum"))


def points_of(cell: Cell) -> float | None:
    """Give the points of a cell that has run, by nbgrader's rules. None if a marker gives them."""
    from nbformat import from_dict
    from nbgrader.utils import determine_grade

    return determine_grade(from_dict(cell))[0] if role(cell).get("grade") else None


def upgraded_metadata(cell: Cell) -> dict[str, Any]:
    """Give a cell's metadata with its role in today's form, as `nbgrader update` would."""
    from nbformat import from_dict
    from nbgrader.nbgraderformat import MetadataValidator

    return dict(MetadataValidator().upgrade_cell_metadata(from_dict(cell)).metadata)


def with_autotests(cells: list[Cell], templates: str) -> list[str]:
    """Run the cells in a kernel, and give each one's source with its AUTOTEST lines written out."""
    from nbformat import from_dict
    from nbgrader.preprocessors import InstantiateTests

    nb = from_dict({"cells": cells, "metadata": {"kernelspec": {"name": "python3"}}})
    step = InstantiateTests(autotest_filename=templates, log=logging.Logger(__name__))
    try:
        step.preprocess(nb, {"metadata": {"path": "."}})
    except Exception:
        if step.kc:
            step.kc.shutdown()
        raise
    return [cell.source for cell in nb.cells]


@dataclass(frozen=True)
class FileRules:
    ignored: tuple[str, ...] = tuple(NOT_RELEASED)  # CourseDirectory.ignore
    editable: tuple[str, ...] = ()  # Autograde.exclude_overwriting: the student's own file counts
    excluded_students: tuple[str, ...] = ()  # CourseDirectory.student_id_exclude

    @classmethod
    def of(cls, course: Course, assignment: str, config: Any = None) -> "FileRules":
        """Read them from nbgrader's `config`, by default the course's own."""
        from nbgrader.converters import Autograde  # heavy
        from nbgrader.coursedir import CourseDirectory

        config, file = config or load_config(course), course.nbgrader_config
        try:
            folders = CourseDirectory(config=config)
            editable = Autograde(folders, config=config).exclude_overwriting
            names = editable.get(assignment, editable.get(first_attempt(course, assignment), []))
        except TraitError as error:
            raise FileError(file, f"{error} Correct that line.") from error
        for setting in _FIXED:
            if getattr(folders, setting) != folders.trait_defaults(setting):
                problem = "cannot be changed: the course needs its usual folders. Remove that line."
                raise FileError(file, problem, f"c.CourseDirectory.{setting}")
        if isinstance(names, str) or not all(isinstance(name, str | PurePath) for name in names):
            problem = f'give {assignment} a list of file names, such as ["helper.py"].'
            raise FileError(file, problem, "c.Autograde.exclude_overwriting")
        return cls(
            tuple(dict.fromkeys([*NOT_RELEASED, *folders.ignore])),
            tuple(Path(str(name).replace("\\", "/")).as_posix() for name in names),
            tuple(filter(None, folders.student_id_exclude.split(","))),
        )

    def ignores(self, name: str) -> bool:
        """Tell whether a file is left out, by its path within the assignment."""
        return any(fnmatch(part, rule) for part in name.split("/") for rule in self.ignored)

    def beside_masters(self, folder: Path) -> dict[str, Path]:
        """List the files that are released with the masters in `folder`, by their path in it."""
        walk = os.walk(folder, followlinks=True)
        paths = [Path(parent, name) for parent, _, names in walk for name in names]
        found = {path.relative_to(folder).as_posix(): path for path in sorted(paths)}
        return {
            name: path
            for name, path in found.items()
            if path.is_file() and path.suffix != ".ipynb" and not self.ignores(name)
        }
