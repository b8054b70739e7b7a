"""What each key on the marking page does, and which answer comes next."""

import hashlib
from contextlib import AbstractContextManager
from typing import Any

from autograder.course import Course
from autograder.course.words import counted
from autograder.grading.manual_marks import Answer, QuestionMarks
from autograder.operations.marking import mark_question, prepare_marking
from autograder.pages.marking.screen import Screens
from autograder.results import questions
from autograder.results.questions import Question
from ftlib.errors import FaultTreeError

Request = dict[str, Any]


class Confirm(Exception):
    """Nothing is changed until the marker has said yes to this question."""


class Desk:
    """One assignment. Marks are read from the gradebook each time, since others may be marking."""

    def __init__(self, course: Course, assignment: str) -> None:
        course.masters(assignment)
        self._course, self._assignment = course, assignment
        lessons = questions.lessons(course, assignment)
        self._questions = {q.label: q for lesson in lessons for q in lesson.questions if q.by_hand}
        if not self._questions:
            raise FaultTreeError(f"{assignment} has no written questions.")
        everyone = prepare_marking(course, assignment)
        self._teams = {team.counts: team for team in everyone if team.counts and not team.is_staff}
        self._screens = Screens(course, assignment, list(self._questions.values()))

    def handle(self, request: Request) -> dict[str, Any]:
        """A request names its `action`, its `marker`, and the `question` and `answer` on screen."""
        action, marker = request["action"], request["marker"]
        label = request.get("question") or next(iter(self._questions))
        if label not in self._questions:
            raise FaultTreeError("This question is no longer in the assignment. Reload the page.")
        question = self._questions[label]
        with self._opened(question) as marks:
            answer = marks.find(request["answer"]) if request.get("answer") else None
            if action in ("hold", "leave"):
                marks.hold(marker, answer if action == "hold" else None)
                return {}
            if action == "item":
                self._change_item(marks, request)
            elif action == "flag" and answer:
                marks.flag(answer, bool(request["flagged"]))
            elif action == "save" and answer:
                self._save(marks, question, answer, request)
            if action in ("save", "next", "start", "question"):
                answer = _next_free(marks, marker, answer)
            if action == "question" and not answer:  # all marked: look through them
                answer = next(iter(marks.answers), None)
            marks.hold(marker, answer)
            if answer or action == "item":
                return self._show(marks, question, answer, request)
        return self._another_question(question, request)

    def _another_question(self, last: Question, request: Request) -> dict[str, Any]:
        order, waiting = list(self._questions.values()), 0
        after = order.index(last) + 1
        for question in order[after:] + order[:after]:
            with self._opened(question) as marks:
                waiting += sum(answer.waits for answer in marks.answers)
                answer = _next_free(marks, request["marker"], None)
                marks.hold(request["marker"], answer)
                if answer or question is last:
                    return self._show(marks, question, answer, request, waiting)
        raise AssertionError("the last question is always shown")

    def _opened(self, question: Question) -> AbstractContextManager[QuestionMarks]:
        where = self._course, self._assignment, question.place
        return mark_question(*where, question.points, self._teams)

    def _save(
        self, marks: QuestionMarks, question: Question, answer: Answer, sent: Request
    ) -> None:
        """`met` is None if the mark is to stay as it is."""
        if sent["seen"] != self._state(marks, question, answer):
            raise FaultTreeError(
                "This answer or its mark was changed elsewhere while you had it open. Press R to "
                "see it as it is now."
            )
        met, comment = sent["met"], str(sent["comment"]).strip()
        if met is None and answer.mark is not None:
            marks.confirm(answer, comment)
            return
        if marks.is_typed(answer) and not sent.get("confirmed"):
            raise Confirm(f"Replace the mark of {answer.mark:g} that was typed in Formgrader?")
        twins = self._twins(marks, question, answer, sent["marker"]) if sent["together"] else []
        own_score = None if sent["points"] is None else float(sent["points"])
        for one in (answer, *twins):
            marks.give(one, met or [], own_score)
            marks.confirm(one, comment)

    def _change_item(self, marks: QuestionMarks, sent: Request) -> None:
        text = " ".join(str(sent["text"]).split())
        used, changed = marks.change_item(sent["item"], text, float(sent["points"]))
        if used and not sent.get("confirmed"):
            raise Confirm(
                f"This item was ticked for {counted(used, 'answer')}, and "
                f"{counted(changed, 'mark')} will change. Go on?"
            )

    def _twins(
        self, marks: QuestionMarks, question: Question, answer: Answer, marker: str
    ) -> list[Answer]:
        """The identical answers that nobody has marked, commented on or opened."""
        text = self._screens.fingerprint(question, answer)
        return [
            other
            for other in marks.free(marker)
            if other is not answer and other.mark is None and not other.comment
            if self._screens.fingerprint(question, other) == text
        ]

    def _state(self, marks: QuestionMarks, question: Question, answer: Answer) -> str:
        text = self._screens.fingerprint(question, answer)
        facts = text, answer.mark, answer.comment, marks.ticks(answer)
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]

    def _show(
        self,
        marks: QuestionMarks,
        question: Question,
        answer: Answer | None,
        request: Request,
        waiting: int = 0,
    ) -> dict[str, Any]:
        shown = {"question": question.label, "answer": "", "seen": ""}
        if not answer:
            return shown | {"html": self._screens.finished(marks, question, waiting)}
        html = self._screens.of_answer(
            marks,
            question,
            answer,
            twins=len(self._twins(marks, question, answer, request["marker"])),
            held=answer.id in marks.held_by_others(request["marker"]),
            named=bool(request.get("names")),
        )
        return shown | {
            "html": html,
            "answer": answer.id,
            "seen": self._state(marks, question, answer),
        }


def _next_free(marks: QuestionMarks, marker: str, after: Answer | None) -> Answer | None:
    """Going round: an answer that was skipped comes back at the end."""
    place = {answer.id: number for number, answer in enumerate(marks.answers)}
    start, free = place[after.id] if after else -1, marks.free(marker)
    return next((answer for answer in free if place[answer.id] > start), free[0] if free else None)
