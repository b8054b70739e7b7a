"""The right and wrong answers that synthetic students give, for each notebook."""

import runpy
from dataclasses import dataclass, field
from functools import cache

from autograder.course import resources

FOLLOWS = -1.0  # stands for the course's share for follow-through
BLANK = ""


@dataclass(frozen=True)
class Attempt:
    """A way through one notebook. An answer that is not listed is the master's, and right."""

    weight: int
    answers: dict[str, tuple[str | None, float]] = field(default_factory=dict)  # code, share
    mistakes: tuple[str, ...] = ()


@cache
def attempts() -> dict[str, list[Attempt]]:
    """By notebook."""
    resources.require_masters()
    return dict(runpy.run_path(str(resources.MASTERS / "synthetic_answers.py"))["ATTEMPTS"])
