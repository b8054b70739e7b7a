"""What runs in the browser when a notebook's Python starts."""

import sys
from typing import Any

from ftlib.errors import FaultTreeError

# What an installation has and the browser lacks. A lesson that needs one is left out.
LEFT_OUT = ("matplotlib", "numpy", "openpyxl", "pandas", "scipy")
MOST_WRITES = 5000


class NotInBrowserError(ModuleNotFoundError):
    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class TooMuchPrintedError(FaultTreeError):
    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class LeftOut:
    """A finder for `sys.meta_path`, which says why an import fails."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name not in LEFT_OUT:
            return
        mend = "To use it, install the course on your computer: the start page says how."
        if name == "matplotlib":
            mend += (
                " To keep a picture, save it as .svg instead. You can then print it, also to PDF."
            )
        raise NotInBrowserError(f"The browser edition has no {name}. {mend}", name=name)


def start(shell: Any) -> None:
    sys.meta_path.append(LeftOut())
    shell.Completer.use_jedi = False  # the site goes without it, to start sooner
    _limit_printing(shell)


def _limit_printing(shell: Any) -> None:
    """An endless loop that prints would flood the page, until not even Stop answers."""
    from pyodide_kernel.display import LiteStream  # it exists in the browser only

    write, count = LiteStream.write, 0

    def counted(stream: Any, text: str) -> None:
        nonlocal count
        count += 1
        if count > MOST_WRITES:
            count = 0
            raise TooMuchPrintedError(
                "This cell was stopped, because it printed thousands of times. Is there a loop in "
                "it that never ends?"
            )
        write(stream, text)

    def reset(info: object) -> None:
        nonlocal count
        count = 0

    LiteStream.write = counted
    shell.events.register("pre_run_cell", reset)
