"""The values that pass between the searches for answers that deserve a look."""

import re
from dataclasses import dataclass
from typing import Literal

from autograder.results.answer_text import Tokens, runs, tokens, words
from autograder.results.questions import Question

Kind = Literal["disagreement", "solution", "text", "mistake"]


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
