"""Running a rebuilt notebook, and leaving in each test cell the score that nbgrader reads."""

import contextlib
import textwrap
import threading
from typing import Any

from autograder.answer_kinds.sealed_key import SealedKey
from autograder.checks import display, lesson_file
from autograder.course.notebook import Cell, explores, is_answer, is_test, role
from autograder.course.settings import GradingSettings
from autograder.judging import typed
from autograder.judging.verdict import Verdict
from autograder.runner.graded_notebook import IN_DOUBT, MISSING, OWN, Notes, cell_in_words, has_tag
from autograder.runner.hosts import Host
from autograder.runner.judge_client import GaveUp
from autograder.runner.printed_outcome import FAILED
from autograder.runner.session import Reply, Session
from autograder.runner.skeleton import Skeleton

_ERRORS_IN_WORDS = {
    "EOFError": "asks for input, and nobody is there to type it during grading",
    "SystemExit": "calls exit()",
}
# Errors that the same code may not have on the student's own computer.
_ONLY_HERE = {
    "FileNotFoundError": "needs a file that is not there. It was not handed in, or its path "
    "leads to another folder of the student's computer",
    "ModuleNotFoundError": "imports a module that was not handed in under that name, and is not "
    "installed where the work is graded",
    "UnicodeDecodeError": "reads a file that is not UTF-8. On Windows, `open` uses another "
    "encoding unless it is given one",
}
_UNDECIDED = "It printed what may be an error: a traceback, or other text on standard error."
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
    """Run and mark `nb`. With `same_folder`, it finds the files that the one before it left.

    With `explore`, as for a master, the cells that only show something are run too, and a path
    must be spelt as its file is.
    """
    if not same_folder:
        host.new_folder()
    handed_over = {f"work/{name}": content for name, content in files.items()}
    if skeleton.grading_file:
        host.judge.start()
        handed_over[f"{lesson_file.FOLDER}/{skeleton.name}.json"] = skeleton.sandbox_file
    session = Session(host, handed_over, settings, stop, skeleton.name, laptop_paths=not explore)
    with contextlib.closing(session):
        _Run(nb, skeleton, session, explore).all_cells()


class _Run:
    def __init__(
        self, nb: dict[str, Any], skeleton: Skeleton, session: Session, explore: bool
    ) -> None:
        self._cells = [cell for cell in nb["cells"] if cell["cell_type"] == "code"]
        self._skeleton, self._checks, self._explore = skeleton, skeleton.sealed_keys, explore
        self._session, self._judge, self._settings = session, session.host.judge, session.settings
        # `Out[n]` means what it meant to the student; if they never ran it, what Run All makes it.
        self._counts = {
            id(cell): cell.get("execution_count") or number
            for number, cell in enumerate(self._cells, 1)
        }
        self._notes = Notes(nb)
        self._verdicts = self._notes.record["verdicts"]
        released = {role(cell).get("grade_id"): cell["source"] for cell in skeleton.cells}
        self._stubs = {
            (key.answer_cell, released[key.answer_cell]): key.name
            for key in skeleton.sealed_keys.values()
            if key.answer_cell != key.test_cell
        }
        self._errors: dict[str, tuple[str, str]] = {}  # of answer cells, by name
        self._unfinished: set[str] = set()  # the checks that found no answer because of one

    def all_cells(self) -> None:
        for cell in self._cells:
            if has_tag(cell, OWN) and self._session.seconds_left <= 0:
                self._notes.add(
                    f"The notebook reached its time limit of {self._settings.notebook_seconds:g} "
                    "seconds. After that, only answers and checks were run.",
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
                answer = self._checks[name].answer_cell
                if answer in self._errors:
                    self._work(answers[answer])
                self._test(cell)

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
            # After a missing answer that is no surprise, and the flag would bury the cause.
            flag = not any(has_tag(other, MISSING) for other in self._cells)
            self._notes.add(f"{cell_in_words(cell)} stops with {': '.join(reply.error)}", flag=flag)

    def _run(self, cell: Cell) -> Reply:
        given = bool(role(cell)) and not is_answer(cell)
        # The marking page leaves out a lesson's own examples.
        unseen = bool(self._checks) and not (role(cell) or has_tag(cell, OWN) or self._explore)
        count = self._counts[id(cell)]
        reply = self._session.run(self._source(cell), given, count, unseen, is_test(cell))
        subject = cell_in_words(cell)
        self._flag_if_only_here(cell, reply.causes)
        if reply.fatal:
            self._notes.add(
                f"{subject} {reply.fatal}. The rest of that cell was skipped. The other cells "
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

    def _flag_if_only_here(self, cell: Cell, errors: list[str]) -> None:
        if cause := next(filter(None, map(_ONLY_HERE.get, errors)), None):
            self._notes.add(f"{cell_in_words(cell)} {cause}.", flag=True)

    def _source(self, cell: Cell) -> str:
        """An untouched `x = ...` must not undo an answer that was given in a cell above it."""
        name = self._stubs.get((role(cell).get("grade_id", ""), cell["source"]))
        if name is None:
            return str(cell["source"])
        return f"if {name!r} not in globals():\n{textwrap.indent(cell['source'], '    ')}"

    def _test(self, cell: Cell) -> None:
        """Marks fail closed: the cell ends with an error, or with exactly one score."""
        if role(cell)["grade_id"] in self._checks:
            self._check(cell)
            return
        reply, points = self._run(cell), role(cell)["points"]
        if reply.fatal or reply.error:
            return
        score = points if reply.number is None else min(max(0, reply.number), points)
        # A lower score of the cell's own has taken the failures into account.
        if not reply.printed or reply.printed == FAILED and score < points:
            # nbgrader would give zero for a warning, and full marks for numpy's zero.
            kept = [output for output in cell["outputs"] if output.get("name") != "stderr"]
            cell["outputs"] = [*kept, _score_output(score)]
        elif reply.printed == FAILED and reply.number is None:
            cell["outputs"].append(
                _error_output("AssertionError", "It printed that a test failed.")
            )
        else:
            cell["outputs"].append(_error_output("Undecided", _UNDECIDED))
            cell["metadata"]["tags"] = [*cell["metadata"].get("tags", ()), IN_DOUBT]
            self._notes.add(
                f"{cell_in_words(cell)} ran to its end, but printed what may be an error. So it "
                "gets no automatic mark. A marker must mark it in Formgrader.",
                flag=True,
            )

    def _check(self, cell: Cell) -> None:
        """A test cell with a key is not run: the judge gives its score."""
        name = role(cell)["grade_id"]
        verdict = self._verdict(cell, self._checks[name])
        if verdict.outcome == "blank":
            verdict.message = f"`{verdict.name}` was not given a value."
            if self._checks[name].answer_cell in self._errors:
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

    def _verdict(self, cell: Cell, key: SealedKey) -> Verdict:
        def ask(question: dict[str, Any]) -> Any:
            if "cell" in question:
                return self._cell_of(question["name"], cell)
            data, fatal = self._session.ask(question)
            if not fatal:
                self._flag_if_only_here(cell, _errors_in(data))
                return data
            self._notes.add(f"{cell_in_words(cell)} {fatal}. The other cells were run.", flag=True)
            return {"problem": f"Your code {fatal}."}

        try:
            seconds = max(self._settings.cell_seconds, _LEAST_JUDGE_SECONDS)
            return self._judge.verdict(self._skeleton.grading_file, key.name, ask, seconds)
        except GaveUp:
            problem = "is too large or too complex to judge within the limits"
            self._notes.add(f"The answer `{key.name}` {problem}.", flag=True)
            return Verdict("wrong", f"This answer {problem}.", name=key.name, title=key.title)

    def _cell_of(self, name: str, test: Cell) -> str:
        """An answer may stand below its check, if cells were run out of order."""
        sources = [cell["source"] for cell in self._cells]
        above = next(number for number, cell in enumerate(self._cells) if cell is test)
        return typed.cell_of(name, sources[:above]) or typed.cell_of(name, sources)


def _errors_in(data: Any) -> list[str]:
    """The kind of error with which a student's function answered the judge, if it did."""
    error = data.get("error") if isinstance(data, dict) else None
    return [error.partition(":")[0]] if isinstance(error, str) else []


def _error_output(name: str, message: str) -> dict[str, Any]:
    lines = [f"{name}: {message}"]
    return {"output_type": "error", "ename": name, "evalue": message, "traceback": lines}


def _score_output(score: float) -> dict[str, Any]:
    data = {"text/plain": repr(float(score))}
    return {"output_type": "execute_result", "execution_count": None, "metadata": {}, "data": data}
