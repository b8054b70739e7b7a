"""The `check` of a master notebook: it takes keys, and judges with them at once."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from autograder.authoring.key import Key
from autograder.authoring.seal import Sealed, seal
from autograder.checks.lesson import Lesson
from autograder.checks.tables import Tables
from autograder.checks.verdict import Verdict
from autograder.course import Course
from ftlib import Event, FaultTreeError


@dataclass(frozen=True)
class MarkSettings:
    follow_through: float = 0.5


class MasterLesson(Lesson):
    def __init__(self, name: str, root: Path, answers: dict[str, Any]) -> None:
        super().__init__(name, Tables(root / "data"), answers)
        course = Course(root)
        self._follow_share = course.section("marks", MarkSettings).follow_through
        if not 0 <= self._follow_share <= 1:
            raise course.setting_error("marks", "follow_through", "must lie between 0 and 1.")
        self.declared: dict[str, Key] = {}

    def key(self, name: str, title: str) -> Key:
        """Declare that the master's own variable `name` is the right answer of an exercise."""
        if self._answers.get(name, ...) is ...:
            raise FaultTreeError(f"Give `{name}` its right value in an answer cell above this key.")
        earlier = {other: key for other, key in self.declared.items() if other != name}
        kinds = {value.kind for value in self._answers.values() if isinstance(value, Event)}
        self.declared[name] = Key(name, title, self._answers[name], earlier, sorted(kinds))
        self._keys.pop(name, None)
        return self.declared[name]

    def sealed(self) -> dict[str, Sealed]:
        for name, key in self.declared.items():
            if name not in self._keys:
                self._keys[name] = seal(key, self.name, self._follow_share)
        return self._keys

    def verdict(self, name: str) -> Verdict:
        self.sealed()
        return super().verdict(name)
