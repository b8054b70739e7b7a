"""An IPython shell that behaves as a Jupyter kernel's does, and keeps each cell's outputs."""

import base64
import contextlib
import io
import sys
from enum import Enum
from itertools import islice
from numbers import Real
from types import FrameType
from typing import IO, Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from autograder.course.storage import causes
from autograder.runner import child, laptop_paths
from autograder.runner.printed_outcome import PrintedOutcome, child_processes_to

# None of these can run a script, the way that our pages show them.
KEPT_FORMS = ("text/plain", "text/markdown", "text/latex", "image/png", "image/svg+xml")


class _Outputs:
    """A cell's outputs as a notebook stores them, up to a limit."""

    def __init__(self, limit: int = 0) -> None:
        self.items: list[dict[str, Any]] = []
        self.room, self.cut = limit, False
        self.printed: PrintedOutcome | None = None  # of a test cell

    def write(self, name: str, text: str, writer: FrameType | None = None) -> None:
        if self.printed:
            self.printed.hear(name, text, writer)
        kept = text[: max(self.room, 0)]
        self.room -= len(kept)
        self.cut |= len(kept) < len(text)
        if kept and self.items and self.items[-1].get("name") == name:
            self.items[-1]["text"] += kept
        elif kept:
            self.items.append({"output_type": "stream", "name": name, "text": kept})

    def show(self, data: dict[str, Any]) -> None:
        forms = {
            form: base64.b64encode(content).decode() if isinstance(content, bytes) else str(content)
            for form, content in data.items()
            if form in KEPT_FORMS
        }
        size = sum(map(len, forms.values())) + 100
        if size > self.room:
            self.cut = True
        else:
            self.room -= size
            self.items.append({"output_type": "display_data", "metadata": {}, "data": forms})


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, shell: "Shell", name: str) -> None:
        self._shell, self._name = shell, name

    def write(self, text: str) -> int:
        self._shell.outputs.write(self._name, text, sys._getframe().f_back)
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *args: Any, **options: Any) -> None:
        Shell.instance().outputs.show(data)

    def clear_output(self, wait: bool = False) -> None:
        pass


class _Result(DisplayHook):
    def compute_format_data(self, result: Any) -> Any:
        return ({}, {}) if Shell.instance().unseen else super().compute_format_data(result)

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        Shell.instance().outputs.show(format_dict)


class Shell(InteractiveShell):
    outputs = _Outputs()
    channel: IO[bytes]
    unseen = False  # nobody will look at this cell's result, so it need not be drawn
    _statement, _stop_at, _nested = 0, None, False

    def enable_gui(self, gui: Any = None) -> None:
        """Needed by %matplotlib; there is no window to run."""

    def ask_exit(self) -> None:
        raise SystemExit

    def showtraceback(self, *args: Any, **options: Any) -> None:
        """Errors are reported in one line: a traceback could quote a hidden test."""
        if self.outputs.printed:
            self.outputs.printed.hear_error(sys.exception())

    showsyntaxerror = showindentationerror = showtraceback

    async def run_code(self, code_obj: Any, result: Any = None, *, async_: bool = False) -> Any:
        """Say which statement starts, so that a fatal one can be left out the next time."""
        if self._nested:  # by a magic such as %run
            return await super().run_code(code_obj, result, async_=async_)
        if self._statement == self._stop_at:
            return True
        if self._statement:
            self.send({"statement": self._statement})
        self._statement, self._nested = self._statement + 1, True
        try:
            return await super().run_code(code_obj, result, async_=async_)
        finally:
            self._nested = False

    def send(self, message: dict[str, Any]) -> None:
        child.send(self.channel, message)

    def capture(self, limit: int) -> None:
        """Keep this much of what is printed and shown from now on."""
        self.outputs = _Outputs(limit)
        sys.stdout, sys.stderr = _Stream(self, "stdout"), _Stream(self, "stderr")
        sys.stdin = io.StringIO()

    def execute(
        self,
        source: str,
        stop_at: int | None,
        limit: int,
        count: int | None = None,
        is_test: bool = False,
    ) -> dict[str, Any]:
        """`count` is the cell's number in `In` and `Out`. Without one, it is kept in neither."""
        self._statement, self._stop_at = 0, stop_at
        self.capture(limit)
        if count and (history := self.history_manager):
            self.execution_count = count
            for inputs in (history.input_hist_parsed, history.input_hist_raw):
                inputs += [""] * (count - len(inputs))
        printed = self.outputs.printed = PrintedOutcome() if is_test else None
        with child_processes_to(self.outputs.write) if is_test else contextlib.nullcontext():
            result = self.run_cell(source, store_history=bool(count))
        error, value = result.error_before_exec or result.error_in_exec, result.result
        # pytest's exit code is an Enum, and 1 if tests fail.
        is_number = isinstance(value, Real) and not isinstance(value, bool | Enum)
        return {
            "outputs": self.outputs.items,
            "cut": self.outputs.cut,
            "error": None if error is None else [_public_name(error), str(error)[:500]],
            "number": float(value) if is_number and abs(value) < 1e300 else None,
            "printed": printed.outcome() if printed else "",
            "causes": [type(cause).__name__ for cause in islice(causes(error), 10)],
        }


def make_shell() -> Shell:
    laptop_paths.install()
    config = Config()
    config.HistoryManager.enabled = False
    shell = Shell.instance(config=config, displayhook_class=_Result, display_pub_class=_Publisher)
    shell.run_line_magic("load_ext", "storemagic")
    child.load_drawing()
    return shell


def _public_name(error: BaseException) -> str:
    return next(kind.__name__ for kind in type(error).__mro__ if not kind.__name__.startswith("_"))
