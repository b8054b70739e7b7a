"""An instructor's course folder: where things are, and the settings in course.toml."""

import copy
import dataclasses
import difflib
import os
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from autograder.course.stored import require_format
from ftlib.errors import FaultTreeError, FileError
from ftlib.files.text import read_text

FORMAT = 1
SETTINGS_FILE = "course.toml"
# nbgrader copies every other file beside a master into the release.
NOT_RELEASED = [".ipynb_checkpoints", "*.pyc", "__pycache__", "feedback", "answer_key.py"]
SECTIONS = ("course", "marks", "grading", "late", "exchange", "hub", "assignments", "total")
_TYPE_WORDS = {bool: "true or false", int: "a whole number", float: "a number", list: "a list"}

Settings = TypeVar("Settings")


@dataclasses.dataclass(frozen=True)
class CourseSettings:
    id: str = "fault-trees"
    title: str = "Fault tree analysis for flood defences"
    timezone: str = "Europe/Amsterdam"


def course_root_of_master(folder: Path) -> Path | None:
    """Find the course or the template with the settings and data for the masters in `folder`."""
    home = folder.parent.parent
    root = {"source": home, "notebooks": home / "course"}.get(folder.parent.name)
    return root if root and (root / SETTINGS_FILE).is_file() else None


class Folders:
    """Where each part of a course lies. With `Path()` as the root, it gives the bare names."""

    def __init__(self, root: str | os.PathLike[str]) -> None:
        self.root = root = Path(root)
        self.settings_file = root / SETTINGS_FILE
        self.nbgrader_config = root / "nbgrader_config.py"
        self.gradebook = root / "gradebook.db"
        self.class_list = root / "roster.json"
        self.data = root / "data"
        self.exports = root / "exports"
        self.reports = root / "reports"
        # These hold a folder for each assignment.
        self.source = root / "source"
        self.release = root / "release"
        self.keys = root / "keys"
        self.records = root / "records"
        self.stamps = root / ".graded"
        self.history = self.records / "history.jsonl"
        # These hold STUDENT/ASSIGNMENT/.
        self.submitted = root / "submitted"
        self.replaced = root / "replaced"
        self.autograded = root / "autograded"
        self.feedback = root / "feedback"
        self.db_url = _sqlite_url(self.gradebook)

    def grading_key(self, assignment: str, notebook: str) -> Path:
        """Give the lesson file that grading uses: the released one plus the hidden inputs."""
        return self.keys / assignment / f"{notebook}.json"

    def marking_guide(self, assignment: str) -> Path:
        return self.keys / assignment / "marking-guide.md"

    def dealt_variants(self, assignment: str) -> Path:
        return self.records / assignment / "variants.json"

    def students_in(self, stage: Path, assignment: str) -> list[str]:
        """List those who have a folder for the assignment in `stage`, such as `self.submitted`."""
        return sorted(home.name for home in stage.glob("[!.]*") if (home / assignment).is_dir())


def _sqlite_url(path: Path) -> str:
    if not {"?", "%"} & set(str(path)):
        return f"sqlite:///{path}"
    from sqlalchemy import URL  # heavy

    return URL.create("sqlite", database=str(path)).render_as_string()


class Course(Folders):
    """An ordinary nbgrader course root, with course.toml and data tables beside it."""

    def __init__(self, root: str | os.PathLike[str]) -> None:
        super().__init__(Path(root).resolve())
        self._settings = self._read_settings()
        self.about = self.section("course", CourseSettings)
        self.id = self.about.id

    def stored_in(self, root: Path) -> "Course":
        """Make a course with the same settings, whose files and gradebook are in another folder."""
        other = copy.copy(self)
        Folders.__init__(other, root)
        return other

    def with_records_in(self, root: Path) -> "Course":
        """Make the same course, but with its class list and records in another folder."""
        other, there = copy.copy(self), Folders(root)
        other.class_list, other.records = there.class_list, there.records
        return other

    @classmethod
    def find(cls, start: Path | None = None) -> "Course":
        """Find the course that `start` (by default the working folder) lies in."""
        start = (start or Path.cwd()).resolve()
        for folder in (start, *start.parents):
            if (folder / SETTINGS_FILE).is_file():
                return cls(folder)
        raise FileError(
            start,
            f"is not in a course folder (no {SETTINGS_FILE} here or above). "
            "Go to your course folder, or make one with `ftcourse init DIR`.",
        )

    def assignments(self) -> list[str]:
        """List the assignments in source/, in the order of their first lesson."""
        masters = sorted(self.source.glob("*/*.ipynb"), key=lambda p: (p.name, p.parent.name))
        return list(dict.fromkeys(path.parent.name for path in masters))

    def masters(self, assignment: str) -> list[Path]:
        """List the assignment's master notebooks; an error if there is no such assignment."""
        known = self.assignments()
        if assignment not in known:
            near = difflib.get_close_matches(assignment.casefold(), known, n=1, cutoff=0.8)
            hint = f"Did you mean {near[0]}? " if near else ""
            raise FaultTreeError(
                f"There is no assignment {assignment!r} in {self.source}. {hint}"
                f"Choose from: {', '.join(known)}."
            )
        return sorted((self.source / assignment).glob("*.ipynb"))

    def table(self, name: str) -> dict[str, Any]:
        """Give a table of course.toml as it is written."""
        return dict(self._settings.get(name, {}))

    def section(self, name: str, shape: type[Settings]) -> Settings:
        """Read a table of course.toml as a dataclass, checked against its defaults' types."""
        defaults = vars(shape())
        given = self.table(name)
        for key, value in given.items():
            self.require_known(key, list(defaults), f"[{name}]")
            wanted = type(defaults[key])
            if type(value) is not wanted and (wanted, type(value)) != (float, int):
                words = _TYPE_WORDS.get(wanted, "text in quotes")
                raise self.setting_error(name, key, f"must be {words}, not {value!r}.")
        return shape(**given)

    def setting_error(self, section: str, key: str, problem: str, entry: str = "") -> FileError:
        """`entry` is the part of the setting's own table that is wrong."""
        path = [*section.split(".", 1), *filter(None, (key, entry))]
        return FileError(self.settings_file, problem, self._place(path, f"[{section}] {key}"))

    def _place(self, path: list[str], name: str) -> str:
        line = _line_of(read_text(self.settings_file), path)
        return ", ".join(filter(None, (f"line {line}" if line else "", name.strip())))

    def require_known(self, key: str, known: list[str], place: str | None) -> None:
        if key not in known:
            near = difflib.get_close_matches(key, known, n=1)
            advice = f"Did you mean {near[0]}?" if near else f"Choose from: {', '.join(known)}."
            section = place.strip("[]").split(".", 1) if place else []
            place = self._place([*section, key], place or "") or None
            raise FileError(self.settings_file, f"there is no setting {key!r}. {advice}", place)

    def _read_settings(self) -> dict[str, Any]:
        try:
            settings = tomllib.loads(read_text(self.settings_file))
        except tomllib.TOMLDecodeError as error:
            problem = (
                f"{error}. Write each setting as name = value, with text in quotes. Write a number "
                'with a point and no unit, as 0.25. A name with a sign needs quotes, as "C+".'
            )
            raise FileError(self.settings_file, problem) from error
        require_format(self.settings_file, settings.pop("format", FORMAT), FORMAT)
        for name, table in settings.items():
            self.require_known(name, list(SECTIONS), None)
            if not isinstance(table, dict):
                problem = f"write {name} as a heading: [{name}]."
                raise FileError(self.settings_file, problem, self._place([name], "") or None)
        return settings


def _line_of(text: str, path: list[str]) -> int:
    """Find where a setting starts, or give 0. tomllib keeps no lines, so it reads ever more."""
    lines, start = text.split("\n"), 1
    for end in range(1, len(lines) + 1):
        try:
            found: Any = tomllib.loads("\n".join(lines[:end]) + "\n")
        except tomllib.TOMLDecodeError:  # in the middle of a value
            continue
        for key in path:
            found = found.get(key) if isinstance(found, dict) else None
        if found is not None:
            return start
        start = end + 1
    return 0
