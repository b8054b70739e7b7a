"""The `check` of a lesson notebook."""

import contextlib
import os
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import takewhile
from typing import TYPE_CHECKING, Any, ClassVar

from autograder.checks import asked_figures, cell_runs, display, kept
from autograder.checks.cell_runs import CellRuns
from autograder.checks.tables import Tables
from autograder.checks.tree_task import TreeTask
from autograder.checks.variant import Pool, Variant, unpack
from autograder.course.stored import NewerFormatError
from autograder.judging import locks
from autograder.judging.verdict import Verdict
from ftlib import Event, FaultTreeError, Node

if TYPE_CHECKING:
    from autograder.answer_kinds.sealed_key import SealedKey

_SOUND = ("right", "follows")


class NotPassed(AssertionError):
    """How nbgrader's Validate button learns that a check did not pass."""

    def _render_traceback_(self) -> list[str]:
        # Validate cuts off a line at 83 characters, and shows no formatting.
        lines = str(self).replace("`", "").splitlines()
        return [part for line in lines for part in textwrap.wrap(line, 78)]


class Lesson:
    """`check("gate")` judges the notebook's variable `gate`."""

    _open: ClassVar["Lesson | None"] = None
    _runs: CellRuns | None = None
    _variant: Variant | None = None
    workbench: Callable[[TreeTask], bool] | None = None  # whether it could be shown
    offer_builder: Callable[[str], None] | None = None  # is called after the check of a tree
    pool: Pool | None = None
    # Each is told the name of a task, to keep the learner's skills.
    on_verdict: Callable[[str, Verdict], None] | None = None
    on_solution: Callable[[str], None] | None = None

    def __init__(
        self,
        name: str,
        tables: Tables,
        answers: dict[str, Any],
        *,
        keys: Mapping[str, object] | None = None,
        solutions: dict[str, str] | None = None,
        record: Callable[[str, str], None] | None = None,
    ) -> None:
        """`record` is told each check's name and outcome, to keep the learner's progress."""
        self.name, self.tables, self._answers = name, tables, answers
        self._stored, self._solutions, self._record = dict(keys or {}), solutions or {}, record
        self._viewers: dict[str, display.Viewer] = {}
        self.usual_viewer: display.Viewer | None = None
        self._number_of_tree: dict[str, str] = {}
        self._worked: dict[str, str] = {}  # the code of given tasks, for this variant
        Lesson._open = self
        if not os.environ.get("NBGRADER_EXECUTION"):
            self._runs = cell_runs.watch(answers, self._stored)

    def __call__(self, name: str) -> None:
        from IPython.display import display as show

        mode = os.environ.get("NBGRADER_EXECUTION")
        if mode == "autograde":
            return
        if mode == "validate":
            if (verdict := self._check(name, record=False)).outcome not in ("right", "noted"):
                raise NotPassed(display.as_text(verdict))
            return
        verdict, is_tree = self._check(name), self._key(name).type == "tree"
        if not (is_tree and self.workbench and self.workbench(self._tree_task(name, verdict))):
            html = self._as_html(name, verdict)
            show({"text/html": html, "text/plain": display.as_text(verdict)}, raw=True)
            if verdict.situation:
                viewer = self._viewers.get(name, self.usual_viewer)
                if view := display.illustration(self._answers[name], verdict.situation, viewer):
                    show(view)
            if drawing := self._drawing(name):
                show(drawing)
        if is_tree and self.offer_builder:
            self.offer_builder(name)

    def _check(self, name: str, record: bool = True) -> Verdict:
        """The verdict, unless the cells have not run as they stand."""
        verdict = self.verdict(name)
        if stale := self._runs and self._runs.objection(name):
            verdict = stale
        elif self._runs and verdict.outcome == "wrong" and (advice := self._runs.advice(name)):
            verdict.message = f"{advice} {verdict.message}"
        elif self._key(name).type == "sets" and verdict.outcome in ("noted", "wrong"):
            from autograder.answer_kinds.sets import misspelt  # heavy

            if slip := misspelt(self._answers[name], self._answers.values()):
                verdict = Verdict("wrong", slip, mistake="A name is misspelt", name=name)
        if not_run := self._not_run(name, verdict):
            verdict = _with_cells_to_run(verdict, name, not_run)
        # A cell that has not run, or not to its end, says nothing of the answer in it.
        if record and not stale and not not_run:
            if self.on_verdict:
                self.on_verdict(self._task(name), verdict)
            try:
                if self._record:
                    self._record(name, verdict.outcome)
            except NewerFormatError as error:
                print(f"Your progress was not saved. {error}")
        return verdict

    def _task(self, name: str) -> str:
        return f"{name}, variant {self._variant.number}" if self._variant else name

    def _as_html(self, name: str, verdict: Verdict) -> str:
        if verdict.outcome in _SOUND:
            return display.as_html(verdict)
        return display.as_html(verdict, self._key(name).hints, self._footer(name))

    def _footer(self, name: str) -> str:
        offer = f'Still stuck? Run `check.solution("{name}")` in a new cell.'
        return offer if name in self._solutions else ""

    def _tree_task(self, name: str, verdict: Verdict) -> TreeTask:
        def still(verdict: Verdict) -> tuple[str, str]:
            html, text = self._as_html(name, verdict), display.as_text(verdict)
            drawing = self._drawing(name)
            return (html + drawing.html, f"{text}\n{drawing.text}") if drawing else (html, text)

        return TreeTask(
            name,
            self._key(name),
            verdict,
            check=lambda: self._check(name),
            still=still,
            hides_numbers=lambda: self._hides_numbers(name),
            hints=self._key(name).hints,
            footer=self._footer(name),
            viewer=self._viewers.get(name),
            variant=self._variant,
        )

    def _not_run(self, name: str, verdict: Verdict) -> list[str]:
        """The answers down to this one that Python does not have, if that may be why it failed."""
        if not self._runs or verdict.outcome in ("right", "noted"):
            return []
        names = list(self._stored)
        missing = [n for n in names[: names.index(name) + 1] if n not in self._answers]
        if objection := self._runs.objection(name):
            return [n for n in missing if n != name] if objection.detail.get("name_error") else []
        if verdict.outcome == "blank":
            return missing if name in missing else []
        builds_on = {rule.source for rule in self._key(name).follows}
        return missing if builds_on.intersection(missing) or "NameError" in verdict.message else []

    def verdict(self, name: str) -> Verdict:
        if not isinstance(name, str) or name not in self._stored:
            names = ", ".join(f'check("{known}")' for known in self._stored)
            raise FaultTreeError(f"Name the answer, in quotes. This lesson has: {names}.")
        return self._judge(name, self._answers)

    def _judge(self, name: str, answers: dict[str, Any]) -> Verdict:
        from autograder.answer_kinds.judge import judge  # heavy, and a set-up cell needs none of it

        return judge(name, {known: self._key(known) for known in self._stored}, answers)

    def _key(self, name: str) -> "SealedKey":
        from autograder.answer_kinds.table import read_key  # likewise

        return read_key(self._stored[name])

    def source_of(self, name: str) -> str | None:
        return self._runs.source_of(name) if self._runs else None

    @property
    def assessed(self) -> bool:
        """Whether this release has no keys, so that a check looks at the form only."""
        return any(self._key(name).is_form for name in self._stored)

    def variant(self, student_id: object = "", *, number: int | None = None) -> Variant:
        """The variant of this student or group; without an id, of whoever is logged in on the hub.

        When the notebook is graded, it is the variant in the course's records, whatever the id.
        """
        if self.pool is None:
            raise FaultTreeError("This lesson has no variants: it is the same for everyone.")
        entry, whose = self.pool.entry(student_id, number)
        self._stored.update(entry.get("keys", {}))
        self._worked = entry.get("worked", {})
        self._solutions.update(entry.get("solutions", {}))
        self._variant = Variant(entry["number"], self._unpacked(entry["given"]), whose)
        return self._variant

    def _unpacked(self, packed: str) -> dict[str, Any]:
        given = unpack(packed)
        asked_figures.connect(given, self._answers)
        return given

    @contextlib.contextmanager
    def given(self, *names: str) -> Iterator[None]:
        """Around the solution of a task that is done for the learner, from their own answers."""
        is_shown = not os.environ.get("NBGRADER_EXECUTION")
        try:
            yield
        except Exception:
            earlier = takewhile(lambda name: name not in names, self._stored)
            if is_shown and all(self.verdict(n).outcome in ("right", "noted") for n in earlier):
                raise
            self._answers.update(dict.fromkeys(names, ...))
            if is_shown:
                display.warn(
                    "This cell cannot work with your answers above yet. Check those first."
                )
            return
        for name in names if is_shown else ():
            display.result(name, self._answers[name], self._drawing(name))

    def model_answer(self, name: str) -> Any:
        """The answer of a task that is done for the learner, in their own variant."""
        if name not in self._worked:
            raise FaultTreeError("Run the cell with `check.variant` above first.")
        variables = dict(self._answers)
        exec(self._worked[name], variables)
        return variables[name]

    def keep(self, name: str) -> None:
        """Keep this answer, a number or a list of them, for a later lesson in the same folder."""
        kept.follow(self.name, name, self._answers)

    def result_of(self, lesson: str, name: str, stand_in: Any = ...) -> Any:
        """The learner's answer `name` that an earlier `lesson` has kept, or else the `stand_in`."""
        found = kept.result(lesson, name)
        return stand_in if found is None else found

    def hide_numbers(self, **number_of_tree: str) -> None:
        """Draw these trees without their gates' probabilities, until that number is answered."""
        self._number_of_tree |= number_of_tree

    def _hides_numbers(self, tree: str) -> bool:
        number = self._number_of_tree.get(tree, "")
        return number in self._stored and self.verdict(number).outcome not in _SOUND

    def _drawing(self, name: str) -> Any:
        """The answer's tree, or the tree whose numbers this answer brings out."""
        source = next((t for t, number in self._number_of_tree.items() if number == name), name)
        tree = self._answers.get(source)
        if not isinstance(tree, Node) or (self._runs and self._runs.objection(name)):
            return None
        if not self._hides_numbers(source):
            return tree.draw()
        from ftlib.drawing.tree import TreeDrawing  # heavy

        given = {name: event.p for name, event in tree.events().items()}
        known: dict[Node, float] = {
            node: node.p for node in tree.nodes() if isinstance(node, Event)
        }
        return TreeDrawing(tree, given).diagram(known) if name == source else None

    def illustrate(self, name: str, viewer: display.Viewer) -> None:
        """Say what stands beside this tree in the workbench: `viewer(structure)`.

        Any other function gets the tree and its counter-example, and what it gives is shown below.
        """
        self._viewers[name] = viewer

    def solution(self, name: str) -> None:
        """Show the worked solution of a task or a written question, in self-study."""
        from IPython.display import Markdown
        from IPython.display import display as show

        if self.assessed:
            text = "This assignment is assessed, so it has no hints or worked solutions."
        elif not self._solutions:
            text = "Worked solutions are for self-study. Here, open the hints under the check."
        elif not isinstance(name, str) or name not in self._solutions:
            text = "Choose from: " + ", ".join(f'`"{known}"`' for known in self._solutions)
        else:
            text = locks.decrypt(name, self._solutions[name])
            if self.on_solution:
                self.on_solution(self._task(name))
        show(Markdown(text))


def _with_cells_to_run(verdict: Verdict, name: str, not_run: list[str]) -> Verdict:
    listed = ", ".join(f"`{missing}`" for missing in not_run)
    which = f"cells of {listed} have" if len(not_run) > 1 else f"cell of {listed} has"
    words = f"The {which} not run since Python started."
    if name in not_run:
        words += f" Fill in `{name}` if you have not yet."
    message = f"{verdict.message} {words} Run the cells from the top down to this check."
    return replace(verdict, message=message.strip(), detail=verdict.detail | {"not_run": True})


def outcome_of(**answers: Any) -> str | None:
    """What the open lesson's check would say of the last of these; None if it has no such check."""
    lesson, name = Lesson._open, list(answers)[-1]
    if lesson is None or lesson.assessed or not answers.keys() <= lesson._stored.keys():
        return None
    return lesson._judge(name, lesson._answers | answers).outcome
