"""Thin forwards to the operations, the gradebook and the pages, as earlier releases had them."""

import contextlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from sqlalchemy.orm import object_session

from autograder.authoring.build import Build
from autograder.commands.release import lines
from autograder.course import Course
from autograder.course.folder import Folders
from autograder.exchange import parcel
from autograder.gradebook import book
from autograder.grading import adjustments
from autograder.grading.batch import waiting
from autograder.grading.gradebook_entry import Stamp, scores_in
from autograder.lms import feedback_files, times
from autograder.lms.archive import Entry, Upload
from autograder.operations.enrolling import replace_list
from autograder.operations.releasing import hand_out
from autograder.pages.feedback import page
from autograder.pages.shown_answers import Answer, of_cell
from autograder.roster.teams import Team, everyone
from autograder.runner.graded_notebook import Work
from autograder.runner.skeleton import Skeleton, skeletons_of

CLASS_LIST = Folders("").class_list.name
SETTLED = False  # `LatePenalty` now sees for itself whether nbgrader calls it
total = property(lambda expected: sum(expected.points.values()))


def _book_of(assignment: Any) -> book.Book:
    """For those that were given one of nbgrader's rows, and not its gradebook."""
    db = object_session(assignment)
    return book.Book(SimpleNamespace(db=db, find_assignment=lambda _: assignment), assignment.name)


@contextlib.contextmanager
def gradebook_copy(course: Course) -> Iterator[Any]:
    with book.copy_of(course, "") as copy:
        yield copy._gradebook


def released(gradebook: Any, assignment: str) -> Any:
    book.Book(gradebook, assignment).require_release()
    return gradebook.find_assignment(assignment)


def teams(course: Course, gradebook: Any, assignment: Any) -> list[Team]:
    return everyone(course, book.Book(gradebook, assignment.name))


def save_class_list(course: Course, people: Sequence[Any], *, regroup: bool = False) -> list[str]:
    return replace_list(course, people, None if regroup else ()).earlier_groups


def read_skeletons(course: Course, assignment: str, gradebook: Any) -> list[Skeleton]:
    return skeletons_of(course, book.Book(gradebook, assignment))


def unpack(entries: dict[str, Entry]) -> tuple[dict[str, bytes], list[str]]:
    upload = Upload.of(entries)
    return upload.files, [*upload.unread, *upload.notes]


def read_times(course: Course, assignment: str, path: Path) -> dict[str, datetime]:
    return times.read(course, assignment, path)[0]


def digest(content: bytes) -> str:
    return parcel.digest(content)


def answer(work: Work, name: str, with_outputs: bool) -> Answer:
    return of_cell(work, work.cells.get(name, {}), with_outputs)


def pending(course: Course, assignment: str) -> list[str]:
    with book.copy_of(course, assignment) as copy:
        return waiting(course, copy)


def enter_marks(entry: Any, nb: dict[str, Any], stamp: Stamp) -> None:
    scores_in(entry.name, nb, stamp).write_to(entry)


def settle_in(gradebook: Any, course: Course, assignment: str) -> list[Team]:
    return adjustments.adjust(course, book.Book(gradebook, assignment))


def settle_groups(course: Course, assignment: Any, everyone: list[Team]) -> None:
    adjustments.mark_groups_once(course, _book_of(assignment), everyone)


def extend(course: Course, assignment: Any, team: Team, due: datetime | None) -> None:
    adjustments.extend_for(course, _book_of(assignment), team, due)


def release(course: Course, assignment: str, builds: Sequence[Build]) -> Iterator[str]:
    warnings: list[str] = []
    done = hand_out(course, assignment, builds, warnings.append)
    yield from (*warnings, *lines(done))


def write_feedback(sheet: Any, result: Any) -> str:
    feedback_files.save(sheet, result, content := page(sheet, result))
    return content


def is_definite(result: Any) -> bool:
    return bool(result.is_definite)
