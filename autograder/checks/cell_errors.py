"""Errors as a learner sees them: a slip gets its mend, and no traceback shows our files."""

import linecache
import re
import sys
from collections.abc import Collection
from types import TracebackType
from typing import Any
from weakref import WeakKeyDictionary

from autograder.checks.cell_runs import CellRuns
from ftlib import FaultTreeError

_OURS = ("ftlib", "autograder")
_BOLD, _PLAIN = "\x1b[1m", "\x1b[22m"
_watched: WeakKeyDictionary[Any, CellRuns] = WeakKeyDictionary()


def watch(variables: dict[str, Any], answers: Collection[str]) -> CellRuns | None:
    """Help with the cells of the notebook that has these variables; None outside a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or shell.user_ns is not variables:
        return None
    if shell not in _watched:
        _watched[shell] = CellRuns(shell, answers)
        shell.set_custom_exc((Exception,), _show_error)
    _watched[shell].answers = answers
    return _watched[shell]


def _show_error(
    shell: Any, kind: type, error: Exception, trace: TracebackType, tb_offset: int | None = None
) -> None:
    steps = _steps(trace)
    own = [step for step in steps if step.tb_frame.f_globals is shell.user_ns]
    from_us = _is_ours(steps[-1]) and isinstance(error, FaultTreeError | AttributeError)
    mend = _watched[shell].cause_of(error) or (str(error) if from_us else "")
    if mend and not hasattr(error, "_render_traceback_"):
        sys.last_type, sys.last_value, sys.last_traceback = kind, error, trace  # for %tb
        words = re.sub("`([^`]+)`", rf"{_BOLD}\1{_PLAIN}", mend)
        shell._showtraceback(kind, error, [*_places(error, own), "", words])
    elif isinstance(error, SyntaxError) and not own:
        shell.showsyntaxerror()
    else:
        earlier: BaseException | None = error
        seen: list[BaseException] = []
        while earlier is not None and not any(earlier is other for other in seen):
            seen.append(earlier.with_traceback(_without_ours(earlier.__traceback__, shell.user_ns)))
            earlier = earlier.__cause__ or earlier.__context__
        shell.showtraceback((kind, error, error.__traceback__), tb_offset=tb_offset)


def _places(error: Exception, own: list[TracebackType]) -> list[str]:
    """The learner's own lines that led to the error."""
    lines: list[tuple[int | None, str]] = [
        (step.tb_lineno, linecache.getline(step.tb_frame.f_code.co_filename, step.tb_lineno))
        for step in own
    ]
    if isinstance(error, SyntaxError):
        lines.append((error.lineno, error.text or ""))
    return list(dict.fromkeys(f"Line {number}:  {text.strip()}" for number, text in lines))


def _without_ours(trace: TracebackType | None, variables: dict[str, Any]) -> TracebackType | None:
    """Leave out our frames, and those of the libraries that we called."""
    shown, inside = [], False
    for step in _steps(trace):
        inside = _is_ours(step) or (inside and step.tb_frame.f_globals is not variables)
        if not inside:
            shown.append(step)
    shorter = None
    for step in reversed(shown):
        shorter = TracebackType(shorter, step.tb_frame, step.tb_lasti, step.tb_lineno)
    return shorter


def _steps(trace: TracebackType | None) -> list[TracebackType]:
    steps = []
    while trace:
        steps.append(trace)
        trace = trace.tb_next
    return steps


def _is_ours(step: TracebackType) -> bool:
    return str(step.tb_frame.f_globals.get("__name__")).partition(".")[0] in _OURS
