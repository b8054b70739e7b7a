"""What a learner's notebooks keep in their folder: guesses, and results for a later lesson.

A lesson works without these files, so one that cannot be read or written is passed over.
"""

import contextlib
import math
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any

from autograder.course import stored
from autograder.course.folder import course_root_of_master
from ftlib.errors import FileError

FOLDER = ".kept"


def keep_guess(name: str, option: str | None) -> None:
    _keep("guesses", name, option)


def guess(name: str) -> object:
    return _read("guesses").get(name)


def follow(lesson: str, name: str, variables: dict[str, Any]) -> None:
    """Keep this variable whenever a cell has changed it: in a notebook, and under the grader."""
    from IPython import get_ipython  # heavy

    last: object = None

    def after_a_cell(result: object) -> None:
        nonlocal last
        if variables.get(name) is not last:
            last = variables.get(name)
            _keep(f"results-{lesson}", name, _as_numbers(last))

    if shell := get_ipython():
        shell.events.register("post_run_cell", after_a_cell)


def result(lesson: str, name: str) -> float | list[float] | None:
    return _as_numbers(_read(f"results-{lesson}").get(name))


def _as_numbers(answer: Any) -> float | list[float] | None:
    """None for anything but a number or a list of them, so that no earlier result is left."""
    answer = answer.tolist() if hasattr(answer, "tolist") else answer
    values = answer if isinstance(answer, list | tuple) else [answer]
    with contextlib.suppress(OverflowError):
        if values and all(isinstance(v, Real | Decimal) and math.isfinite(v) for v in values):
            return [float(v) for v in values] if values is answer else float(answer)
    return None


def _read(file: str) -> dict[str, Any]:
    try:
        return dict(stored.load(Path(FOLDER, f"{file}.json"))["kept"])
    except (FileError, KeyError, TypeError, ValueError):
        return {}


def _keep(file: str, name: str, value: object) -> None:
    known, path = _read(file), Path(FOLDER, f"{file}.json")
    # All that lies beside a master is released.
    if known.get(name) == value or course_root_of_master(Path.cwd()):
        return
    with contextlib.suppress(OSError, FileError):
        stored.load_or_start_again(path)  # refuses the file of a later release
        stored.save(path, {"kept": known | {name: value}})
