"""The feedback page: one for the whole assignment, the same for each member of a group."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbconvert.exporters import Exporter

from autograder.checks.verdict import HEADINGS
from autograder.course import Course, clock
from autograder.pages import feedback_files, markup, shown_answers
from autograder.pages.variant_view import VariantView
from autograder.results import mark_sheet
from autograder.results.answer_text import marked_cells
from autograder.results.mark_sheet import Result, Sheet
from autograder.results.questions import Question
from autograder.roster import records
from autograder.runner.graded_notebook import Work
from ftlib.atomic import write_whole

_SECRET_FILE = "submission_secret.txt"  # by which nbgrader's own exchange finds the student


@dataclass
class Item:
    """A question as the page shows it."""

    question: Question
    points: float | None  # None: not marked yet
    outcome: str
    heading: str
    answers: list[shown_answers.Answer]
    diagnosis: list[str]
    value: str
    picture: str
    comments: list[str]
    counter_example: str = ""  # a picture of it, as SVG


def page(sheet: Sheet, result: Result) -> str:
    course, team, work = sheet.course, result.team, sheet.work(result)
    lessons = []
    for lesson, done in zip(sheet.lessons, work.values(), strict=True):
        rows = [_item(question, result, done) for question in lesson.questions]
        if variant := VariantView.of(course, sheet.assignment, lesson.name, done):
            for row in rows:
                row.counter_example = variant.counter_example(row.question.cell)
        notes = [shown_answers.Screen(done)(text) for text, _ in done.notes]
        lessons.append({"lesson": lesson, "notes": notes, "rows": rows, "variant": variant})
    return markup.render(
        "feedback.html",
        sheet=sheet,
        result=result,
        team=team,
        lessons=lessons if result.graded and result.has_score else [],
        when=lambda moment: clock.show(course, moment),
    )


def write(sheet: Sheet, result: Result) -> str:
    """Put the page in each member's folder in feedback/, and return it.

    nbgrader looks for feedback by notebook, so the page is there under each notebook's name.
    """
    root, content = sheet.course.root, page(sheet, result)
    for student in result.team.folders:
        folder = root / "feedback" / student / sheet.assignment
        folder.mkdir(parents=True, exist_ok=True)
        for lesson in sheet.lessons:
            write_whole(folder / f"{lesson.name}.html", content)
        own = student if student in result.team.handed_in else result.team.counts or ""
        for name, owner in ((clock.TIMESTAMP_FILE, own), (_SECRET_FILE, student)):
            if (source := root / "submitted" / owner / sheet.assignment / name).is_file():
                write_whole(folder / name, source.read_bytes())
    return content


def is_current(sheet: Sheet, result: Result) -> bool:
    """Whether every member has a page with today's marks and comments."""
    for student in result.team.folders:
        try:
            with _first_page(sheet, student).open("rb") as file:
                if result.digest.encode() not in file.read(1000):
                    return False
        except OSError:
            return False
    return True


def write_zip(sheet: Sheet) -> Path | None:
    """The pages under the names by which the LMS knows the uploads, if there were any."""
    uploads = records.read(sheet.course, sheet.assignment).uploads
    files = dict(
        feedback_files.for_upload(upload, path.read_text("utf-8"))
        for student, upload in uploads.items()
        if (path := _first_page(sheet, student)).is_file()
    )
    if not files:
        return None
    target = sheet.course.root / "exports" / f"{sheet.assignment}-feedback.zip"
    target.parent.mkdir(exist_ok=True)
    write_whole(target, feedback_files.zipped(files))
    return target


class FeedbackExporter(Exporter):
    """Gives `nbgrader generate_feedback` and Formgrader's button the same pages."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.file_extension = ".html"
        self._sheets: dict[str, Sheet] = {}
        self._last = "", "", ""

    def from_filename(
        self, filename: str, resources: dict[str, Any] | None = None, **options: Any
    ) -> tuple[Any, dict[str, Any]]:
        assert resources
        assignment, student = (resources["nbgrader"][part] for part in ("assignment", "student"))
        if assignment not in self._sheets:
            course = Course(self.config.CourseDirectory.root)
            self._sheets[assignment] = mark_sheet.read(course, assignment)
        if self._last[:2] != (assignment, student):
            sheet = self._sheets[assignment]
            result = next(result for result in sheet.everyone if student in result.team.handed_in)
            self._last = assignment, student, write(sheet, result)
        return self._last[2], resources | {"output_extension": self.file_extension}


def _first_page(sheet: Sheet, student: str) -> Path:
    folder = sheet.course.root / "feedback" / student / sheet.assignment
    return folder / f"{sheet.lessons[0].name}.html"


def _item(question: Question, result: Result, work: Work) -> Item:
    points = None if question.key in result.unmarked else result.points.get(question.key)
    verdict, screen = work.verdicts.get(question.cell), shown_answers.Screen(work)
    shown = [
        shown_answers.of_cell(work, cell, with_outputs=not verdict)
        for name in question.answers
        for cell in marked_cells(work, name)
    ]
    diagnosis = [screen(verdict.message), screen(verdict.example)] if verdict else []
    if points is None:
        outcome, heading = "blank", "Not marked yet"
    elif question.key in result.by_marker or not verdict:
        outcome = "right" if points >= question.points else "partial" if points else "wrong"
        heading = {"right": "Full marks", "partial": "Part of the marks"}.get(outcome, "No marks")
        if question.key in result.by_marker:
            heading += "" if question.by_hand else ", set by the marker"
        elif question.by_hand:
            outcome, heading, shown = "blank", "Not attempted", []
        elif error := shown_answers.failure(work, question.cell):
            diagnosis = [f"A test of this answer failed, with `{error}`."]
    else:
        outcome = verdict.outcome
        # The work is handed in, so there is no "yet" any more.
        heading = re.sub(" yet$", "", HEADINGS[verdict.outcome])
        heading += f" · {screen(verdict.mistake)}" if verdict.mistake else ""
    cells = dict.fromkeys((*question.answers, question.cell))
    return Item(
        question,
        points,
        outcome,
        heading,
        shown,
        list(filter(None, diagnosis)),
        screen(verdict.answer) if verdict and not verdict.picture else "",
        verdict.picture if verdict else "",
        list(filter(None, (result.comments.get((question.notebook, cell)) for cell in cells))),
    )
