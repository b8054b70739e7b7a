"""Judging a function by what it returns."""

import sys
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any

from autograder.checks.numbers import as_number, look_up
from autograder.checks.verdict import Verdict
from ftlib import FaultTreeError


def call(function: Callable[..., Any], name: str, arguments: Sequence[Any]) -> Any:
    """The function's result as a float, or `...` if it is still the stub."""
    shown = _shown(name, arguments)
    try:
        result = function(*arguments)
    except NotImplementedError:
        return ...
    except (Exception, SystemExit) as error:
        problem = f"{type(error).__name__}: {str(error)[:200]}"
        raise FaultTreeError(f"Calling {shown} stops with an error. {problem}") from error
    if result is None:
        raise FaultTreeError(f"{shown} gives nothing back. End the function with `return`.")
    return result if result is ... else as_number(result, f"The result of {shown}")


def judge_function(answer: object, key: dict[str, Any]) -> Verdict:
    name = key["name"]
    if not callable(answer):
        raise FaultTreeError(f"`{name}` should be a function. Start it with `def {name}(…):`.")
    results, library = _results(answer, key)
    if all(result is ... for result in results.values()):
        return Verdict("blank")
    if library:
        return Verdict(
            "wrong",
            f"Your function lets `{library}` do the work. Write the formula out yourself: that is "
            "what this task is for.",
            mistake="The library's version",
        )
    given = {label: as_number(result, "The result") for label, result in results.items()}
    verdict, wrong = look_up(given, key)
    if wrong:
        verdict = verdict or Verdict("wrong", "Your function is wrong for some inputs.")
        shown = _shown(name, key["inputs"][int(wrong[0])])
        verdict.example = f"{shown} gives {given[wrong[0]]:.6g}. Work that case out by hand."
        return verdict
    assert verdict
    if "hidden" in key and not _passes(answer, key | key["hidden"]):
        return Verdict(
            "wrong",
            "Your function passes the check in the notebook, but is wrong for other inputs.",
            mistake="Right for the visible inputs only",
        )
    return verdict


def _passes(function: Callable[..., Any], key: dict[str, Any]) -> bool:
    """Only yes or no: a message would give the hidden inputs away."""
    try:
        results, library = _results(function, key)
        given = {label: as_number(result, "") for label, result in results.items()}
    except FaultTreeError:
        return False
    return not library and not look_up(given, key)[1]


def _results(function: Callable[..., Any], key: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """The result for each input, and the forbidden library that was called, if any."""
    used: list[str] = []

    def watch(frame: FrameType, event: str, argument: Any) -> None:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if event == "call" and package in key["forbidden"]:
            used.append(package)

    def watched(*arguments: Any) -> Any:
        before = sys.getprofile()
        sys.setprofile(watch)
        try:
            return function(*arguments)
        finally:
            sys.setprofile(before)

    results = {str(i): call(watched, key["name"], row) for i, row in enumerate(key["inputs"])}
    return results, used[0] if used else ""


def _shown(name: str, arguments: Sequence[Any]) -> str:
    return f"`{name}({', '.join(map(repr, arguments))})`"
