"""The workbench under the check of a tree."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from autograder.checks.tree_task import TreeTask
from autograder.judging.verdict import Verdict
from autograder.widgets.workbench.notebook import Cells, assigned

if TYPE_CHECKING:
    from autograder.widgets.workbench.scene import Scene


class AnswerBenches:
    """A workbench for each answer of a notebook, kept so that Undo outlives a new check."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self._namespace = namespace
        self._open: dict[str, Any] = {}

    def show(
        self,
        name: str,
        task: TreeTask | None = None,
        scene: "Scene | None" = None,
        own_events: bool = True,
    ) -> None:
        """Without a `task`, it only builds."""
        if not can_show_widgets():
            return
        # These load ipywidgets, which a set-up cell and grading do not need.
        from autograder.widgets.workbench.answer import AnswerBench
        from autograder.widgets.workbench.widget import Workbench
        from ftlib.widgets.live import display_live, sentence

        history = self._namespace.get("In", [])
        so_far = len(history)
        bench = (
            self._open[name].bench
            if name in self._open
            else AnswerBench(name, self._namespace, lambda: _from_history(name, history, so_far))
        )
        bench.own_events = own_events
        if task:
            bench.take(task, scene or bench.scene)
        bench.show()
        if name not in self._open:
            self._open[name] = Workbench(bench, answer=name)
        self._open[name].refresh()

        def still(verdict: Verdict | None) -> tuple[str, str]:
            kept = "Your tree is kept in its answer cell."
            html, text = task.still(verdict) if task and verdict else (sentence(kept), kept)
            return html + sentence("Run this cell to open the workbench."), text

        renew = display_live([self._open[name]], *still(task.verdict if task else None))
        # A saved notebook shows the still, which must not keep an old verdict.
        bench.on_verdict = lambda verdict: renew(*still(verdict))


def can_show_widgets() -> bool:
    from IPython import get_ipython

    return getattr(get_ipython(), "kernel", None) is not None


def _from_history(name: str, history: list[str], first_check: int) -> Cells:
    """Take what ran before the first check of this answer for the cells above it."""
    answers = [cell for cell in history if name in assigned(cell)]
    return Cells(
        answers[-1] if answers else "",
        [cell for cell in history[:first_check] if cell not in answers],
        [cell for cell in history[first_check:] if cell not in answers],
    )
