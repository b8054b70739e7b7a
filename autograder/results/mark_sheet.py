"""An assignment's marks by team: the one source of feedback, export, report and status."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime

from nbgrader.api import BaseCell, Comment, Grade, Gradebook, SubmittedNotebook

from autograder.course import Course
from autograder.course.nbgrader_calls import gradebook_copy
from autograder.course.words import counted
from autograder.grading import late_penalties, rubric
from autograder.grading.batch import pending
from autograder.results import questions
from autograder.results.open_marks import NOT_READABLE, Doubt, Doubts
from autograder.results.questions import Lesson, Question
from autograder.roster.teams import Team
from autograder.runner.graded_notebook import Work, read_work

Key = tuple[str, str]  # a notebook and a cell in it


@dataclass
class Result:
    team: Team
    graded: bool = False
    outdated: bool = False  # the submission or the key has changed since it was graded
    points: dict[Key, float | None] = field(default_factory=dict)  # None: still to be marked
    by_marker: set[Key] = field(default_factory=set)
    comments: dict[Key, str] = field(default_factory=dict)
    unmarked: list[Key] = field(default_factory=list)  # no mark, or one for an earlier answer
    flagged: list[str] = field(default_factory=list)  # notebooks, as Formgrader flags them
    timestamp: datetime | None = None
    seconds_late: float = 0.0
    penalty: float = 0.0
    manual: dict[Key, float] = field(
        default_factory=dict
    )  # a marker's points, without extra credit
    # Of an answer that was marked by its rubric: each item's words, points, and whether it was met.
    items: dict[Key, list[tuple[str, float, bool]]] = field(default_factory=dict)
    doubt: Doubt | None = None  # about work that was not matched or not read

    @property
    def earned(self) -> float:
        return round(sum(points or 0.0 for points in self.points.values()), 4)

    @property
    def score(self) -> float:
        return max(0.0, round(self.earned - self.penalty, 4))

    @property
    def final(self) -> bool:
        return self.graded and not self.outdated and not self.unmarked and not self.doubt

    @property
    def has_score(self) -> bool:
        """Whether `score` says anything. A 0 does not, while the work has not been looked at."""
        if self.doubt:
            return self.graded and (self.earned > 0 or self.doubt.status == NOT_READABLE)
        return self.graded or not self.team.counts

    @property
    def is_missing(self) -> bool:
        """Whether it is certain that the team has handed in nothing."""
        return not (self.team.counts or self.doubt)

    @property
    def status(self) -> str:
        if self.doubt:
            return self.doubt.status
        if not self.team.counts:
            return "no submission"
        if not self.graded:
            return "not graded yet"
        if self.outdated:
            return "changed since grading"
        return f"{counted(len(self.unmarked), 'answer')} not marked" if self.unmarked else "marked"

    @property
    def digest(self) -> str:
        """Changes when the feedback would."""
        members = [member.id for member in self.team.members]
        marks = sorted(self.points.items()), sorted(self.comments.items()), sorted(self.unmarked)
        facts = members, self.team.counts, self.timestamp, self.penalty, marks
        items = repr(sorted(self.items.items())) if self.items else ""
        doubt = self.doubt.status if self.doubt else ""
        return hashlib.sha256(f"{facts!r}{items}{doubt}".encode()).hexdigest()[:16]


@dataclass
class Sheet:
    course: Course
    assignment: str
    due: datetime | None
    lessons: list[Lesson]
    everyone: list[Result]  # with the instructors' own trial submissions

    @property
    def results(self) -> list[Result]:
        return [result for result in self.everyone if not result.team.is_staff]

    @property
    def questions(self) -> list[Question]:
        return [question for lesson in self.lessons for question in lesson.questions]

    @property
    def max_score(self) -> float:
        return sum(question.points for question in self.questions)

    @property
    def tests_to_mark(self) -> int:
        """How many test cells wait for a marker. Only Formgrader shows those."""
        tests = {question.key for question in self.questions if not question.by_hand}
        return sum(key in tests for result in self.results for key in result.unmarked)

    def work(self, result: Result) -> dict[str, Work]:
        student = result.team.counts or ""
        return {
            lesson.name: read_work(self.course, self.assignment, student, lesson.name)
            for lesson in self.lessons
        }


def read(course: Course, assignment: str) -> Sheet:
    """The marks as they stand, with groups, extensions and penalties worked in. Writes nothing."""
    lessons = questions.lessons(course, assignment)
    waiting = set(pending(course, assignment))
    with gradebook_copy(course) as gradebook:
        everyone = late_penalties.settle_in(gradebook, course, assignment)
        doubts = Doubts(course, assignment, everyone)
        results = [Result(team, doubt=doubts.of(team)) for team in everyone]
        counting = {result.team.counts: result for result in results}
        found = gradebook.find_assignment(assignment)
        notebooks: dict[str, tuple[Result, str]] = {}
        for submission in found.submissions:
            if result := counting.get(submission.student_id):
                # nbgrader enters a submission before it runs it; a stopped run leaves no copy.
                result.graded = (
                    course.root / "autograded" / submission.student_id / assignment
                ).is_dir()
                result.outdated = result.graded and submission.student_id in waiting
                result.timestamp = submission.timestamp
                result.seconds_late = submission.total_seconds_late
                for notebook in submission.notebooks if result.graded else []:
                    notebooks[notebook.id] = result, notebook.name
                    result.penalty += notebook.late_submission_penalty or 0.0
                    if notebook.flagged:
                        result.flagged.append(notebook.name)
        _add_marks(gradebook, [notebook.id for notebook in found.notebooks], notebooks)
        sheet = Sheet(course, assignment, found.duedate, lessons, results)
        _add_rubric_items(gradebook, sheet)
        return sheet


def _add_marks(
    gradebook: Gradebook, ids: list[str], notebooks: dict[str, tuple[Result, str]]
) -> None:
    """Two queries for the whole class: one for each cell would take minutes."""
    for kind in (Grade, Comment):
        rows = (
            gradebook.db.query(kind, BaseCell.name)
            .join(BaseCell, kind.cell_id == BaseCell.id)
            .join(SubmittedNotebook, kind.notebook_id == SubmittedNotebook.id)
            .filter(SubmittedNotebook.notebook_id.in_(ids))
        )
        for row, cell in rows:
            if row.notebook_id not in notebooks:
                continue
            result, notebook = notebooks[row.notebook_id]
            key = notebook, cell
            if kind is Comment:
                result.comments |= {key: row.manual_comment} if row.manual_comment else {}
                continue
            has_mark = row.manual_score is not None or row.auto_score is not None
            result.points[key] = row.score if has_mark else None
            if row.needs_manual_grade:
                result.unmarked.append(key)
            if row.manual_score is not None:
                result.by_marker.add(key)
                result.manual[key] = row.manual_score


def _add_rubric_items(gradebook: Gradebook, sheet: Sheet) -> None:
    db = gradebook.db.connection().connection.driver_connection
    for key in (question.key for question in sheet.questions if question.by_hand):
        found = rubric.read(db, sheet.assignment, key)
        for result in sheet.everyone:
            students = [result.team.counts or "", *result.team.handed_in]
            ticks = found.behind(result.manual.get(key), students)
            if ticks and key not in result.unmarked:
                result.items[key] = found.outcomes(ticks)
