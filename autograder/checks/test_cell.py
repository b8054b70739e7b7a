"""The code that grading puts in a test cell, in place of `check(...)`."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from autograder.checks import display, lesson_file
from autograder.checks.judge import judge
from autograder.checks.verdict import VERDICT_MIME, Verdict
from ftlib import FaultTreeError, Node


def test_source(lesson: str, name: str) -> str:
    """The cell as the gradebook keeps it. It relies on none of the learner's names."""
    return f"import {__name__}\n\n{__name__}.score({lesson!r}, {name!r}, globals())"


def mark(lesson: str, name: str, answers: Mapping[str, Any]) -> Verdict:
    verdict = judge(name, _keys(lesson), answers)
    if verdict.outcome == "blank":
        verdict.message = f"`{name}` was not given a value."
    if isinstance(answers.get(name), Node):
        try:
            verdict.picture = answers[name].draw().svg
        except FaultTreeError:
            verdict.message += " The tree could not be drawn."
    return verdict


def score(lesson: str, name: str, answers: Mapping[str, Any]) -> float:
    """Show the verdict, and return the points as the plain float that nbgrader expects."""
    from IPython.display import display as show

    verdict = mark(lesson, name, answers)
    shown = {"text/html": display.as_html(verdict), "text/plain": display.as_text(verdict)}
    show(shown | {VERDICT_MIME: verdict.to_dict()}, raw=True)
    return float(round(verdict.share * _keys(lesson)[name]["points"], 4))


@cache
def _keys(lesson: str) -> dict[str, Any]:
    keys: dict[str, Any] = lesson_file.read(lesson_file.locate(lesson))["keys"]
    return keys
