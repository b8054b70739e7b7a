"""Running a rebuilt notebook, and leaving in each test cell the score that nbgrader reads."""

import contextlib
import textwrap
import threading
from typing import Any

from autograder.checks import display, lesson_file
from autograder.checks.verdict import Verdict
from autograder.course.notebook import Cell, explores, is_answer, is_test, role
from autograder.runner.graded_notebook import MISSING, OWN, Notes, cell_in_words, has_tag
from autograder.runner.hosts import Host
from autograder.runner.judge_client import GaveUp, Judge
from autograder.runner.session import Reply, Session
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton

_ERRORS_IN_WORDS = {
    "EOFError": "asks for input, and nobody is there to type it during grading",
    "SystemExit": "calls exit()",
}


_LEAST_JUDGE_SECONDS = 10


def execute(
    nb: dict[str, Any],
    skeleton: Skeleton,
    files: dict[str, bytes],
    host: Host,
    settings: GradingSettings,
    stop: threading.Event | None = None,
    *,
    same_folder: bool = False,
    explore: bool = False,
) -> None:
    """With `same_folder`, the notebook finds the files that the one before it left.

    With `explore`, the cells that only show something are run too.
    """
    if not same_folder:
        host.new_folder()
    handed_over = {f"work/{name}": content for name, content in files.items()}
    if skeleton.grading_file:
        host.judge.start()
        handed_over[f"{lesson_file.FOLDER}/{skeleton.name}.json"] = skeleton.sandbox_file
    with contextlib.closing(Session(host, handed_over, settings, stop, skeleton.name)) as session:
        _Run(nb, skeleton, session, host.judge, settings, explore).all_cells()


class _Run:
    def __init__(
        self,
        nb: dict[str, Any],
        skeleton: Skeleton,
        session: Session,
        judge: Judge,
        settings: GradingSettings,
        explore: bool,
    ) -> None:
        self._cells = [cell for cell in nb["cells"] if cell["cell_type"] == "code"]
        self._skeleton, self._checks, self._explore = skeleton, skeleton.checks, explore
        self._session, self._judge, self._settings = session, judge, settings
        # `Out[n]` means what it meant to the student; if they never ran it, what Run All makes it.
        self._counts = {
            id(cell): cell.get("execution_count") or number
            for number, cell in enumerate(self._cells, 1)
        }
        self._notes = Notes(nb)
        released = {role(cell).get("grade_id"): cell["source"] for cell in skeleton.cells}
        self._stubs = {
            (key["answer_cell"], released[key["answer_cell"]]): key["name"]
            for key in skeleton.checks.values()
            if key["answer_cell"] != key["test_cell"]
        }
        self._errors: dict[str, tuple[str, str]] = {}  # of answer cells, by name
        self._unfinished: set[str] = set()  # the checks that found no answer because of one

    def all_cells(self) -> None:
        for cell in self._cells:
            if has_tag(cell, OWN) and self._session.seconds_left <= 0:
                self._notes.add(
                    f"The notebook's {self._settings.notebook_seconds:g} seconds were used up. "
                    "After that, only answers and checks were run.",
                    flag=True,
                )
            elif is_test(cell):
                self._test(cell)
            elif (self._explore or not explores(cell)) and not has_tag(cell, MISSING):
                self._work(cell)
        self._retry_unanswered()
        for cell in filter(is_answer, self._cells):
            if error := self._errors.get(role(cell)["grade_id"]):
                self._notes.add(f"{cell_in_words(cell)} stops with {error[0]}: {error[1]}")

    def _retry_unanswered(self) -> None:
        """An answer, or what it needs, may stand below its check if cells were run out of order."""
        answers = {role(cell)["grade_id"]: cell for cell in self._cells if is_answer(cell)}
        if not self._errors and not any(has_tag(cell, OWN) for cell in self._cells):
            return
        for cell in filter(is_test, self._cells):
            name = role(cell)["grade_id"]
            blank = name in self._checks and self._verdicts[name]["outcome"] == "blank"
            if blank or name in self._unfinished:
                answer = self._checks[name]["answer_cell"]
                if answer in self._errors:
                    self._work(answers[answer])
                self._test(cell)

    @property
    def _verdicts(self) -> dict[str, dict[str, Any]]:
        verdicts: dict[str, dict[str, Any]] = self._notes.record["verdicts"]
        return verdicts

    def _work(self, cell: Cell) -> None:
        reply, name = self._run(cell), role(cell).get("grade_id", "")
        self._errors.pop(name, None)
        if reply.error and reply.error[0] in _ERRORS_IN_WORDS:
            self._notes.add(
                f"{cell_in_words(cell)} {_ERRORS_IN_WORDS[reply.error[0]]}. It ended there, and "
                "the cells after it were run."
            )
        elif reply.error and is_answer(cell):
            self._errors[name] = reply.error
        elif reply.error and name:
            self._notes.add(f"{cell_in_words(cell)} stops with {': '.join(reply.error)}", flag=True)

    def _run(self, cell: Cell) -> Reply:
        given = bool(role(cell)) and not is_answer(cell)
        # The marking page leaves out a lesson's own examples.
        unseen = bool(self._checks) and not (role(cell) or has_tag(cell, OWN) or self._explore)
        reply = self._session.run(self._source(cell), given, self._counts[id(cell)], unseen)
        subject = cell_in_words(cell)
        if reply.fatal:
            self._notes.add(
                f"{subject} {reply.fatal}. It was left out from that line on; the other cells "
                "were run.",
                flag=True,
            )
            reply.error = None
        if reply.cut:
            limit = f"{self._settings.output_kb} kB a cell"
            self._notes.add(
                f"{subject} has more output than is kept ({limit}). That costs no marks."
            )
        for name in reply.taken:
            self._notes.add(f"The name `{name}` was given another meaning. That costs no marks.")
        error = ("Stopped", f"This cell {reply.fatal}.") if reply.fatal else reply.error
        cell["outputs"] = reply.outputs + ([_error_output(*error)] if error else [])
        return reply

    def _source(self, cell: Cell) -> str:
        """An untouched `x = ...` must not undo an answer that was given in a cell above it."""
        name = self._stubs.get((role(cell).get("grade_id"), cell["source"]))
        if name is None:
            return str(cell["source"])
        return f"if {name!r} not in globals():\n{textwrap.indent(cell['source'], '    ')}"

    def _test(self, cell: Cell) -> None:
        """Marks fail closed: the cell ends with an error, or with exactly one score."""
        if role(cell)["grade_id"] in self._checks:
            self._check(cell)
            return
        reply, points = self._run(cell), role(cell)["points"]
        if not reply.fatal and not reply.error:
            # nbgrader would give zero for a warning, and full marks for numpy's zero.
            kept = [output for output in cell["outputs"] if output.get("name") != "stderr"]
            score = points if reply.number is None else min(max(0, reply.number), points)
            cell["outputs"] = [*kept, _score_output(score)]

    def _check(self, cell: Cell) -> None:
        """A test cell with a key is not run: the judge gives its score."""
        name = role(cell)["grade_id"]
        verdict = self._verdict(cell, self._checks[name])
        if verdict.outcome == "blank":
            verdict.message = f"`{verdict.name}` was not given a value."
            if self._checks[name]["answer_cell"] in self._errors:
                self._unfinished.add(name)
                verdict.outcome = "wrong"
                verdict.message = f"An error stops the cell before `{verdict.name}` gets a value."
        self._verdicts[name] = verdict.to_dict()
        shown = [{"image/svg+xml": verdict.picture}] if verdict.picture else []
        shown += [{"text/html": display.as_html(verdict), "text/plain": display.as_text(verdict)}]
        cell["outputs"] = [
            *({"output_type": "display_data", "metadata": {}, "data": data} for data in shown),
            _score_output(round(verdict.share * role(cell)["points"], 4)),
        ]

    def _verdict(self, cell: Cell, key: dict[str, Any]) -> Verdict:
        def ask(question: dict[str, Any]) -> Any:
            data, fatal = self._session.ask(question)
            if not fatal:
                return data
            self._notes.add(f"{cell_in_words(cell)} {fatal}. The other cells were run.", flag=True)
            return {"problem": f"Your code {fatal}."}

        try:
            seconds = max(self._settings.cell_seconds, _LEAST_JUDGE_SECONDS)
            return self._judge.verdict(self._skeleton.grading_file, key["name"], ask, seconds)
        except GaveUp:
            problem = "is too large or too tangled to judge within the limits"
            self._notes.add(f"The answer `{key['name']}` {problem}.", flag=True)
            return Verdict("wrong", f"This answer {problem}.", name=key["name"], title=key["title"])


def _error_output(name: str, message: str) -> dict[str, Any]:
    lines = [f"{name}: {message}"]
    return {"output_type": "error", "ename": name, "evalue": message, "traceback": lines}


def _score_output(score: float) -> dict[str, Any]:
    data = {"text/plain": repr(float(score))}
    return {"output_type": "execute_result", "execution_count": None, "metadata": {}, "data": data}
