"""Reading and changing one assignment in the gradebook, through nbgrader's objects."""

import contextlib
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from nbgrader import api

from autograder.course import Course
from autograder.course.words import not_released
from autograder.gradebook import file, written

Place = tuple[str, str]  # of a question: a notebook, and a cell in it


@dataclass(frozen=True)
class Student:
    id: str
    first_name: str
    last_name: str
    email: str
    lms_user_id: str = ""


@dataclass(frozen=True)
class Times:
    """Of a graded submission."""

    handed_in: datetime | None
    due: datetime | None  # with its extension
    seconds_late: float


@dataclass(frozen=True)
class ChangedMark:
    """An automatic mark that grading again has changed. None: it is left to a marker."""

    student: str
    question: Place
    before: float | None
    after: float | None

    def __str__(self) -> str:
        before, after = ("no mark" if p is None else f"{p:g}" for p in (self.before, self.after))
        return f"{self.student}, {'/'.join(self.question)}: from {before} to {after}"


@dataclass
class Scores:
    """What grading found in one notebook, by the cells' ids."""

    points: dict[str, float | None] = field(default_factory=dict)  # None: a marker gives them
    in_doubt: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)  # whose answer differs from the last grading
    blank: dict[str, bool] = field(default_factory=dict)  # for each answer

    def write_to(self, notebook: api.SubmittedNotebook) -> None:
        for comment in (comment for comment in notebook.comments if comment.name in self.blank):
            comment.auto_comment = "No response." if self.blank[comment.name] else None
        for grade in (grade for grade in notebook.grades if grade.name in self.points):
            grade.auto_score = self.points[grade.name]
            if grade.manual_score is None:
                grade.needs_manual_grade = grade.auto_score is None or grade.name in self.in_doubt
            elif grade.name in self.changed or grade.manual_score > grade.max_score:
                grade.needs_manual_grade = True


@dataclass
class Marks:
    """Of a graded submission."""

    penalty: float
    flagged: list[str]  # notebooks, as Formgrader flags them
    points: dict[Place, float | None] = field(default_factory=dict)  # None: still to be marked
    manual: dict[Place, float] = field(default_factory=dict)  # a marker's, without extra credit
    comments: dict[Place, str] = field(default_factory=dict)
    unmarked: list[Place] = field(default_factory=list)


def _connect(course: Course) -> api.Gradebook:
    file.put_alembic_on_path()
    return api.Gradebook(course.db_url, course.id)


@contextlib.contextmanager
def opened(course: Course, assignment: str) -> Iterator["Book"]:
    """Open the gradebook, and make it if there is none. To change it, hold the course's lock."""
    with _connect(course) as gradebook:
        yield Book(gradebook, assignment)


@contextlib.contextmanager
def copy_of(course: Course, assignment: str) -> Iterator["Book"]:
    """Open the gradebook as it is now, to read from. What is changed in the copy is thrown away."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = course.stored_in(Path(scratch))
        if course.gradebook.exists():
            file.copy(course.gradebook, copy.gradebook)
        with opened(copy, assignment) as book:
            yield book


@contextlib.contextmanager
def enrolling(course: Course, students: Iterable[Student]) -> Iterator[None]:
    """Add these students, or bring their names up to date, unless the block fails."""
    with _connect(course) as gradebook:
        for student in students:
            columns = {name: value or None for name, value in asdict(student).items()}
            gradebook.db.merge(api.Student(**columns))
        gradebook.db.flush()
        yield
        gradebook.db.commit()


def released_assignments(gradebook: api.Gradebook) -> list[str]:
    return [assignment.name for assignment in gradebook.assignments if assignment.notebooks]


class Book:
    """One assignment. If the gradebook does not know it, it reads as empty."""

    def __init__(self, gradebook: api.Gradebook, assignment: str) -> None:
        self._gradebook, self.assignment = gradebook, assignment

    @cached_property
    def _row(self) -> Any:
        try:
            return self._gradebook.find_assignment(self.assignment)
        except api.MissingEntry:
            return api.Assignment(name=self.assignment)

    @cached_property
    def _submissions(self) -> dict[str, Any]:
        return {submission.student_id: submission for submission in self._row.submissions}

    def _forget_submissions(self) -> None:
        vars(self).pop("_submissions", None)

    def _sql(self) -> file.Connection:
        """For our own table: the same transaction, with all changes so far."""
        self._gradebook.db.flush()
        db: file.Connection = self._gradebook.db.connection().connection.driver_connection
        return db

    def commit(self) -> None:
        self._gradebook.db.commit()
        self._forget_submissions()

    def rollback(self) -> None:
        self._gradebook.db.rollback()
        self._forget_submissions()

    # The assignment

    def require_release(self) -> None:
        if not self._row.notebooks:
            raise not_released(self.assignment)

    def cells(self) -> dict[str, dict[str, tuple[str, str]]]:
        """Give the source and checksum of each cell that has a role, by notebook and by id."""
        return {
            nb.name: {cell.name: (cell.source, cell.checksum) for cell in nb.source_cells}
            for nb in self._row.notebooks
        }

    def questions(self) -> dict[str, set[str]]:
        """Give the ids of the cells that earn points, by notebook."""
        notebooks = self._row.notebooks
        return {nb.name: {c.name for c in nb.grade_cells + nb.task_cells} for nb in notebooks}

    def rubric_of(self, question: Place) -> written.Rubric:
        return written.read_rubric(self._sql(), self.assignment, question)

    # Dates

    @property
    def due(self) -> datetime | None:
        due: datetime | None = self._row.duedate
        return due

    def set_due(self, due: datetime | None) -> None:
        self._row = self._gradebook.update_or_create_assignment(self.assignment, duedate=due)
        self._forget_submissions()

    def times(self) -> dict[str, Times]:
        return {
            student: Times(row.timestamp, row.duedate, row.total_seconds_late)
            if self.due
            else Times(row.timestamp, None, 0)  # nbgrader cannot add an extension to no date
            for student, row in self._submissions.items()
        }

    def set_extensions(self, dates: Mapping[str, datetime | None]) -> None:
        """Give these students' submissions a due date of their own, or with None the usual one."""
        for student, row in self._submissions.items():
            if student in dates:
                row.extension = dates[student] and dates[student] - self._row.duedate

    def forget_times(self, students: Collection[str]) -> None:
        for student, row in self._submissions.items():
            if student in students:
                row.timestamp = None

    def set_penalties(self, penalty: Callable[[str, float, Times], float | None]) -> None:
        """Ask `penalty` for each late notebook's, with the student and the notebook's points."""
        times = self.times()
        for student, row in self._submissions.items():
            for nb in row.notebooks:
                found = times[student].seconds_late and penalty(student, nb.score, times[student])
                nb.late_submission_penalty = min(max(found, 0), nb.score) if found else None

    def penalties(self) -> list[tuple[str, str, float]]:
        """List the student, the notebook and the points of each late penalty."""
        return [
            (student, nb.name, nb.late_submission_penalty)
            for student, row in self._submissions.items()
            for nb in row.notebooks
            if nb.late_submission_penalty
        ]

    # Students

    def students(self) -> list[Student]:
        return [
            Student(row.id, row.first_name or "", row.last_name or "", row.email or "")
            for row in self._gradebook.students
        ]

    def graded_students(self) -> set[str]:
        # Not `_submissions`, which would keep a whole class's marks in memory during grading.
        return {row.student_id for row in self._gradebook.assignment_submissions(self.assignment)}

    def has_manual_marks(self, student: str) -> bool:
        return student in self._submissions and any(
            any(grade.manual_score is not None or grade.extra_credit for grade in nb.grades)
            or any(comment.manual_comment for comment in nb.comments)
            for nb in self._submissions[student].notebooks
        )

    def remove_submission(self, student: str) -> None:
        if student in self._submissions:
            written.upgrade_rubrics(self._sql(), self.assignment)
            self._gradebook.remove_submission(self.assignment, student)
            self._forget_submissions()

    def give_submission(self, old: str, new: str) -> None:
        """File a submission, with its marks and ticks, under a student who has none."""
        written.upgrade_rubrics(self._sql(), self.assignment)
        self._submissions[old].student = self._gradebook.update_or_create_student(new)
        self._gradebook.db.flush()
        self._forget_submissions()

    def remove_student_without_work(self, student: str) -> None:
        if (row := self._gradebook.db.get(api.Student, student)) and not row.submissions:
            self._gradebook.remove_student(student)

    # Marks

    def enter(
        self, student: str, scores: Mapping[str, Scores], handed_in: datetime | None = None
    ) -> list[ChangedMark]:
        """Save the scores of these notebooks. Manual marks stay; so does the time, unless given.

        Returns the marks that were there before, and that count differently now.
        """
        # Kept, and not read again after each commit, which takes a third of the time of saving.
        self._gradebook.db().expire_on_commit = False
        self._gradebook.update_or_create_student(student)
        time = {"timestamp": handed_in} if handed_in else {}
        with self._gradebook.db.no_autoflush:  # or SQLAlchemy warns of nbgrader's half-made rows
            row = self._gradebook.update_or_create_submission(self._row.name, student, **time)
        changed = []
        for nb in (nb for nb in row.notebooks if nb.name in scores):
            before = {grade: grade.auto_score for grade in nb.grades if grade.manual_score is None}
            # nbgrader makes a submission's rows without scores, and fills them in later.
            was_graded = any(grade.auto_score is not None for grade in nb.grades)
            scores[nb.name].write_to(nb)
            changed += [
                ChangedMark(student, (nb.name, grade.name), points, grade.auto_score)
                for grade, points in before.items()
                if was_graded and grade.auto_score != points
            ]
        self.commit()
        return sorted(changed, key=lambda mark: mark.question)

    def ask_for_marks(self, students: Mapping[str, bool]) -> None:
        """Say for each of these whether Formgrader asks for the marks that they still lack."""
        rows = [row for student, row in self._submissions.items() if student in students]
        asked = {nb.id: students[row.student_id] for row in rows for nb in row.notebooks}
        lacking = api.Grade.auto_score.is_(None), api.Grade.manual_score.is_(None)
        for grade, _ in self._rows_with_cell(api.Grade).filter(*lacking):
            grade.needs_manual_grade = asked.get(grade.notebook_id, grade.needs_manual_grade)

    def carry_over(self, source: str, target: str, same: Callable[[str], set[str]]) -> None:
        """Copy a marker's marks, ticks and comments between two students, where `target` has none.

        `same` gives the cells of a notebook for which that may be done.
        """
        written.upgrade_rubrics(self._sql(), self.assignment)
        theirs = {nb.name: nb for nb in self._submissions[source].notebooks}
        for nb in (nb for nb in self._submissions[target].notebooks if nb.name in theirs):
            cells, other = same(nb.name), theirs[nb.name]
            marks = {g.name: g for g in other.grades if g.manual_score is not None}
            for grade in (grade for grade in nb.grades if grade.name in marks):
                mark, place = marks[grade.name], (nb.name, grade.name)
                is_open = grade.manual_score is None and grade.auto_score is None
                if copied := is_open and grade.name in cells:
                    grade.manual_score, grade.extra_credit = mark.manual_score, mark.extra_credit
                    grade.needs_manual_grade = mark.needs_manual_grade
                rubric = self.rubric_of(place)
                if rubric.carry_over(source, target, mark.manual_score if copied else None):
                    written.save_rubric(self._sql(), self.assignment, place, rubric)
            comments = {c.name: c.manual_comment for c in other.comments if c.name in cells}
            for comment in nb.comments:
                if comment.manual_comment is None:
                    comment.manual_comment = comments.get(comment.name)

    def manual_mark(self, student: str, question: Place) -> float | None:
        found = written.answers(self._sql(), self.assignment, question)
        return next((answer.mark for answer in found if answer.student == student), None)

    def marks(self) -> dict[str, Marks]:
        """Read all marks by student, in two queries: one for each cell would take minutes."""
        found: dict[str, Marks] = {}
        notebooks: dict[str, tuple[Marks, str]] = {}
        for student, row in self._submissions.items():
            penalty = sum((nb.late_submission_penalty or 0.0 for nb in row.notebooks), 0.0)
            found[student] = Marks(penalty, [nb.name for nb in row.notebooks if nb.flagged])
            notebooks |= {nb.id: (found[student], nb.name) for nb in row.notebooks}
        for grade, cell in self._rows_with_cell(api.Grade):
            marks, notebook = notebooks[grade.notebook_id]
            has_mark = grade.manual_score is not None or grade.auto_score is not None
            marks.points[notebook, cell] = grade.score if has_mark else None
            if grade.needs_manual_grade:
                marks.unmarked.append((notebook, cell))
            if grade.manual_score is not None:
                marks.manual[notebook, cell] = grade.manual_score
        for comment, cell in self._rows_with_cell(api.Comment):
            if comment.manual_comment:
                marks, notebook = notebooks[comment.notebook_id]
                marks.comments[notebook, cell] = comment.manual_comment
        return found

    def _rows_with_cell(self, table: Any) -> Any:
        return (
            self._gradebook.db.query(table, api.BaseCell.name)
            .join(api.BaseCell, table.cell_id == api.BaseCell.id)
            .join(api.SubmittedNotebook, table.notebook_id == api.SubmittedNotebook.id)
            .filter(api.SubmittedNotebook.notebook_id.in_([nb.id for nb in self._row.notebooks]))
        )
