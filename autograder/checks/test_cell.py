"""What the gradebook holds for a test cell with a key, in place of that key.

Our grader never runs it: it asks the judge, outside the student's process. nbgrader does, if it is
started without the course's configuration, and `ftcourse grade` grades such work again.
"""

from collections.abc import Mapping
from typing import Any

from autograder.answer_kinds.judge import judge
from autograder.answer_kinds.table import read_keys
from autograder.checks import lesson_file


def test_source(lesson: str, name: str) -> str:
    return f"import {__name__}\n\n{__name__}.score({lesson!r}, {name!r}, globals())"


def score(lesson: str, name: str, answers: Mapping[str, Any]) -> float:
    """Give an answer's points, as the plain float that nbgrader expects."""
    keys = read_keys(lesson_file.read(lesson_file.locate(lesson))["keys"])
    return float(round(judge(name, keys, answers).share * keys[name].points, 4))
