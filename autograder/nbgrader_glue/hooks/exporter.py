"""How we step into one of nbgrader's converters: it makes its exporter just before it converts."""

from typing import Any

from nbconvert.exporters import NotebookExporter
from nbgrader.converters.base import NbGraderException

from autograder.course import Course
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
            with changing(self.course):
                self.convert()
        except FaultTreeError as error:
            self.converter.log.error(str(error))
            raise NbGraderException(str(error)) from error
