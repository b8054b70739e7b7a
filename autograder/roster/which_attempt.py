"""Telling a resit's notebooks from those of the first attempt, which have the same names."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from autograder.course import Course, attempts, release_options
from autograder.roster import notebook_files, unread


class OtherAttempt:
    """Finds the attempt that work was made for, if that is not this assignment."""

    def __init__(self, course: Course, assignment: str) -> None:
        self._names = attempts.all_of(course, assignment)
        self._own = self._names.index(assignment)
        # With the same tasks, a student may improve their earlier notebook.
        self._needs_new = bool(self._own) and release_options.has_variants(course, assignment)

    def in_files(self, files: Mapping[str, bytes]) -> str:
        return self._among(data for name, data in files.items() if notebook_files.read(name, data))

    def in_folder(self, folder: Path) -> str:
        return self._among(path.read_bytes() for path in unread.notebooks(folder))

    def _among(self, notebooks: Iterator[bytes]) -> str:
        """Without a resit, none of them is read."""
        if len(self._names) == 1:
            return ""
        found = max(map(attempts.earlier_by_notice, notebooks), default=self._own)
        is_other = found > self._own or (found < self._own and self._needs_new)
        return self._names[found] if is_other and found < len(self._names) else ""
