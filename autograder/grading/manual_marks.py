"""Giving marks to the answers to one written question, without undoing anyone else's."""

import math
import time
from collections.abc import Mapping, Sequence

from autograder.gradebook import written
from autograder.gradebook.file import Connection
from autograder.gradebook.written import Answer, Item, Rubric, Ticks
from autograder.roster.teams import Team
from ftlib.errors import FaultTreeError

HOLD_SECONDS = 150  # an open page renews its hold every minute


class QuestionMarks:
    """One question's answers and rubric. Nobody else can write while this is open."""

    def __init__(
        self,
        db: Connection,
        answers: list[Answer],
        rubric: Rubric,
        most: float,
        teams: Mapping[str, Team],
        others: Sequence[Answer] = (),
    ) -> None:
        """`others` do not count today. They may again, so their marks follow the items too."""
        self._db, self.answers, self.rubric, self._most = db, answers, rubric, most
        self.teams, self._others = teams, others
        # For the history: whose submission, its points before and after, and why.
        self.changes: list[tuple[str, float | None, float | None, str]] = []
        rubric.held = {who: hold for who, hold in rubric.held.items() if hold[1] > time.time()}

    def find(self, answer_id: str) -> Answer:
        for answer in self.answers:
            if answer.id == answer_id:
                return answer
        raise FaultTreeError("This answer was replaced, or no longer counts. Reload the page.")

    def ticks(self, answer: Answer) -> Ticks | None:
        return self.rubric.behind(answer.mark, [answer.student])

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
        self.rubric.unexplained.clear()  # or a mate's new ticks could pass for the old ones
        self.rubric.ticks[answer.student] = Ticks(
            [n for n in ids if n in met],
            [n for n in ids if n not in met],
            score,
            own_score is not None,
        )
        items = "; ".join(i.text.rstrip(".") for i in self.rubric.items if i.id in met) or "no item"
        how = f"by the rubric ({items})" if own_score is None else "with points of their own"
        self._set(answer, score, f"Marked on the marking page, {how}")

    def _set(self, answer: Answer, score: float, why: str) -> None:
        before = written.points_of(self._db, answer)
        written.set_mark(self._db, answer, score)
        if (after := written.points_of(self._db, answer)) != before:
            self.changes.append((answer.student, before, after, why))

    def confirm(self, answer: Answer, comment: str) -> None:
        """Save the comment, and take the answer off the list of those that wait for a marker."""
        written.confirm(self._db, answer, comment)

    def flag(self, answer: Answer, flagged: bool) -> None:
        written.set_flag(self._db, answer, flagged)

    def change_item(self, item_id: int | None, text: str, points: float) -> tuple[int, int]:
        """Add one (no id), change it, or remove it (no text). The marks that used it follow.

        Returns how many answers met it, and how many marks change.
        """
        if not math.isfinite(points) or abs(points) > self._most:
            raise FaultTreeError(
                f"An item must be worth between −{self._most:g} and {self._most:g} points."
            )
        items = {item.id: item for item in self.rubric.items}
        if item_id is None:
            if not text:
                raise FaultTreeError("Type a short description of the item.")
            item_id = self.rubric.last_id = self.rubric.last_id + 1
        elif item_id not in items:
            raise FaultTreeError("Another marker has removed this item. Reload the page.")
        fate = f"is now worth {points:g}" if text else "was removed"
        why = f"The rubric's item ({text or items[item_id].text}) {fate}"
        items[item_id] = Item(item_id, text, points)
        self.rubric.items = [item for item in items.values() if item.text]
        self.rubric.edited = True
        used = changed = 0
        for answer in (*self.answers, *self._others):
            ticks, counts = self.ticks(answer), answer.student in self.teams
            if not ticks:  # its mark was typed over, so any earlier ticks would go out of date
                self.rubric.ticks.pop(answer.student, None)
            elif item_id in ticks.met:
                score = ticks.score if ticks.own_score else self.rubric.score(ticks.met, self._most)
                used, changed = used + counts, changed + (counts and score != ticks.score)
                ticks.score = score
                self._set(answer, score, why)
        return used, changed
