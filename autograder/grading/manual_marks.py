"""Giving marks to the answers to one written question, without undoing anyone else's.

This uses the gradebook's tables directly: nbgrader's own objects take seconds for a class.
"""

import contextlib
import hashlib
import math
import sqlite3
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from autograder.course import Course
from autograder.grading import marking_guide, rubric
from autograder.grading.rubric import Item, Rubric, Ticks
from autograder.roster.teams import Team
from ftlib.errors import FaultTreeError

HOLD_SECONDS = 150  # an open page renews its hold every minute
_ROWS = """
    select sa.student_id, sn.id, g.id, comment.id, g.manual_score, g.auto_score is not null,
           g.needs_manual_grade, coalesce(comment.manual_comment, ''), sn.flagged
    from assignment a join notebook n on n.assignment_id = a.id
    join base_cell cell on cell.notebook_id = n.id and cell.name = :cell
    join grade g on g.cell_id = cell.id
    join submitted_notebook sn on sn.id = g.notebook_id
    join submitted_assignment sa on sa.id = sn.assignment_id
    left join comment on comment.notebook_id = sn.id and comment.cell_id in
        (select id from base_cell where notebook_id = n.id and name = :cell)
    where a.name = :assignment and n.name = :notebook"""


@dataclass
class Answer:
    student: str  # whose submission counts for the team
    id: str  # the submitted notebook's, which names nobody
    grade_id: str
    comment_id: str | None
    mark: float | None
    blank: bool
    waits: bool  # no mark yet, or one for an earlier version of the answer
    comment: str
    flagged: bool


class QuestionMarks:
    """One question's answers and rubric. Nobody else can write while this is open."""

    def __init__(
        self,
        db: sqlite3.Connection,
        answers: list[Answer],
        rubric: Rubric,
        most: float,
        teams: Mapping[str, Team],
    ) -> None:
        self._db, self.answers, self.rubric, self._most = db, answers, rubric, most
        self.teams = teams
        rubric.held = {who: hold for who, hold in rubric.held.items() if hold[1] > time.time()}

    def find(self, answer_id: str) -> Answer:
        for answer in self.answers:
            if answer.id == answer_id:
                return answer
        raise FaultTreeError("This answer was replaced, or no longer counts. Reload the page.")

    def ticks(self, answer: Answer) -> Ticks | None:
        # A group's mark moves along when a mate hands in the same answer.
        mates = self.teams[answer.student].handed_in
        return self.rubric.behind(answer.mark, [answer.student, *mates])

    def is_typed(self, answer: Answer) -> bool:
        """Whether its mark was typed in Formgrader."""
        return answer.mark is not None and not self.ticks(answer)

    def free(self, marker: str) -> list[Answer]:
        """The answers that wait for a mark, and that no other marker has on their screen."""
        taken = self.held_by_others(marker)
        return [answer for answer in self.answers if answer.waits and answer.id not in taken]

    def held_by_others(self, marker: str) -> set[str]:
        return {answer for other, (answer, _) in self.rubric.held.items() if other != marker}

    def hold(self, marker: str, answer: Answer | None) -> None:
        self.rubric.held.pop(marker, None)
        if answer:
            self.rubric.held[marker] = answer.id, time.time() + HOLD_SECONDS

    def give(self, answer: Answer, met: list[int], own_score: float | None = None) -> None:
        if own_score is not None and not 0 <= own_score <= self._most:
            raise FaultTreeError(f"Give between 0 and {self._most:g} points, not {own_score:g}.")
        if own_score is None and not self.rubric.items:
            raise FaultTreeError("This question has no rubric. Add an item, or type the points.")
        ids = [item.id for item in self.rubric.items]
        score = self.rubric.score(met, self._most) if own_score is None else own_score
        self.rubric.ticks[answer.student] = Ticks(
            [n for n in ids if n in met],
            [n for n in ids if n not in met],
            score,
            own_score is not None,
        )
        self._set_mark(answer, score)

    def settle(self, answer: Answer, comment: str) -> None:
        """Its mark stands, with this comment."""
        answer.waits, answer.comment = False, comment
        self._db.execute("update grade set needs_manual_grade = 0 where id = ?", [answer.grade_id])
        query = "update comment set manual_comment = ? where id = ?"
        self._db.execute(query, [comment or None, answer.comment_id])

    def flag(self, answer: Answer, flagged: bool) -> None:
        answer.flagged = flagged
        query = "update submitted_notebook set flagged = ? where id = ?"
        self._db.execute(query, [flagged, answer.id])

    def change_item(self, item_id: int | None, text: str, points: float) -> tuple[int, int]:
        """Add one (no id), change it, or remove it (no text). The marks that used it follow.

        Returns how many answers met it, and how many marks change.
        """
        if not math.isfinite(points) or abs(points) > self._most:
            raise FaultTreeError(f"An item is worth between −{self._most:g} and {self._most:g}.")
        items = {item.id: item for item in self.rubric.items}
        if item_id is None:
            if not text:
                raise FaultTreeError("Give the item a few words.")
            item_id = self.rubric.last_id = self.rubric.last_id + 1
        elif item_id not in items:
            raise FaultTreeError("Another marker has removed this item. Reload the page.")
        items[item_id] = Item(item_id, text, points)
        self.rubric.items = [item for item in items.values() if item.text]
        self.rubric.edited = True
        used = [(a, t) for a in self.answers if (t := self.ticks(a)) and item_id in t.met]
        changed = 0
        for answer, ticks in used:
            score = ticks.score if ticks.own_score else self.rubric.score(ticks.met, self._most)
            if score != ticks.score:
                changed, ticks.score = changed + 1, score
                self._set_mark(answer, score)
        return len(used), changed

    def _set_mark(self, answer: Answer, score: float) -> None:
        answer.mark = score
        self._db.execute("update grade set manual_score = ? where id = ?", [score, answer.grade_id])


@contextlib.contextmanager
def opened(
    course: Course,
    assignment: str,
    question: tuple[str, str],
    most: float,
    teams: Mapping[str, Team],
) -> Iterator[QuestionMarks]:
    """All changes are saved together at the end, or after an error none is.

    `teams` has each team under the student whose submission counts.
    """
    db = sqlite3.connect(course.root / "gradebook.db", timeout=20, isolation_level=None)
    with contextlib.closing(db):
        db.execute("begin immediate")
        names = {"assignment": assignment, "notebook": question[0], "cell": question[1]}
        answers = [Answer(*row) for row in db.execute(_ROWS, names) if row[0] in teams]
        # Not by name, and in another order for each question: nobody is always marked last.
        answers.sort(key=lambda a: hashlib.sha256(f"{question}{a.student}".encode()).digest())
        answers = [answer for answer in answers if not answer.blank or answer.mark is not None]
        marks = QuestionMarks(db, answers, rubric.read(db, assignment, question), most, teams)
        model = marking_guide.model_answers(course, assignment, question[0]).get(question[1], "")
        marks.rubric.start_from(marking_guide.split_rubric(model)[1])
        yield marks
        rubric.save(db, assignment, question, marks.rubric)
        db.execute("commit")
