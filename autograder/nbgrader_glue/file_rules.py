"""nbgrader's own settings that decide whose files, and which, are released and graded."""

import os
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path, PurePath
from typing import Any

from traitlets import TraitError

from autograder.course.folder import NOT_RELEASED, Course
from autograder.nbgrader_glue.calls import load_config
from ftlib.errors import FileError

_FIXED = (
    "source_directory",
    "release_directory",
    "submitted_directory",
    "autograded_directory",
    "directory_structure",
)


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
            names = Autograde(folders, config=config).exclude_overwriting.get(assignment, [])
        except TraitError as error:
            raise FileError(file, f"{error} Mend that line.") from error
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
