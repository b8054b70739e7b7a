"""An assignment's marks by team: the one source of feedback, export, report and status."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import datetime

from autograder.course import Course, clock, lock
from autograder.course.words import counted
from autograder.gradebook import book
from autograder.gradebook.book import Place
from autograder.gradebook.written import Rubric, Ticks
from autograder.grading import adjustments, marking_guide
from autograder.grading.batch import waiting
from autograder.results import questions
from autograder.results.open_marks import NOT_READABLE, Doubt, Doubts
from autograder.results.questions import Lesson, Question
from autograder.roster import teams
from autograder.roster.teams import Team
from autograder.runner.graded_notebook import Work, read_work


@dataclass
class Result:
    team: Team
    graded: bool = False
    outdated: bool = False  # the submission or the key has changed since it was graded
    points: dict[Place, float | None] = field(default_factory=dict)  # None: still to be marked
    by_marker: set[Place] = field(default_factory=set)
    comments: dict[Place, str] = field(default_factory=dict)
    unmarked: list[Place] = field(default_factory=list)  # no mark, or one for an earlier answer
    flagged: list[str] = field(default_factory=list)  # notebooks, as Formgrader flags them
    timestamp: datetime | None = None
    seconds_late: float = 0.0
    penalty: float = 0.0
    manual: dict[Place, float] = field(default_factory=dict)  # a marker's, without extra credit
    # Of an answer that was marked by its rubric: each item's words, points, and whether it was met.
    items: dict[Place, list[tuple[str, float, bool]]] = field(default_factory=dict)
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
    def is_definite(self) -> bool:
        """Whether the mark is final. Handing in nothing is a zero once the due date has passed."""
        due = self.team.due
        return self.final or (self.is_missing and not (due and due > clock.now()))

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

    def beyond_items(self, place: Place) -> float:
        """What a question's points differ by from the sum of the items that were met."""
        if not self.items.get(place):
            return 0.0
        met = sum(points for _, points, is_met in self.items[place] if is_met)
        return round((self.points[place] or 0.0) - met, 2)

    @property
    def digest(self) -> str:
        """Changes when the feedback would."""
        members = [member.id for member in self.team.members]
        marks = sorted(self.points.items()), sorted(self.comments.items()), sorted(self.unmarked)
        facts = members, self.team.counts, self.timestamp, self.penalty, marks
        items = repr(sorted(self.items.items())) if self.items else ""
        items += "".join(f"{rest:+}" for rest in map(self.beyond_items, sorted(self.items)) if rest)
        doubt = self.doubt.status if self.doubt else ""
        doubt += "not named" * self.team.is_not_named
        return hashlib.sha256(f"{facts!r}{items}{doubt}".encode()).hexdigest()[:16]


@dataclass
class Sheet:
    course: Course
    assignment: str
    due: datetime | None
    lessons: list[Lesson]
    everyone: list[Result]  # also those that get no mark, such as an instructor's own trial
    rubrics: dict[Place, Rubric] = field(default_factory=dict)

    @property
    def results(self) -> list[Result]:
        return [result for result in self.everyone if result.team.gets_mark]

    @property
    def not_named(self) -> list[str]:
        """A remark on those who have handed in a resit that is not for them."""
        return teams.not_named(self.assignment, (result.team for result in self.everyone))

    @property
    def questions(self) -> list[Question]:
        return [question for lesson in self.lessons for question in lesson.questions]

    @property
    def max_score(self) -> float:
        return sum(question.points for question in self.questions)

    @property
    def tests_to_mark(self) -> int:
        """How many test cells wait for a marker. Only Formgrader shows those."""
        tests = {question.place for question in self.questions if not question.by_hand}
        return sum(place in tests for result in self.results for place in result.unmarked)

    def ticks(self, result: Result, place: Place) -> Ticks | None:
        """Find the ticks that explain a team's mark for a written answer."""
        return self.rubrics[place].behind(result.manual.get(place), [result.team.counts or ""])

    def work(self, result: Result) -> dict[str, Work]:
        student = result.team.counts or ""
        return {
            lesson.name: read_work(self.course, self.assignment, student, lesson.name)
            for lesson in self.lessons
        }


def read(course: Course, assignment: str) -> Sheet:
    """Read the marks, with groups, extensions and penalties worked in. It changes nothing."""
    with lock.held(course), book.copy_of(course, assignment) as copy:
        lessons, outdated = questions.lessons(course, assignment), set(waiting(course, copy))
        results = _results(course, copy)
        doubts = Doubts(course, assignment, [result.team for result in results])
        for result in results:
            result.doubt = doubts.of(result.team)
            result.outdated = result.graded and result.team.counts in outdated
        sheet = Sheet(course, assignment, copy.due, lessons, results)
        _add_rubric_items(copy, sheet)
    return sheet


def points_only(course: Course, assignment: str) -> list[Result]:
    """Read the same marks, but not whether they are final, which takes far longer."""
    with lock.held(course), book.copy_of(course, assignment) as copy:
        return _results(course, copy)


def _results(course: Course, copy: book.Book) -> list[Result]:
    everyone = adjustments.adjust(course, copy)
    times, marks, results = copy.times(), copy.marks(), []
    for team in everyone:
        result, student = Result(team), team.counts or ""
        if student in times:
            result.timestamp = times[student].handed_in
            result.seconds_late = times[student].seconds_late
            # nbgrader enters a submission before it runs it; a stopped run leaves no copy.
            if (course.autograded / student / copy.assignment).is_dir():
                result = replace(result, graded=True, **vars(marks[student]))
                result.by_marker = set(result.manual)
        results.append(result)
    return results


def _add_rubric_items(opened: book.Book, sheet: Sheet) -> None:
    for place in (question.place for question in sheet.questions if question.by_hand):
        stored = opened.rubric_of(place)
        rubric = marking_guide.in_force(sheet.course, sheet.assignment, place, stored)
        sheet.rubrics[place] = rubric
        for result in sheet.everyone:
            ticks = sheet.ticks(result, place)
            if ticks and place not in result.unmarked and (outcomes := rubric.outcomes(ticks)):
                result.items[place] = outcomes
