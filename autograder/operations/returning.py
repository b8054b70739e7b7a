"""Sending marks out: as feedback to the students, and as a table."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from autograder.course import Course, lock, storage
from autograder.course.words import quoted
from autograder.lms import export as tables
from autograder.lms import feedback_files
from autograder.nbgrader_glue import calls
from autograder.operations.marking import prepare_marking
from autograder.operations.turn import changing
from autograder.results import mark_sheet
from autograder.results.mark_sheet import Result, Sheet
from ftlib.errors import FaultTreeError, FilePath


@dataclass(frozen=True)
class Exported:
    sheet: Sheet
    file: Path
    remarks: list[str] = field(default_factory=list)  # on what the file lacks
    students: int = 0  # how many have a row


@dataclass(frozen=True)
class FeedbackGiven:
    sheet: Sheet
    archive: Path | None  # for an LMS, if work came from one
    warnings: list[str] | None  # of the exchange; None if nothing went through it


def export(
    course: Course,
    assignment: str,
    layout: str = "plain",
    to: FilePath | None = None,
    provisional: bool = False,
) -> Exported:
    """Write the marks as a table, by default in exports/. `layout` is "plain" or an LMS's name."""
    course.masters(assignment)
    layout = tables.layout_named(layout)
    name = f"{assignment}.csv" if layout == "plain" else f"{assignment}-{layout}.csv"
    file = storage.output_file(course, Path(to) if to else None, course.exports / name)
    with changing(course, "ftcourse export"):
        sheet = _up_to_date(course, assignment)
        if not sheet.results:
            advice = "Read the class list with `ftcourse roster FILE`, or run `ftcourse collect`."
            raise FaultTreeError(f"There are no students yet. {advice}")
        file.parent.mkdir(exist_ok=True)
        students, remarks = tables.write([sheet], layout, file, provisional)
    return Exported(sheet, file, remarks, students)


def give_feedback(
    course: Course, assignment: str, page: Callable[[Sheet, Result], str], hold: bool = False
) -> FeedbackGiven:
    """Write each team's `page` in feedback/, and unless you `hold` it, put it in the exchange."""
    with changing(course, "ftcourse feedback"):
        sheet = _up_to_date(course, assignment)
        graded = [result for result in sheet.everyone if result.graded]
        if not graded:
            advice = f"Run `ftcourse grade {quoted(assignment)}`."
            raise FaultTreeError(f"No submission of {assignment} is graded yet. {advice}")
        with lock.let_go(course):
            for result in graded:
                feedback_files.save(sheet, result, page(sheet, result))
            archive, warnings = feedback_files.write_zip(sheet), None
        if not hold and calls.has_exchange():
            what = "return the feedback"
            warnings = calls.run_exchange(course, assignment, "ReleaseFeedback", what)
    return FeedbackGiven(sheet, archive, warnings)


def _up_to_date(course: Course, assignment: str) -> Sheet:
    prepare_marking(course, assignment)  # the gradebook must agree with what goes out
    return mark_sheet.read(course, assignment)
