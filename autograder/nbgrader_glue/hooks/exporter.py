"""How we step into one of nbgrader's converters: it makes its exporter just before it converts."""

import contextlib
from collections.abc import Iterator
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.converters.base import NbGraderException

from autograder.course import Course, lock
from autograder.operations.turn import changing
from ftlib.errors import FaultTreeError


def course_of(coursedir: Any) -> Course:
    """Give the course that nbgrader works in, with the gradebook that it is set to use."""
    course = Course(coursedir.root)
    course.db_url = coursedir.db_url
    return course


def refusing(message: str) -> type:
    """Make an exporter that stops its converter with this message."""

    class Refusal(NotebookExporter):
        def __init__(self, **options: object) -> None:
            raise NbGraderException(message)

    return Refusal


@contextlib.contextmanager
def with_values(target: object, **values: object) -> Iterator[None]:
    """Set attributes for a while. Unlike nbgrader's `temp_attrs`, undo that after an error too."""
    before = {name: getattr(target, name) for name in values}
    try:
        for name, value in values.items():
            setattr(target, name, value)
        yield
    finally:
        for name, value in before.items():
            setattr(target, name, value)


class CourseExporter(NotebookExporter):
    """Runs its converter as one operation, so under the course's lock."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        converter: Any = self.parent
        self.converter, self._nbgraders_own = converter, converter.convert_notebooks
        converter.convert_notebooks = self._convert_in_turn

    def convert(self) -> None:
        self._nbgraders_own()

    def _convert_in_turn(self) -> None:
        self.converter.convert_notebooks = self._nbgraders_own  # it may be started again
        try:
            self.course = Course(self.converter.coursedir.root)
            hooks = {  # the instructor's own, which may run another command
                name: lock.lent(self.course)(hook)
                for name in ("pre_convert_hook", "post_convert_hook")
                if (hook := getattr(self.converter, name))
            }
            what = f"nbgrader {type(self.converter).__name__.lower()}, or Formgrader's button"
            with changing(self.course, what), with_values(self.converter, **hooks):
                self.convert()
        except FaultTreeError as error:
            self.converter.log.error(str(error))
            raise NbGraderException(str(error)) from None  # Formgrader shows the traceback
