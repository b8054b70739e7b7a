"""Practice that never runs out: a structure in the workbench, a verdict, and help."""

import os
from pathlib import Path

from IPython import get_ipython
from IPython.display import display as show

from autograder.checks import cell_runs
from autograder.checks.display import as_html, as_text
from autograder.structures.practice_bench import PracticeBench
from autograder.structures.view.scene import StructureScene
from autograder.widgets.workbench.bench import Bench
from autograder.widgets.workbench.offer import can_show_widgets
from autograder.widgets.workbench.widget import Workbench
from ftlib import Event, Node
from ftlib.widgets.live import display_live, sentence

__all__ = ["Trainer"]


class Trainer:
    """Shows one structure at a time, and keeps the learner's progress and tree in `folder`.

    `events` has the events of the structure at hand, and `check(tree)` judges a tree of them.
    """

    def __init__(self, folder: str | os.PathLike[str] = ".") -> None:
        if shell := get_ipython():
            cell_runs.watch(shell.user_ns, ["tree"])
        self._bench = PracticeBench(Path(folder).resolve())
        self._widget = Workbench(self._bench)

    @property
    def events(self) -> dict[str, Event]:
        return self._bench.problem.events

    def check(self, tree: object) -> None:
        """Judge a tree for the structure at hand, and show the verdict."""
        verdict = self._bench.judge_typed(tree)
        self._widget.refresh()
        if not (isinstance(tree, Node) and can_show_widgets()):
            show({"text/html": as_html(verdict), "text/plain": as_text(verdict)}, raw=True)
            return
        # In a workbench of its own, so that the tree which is being built above stays.
        typed = Bench(scene=StructureScene(self._bench.problem.structure))
        typed.look_at(tree)
        typed.announce(verdict, tree)
        typed.show()
        display_live([Workbench(typed)], as_html(verdict), as_text(verdict))

    def __repr__(self) -> str:
        return repr(self._bench.problem)

    def _ipython_display_(self) -> None:
        note = sentence("Run the cell above to go on practising.")
        display_live([self._widget], note, repr(self))
