"""Marking a tree against a structure's simulator, for a key made with `key.develops(problem)`."""

from functools import lru_cache
from typing import Any

from autograder.checks import locks
from autograder.checks.verdict import Verdict
from autograder.structures.file import from_data
from autograder.structures.problem import Problem

NAME = "structure"  # of this judge, in a key
_LEAST = 0.2  # trees of unrelated structures share a few cut sets by chance


def judge_tree(answer: object, key: dict[str, Any]) -> Verdict:
    """A wrong tree keeps a share of the points, by how near it is."""
    problem = problem_of(key)
    verdict = problem.verdict(answer, key["event"])
    if verdict.outcome == "wrong":
        nearness = round(problem.nearness(answer, key["event"]), 2)
        verdict.share = nearness if nearness >= _LEAST else 0
    if verdict.outcome == "wrong" and verdict.share:
        verdict.message += f" Your tree is near enough to earn {verdict.share:.0%} of the points."
    return verdict


def problem_of(key: dict[str, Any]) -> Problem:
    return _problem(key["salt"], key["structure"])


@lru_cache(maxsize=16)
def _problem(salt: str, sealed: str) -> Problem:
    return Problem(from_data(locks.decrypt(salt, sealed)))
