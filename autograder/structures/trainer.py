"""Practice that never runs out: a structure, an answer by mouse or in code, a verdict, and help."""

import os
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
from IPython import get_ipython
from IPython.display import display as show

from autograder.checks import cell_runs
from autograder.checks.display import as_html, as_text
from autograder.course.words import counted
from autograder.judging.verdict import Verdict
from autograder.structures import display
from autograder.structures.problem import Problem, practice
from autograder.structures.progress import IN_A_ROW, Progress
from autograder.structures.view import SideBySide, viewer
from autograder.widgets import TreeBuilder
from autograder.widgets.scripts import bundle
from ftlib import Event, FileError, Node
from ftlib.widgets.live import display_live, sentence

__all__ = ["Trainer"]


class _Scroller(anywidget.AnyWidget):
    _esm = bundle(Path(__file__).with_name("scroller.js"))

    def reveal(self, selector: str, block: str) -> None:
        self.send({"selector": selector, "block": block})


class Trainer:
    """Shows one structure at a time, and keeps the learner's progress in `folder`.

    `events` has the events of the structure at hand, and `check(tree)` judges a tree of them.
    """

    def __init__(self, folder: str | os.PathLike[str] = ".") -> None:
        self._folder: Path | None = Path(folder).resolve()
        self._trouble = ""
        try:
            self._progress = Progress.load(self._folder)
        except FileError as error:
            self._progress, self._folder, self._trouble = Progress(), None, str(error)

        if shell := get_ipython():
            cell_runs.watch(shell.user_ns, ["tree"])

        levels = {f"Level {level}": level for level in (1, 2, 3)}
        self._level = _choice(levels, self._progress.level)
        self._level.observe(lambda change: self._begin(change["new"]), "value")
        self._way = _choice({"By mouse": "", "In code": "none"}, "")
        self._way.observe(self._show_or_hide_builder, "value")
        self._onward = _button("", self._next_level, button_style="success")
        self._next = _button("Next structure", self._another, button_style="primary")
        self._hint = _button("Hint", self._give_hint, icon="lightbulb-o")
        self._derive = _button("Derivation", self._give_derivation, icon="sitemap")
        self._score, self._structure, self._verdict, self._help = (_html() for _ in range(4))
        self._show_me = ipywidgets.VBox()
        self._builder = TreeBuilder({}, on_tree=self._check_built_tree)
        new = _button("New structure", self._another, icon="refresh")
        self._scroller = _Scroller()
        result = [self._verdict, _row(self._onward, self._next), self._show_me]
        self._panel = ipywidgets.VBox(
            [
                _row(self._level, new, self._score).add_class("ft-start"),
                self._structure,
                _row(self._way, self._hint, self._derive),
                self._help.add_class("ft-help"),
                self._builder,
                ipywidgets.VBox(result).add_class("ft-result"),
                self._scroller,
            ]
        ).add_class("ft-trainer")
        self._open(practice(self._progress.level, self._progress.seed))

    @property
    def events(self) -> dict[str, Event]:
        return self._problem.events

    def check(self, tree: object) -> None:
        """Judge a tree for the structure at hand, and show the verdict."""
        verdict = self._problem.verdict(tree)
        if _is_wrong(verdict) and practice(*self._progress.previous).nearness(tree) == 1:
            # Run All after a new structure must not cost the streak.
            verdict = Verdict("blank", "That is your tree of the previous structure.")
        self._note(verdict)
        self._show_verdict("", [])
        show({"text/html": as_html(verdict), "text/plain": as_text(verdict)}, raw=True)
        if verdict.outcome == "right":
            show(tree)
        for view in self._views(tree, verdict):
            show(view)

    def __repr__(self) -> str:
        return repr(self._problem)

    def _ipython_display_(self) -> None:
        display_live([self._panel], sentence("Run the cell above to go on practising."), repr(self))

    def _open(self, problem: Problem) -> None:
        self._problem, self._hints_given = problem, 0
        self._structure.value = display.as_html(problem.structure, problem.origin, figures=False)
        given = {f'e["{name}"]': event for name, event in problem.events.items()}
        self._builder.start(given, top=problem.wording())
        self._show_verdict("", [])
        self._help.value = ""
        self._refresh()

    def _begin(self, level: int, seed: int | None = None) -> None:
        problem = practice(level, seed)
        self._progress.begin(level, int(problem.seed or 0))
        self._save()
        self._open(problem)
        self._scroller.reveal(".ft-start", "start")

    def _another(self) -> None:
        self._begin(self._progress.level)

    def _next_level(self) -> None:
        self._level.value += 1

    def _show_or_hide_builder(self, change: dict[str, str]) -> None:
        self._builder.layout.display = change["new"]

    def _note(self, verdict: Verdict) -> None:
        if verdict.outcome == "right":
            self._progress.note_right()
            verdict.message += f" {self._praise()}"
        elif _is_wrong(verdict):
            self._progress.note_help()
        else:
            return
        self._save()
        self._refresh()

    def _praise(self) -> str:
        progress = self._progress
        if progress.helped:
            return "Now try the next one without help."
        if not progress.mastered:
            return f"That is {progress.streak} of {IN_A_ROW} in a row."
        if progress.level < 3:
            return f"That is {progress.streak} in a row: you are ready for the next level."
        return f"That is {progress.streak} in a row at the highest level. You have the skill."

    def _check_built_tree(self, tree: Node) -> None:
        verdict = self._problem.verdict(tree)
        self._note(verdict)
        self._show_verdict(as_html(verdict), self._views(tree, verdict))
        self._scroller.reveal(".ft-result", "nearest")

    def _views(self, tree: Any, verdict: Verdict) -> list[SideBySide]:
        view = verdict.situation and viewer(self._problem.structure)(tree, verdict.situation)
        return [view] if view else []

    def _show_verdict(self, html: str, views: list[SideBySide]) -> None:
        for view in self._show_me.children:
            view.close()
        self._verdict.value, self._show_me.children = html, views

    def _give_hint(self) -> None:
        self._give_levels(self._hints_given + 1)

    def _give_derivation(self) -> None:
        self._give_levels(self._depth())
        self._help.value += display.whole_tree(self._problem.solution()).html

    def _give_levels(self, count: int) -> None:
        self._hints_given, steps = count, self._problem.derivation()
        self._help.value = display.block(
            "".join(
                f"<em>{_place(depth)}: what directly causes this?</em>"
                + display.steps_html([step for step in steps if step.depth == depth])
                for depth in range(count)
            )
        )
        self._progress.note_help()
        self._save()
        self._refresh()
        self._scroller.reveal(".ft-help", "nearest")

    def _depth(self) -> int:
        return 1 + max(step.depth for step in self._problem.derivation())

    def _save(self) -> None:
        if self._folder is not None:
            try:
                self._progress.save(self._folder)
            except FileError as error:
                self._trouble = str(error)

    def _refresh(self) -> None:
        progress = self._progress
        dots = "●" * min(progress.streak, IN_A_ROW) + "○" * (IN_A_ROW - progress.streak)
        score = f"{dots} {progress.streak} in a row without help · {sum(progress.right)} right"
        if self._trouble:
            score += as_html(Verdict("blank", f"Your progress is not kept. {self._trouble}"))
        self._score.value = f'<div role="status" style="margin-left: .6em">{score}</div>'
        self._hint.disabled = self._hints_given >= self._depth()
        self._hint.description = "One level down" if self._hints_given else "Hint"
        self._onward.description = f"Go to level {progress.level + 1}"
        self._onward.layout.display = "" if progress.mastered and progress.level < 3 else "none"
        self._next.layout.display = "" if progress.solved else "none"


def _place(depth: int) -> str:
    return f"{counted(depth, 'level')} down" if depth else "The top"


def _is_wrong(verdict: Verdict) -> bool:
    """Whether its logic is. A blank or a typing slip is no attempt."""
    return bool(verdict.example or verdict.mistake)


def _button(text: str, action: Any, **look: str) -> Any:
    button = ipywidgets.Button(description=text, layout={"width": "auto"}, **look)
    button.on_click(lambda _: action())
    return button


def _choice(options: dict[str, Any], value: Any) -> Any:
    return ipywidgets.ToggleButtons(
        options=list(options.items()),
        value=value,
        style={"button_width": "auto"},
        layout={"margin": "2px 0"},
    )


def _html() -> Any:
    return ipywidgets.HTML(layout={"min_width": "0"})


def _row(*children: Any) -> Any:
    return ipywidgets.Box(children, layout={"flex_flow": "row wrap", "grid_gap": "0 8px"})
