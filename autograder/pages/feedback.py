"""The feedback page: one for the whole assignment, the same for each member of a group."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from autograder.course import attempts, clock
from autograder.course.total_rule import TotalRule
from autograder.judging.stored_words import message_as_shown
from autograder.pages import markup, shown_answers
from autograder.pages.variant_view import VariantView
from autograder.results.answer_text import marked_cells
from autograder.results.mark_sheet import Result, Sheet
from autograder.results.questions import Question
from autograder.runner.graded_notebook import Work

__all__ = ["page"]


@dataclass
class _RubricLine:
    outcome: str
    label: str
    text: str
    points: float
    most: float = 0.0  # of a merit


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
    rubric: list[_RubricLine] = field(default_factory=list)  # they add up to the mark


def page(sheet: Sheet, result: Result) -> str:
    """Write a team's feedback as HTML."""
    course, team, work = sheet.course, result.team, sheet.work(result)
    lessons, is_resit = [], attempts.takers(course, sheet.assignment).resit_of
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
        resit_rule=TotalRule.of(course).resit_in_words() if is_resit else "",
        when=lambda moment: clock.show(course, moment),
    )


def _item(question: Question, result: Result, work: Work) -> Item:
    points = None if question.place in result.unmarked else result.points.get(question.place)
    verdict, screen = work.verdicts.get(question.cell), shown_answers.Screen(work)
    shown = [
        shown_answers.of_cell(work, cell, with_outputs=not verdict)
        for name in question.answers
        for cell in marked_cells(work, name)
    ]
    said = [message_as_shown(verdict.message), verdict.example] if verdict else []
    diagnosis = [screen(text) for text in said]
    if points is None:
        outcome, heading = "blank", "Not graded yet"
    elif question.place in result.by_marker or not verdict:
        outcome = "right" if points >= question.points else "partial" if points else "wrong"
        heading = {"right": "Full points", "partial": "Some points"}.get(outcome, "No points")
        if question.place in result.by_marker:
            heading += "" if question.by_hand else ", set by your instructor"
        elif question.by_hand:
            outcome, heading, shown = "blank", "Not attempted", []
        elif error := shown_answers.failure(work, question.cell):
            diagnosis = [f"A test of this answer failed, with `{error}`."]
    else:
        outcome = verdict.outcome
        # The work is handed in, so there is no "yet" any more.
        heading = re.sub(" yet$", "", verdict.heading)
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
        rubric=list(_rubric_lines(question, result)),
    )


def _rubric_lines(question: Question, result: Result) -> Iterator[_RubricLine]:
    """List every merit, and then the deductions and notes that were ticked."""
    items = result.items.get(question.place, [])
    for text, points, met in items:
        if points > 0:
            outcome, label = ("right", "Met") if met else ("wrong", "Not met")
            yield _RubricLine(outcome, label, text, points if met else 0, points)
    for text, points, met in sorted(items, key=lambda item: item[1] == 0):
        if met and points <= 0:
            outcome, label = ("wrong", "Subtracted") if points else ("blank", "Noted")
            yield _RubricLine(outcome, label, text, points)
    for reason, points in _adjustments(question, result):
        yield _RubricLine("comment", "Adjusted", reason, points)


def _adjustments(question: Question, result: Result) -> list[tuple[str, float]]:
    if not result.items.get(question.place):
        return []
    mark = result.manual[question.place]
    extra = round((result.points[question.place] or 0.0) - mark, 2)
    rest = round(result.beyond_items(question.place) - extra, 2)
    if mark - rest < 0 and mark == 0:
        reason = "A question never gets less than 0 points"
    elif mark - rest > question.points and mark == question.points:
        reason = "The items add up to more than the question's maximum"
    else:
        change = "added" if rest > 0 else "subtracted"
        reason = f"Your instructor {change} points for the answer as a whole"
    return [row for row in ((reason, rest), ("Extra credit", extra)) if row[1]]
