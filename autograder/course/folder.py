"""An instructor's course folder: where things are, and the settings in course.toml."""

import contextlib
import copy
import dataclasses
import difflib
import os
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from autograder.course.release_draft import finish_interrupted
from autograder.course.stored import require_format
from ftlib.errors import FaultTreeError, FileError
from ftlib.files.text import read_text

FORMAT = 1
SETTINGS_FILE = "course.toml"
# nbgrader copies every other file beside a master into the release.
NOT_RELEASED = [".ipynb_checkpoints", "*.pyc", "__pycache__", "feedback", "answer_key.py"]
_SECTIONS = ("course", "marks", "grading", "late", "exchange", "hub")
_TYPE_WORDS = {bool: "true or false", int: "a whole number", float: "a number", list: "a list"}

Settings = TypeVar("Settings")


@dataclasses.dataclass(frozen=True)
class CourseSettings:
    id: str = "fault-trees"
    title: str = "Fault tree analysis for flood defences"
    timezone: str = "Europe/Amsterdam"


def course_root_of_master(folder: Path) -> Path | None:
    """Where the settings and data are, if `folder` holds masters: a course, or the template."""
    home = folder.parent.parent
    root = {"source": home, "notebooks": home / "course"}.get(folder.parent.name)
    return root if root and (root / SETTINGS_FILE).is_file() else None


def _gradebook_url(root: Path) -> str:
    path = root / "gradebook.db"
    if not {"?", "%"} & set(str(path)):
        return f"sqlite:///{path}"
    from sqlalchemy import URL  # heavy

    return URL.create("sqlite", database=str(path)).render_as_string()


class Course:
    """An ordinary nbgrader course root, with course.toml and data tables beside it."""

    def __init__(self, root: str | os.PathLike[str]) -> None:
        self.root = Path(root).resolve()
        self.settings_file = self.root / SETTINGS_FILE
        self._settings = self._read_settings()
        self.about = self.section("course", CourseSettings)
        self.id = self.about.id
        self.db_url = _gradebook_url(self.root)

    def stored_in(self, root: Path) -> "Course":
        """A course with the same settings, whose files and gradebook are in another folder."""
        other = copy.copy(self)
        other.root, other.db_url = root, _gradebook_url(root)
        return other

    @classmethod
    def find(cls, start: Path | None = None) -> "Course":
        """The course that `start` (by default the working folder) lies in."""
        start = (start or Path.cwd()).resolve()
        for folder in (start, *start.parents):
            if (folder / SETTINGS_FILE).is_file():
                course = cls(folder)
                finish_interrupted(course)
                return course
        raise FileError(
            start,
            f"is not in a course folder (no {SETTINGS_FILE} here or above). "
            "Go to your course folder, or make one with `ftcourse init DIR`.",
        )

    def assignments(self) -> list[str]:
        """The assignments in source/, in the order of their first lesson."""
        masters = sorted(self.root.glob("source/*/*.ipynb"), key=lambda path: path.name)
        return list(dict.fromkeys(path.parent.name for path in masters))

    def masters(self, assignment: str) -> list[Path]:
        """The assignment's master notebooks; an error if there is no such assignment."""
        known = self.assignments()
        if assignment not in known:
            raise FaultTreeError(
                f"There is no assignment {assignment!r} in {self.root / 'source'}. "
                f"Choose from: {', '.join(known)}."
            )
        return sorted((self.root / "source" / assignment).glob("*.ipynb"))

    def students_in(self, stage: str, assignment: str) -> list[str]:
        """Those who have a folder for the assignment in submitted/, autograded/ or feedback/."""
        homes = (self.root / stage).glob("[!.]*")
        return sorted(home.name for home in homes if (home / assignment).is_dir())

    @contextlib.contextmanager
    def assignment_lock(self, assignment: str, say: Callable[[str], None]) -> Iterator[None]:
        """One run at a time grades or releases an assignment."""
        from filelock import FileLock, Timeout  # a browser has none

        lock = FileLock(self.root / ".graded" / f"{assignment}.lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            say(f"Another run is grading or releasing {assignment}. Waiting for it to finish.")
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def grading_key(self, assignment: str, notebook: str) -> Path:
        """The lesson file that grading uses: the released one plus the hidden inputs."""
        return self.root / "keys" / assignment / f"{notebook}.json"

    def section(self, name: str, shape: type[Settings]) -> Settings:
        """A table of course.toml as a dataclass, checked against the types of its defaults."""
        defaults = vars(shape())
        given = self._settings.get(name, {})
        for key, value in given.items():
            self._require_known(key, list(defaults), f"[{name}]")
            wanted = type(defaults[key])
            if type(value) is not wanted and (wanted, type(value)) != (float, int):
                words = _TYPE_WORDS.get(wanted, "text in quotes")
                raise self.setting_error(name, key, f"must be {words}, not {value!r}.")
        return shape(**given)

    def setting_error(self, section: str, key: str, problem: str) -> FileError:
        return FileError(self.settings_file, problem, f"[{section}] {key}")

    def _require_known(self, key: str, known: list[str], place: str | None) -> None:
        if key not in known:
            near = difflib.get_close_matches(key, known, n=1)
            mend = f"Did you mean {near[0]}?" if near else f"Choose from: {', '.join(known)}."
            raise FileError(self.settings_file, f"there is no setting {key!r}. {mend}", place)

    def _read_settings(self) -> dict[str, Any]:
        try:
            settings = tomllib.loads(read_text(self.settings_file))
        except tomllib.TOMLDecodeError as error:
            problem = f"{error}. Write each setting as name = value, with text in quotes."
            raise FileError(self.settings_file, problem) from error
        require_format(self.settings_file, settings.pop("format", FORMAT), FORMAT)
        for name, table in settings.items():
            self._require_known(name, list(_SECTIONS), None)
            if not isinstance(table, dict):
                raise FileError(self.settings_file, f"write {name} as a heading: [{name}].")
        return settings
