"""Answers in the form in which they are compared, and what the searches in them find."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from autograder.course.notebook import Cell
from autograder.results.questions import Question
from autograder.roster.filled_in import defines
from autograder.runner.graded_notebook import Work

Tokens = tuple[str, ...]
_MOST_CHARACTERS = 20_000
# Python's own tokenizer stops at the first slip, and slips are of interest here.
_TOKEN = re.compile(
    r'''#[^\n]*|""".*?"""|"[^"\n]*"|'[^'\n]*'|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\w+|\*\*|\S''',
    re.DOTALL,
)
Kind = Literal["disagreement", "solution", "text", "mistake"]


def marked_cells(work: Work, name: str) -> list[Cell]:
    """List the answer cell, and any cell of the student's own that gives the answer its value."""
    cell = work.cells.get(name, {"cell_type": "markdown", "source": "", "metadata": {}})
    others = [own for own in work.own if defines(own, name)] if cell["cell_type"] == "code" else []
    return others if others and not defines(cell, name) else [cell, *others]


def tokens(code: str) -> Tokens:
    """Split code, without comments, layout, the kind of quotes, or a comma before a bracket."""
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
    """Give every stretch of `length` items in a row."""
    return {tuple(items[at : at + length]) for at in range(len(items) - length + 1)}


@dataclass(frozen=True)
class Answer:
    question: Question
    text: str
    is_code: bool
    is_odd: bool  # wrong, and not in a way that the key knows


@dataclass(frozen=True)
class Evidence:
    label: str  # of the question
    remark: str  # plain text, in which `backticks` mark code
    text: str  # what the student wrote
    is_code: bool
    compare_with: str = ""


@dataclass(frozen=True)
class Finding:
    kind: Kind
    teams: list[str]
    evidence: list[Evidence]


class Given:
    """What every student could read in the release and its hints. Repeating that shows nothing."""

    def __init__(self, code: list[str], prose: list[str]) -> None:
        quoted = [span for text in prose for span in re.findall(r"`+([^`]+)`", text)]
        self.code = [tokens(text) for text in (*code, *quoted)]
        self.tokens = {token for piece in self.code for token in piece}
        self._texts = [words(text) for text in (*code, *prose)]
        self._joined = " | ".join(f" {' '.join(text)} " for text in self._texts)

    def says(self, phrase: Tokens) -> bool:
        return f" {' '.join(phrase)} " in self._joined

    def word_runs(self, length: int) -> set[Tokens]:
        return {run for text in self._texts for run in runs(text, length)}
