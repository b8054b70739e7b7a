"""The `check` of a lesson notebook."""

import os
from collections.abc import Callable
from typing import Any

from autograder.checks import display, locks
from autograder.checks.judge import judge
from autograder.checks.tables import Tables
from autograder.checks.verdict import Verdict
from autograder.course.stored import NewerFormatError
from ftlib import FaultTreeError, Node


class NotPassed(AssertionError):
    """How nbgrader's Validate button learns that a check did not pass."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class Lesson:
    """`check("gate")` judges the notebook's variable `gate`."""

    def __init__(
        self,
        name: str,
        tables: Tables,
        answers: dict[str, Any],
        *,
        keys: dict[str, Any] | None = None,
        solutions: dict[str, str] | None = None,
        record: Callable[[str, str], None] | None = None,
    ) -> None:
        """`record` is told each check's name and outcome, to keep the learner's progress."""
        self.name, self.tables, self._answers = name, tables, answers
        self._keys, self._solutions, self._record = keys or {}, solutions or {}, record

    def __call__(self, name: str) -> None:
        from IPython.display import display as show

        mode = os.environ.get("NBGRADER_EXECUTION")
        if mode == "autograde":
            return
        verdict = self.verdict(name)
        if mode == "validate":
            if verdict.outcome != "right":
                raise NotPassed(display.as_text(verdict))
            return
        hints, footer = [], ""
        if verdict.outcome not in ("right", "follows"):
            hints = self._keys[name]["hints"]
            if name in self._solutions:
                footer = f'Still stuck? Run `check.solution("{name}")` in a new cell.'
        html = display.as_html(verdict, hints, footer)
        show({"text/html": html, "text/plain": display.as_text(verdict)}, raw=True)
        if isinstance(self._answers.get(name), Node):
            show(self._answers[name])
        if self._record:
            try:
                self._record(name, verdict.outcome)
            except NewerFormatError as error:
                print(f"Your progress was not saved. {error}")

    def verdict(self, name: str) -> Verdict:
        if not isinstance(name, str) or name not in self._keys:
            names = ", ".join(f'check("{known}")' for known in self._keys)
            raise FaultTreeError(f"Name the answer, in quotes. This lesson has: {names}.")
        return judge(name, self._keys, self._answers)

    def solution(self, name: str) -> None:
        """Show the worked solution of a task or a written question, in self-study."""
        from IPython.display import Markdown
        from IPython.display import display as show

        if not self._solutions:
            text = "Worked solutions are for self-study. Here, open the hints under the check."
        elif not isinstance(name, str) or name not in self._solutions:
            text = "Choose from: " + ", ".join(f'`"{known}"`' for known in self._solutions)
        else:
            text = locks.decrypt(name, self._solutions[name])
        show(Markdown(text))
