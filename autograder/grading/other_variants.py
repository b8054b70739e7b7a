"""Finding the variants that a submission may have been made for, other than its own.

The code of an answer runs only with its own variant's givens, and running it with every variant
would take minutes. So we pick a few by the notebook's text, and grading tries those.
"""

import json
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from autograder.checks.answer_data import from_data
from autograder.checks.variant import number_for
from autograder.course.notebook import VARIANT_CALL, is_answer
from autograder.runner.graded_notebook import OWN, has_tag
from autograder.runner.skeleton import Skeleton
from ftlib import Node

_MOST_TRIED, _MOST_CHARACTERS = 3, 50_000
_LITERAL = re.compile(r""""([^"\n]*)"|'([^'\n]*)'|(?<![\w.])(\d*\.?\d+(?:[eE][-+]?\d+)?)""")


def candidates(
    assignment: str, skeletons: Sequence[Skeleton], notebooks: Sequence[dict[str, Any]]
) -> list[int]:
    """That of an id in the notebook, and those whose answers are more like it than its own."""
    pools = [skeleton.variants for skeleton in skeletons if skeleton.variants]
    own, count = max(skeleton.variant for skeleton in skeletons), len(pools[0])
    cells = (cell for nb in notebooks for cell in nb["cells"] if cell["cell_type"] == "code")
    written = (cell["source"] for cell in cells if is_answer(cell) or has_tag(cell, OWN))
    code = "\n".join(written)[:_MOST_CHARACTERS]
    typed = [_typed(call[2], assignment, count) for call in VARIANT_CALL.finditer(code)]

    expected = {
        number: frozenset().union(
            *(_signs(answer) for pool in pools for answer in pool[number - 1]["answers"].values())
        )
        for number in range(1, count + 1)
    }
    found = set(_literals(code)) & frozenset().union(*expected.values())
    likeness = {n: len(found & signs) / (len(found | signs) or 1) for n, signs in expected.items()}
    # A tie counts, since two structures may have parts of just the same names.
    alike = [n for n in expected if n != own and likeness[n] >= max(likeness[own], 0.01)]
    alike.sort(key=lambda number: -likeness[number])
    numbers = [*typed[-1:], *alike[:_MOST_TRIED]]
    return [n for n in dict.fromkeys(numbers) if n != own and 1 <= n <= count]


def _typed(argument: str, assignment: str, count: int) -> int:
    if by_number := re.fullmatch(r"\s*number\s*=\s*(\d{1,6})\s*", argument):
        return int(by_number[1])
    text = argument.rpartition("=")[2].strip("\"' ")
    return number_for(text, assignment, count) if text else 0


def _literals(code: str) -> Iterator[str]:
    for double, single, number in _LITERAL.findall(code):
        yield _rounded(float(number)) if number else double or single


@lru_cache(maxsize=4096)
def _signs(answer: str) -> frozenset[str]:
    """The names and numbers that an answer, given as JSON, would be written with."""
    return frozenset(_parts(from_data(json.loads(answer))))


def _parts(value: Any) -> Iterator[str]:
    if isinstance(value, Node):
        yield from value.events()
    elif isinstance(value, dict | list | tuple | set | frozenset):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from _parts(entry)
    elif isinstance(value, int | float):
        yield _rounded(value)
    else:
        yield str(value)


def _rounded(number: float) -> str:
    return f"{number:.1e}"
