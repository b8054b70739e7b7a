"""Answers in the form in which they are compared: code as tokens, and text as words."""

import re
from collections.abc import Sequence

from autograder.course.notebook import Cell
from autograder.roster.filled_in import defines
from autograder.runner.graded_notebook import Work

Tokens = tuple[str, ...]
_MOST_CHARACTERS = 20_000
# Python's own tokenizer stops at the first slip, and slips are of interest here.
_TOKEN = re.compile(
    r'''#[^\n]*|""".*?"""|"[^"\n]*"|'[^'\n]*'|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|\*\*|\S''',
    re.DOTALL,
)


def marked_cells(work: Work, name: str) -> list[Cell]:
    """The answer cell, and any cell of the student's own that gives the answer its value."""
    cell = work.cells.get(name, {"cell_type": "markdown", "source": "", "metadata": {}})
    others = [own for own in work.own if defines(own, name)] if cell["cell_type"] == "code" else []
    return others if others and not defines(cell, name) else [cell, *others]


def tokens(code: str) -> Tokens:
    """Without comments, layout, the kind of quotes, or a comma before a closing bracket."""
    found: list[str] = []
    for token in _TOKEN.findall(code[:_MOST_CHARACTERS]):
        if token in ")]}" and found[-1:] == [","]:
            found.pop()
        if token[0] != "#":
            found.append(f'"{token[1:-1]}"' if token[0] == "'" else token)
    return tuple(found)


def comments(code: str) -> list[str]:
    return [token for token in _TOKEN.findall(code[:_MOST_CHARACTERS]) if token[0] == "#"]


def words(text: str) -> Tokens:
    return tuple(re.findall(r"[^\W_]+", text[:_MOST_CHARACTERS].casefold()))


def runs(items: Sequence[str], length: int) -> set[Tokens]:
    """Every stretch of `length` items in a row."""
    return {tuple(items[at : at + length]) for at in range(len(items) - length + 1)}
