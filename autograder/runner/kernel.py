"""The process that a student's code runs in: an IPython shell that takes cells over a pipe.

It stands in for a Jupyter kernel, whose start and stop take longer than a whole lesson.
Each message is one line of JSON. The first holds the files and limits; each further one a cell.
"""

import base64
import contextlib
import io
import json
import os
import sys
from numbers import Real
from pathlib import Path
from typing import IO, Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from autograder.checks import lesson_file
from autograder.checks.verdict import VERDICT_MIME

KEPT_FORMS = ("text/plain", "image/png", "image/svg+xml")  # none of these can run a script
_PROVIDED = ("ft", "check")


class _Outputs:
    """A cell's outputs as a notebook stores them, up to a limit."""

    def __init__(self, limit: int = 0) -> None:
        self.items: list[dict[str, Any]] = []
        self.room, self.cut = limit, False
        self.verdict: Any = None

    def write(self, name: str, text: str) -> None:
        kept = text[: max(self.room, 0)]
        self.room -= len(kept)
        self.cut |= len(kept) < len(text)
        if kept and self.items and self.items[-1].get("name") == name:
            self.items[-1]["text"] += kept
        elif kept:
            self.items.append({"output_type": "stream", "name": name, "text": kept})

    def show(self, data: dict[str, Any]) -> None:
        if VERDICT_MIME in data:
            self.verdict = data[VERDICT_MIME]
            return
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
        self._shell.outputs.write(self._name, text)
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *args: Any, **options: Any) -> None:
        Shell.instance().outputs.show(data)

    def clear_output(self, wait: bool = False) -> None:
        pass


class _Result(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        Shell.instance().outputs.show(format_dict)


class Shell(InteractiveShell):
    outputs = _Outputs()
    channel: IO[bytes]
    _statement, _stop_at = 0, None

    def enable_gui(self, gui: Any = None) -> None:
        """Needed by %matplotlib; there is no window to run."""

    def ask_exit(self) -> None:
        raise SystemExit

    def showtraceback(self, *args: Any, **options: Any) -> None:
        """Errors are reported in one line: a traceback could quote a hidden test."""

    showsyntaxerror = showindentationerror = showtraceback

    async def run_code(self, code_obj: Any, result: Any = None, *, async_: bool = False) -> Any:
        """Say which statement starts, so that a fatal one can be left out the next time."""
        if self._statement == self._stop_at:
            return True
        self.send({"statement": self._statement})
        self._statement += 1
        return await super().run_code(code_obj, result, async_=async_)

    def send(self, message: dict[str, Any]) -> None:
        self.channel.write(json.dumps(message, default=str).encode() + b"\n")
        self.channel.flush()

    def execute(self, source: str, stop_at: int | None, limit: int) -> dict[str, Any]:
        self.outputs, self._statement, self._stop_at = _Outputs(limit), 0, stop_at
        sys.stdout, sys.stderr = _Stream(self, "stdout"), _Stream(self, "stderr")
        sys.stdin = io.StringIO()
        result = self.run_cell(source)
        error, value = result.error_before_exec or result.error_in_exec, result.result
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        return {
            "outputs": self.outputs.items,
            "cut": self.outputs.cut,
            "verdict": self.outputs.verdict,
            "error": None if error is None else [type(error).__name__, str(error)[:500]],
            "number": float(value) if is_number and abs(value) < 1e300 else None,
        }


def make_shell() -> Shell:
    config = Config()
    config.HistoryManager.enabled = False
    config.Shell.cache_size = 0
    return Shell.instance(config=config, displayhook_class=_Result, display_pub_class=_Publisher)


def serve(shell: Shell, requests: IO[bytes], replies: IO[bytes], home: Path) -> None:
    """Run one notebook's cells, in a folder under `home`, until the pipe closes."""
    job, shell.channel = json.loads(requests.readline()), replies
    for name, content in job.pop("files").items():
        with contextlib.suppress(OSError):  # such as a file with the name of a released folder
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            (home / name).write_bytes(base64.b64decode(content))
    (home / "work").mkdir(exist_ok=True)
    os.chdir(home / "work")
    os.environ[lesson_file.FOLDER_VARIABLE] = str(home / "keys")
    # Last, so that a student's own helper can be imported but their ftlib.py hides nothing.
    sys.path[:] = [*filter(None, sys.path), str(home / "work")]
    _limit(job["memory_mb"])
    shell.send({"ready": True})
    provided: dict[str, Any] = {}
    for line in requests:
        cell, variables = json.loads(line), shell.user_ns
        reply = shell.execute(cell["source"], cell["stop_at"], cell["output_limit"])
        taken = {
            n: variables.get(n) for n, value in provided.items() if variables.get(n) is not value
        }
        if taken and reply["error"] and reply["error"][0] in ("AttributeError", "TypeError"):
            # The student may mean the lesson's `ft` here, and their own elsewhere.
            variables.update(provided)
            reply = shell.execute(cell["source"], cell["stop_at"], cell["output_limit"])
            variables.update(taken)
        if cell["given"]:
            provided = {name: variables[name] for name in _PROVIDED if name in variables} | provided
        shell.send(reply | {"taken": list(taken)})


def _limit(memory_mb: int) -> None:
    """Make a large allocation fail at once. Elsewhere, the grader's watch has to catch it."""
    if sys.platform == "linux":
        import resource

        now = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        limits = {
            resource.RLIMIT_AS: now + memory_mb * 2**20,
            resource.RLIMIT_FSIZE: 100 * 2**20,
            resource.RLIMIT_CORE: 0,
        }
        for kind, limit in limits.items():
            with contextlib.suppress(ValueError):  # the machine's own limit is lower still
                resource.setrlimit(kind, (limit, limit))


if __name__ == "__main__":
    # Without a sandbox: one process for one notebook, with its pipes moved out of print's reach.
    _requests, _replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for _descriptor in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), _descriptor)
    serve(make_shell(), _requests, _replies, Path.cwd())
    os._exit(0)
