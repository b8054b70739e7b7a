"""The `check` of a master notebook: it takes keys, and judges with them at once."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from autograder.answer_kinds.sealed_key import Keys
from autograder.answer_kinds.table import read_keys
from autograder.authoring import variant_draws
from autograder.authoring.key import Key
from autograder.authoring.seal import seal_key
from autograder.checks.lesson import Lesson
from autograder.checks.tables import Tables
from autograder.checks.variant import SECRET, Pool, Variant, pack
from autograder.course import Course
from autograder.course.folder import Folders
from autograder.judging.verdict import Verdict
from ftlib import Event, FaultTreeError


@dataclass(frozen=True)
class MarkSettings:
    follow_through: float = 0.5


class MasterLesson(Lesson):
    number_to_draw: ClassVar[int | None] = None  # set while the pool is made

    def __init__(self, name: str, root: Path, answers: dict[str, Any]) -> None:
        super().__init__(name, Tables(Folders(root).data), answers)
        course = Course(root)
        self._follow_share = course.section("marks", MarkSettings).follow_through
        if not 0 <= self._follow_share <= 1:
            raise course.setting_error("marks", "follow_through", "must lie between 0 and 1.")
        self.declared: dict[str, Key] = {}
        self.drawn: dict[str, Any] | None = None  # the variant, as the lesson file has it
        self._folder = Path.cwd()

    def assume(self, condition: object, words: str) -> None:
        """Refuse figures with which a task has no point. `words` follow "This lesson assumes"."""
        if not condition:
            figures = "this variant" if self.drawn else "the figures in data/"
            raise FaultTreeError(
                f"This lesson assumes that {words.rstrip('.')}. With {figures} that is not so. "
                "Change the figures, or rewrite the task and this assumption."
            )

    def variant(self, student_id: object = "", *, number: int | None = None) -> Variant:
        """As a student gets it, but with its `secret`."""
        options = variant_draws.options_for(self._folder)
        pool = Pool(self._folder.name, options.variants, default=1)
        pool.deal = variant_draws.released_deal(self._folder) if student_id else None
        number, whose = pool.choose(student_id, self.number_to_draw or number)
        given = variant_draws.draw(self._folder, options.seed, number)
        self.drawn = {"number": number, "given": pack(given)}
        secret = {name: value for name, value in given.items() if name == SECRET}
        return Variant(number, self._unpacked(self.drawn["given"]) | secret, whose)

    def key(self, name: str, title: str) -> Key:
        """Declare that the master's own variable `name` is the right answer of an exercise."""
        if self._answers.get(name, ...) is ...:
            raise FaultTreeError(f"Give `{name}` its right value in an answer cell above this key.")
        earlier = {other: key for other, key in self.declared.items() if other != name}
        kinds = {value.kind for value in self._answers.values() if isinstance(value, Event)}
        self.declared[name] = Key(name, title, self._answers[name], earlier, sorted(kinds))
        self.seal_again(name)
        return self.declared[name]

    def seal_again(self, name: str) -> None:
        """Forget how this key was sealed, since it has changed."""
        self._stored.pop(name, None)

    def sealed_keys(self) -> Keys:
        for name, key in self.declared.items():
            if name not in self._stored:
                self._stored[name] = seal_key(key, self.name, self._follow_share).to_data()
        return read_keys(self._stored)

    def verdict(self, name: str) -> Verdict:
        self.sealed_keys()
        return super().verdict(name)

    def _judge(self, name: str, answers: dict[str, Any]) -> Verdict:
        """A master's solution is code, also where students must type: so hide its cells."""
        return super()._judge(name, answers | {"In": None})
