"""What each key on the marking page does, and which answer comes next."""

from contextlib import AbstractContextManager
from typing import Any

from autograder.course import Course, lock
from autograder.course.words import counted
from autograder.grading.manual_marks import Answer, QuestionMarks
from autograder.operations.marking import MARKER_SECONDS, mark_question, prepare_marking
from autograder.pages.marking import seen
from autograder.pages.marking.screen import Screens
from autograder.results import questions
from autograder.results.questions import Question
from ftlib.errors import FaultTreeError

Request = dict[str, Any]
_IN_PLACE = ("save", "item", "flag", "names", "reload")  # these need the answer that is on screen
_OUT_OF_DATE = "This page is out of date. Reload it."
_GONE = (
    "The answer that you had open does not count any more. Another submission may have replaced it."
)


class Confirm(Exception):
    """Nothing is changed until the marker has said yes to this question."""


class Changed(FaultTreeError):
    """Nothing is saved, since the marker has not seen what is there. `screen` shows it."""

    def __init__(self, changes: list[str], screen: dict[str, Any]) -> None:
        super().__init__(f"This was changed elsewhere. {' '.join(changes)}")
        self.screen = screen


class Desk:
    """One assignment. Marks are read from the gradebook each time, since others may be marking."""

    def __init__(self, course: Course, assignment: str) -> None:
        course.masters(assignment)
        self._course, self._assignment = course, assignment
        self._screens = Screens(course, assignment, [])
        with lock.held(course):
            self._read_course()

    def _read_course(self) -> None:
        lessons = questions.lessons(self._course, self._assignment)
        self._questions = {q.label: q for lesson in lessons for q in lesson.questions if q.by_hand}
        if not self._questions:
            raise FaultTreeError(f"{self._assignment} has no written questions.")
        everyone = prepare_marking(self._course, self._assignment)
        self._teams = {team.counts: team for team in everyone if team.counts and team.gets_mark}
        self._screens.questions = list(self._questions.values())
        self._read_at = self._file_times()

    def _file_times(self) -> list[int]:
        """These change when the questions do, or whose hand-in counts."""
        course = self._course
        paths = [course.class_list, course.settings_file, *sorted(course.records.rglob("*.json"))]
        paths += [course.stamps / self._assignment]
        paths += sorted((course.release / self._assignment).glob("*.ipynb"))
        return [path.stat().st_mtime_ns for path in paths if path.exists()]

    def handle(self, request: Request) -> dict[str, Any]:
        """A request has an `action`, a `marker`, a `question`, an `answer`, and what was `seen`.

        The reply has the `seen` to send next. It takes in no change by others, unless the request
        says `accept`. The screen names those changes, and the reply's `now` is `seen` with them.
        """
        with lock.held(self._course, MARKER_SECONDS):
            if request["action"] == "reload" or self._file_times() != self._read_at:
                self._read_course()
            return self._handle(request | {"seen": request.get("seen") or {}})

    def _handle(self, request: Request) -> dict[str, Any]:
        action, marker = request["action"], request["marker"]
        label = request.get("question") or next(iter(self._questions))
        if label not in self._questions:
            raise FaultTreeError("This question is no longer in the assignment. Reload the page.")
        question = self._questions[label]
        left = self._questions.get(request["seen"].get("question"), question)
        if left is not question:
            with self._opened(left) as marks:
                marks.hold(marker, None)
        with self._opened(question) as marks:
            answer = next((a for a in marks.answers if a.id == request.get("answer")), None)
            if action in ("hold", "leave"):
                marks.hold(marker, answer if action == "hold" else None)
                return {}
            gone = bool(request.get("answer")) and not answer
            if gone and action in _IN_PLACE and not request.get("accept"):
                raise FaultTreeError(f"{_GONE} Press → to continue.")
            if action == "item":
                request["seen"] = self._change_item(marks, question, answer, request)
            elif action == "flag" and answer:
                marks.flag(answer, bool(request["flagged"]))
            elif action == "save" and answer:
                self._save(marks, question, answer, request)
            if action in ("save", "next") or not answer and action != "item":
                answer = _next_free(marks, marker, answer)
            if action == "question" and not answer:  # all marked: look through them
                answer = next(iter(marks.answers), None)
            marks.hold(marker, answer)
            reply = None
            if answer or action == "item":
                reply = self._show(marks, question, answer, request)
        reply = reply or self._another_question(question, request)
        return reply | {"note": _GONE if gone else ""}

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
        """`met` is None if the mark is to stay as it is, and empty if no item is met."""
        now = self._state(marks, question, answer, sent)
        if not seen.is_of(sent["seen"], now):
            raise FaultTreeError(_OUT_OF_DATE)
        if changes := seen.changes(sent["seen"], now, sent["together"]):
            raise Changed(changes, self._show(marks, question, answer, sent))
        met, comment = sent["met"], str(sent["comment"]).strip()
        own_score = None if sent["points"] is None else float(sent["points"])
        twins = self._twins(marks, question, answer, sent["marker"]) if sent["together"] else []
        if met is None and own_score is None:
            if answer.mark is None:
                raise FaultTreeError("Tick an item, or press 0 for no points.")
            ticks = marks.ticks(answer)
            met = ticks.met if ticks else []
            own_score = answer.mark if not ticks or ticks.own_score else None
        else:
            if marks.is_typed(answer):
                _ask(sent, f"Replace the mark of {answer.mark:g} that was typed in Formgrader?")
            if own_score is None and not marks.rubric.items:
                own_score = 0.0
            marks.give(answer, met or [], own_score)
        for twin in twins:
            marks.give(twin, met or [], own_score)
        for one in (answer, *twins):
            marks.confirm(one, comment)

    def _change_item(
        self, marks: QuestionMarks, question: Question, answer: Answer | None, sent: Request
    ) -> seen.State:
        """Returns what the marker has seen after it: their own change, and nobody else's."""
        before = self._state(marks, question, answer, sent)
        if sent["seen"].get("question") != question.label:
            raise FaultTreeError(_OUT_OF_DATE)
        if changes := seen.in_rubric(sent["seen"]["rubric"], before["rubric"]):
            raise Changed(changes, self._show(marks, question, answer, sent))
        text = " ".join(str(sent["text"]).split())
        # If someone else removed it, the marker has been told so, and wants it all the same.
        item = next((item.id for item in marks.rubric.items if item.id == sent["item"]), None)
        if item or text or not sent["item"]:
            used, changed = marks.change_item(item, text, float(sent["points"]))
            if used:
                effect = f"{counted(used, 'answer')}, and {counted(changed, 'mark')} will change."
                if typed := sum(map(marks.is_typed, marks.answers)):
                    effect += f" {counted(typed, 'mark')} from Formgrader will not change."
                parts = "This item was ticked for", effect, marks.rubric.warning(question.points)
                _ask(sent, " ".join([*filter(None, parts), "Continue?"]))
        after = self._state(marks, question, answer, sent)
        return {
            part: after[part] if value == before[part] else value
            for part, value in sent["seen"].items()
        }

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

    def _state(
        self, marks: QuestionMarks, question: Question, answer: Answer | None, sent: Request
    ) -> seen.State:
        if not answer:
            return seen.of_question(marks, question)
        twins = self._twins(marks, question, answer, sent["marker"])
        version = self._screens.fingerprint(question, answer)
        return seen.of_question(marks, question) | seen.of_answer(marks, answer, version, twins)

    def _show(
        self,
        marks: QuestionMarks,
        question: Question,
        answer: Answer | None,
        request: Request,
        waiting: int = 0,
    ) -> dict[str, Any]:
        now = self._state(marks, question, answer, request)
        shown = {"question": question.label, "answer": "", "seen": now, "now": now}
        if not answer:
            return shown | {"html": self._screens.finished(marks, question, waiting)}
        together, accepted = bool(request.get("together")), bool(request.get("accept"))
        earlier = seen.carried(request["seen"], now)
        changes = seen.changes(earlier, now, together)
        if changes and not accepted:
            shown["seen"] = earlier
        html = self._screens.of_answer(
            marks,
            question,
            answer,
            twins=len(now["twins"]),
            held=answer.id in marks.held_by_others(request["marker"]),
            named=bool(request.get("names")),
            changes=changes,
            accepted=accepted,
        )
        return shown | {"html": html, "answer": answer.id}


def _ask(sent: Request, question: str) -> None:
    """A yes counts only for the question that was put: its figures may have changed since."""
    if sent.get("confirmed") not in (True, question):
        raise Confirm(question)


def _next_free(marks: QuestionMarks, marker: str, after: Answer | None) -> Answer | None:
    """Going round: an answer that was skipped comes back at the end."""
    place = {answer.id: number for number, answer in enumerate(marks.answers)}
    start, free = place[after.id] if after else -1, marks.free(marker)
    return next((answer for answer in free if place[answer.id] > start), free[0] if free else None)
