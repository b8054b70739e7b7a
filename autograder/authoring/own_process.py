"""Running a master's code outside Jupyter, in a process of its own."""

import builtins
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from autograder.course.notebook import Cell
from autograder.runner import child
from ftlib.errors import FileError

_SECONDS = 600


def run_cells(cells: list[Cell], variables: dict[str, Any]) -> Iterator[tuple[int, Any]]:
    """Run code cells as a kernel would. Yields each cell's number and IPython's result."""
    from IPython.core.interactiveshell import InteractiveShell
    from IPython.utils.capture import capture_output
    from traitlets.config import Config

    quiet = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell.instance(user_ns=variables, config=quiet)
    variables.clear()  # a process has one shell, which may run a master again
    shell.init_user_ns()
    variables.update(__name__="__main__", __builtins__=builtins)
    for number, cell in enumerate(cells):
        if cell["cell_type"] == "code":
            with capture_output():
                result = shell.run_cell(cell["source"])
            yield number, result


def failure(result: Any) -> str:
    """What went wrong in a cell, in one line; empty if nothing did."""
    error = result.error_before_exec or result.error_in_exec
    if error is None:
        return ""
    ours = type(error).__module__.startswith("ftlib")
    return str(error) if ours else f"{type(error).__name__}: {error}"


def in_own_process(module: str, request: Any, folder: Path, master: Path) -> Any:
    """Call `module.work(request)` in a fresh Python, so that no notebook affects another."""
    unset = ("NBGRADER_EXECUTION", "FTCOURSE_LESSON_DATA")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    with tempfile.TemporaryDirectory() as scratch:
        exchange = Path(scratch, "exchange.json")
        exchange.write_text(json.dumps(request), encoding="utf-8")
        environment |= {"MPLBACKEND": "agg", "IPYTHONDIR": scratch, "PYTHONHASHSEED": "0"}
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-m", __name__, module, str(exchange)],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
            )
        except subprocess.TimeoutExpired:
            problem = f"still ran after {_SECONDS} seconds. Look for an endless loop."
            raise FileError(master, problem) from None
        if done.returncode:
            last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise FileError(master, f"stopped Python ({last}). Run it in JupyterLab to see where.")
        return json.loads(exchange.read_text(encoding="utf-8"))


if __name__ == "__main__":
    _exchange = Path(sys.argv[2])
    child.load_drawing()
    _work = import_module(sys.argv[1]).work
    sys.path.append("")  # for a key module beside the master
    _reply = _work(json.loads(_exchange.read_text(encoding="utf-8")))
    _exchange.write_text(json.dumps(_reply), encoding="utf-8")
