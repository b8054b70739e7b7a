"""Keyword rules that class a call by its cause and its consequence."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files.header import fold
from ftlib.flooding.keywords import Phrase, Search, phrase

UNKNOWN, NO_PROBLEM = "cause unknown", "no problem found"
JOIN = "; "  # between the labels of a call that has several
KINDS = ("cause", "consequence", "flooding", "no problem")

_TEXTS_AT_ONCE = 40_000


@dataclass(frozen=True)
class Rule:
    """Applies to a call with one of `keywords` and, in the same clause, one of `together_with`."""

    kind: str
    label: str
    keywords: tuple[str, ...]
    together_with: tuple[str, ...] = ()
    group: str = ""
    needs_rain: bool | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise FaultTreeError(f"The kind is one of {', '.join(KINDS)}; not {self.kind!r}.")
        if self.kind in KINDS[:2] and (not fold(self.label) or ";" in self.label):
            raise FaultTreeError(f"A {self.kind} needs a label, without a semicolon in it.")
        if self.needs_rain not in (None, True, False):
            raise FaultTreeError(f"needs_rain is True or False, not {self.needs_rain!r}.")
        for keyword in (*(self.keywords or [""]), *self.together_with):
            if not isinstance(keyword, str) or not phrase(keyword):
                raise FaultTreeError(f"{keyword!r} is not a keyword. Give words: gully pot.")


@dataclass(frozen=True)
class Rules:
    """Keyword rules, which find a call's cause and consequence in its text.

    `Rules()` has none; leave its `_rules` alone. Build a set with `add`, or start from
    `starter_rules()`.

    >>> from ftlib import flooding
    >>> rules = flooding.Rules().add("Gully pot", "gully | drain", together_with="block*")
    >>> rules.classify(["Drain blocked", "Drain not blocked"])["cause"].tolist()
    ['Gully pot', 'cause unknown']
    """

    _rules: tuple[Rule, ...] = ()

    def add(
        self,
        label: str,
        keywords: str | Iterable[str],
        together_with: str | Iterable[str] = (),
        *,
        kind: str = "cause",
        group: str = "",
        needs_rain: bool | None = None,
    ) -> Rules:
        """A new set of rules: these and one more. This set stays as it is.

        Args:
            label: The cause or consequence that a matching call gets.
            keywords: Words to look for: a list, or one text with | between them. A * stands for
                any letters.
            together_with: If given, one of these words must be in the same clause.
            kind: "cause", "consequence", "flooding" (the call is about a flood) or "no problem".
            group: The label of the gate above this cause in the tree.
            needs_rain: False for a cause that floods in dry weather too, such as a burst main.

        >>> import ftlib as ft
        >>> rules = ft.flooding.starter_rules().add("Gully pot blocked", "grid", "choked")
        >>> rules.classify("Grid choked")["cause"].tolist()
        ['Gully pot blocked']
        """
        if not isinstance(label, str):
            raise FaultTreeError(f"A rule's label is text in quotes, not {label!r}.")
        label = next((r.label for r in self._rules if fold(r.label) == fold(label)), label)
        rule = Rule(kind, label, _listed(keywords), _listed(together_with), group, needs_rain)
        return Rules((*self._rules, rule))

    def has(self, kind: str) -> bool:
        """Whether there is a rule of this `kind`, such as "consequence".

        >>> import ftlib as ft
        >>> ft.flooding.starter_rules().has("consequence")
        True
        """
        return any(rule.kind == kind for rule in self._rules)

    @property
    def groups(self) -> dict[str, str]:
        """For each cause that has one, the gate above it in the tree.

        >>> import ftlib as ft
        >>> ft.flooding.starter_rules().groups["Pump failure"]
        'Sewer flooding'
        """
        return {rule.label: rule.group for rule in self._rules if rule.group}

    @property
    def needs_rain(self) -> dict[str, bool]:
        """For each cause whose rules say so, whether it takes rain to cause a flood.

        >>> import ftlib as ft
        >>> ft.flooding.starter_rules().needs_rain["High groundwater"]
        False
        """
        return {r.label: r.needs_rain for r in self._rules if r.needs_rain is not None}

    @property
    def table(self) -> pd.DataFrame:
        """The rules as a pandas table, with the columns of a rules file.

        >>> import ftlib as ft
        >>> ft.flooding.Rules().add("Roots", "root, wortel").table["keywords"].tolist()
        ['root | wortel']
        """
        words = {True: "yes", False: "no", None: ""}
        rows = [
            [" | ".join(c) if isinstance(c, tuple) else words.get(c, c) for c in vars(r).values()]
            for r in self._rules
        ]
        return pd.DataFrame(rows, columns=[field.name for field in dataclasses.fields(Rule)])

    def classify(self, texts: str | Sequence[str] | pd.Series) -> pd.DataFrame:
        """A table with each text's cause and consequence, and whether it mentions flooding.

        If no rule is of the kind "flooding", every text counts as mentioning it.

        Args:
            texts: One text, or a list of them.

        >>> import ftlib as ft
        >>> ft.flooding.starter_rules().classify("Water in the cellar")["consequence"].tolist()
        ['basement']
        """
        texts = pd.Series([texts] if isinstance(texts, str) else texts, dtype=object)
        cells = texts.tolist()
        if pd.api.types.infer_dtype(texts, skipna=False) != "string":
            cells = [text if isinstance(text, str) else "" for text in cells]
        hits = self._hits(cells)
        # Texts that set off the same rules get the same labels.
        pattern_of = np.zeros(len(hits), np.intp)
        for bits in hits.T:
            codes, distinct = pd.factorize(bits)
            pattern_of = pd.factorize(pattern_of * len(distinct) + codes)[0]
        examples = np.empty(pattern_of.max(initial=-1) + 1, np.intp)
        examples[pattern_of] = np.arange(len(hits))
        patterns = np.unpackbits(hits[examples].view(np.uint8), axis=1)
        labels = pd.DataFrame(
            map(self._labels, patterns), columns=["cause", "consequence", "flooding"]
        ).astype({"cause": "category", "consequence": "category", "flooding": bool})
        result = labels.take(pattern_of).set_axis(texts.index)
        result.insert(0, "text", texts)
        return result

    def _hits(self, texts: list[str]) -> np.ndarray:
        """For each text, a bit for each rule that applies, packed into whole numbers."""
        own = [[phrase(keyword) for keyword in rule.keywords] for rule in self._rules]
        partners = [[phrase(keyword) for keyword in rule.together_with] for rule in self._rules]
        rivals: dict[str, list[Phrase]] = {kind: [] for kind in KINDS}
        for rule, phrases in zip(self._rules, own, strict=True):
            rivals[rule.kind] += phrases
        search = Search(words for phrases in own + partners for words in phrases)
        packed = np.zeros((len(texts), len(self._rules) // 64 + 1), np.uint64)
        for start in range(0, len(texts), _TEXTS_AT_ONCE):
            parts, order = search.split(texts[start : start + _TEXTS_AT_ONCE])
            search.read(parts)
            hits = np.zeros((len(parts), 64 * packed.shape[1]), dtype=bool)
            # The longest keyword wins: "gully connection" is not about a gully.
            covered = {kind: search.coverage(phrases) for kind, phrases in rivals.items()}
            for at, rule in enumerate(self._rules):
                clauses = search.clauses(own[at], covered[rule.kind])
                if partners[at]:
                    clauses &= search.clauses(partners[at])
                hits[search.text_of_clause[clauses], at] = True
            bits = np.packbits(hits, axis=1).view(np.uint64)[order]
            firsts = np.r_[0, np.flatnonzero(order == 0)[:-1] + 1]
            packed[start : start + _TEXTS_AT_ONCE] = np.bitwise_or.reduceat(bits, firsts)
        return packed

    def _labels(self, hits: np.ndarray) -> tuple[str, str, bool]:
        found: dict[str, dict[str, None]] = {kind: {} for kind in KINDS}
        for at in np.flatnonzero(hits):
            found[self._rules[at].kind][self._rules[at].label] = None
        cause = JOIN.join(found["cause"]) or (NO_PROBLEM if found["no problem"] else UNKNOWN)
        flooding = bool(found["flooding"]) or not self.has("flooding")
        return cause, JOIN.join(found["consequence"]), flooding

    def __repr__(self) -> str:
        return f"Rules({len(self._rules)} rules; see .table)"


def labels_in(cells: pd.Series) -> list[str]:
    """List the different labels in a column, in order. A cell may have several."""
    return sorted({label for cell in cells.unique() for label in cell.split(JOIN)})


def _listed(keywords: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(keywords, str):
        parts = keywords.replace(";", "|").replace(",", "|").replace("\n", "|").split("|")
        return tuple(filter(None, map(str.strip, parts)))
    if not isinstance(keywords, Iterable):
        raise FaultTreeError(f'Keywords are text, as in "gully | drain", not {keywords!r}.')
    return tuple(keywords)
