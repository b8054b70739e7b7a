"""One screen of the marking page, as HTML in which students' text stays text."""

import hashlib
import json
import re
from collections import Counter
from dataclasses import replace
from typing import Any

from autograder.course import Course
from autograder.course.notebook import Cell
from autograder.grading import marking_guide
from autograder.grading.manual_marks import Answer, QuestionMarks
from autograder.pages import markup, shown_answers
from autograder.pages.variant_view import VariantView
from autograder.results.answer_text import marked_cells
from autograder.results.questions import Question
from autograder.runner.graded_notebook import Work, read_work

_MOST_COMMENTS = 9


class Screens:
    def __init__(self, course: Course, assignment: str, questions: list[Question]) -> None:
        self._course, self._assignment, self.questions = course, assignment, questions
        self._fingerprints: dict[tuple[str, str], tuple[int, str]] = {}

    def fingerprint(self, question: Question, answer: Answer) -> str:
        """The same for answers that differ only in spacing, and are about the same variant."""
        graded = self._course.autograded.joinpath(
            answer.student, self._assignment, f"{question.notebook}.ipynb"
        )
        try:
            changed = graded.stat().st_mtime_ns
        except OSError:
            return answer.id
        known = self._fingerprints.get((question.label, answer.id))
        if not known or known[0] != changed:
            work = self._work(question, answer)
            texts = [
                (shown_answers.joined(cell["source"]).split(), cell.get("attachments"))
                for cell in _cells(work, question)
            ]
            digest = hashlib.sha256(json.dumps([texts, work.variant]).encode()).hexdigest()
            known = self._fingerprints[question.label, answer.id] = changed, digest
        return known[1]

    def of_answer(
        self, marks: QuestionMarks, question: Question, answer: Answer, **facts: Any
    ) -> str:
        work = self._work(question, answer)
        variant = VariantView.of(self._course, self._assignment, question.notebook, work)
        guide = marking_guide.model_answers(self._course, self._assignment, question.notebook)
        model = variant.model_text(question.cell) if variant else guide.get(question.cell, "")
        facts = {"changes": [], "accepted": False} | facts
        comments = Counter(other.comment for other in marks.answers if other.comment)
        return self._render(
            marks,
            question,
            answer=answer,
            cells=[shown_answers.of_cell(work, cell, True) for cell in _cells(work, question)],
            verdicts=[replace(v, answer=_rounded(v.answer)) for v in work.verdicts.values()],
            variant=variant,
            model=marking_guide.split_rubric(model)[0],
            comments=[text for text, _ in comments.most_common(_MOST_COMMENTS)],
            **facts,
        )

    def finished(self, marks: QuestionMarks, question: Question, waiting: int) -> str:
        return self._render(marks, question, answer=None, waiting=waiting)

    def _render(self, marks: QuestionMarks, question: Question, **values: Any) -> str:
        values |= {"assignment": self._assignment, "questions": self.questions}
        return markup.render("marking_screen.html", marks=marks, question=question, **values)

    def _work(self, question: Question, answer: Answer) -> Work:
        return read_work(self._course, self._assignment, answer.student, question.notebook)


def _cells(work: Work, question: Question) -> list[Cell]:
    """A task has no answer cell: its work is in the cells that the student added."""
    return [cell for name in question.answers for cell in marked_cells(work, name)] or work.own


def _rounded(text: str) -> str:
    return re.sub(r"\d+\.\d{6,}(e-?\d+)?", lambda number: f"{float(number[0]):.4g}", text)
