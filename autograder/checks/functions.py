"""Judging a function by what it returns."""

from collections.abc import Callable, Sequence
from typing import Any

from autograder.checks.answers import Answers, CallFailed, Function
from autograder.checks.numbers import as_number, look_up
from autograder.checks.python_slips import mend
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
        problem = str(error) if isinstance(error, CallFailed) else problem
        words = f"Calling {shown} stops with an error. {problem.rstrip('.')}. {mend(error, {})}"
        raise FaultTreeError(words.strip()) from error
    if result is None:
        raise FaultTreeError(f"{shown} gives nothing back. End the function with `return`.")
    return result if result is ... else as_number(result, f"The result of {shown}")


def require_function(answer: Any, name: str) -> None:
    if not callable(answer):
        raise FaultTreeError(f"`{name}` should be a function. Start it with `def {name}(…):`.")


def judge_function(answer: Any, key: dict[str, Any]) -> Verdict:
    name = key["name"]
    require_function(answer, name)
    answer = answer if isinstance(answer, Function) else Answers.of({name: answer})[name]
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


def _passes(function: Function, key: dict[str, Any]) -> bool:
    """Only yes or no: a message would give the hidden inputs away."""
    try:
        results, library = _results(function, key)
        given = {label: as_number(result, "") for label, result in results.items()}
    except FaultTreeError:
        return False
    return not library and not look_up(given, key)[1]


def _results(function: Function, key: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """The result for each input, and the forbidden library that was called, if any."""
    function.forbidden = key["forbidden"]
    results = {str(i): call(function, key["name"], row) for i, row in enumerate(key["inputs"])}
    return results, function.library


def _shown(name: str, arguments: Sequence[Any]) -> str:
    return f"`{name}({', '.join(map(repr, arguments))})`"
