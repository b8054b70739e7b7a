"""Running a rebuilt notebook, and leaving in each test cell the score that nbgrader reads."""

import contextlib
import textwrap
import threading
from typing import Any

from autograder.checks import display
from autograder.checks.verdict import HEADINGS, Verdict
from autograder.course.notebook import Cell, explores, is_answer, is_test, role
from autograder.course.words import clean
from autograder.runner.graded_notebook import MISSING, OWN, Notes, cell_in_words, has_tag
from autograder.runner.hosts import Host
from autograder.runner.session import Reply, Session
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton

_ERRORS_IN_WORDS = {
    "EOFError": "asks for input, and nobody is there to type it during grading",
    "SystemExit": "calls exit()",
}
_TEXTS = ("message", "example", "name", "title", "answer", "picture")


def execute(
    nb: dict[str, Any],
    skeleton: Skeleton,
    files: dict[str, bytes],
    host: Host,
    settings: GradingSettings,
    stop: threading.Event | None = None,
) -> None:
    handed_over = {f"work/{name}": content for name, content in files.items()}
    handed_over[f"keys/{skeleton.name}.json"] = skeleton.grading_file
    with contextlib.closing(Session(host, handed_over, settings, stop)) as session:
        _Run(nb, skeleton, session, settings).all_cells()


class _Run:
    def __init__(
        self, nb: dict[str, Any], skeleton: Skeleton, session: Session, settings: GradingSettings
    ) -> None:
        self._cells = [cell for cell in nb["cells"] if cell["cell_type"] == "code"]
        self._checks, self._session, self._settings = skeleton.checks, session, settings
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
            elif not explores(cell) and not has_tag(cell, MISSING):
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
        reply, subject = self._session.run(self._source(cell), given), cell_in_words(cell)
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
        reply, name, points = self._run(cell), role(cell)["grade_id"], role(cell)["points"]
        if name in self._checks:
            verdict = _verdict(reply, self._checks[name])
            if verdict.outcome == "blank" and self._checks[name]["answer_cell"] in self._errors:
                self._unfinished.add(name)
                verdict.outcome = "wrong"
                verdict.message = f"An error stops the cell before `{verdict.name}` gets a value."
            self._verdicts[name] = verdict.to_dict()
            shown = [{"image/svg+xml": verdict.picture}] if verdict.picture else []
            shown += [
                {"text/html": display.as_html(verdict), "text/plain": display.as_text(verdict)}
            ]
            cell["outputs"] = [
                *({"output_type": "display_data", "metadata": {}, "data": data} for data in shown),
                _score_output(round(verdict.share * points, 4)),
            ]
        elif not reply.fatal and not reply.error:
            # nbgrader would give zero for a warning, and full marks for numpy's zero.
            kept = [output for output in cell["outputs"] if output.get("name") != "stderr"]
            score = points if reply.number is None else min(max(0, reply.number), points)
            cell["outputs"] = [*kept, _score_output(score)]


def _verdict(reply: Reply, key: dict[str, Any]) -> Verdict:
    said = reply.verdict
    with contextlib.suppress(LookupError, TypeError, ValueError, AttributeError):
        if said["outcome"] in HEADINGS and 0 <= float(said["share"]) <= 1 and not reply.error:
            return Verdict(
                said["outcome"],
                share=float(said["share"]),
                mistake=said["mistake"] and clean(said["mistake"]),
                detail={
                    clean(name): value
                    for name, value in said["detail"].items()
                    if type(value) in (int, float) and abs(value) < 1e300
                },
                **{text: clean(said[text]) for text in _TEXTS},
            )
    why = reply.fatal or (f"stopped with {reply.error[0]}" if reply.error else "gave no result")
    return Verdict(
        "wrong", f"The check of this answer {why}.", name=key["name"], title=key["title"]
    )


def _error_output(name: str, message: str) -> dict[str, Any]:
    lines = [f"{name}: {message}"]
    return {"output_type": "error", "ename": name, "evalue": message, "traceback": lines}


def _score_output(score: float) -> dict[str, Any]:
    data = {"text/plain": repr(float(score))}
    return {"output_type": "execute_result", "execution_count": None, "metadata": {}, "data": data}
