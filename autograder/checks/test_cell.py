"""What the gradebook holds for a test cell with a key, in place of that key.

Our grader never runs it: it asks the judge, outside the student's process. nbgrader does, if it is
started without the course's configuration, and `ftcourse grade` grades such work again.
"""

from collections.abc import Mapping
from typing import Any

from autograder.answer_kinds.judge import judge
from autograder.answer_kinds.sealed_key import Keys
from autograder.answer_kinds.table import read_keys
from autograder.checks import lesson_file
from autograder.judging.verdict import Verdict


def test_source(lesson: str, name: str) -> str:
    return f"import {__name__}\n\n{__name__}.score({lesson!r}, {name!r}, globals())"


def mark(lesson: str, name: str, answers: Mapping[str, Any]) -> Verdict:
    return judge(name, _keys(lesson), answers)


def score(lesson: str, name: str, answers: Mapping[str, Any]) -> float:
    """The points, as the plain float that nbgrader expects."""
    return float(round(mark(lesson, name, answers).share * _keys(lesson)[name].points, 4))


def _keys(lesson: str) -> Keys:
    return read_keys(lesson_file.read(lesson_file.locate(lesson))["keys"])
