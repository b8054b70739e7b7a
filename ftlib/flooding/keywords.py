"""Finding keywords in many short texts at once, clause by clause, with simple negation."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ftlib.files.header import fold

Phrase = tuple[str, ...]

REACH = 3  # a negation covers this many words after it
_NEGATION = (
    "no|not|never|without|nor|neither|(is|was|are|were|does|did|has|have)nt|cannot"
    "|geen|niet|nooit|zonder|noch"
)
_FOUND = "found|seen|observed|gevonden|gezien|aangetroffen|geconstateerd"
_BREAK = "[.]|but|and|however|maar|en|echter|wel"
_END = "\x02"  # of a text
_GRAMMAR = (_NEGATION, _FOUND, _BREAK)
_MARKS = bytes.maketrans(b',;:!?\n-/()"', b"......     ")
# Job and house numbers would make most words distinct, so they become zeros if no rule has one.
_MARKS_AND_NUMBERS = _MARKS.translate(bytes.maketrans(b"123456789", b"0" * 9))


def phrase(keyword: str) -> Phrase:
    """A keyword as one pattern per word: * stands for any letters, and a final s is allowed."""
    return tuple(
        "[.]" if word == "." else ".*".join(map(fold, word.split("*"))) + "s?"
        for word in _words(keyword.strip(" .,;:!?"))
        if word == "." or fold(word)
    )


class Search:
    """Looks for `phrases`. Each distinct word is matched once, and the rest is array work."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        self._phrases = set(phrases)
        patterns = {*_GRAMMAR, *(word for words in self._phrases for word in words)}
        self._patterns = {pattern: re.compile(pattern) for pattern in patterns}
        self._any = re.compile("|".join(f"(?:{pattern})" for pattern in patterns))
        self._numbers = bool(re.search("[0-9]", self._any.pattern))
        self._matches: dict[str, list[str]] = {}

    def split(self, texts: Sequence[str]) -> tuple[list[str], np.ndarray]:
        """The different parts of `texts` between their punctuation, and the parts of each text.

        The second result has their numbers, text after text. Number 0 is empty, and ends a text.
        Calls repeat their clauses far more than their whole texts, so far less is left to search.
        """
        numbers = defaultdict(itertools.count(1).__next__, {_END.encode(): 0})
        # A keyword such as "i.v.m." reaches over a full stop.
        stop = "\x01" if any("[.]" in words for words in self._phrases) else "."
        between = f"{stop}{_END}{stop} ".replace(".", ";")  # or a last "no" would become "no."
        joined = " " + between.join([*texts, ""])
        if joined.count(_END) > len(texts):
            joined = " " + between.join([*(text.replace(_END, "") for text in texts), ""])
        parts = _marked(joined, self._numbers).split(stop.encode())
        order = np.fromiter(map(numbers.__getitem__, parts), np.int32, len(parts) - 1)
        return ["", *map(bytes.decode, list(numbers)[1:])], order

    def read(self, texts: Sequence[str]) -> None:
        """Set the texts to search in. Call this before `clauses` and `coverage`."""
        joined = f" {_END} ".join([*(text.replace(_END, "") for text in texts), ""])
        codes, vocabulary = pd.factorize(np.array(_words(joined, self._numbers), dtype=object))
        self._codes, self._size = codes, len(vocabulary)
        self._spellings: dict[str, list[int]] = {pattern: [] for pattern in self._patterns}
        for code, word in enumerate(vocabulary):
            for pattern in self._patterns_of(word):
                self._spellings[pattern].append(code)
        self._order = np.argsort(codes.astype(np.min_scalar_type(self._size)), kind="stable")
        self._first = np.r_[0, np.cumsum(np.bincount(codes))]
        ends = codes == codes[-1]
        breaks = ends | self._is(_BREAK)[codes]
        self._clause = np.cumsum(breaks, dtype=np.int32)
        self.text_of_clause = np.r_[0, np.cumsum(ends[breaks])]
        self._starts = {words: self._find(words) for words in self._phrases}
        self._negated = self._negations()

    def clauses(self, phrases: Iterable[Phrase], covered: np.ndarray | None = None) -> np.ndarray:
        """For each clause, whether it has one of `phrases`, not negated nor in a longer keyword."""
        found = np.zeros(len(self.text_of_clause), dtype=bool)
        for words in phrases:
            starts = self._starts[words]
            if len(starts):
                starts = starts[~self._negated[starts]]
                if covered is not None:
                    starts = starts[covered[starts] <= len(words)]
                found[self._clause[starts]] = True
        return found

    def coverage(self, phrases: Iterable[Phrase]) -> np.ndarray:
        """For each word, the length of the longest of `phrases` that it is part of."""
        covered = np.zeros(len(self._codes), dtype=np.int16)
        for words in sorted((words for words in phrases if len(words) > 1), key=len):
            for offset in range(len(words)):
                covered[self._starts[words] + offset] = len(words)
        return covered

    def _patterns_of(self, word: str) -> list[str]:
        if word not in self._matches:
            key = word if word == "." else fold(word)
            candidates = self._patterns.items() if key and self._any.fullmatch(key) else ()
            self._matches[word] = [name for name, regex in candidates if regex.fullmatch(key)]
        return self._matches[word]

    def _is(self, pattern: str) -> np.ndarray:
        member = np.zeros(self._size, dtype=bool)
        member[self._spellings[pattern]] = True
        return member

    def _find(self, words: Phrase) -> np.ndarray:
        if not all(self._spellings[word] for word in words):
            return np.empty(0, dtype=int)
        starts = np.concatenate(
            [self._order[self._first[c] : self._first[c + 1]] for c in self._spellings[words[0]]]
        )
        for offset, word in enumerate(words[1:], 1):
            starts = starts[self._is(word)[self._codes[starts + offset]]]
        return starts

    def _negations(self) -> np.ndarray:
        negated = np.zeros(len(self._codes), dtype=bool)
        negations = self._find((_NEGATION,))
        # The "no" of the keyword "no outflow" does not deny the words that follow it.
        free = negations[self.coverage(self._phrases)[negations] == 0]
        backwards = self._find((_NEGATION, _FOUND))  # "blockage not found"
        for distance in range(1, REACH + 1):
            for origin, step in ((free, distance), (backwards, -distance)):
                target = np.clip(origin + step, 0, len(negated) - 1)
                negated[target[self._clause[target] == self._clause[origin]]] = True
        return negated


def _words(text: str, keep_numbers: bool = True) -> list[str]:
    return _marked(text, keep_numbers).replace(b".", b" . ").decode().split()


def _marked(text: str, keep_numbers: bool) -> bytes:
    # Bytes translate many times faster than text. "No. 5" is a house number, not a denial.
    marked = text.lower().replace(" no.", " nr ").encode(errors="replace")
    return marked.translate(_MARKS if keep_numbers else _MARKS_AND_NUMBERS)
