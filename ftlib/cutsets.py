"""Minimal cut sets: the smallest groups of failures that cause the top event."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, Self

from ftlib.display import Label, Listing, Tabulated
from ftlib.engine.compiler import checked_tree, compile_tree
from ftlib.engine.limits import TooLargeError, long_work
from ftlib.engine.zdd import Family
from ftlib.errors import FaultTreeError
from ftlib.model import Node
from ftlib.notation import counted
from ftlib.values import single_values

MAX_LISTED = 1_000_000


class CutSet(frozenset[str]):
    """One cut set: the names of events that together cause the top event.

    It is a `frozenset`. You get these from `tree.cut_sets()`.

    Args:
        names: The names of the events.
        probability: The probability that they all occur.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
    >>> first = tree.cut_sets()[0]
    >>> first, first.probability
    ({'Power'}, 0.02)
    """

    __slots__ = ("probability",)
    probability: float

    def __new__(cls, names: Iterable[str], probability: float = math.nan) -> Self:
        cut_set = super().__new__(cls, names)
        cut_set.probability = probability
        return cut_set

    def __repr__(self) -> str:
        return f"{{{', '.join(map(repr, sorted(self)))}}}"


class CutSets(Tabulated, Sequence[CutSet]):
    """What `tree.cut_sets()` gives: a list of the minimal cut sets, which shows as a table.

    The most probable comes first. `count` is how many the tree has, also if that is too many to
    list. The figures are those of the moment at which you asked.

    Args:
        tree: The top event.
        limit: How many to keep. None keeps them all.
        values: Other probabilities to use, by name or kind.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
    >>> cut_sets = tree.cut_sets(limit=1)
    >>> len(cut_sets), cut_sets.count
    (1, 2)
    """

    count: int  # type: ignore[assignment]
    _indexed = False

    def __init__(
        self, tree: Node, limit: int | None = None, values: Mapping[str, float] | None = None
    ) -> None:
        tree, self._probabilities = single_values(checked_tree(tree), values, "A list of cut sets")
        compiled = compile_tree(tree)
        self._labels = {name: str(e.label) for name, e in compiled.events.items() if e.label}
        self._family = Family(compiled, self._probabilities)
        self.count = self._family.count()
        self._length = self.count if limit is None else min(int(limit), self.count)
        self._listed: list[CutSet] = []

    def __len__(self) -> int:
        if self._length > sys.maxsize:
            raise TooLargeError("There are too many cut sets for len(). Use .count, or a limit.")
        return self._length

    def __bool__(self) -> bool:
        return self._length > 0

    def __getitem__(self, index: Any) -> Any:
        try:
            positions = range(self._length)[index]
        except IndexError:
            raise IndexError(f"This list has only {counted(self._length, 'cut set')}.") from None
        if isinstance(positions, int):
            return self._first(positions + 1)[positions]
        listed = self._first(max(positions[0], positions[-1]) + 1) if positions else []
        return [listed[position] for position in positions]

    def __iter__(self) -> Iterator[CutSet]:
        yield from self._generate(min(self._length, MAX_LISTED))
        _check_listable(self._length)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def _first(self, number: int) -> list[CutSet]:
        if number > len(self._listed):
            _check_listable(number)
            wanted = min(max(number, 2 * len(self._listed)), self._length, MAX_LISTED)
            listed: list[CutSet] = []
            with long_work() as progress:
                for cut_set in self._generate(wanted):
                    progress.show(f"Listing cut sets: {len(listed):,} of {wanted:,}")
                    listed.append(cut_set)
            self._listed = listed
        return self._listed

    def _generate(self, number: int) -> Iterator[CutSet]:
        p = 1.0
        for names in self._family.most_probable(number):
            # The minimum keeps equally likely sets in order when their last digits differ.
            p = min(p, math.prod(sorted(self._probabilities[name] for name in names)))
            yield CutSet(names, p)

    def _listing(self, rows: int | None) -> Listing:
        table: list[Any] = []
        for cut_set in self[:rows]:
            names = sorted(cut_set)
            labelled = names if cut_set & self._labels.keys() else ()
            labels = Label("; ".join(self._labels.get(name, name) for name in labelled))
            events = ", ".join(names) or "(no failure needed)"
            table.append((events, labels, len(cut_set), cut_set.probability))
        title = f"{self.count:,} minimal cut sets, most probable first"
        title = "1 minimal cut set" if self.count == 1 else title
        return Listing(title, ("Events", "Labels", "Order", "Probability"), table, self.count)


def cut_sets(
    tree: Node, limit: int | None = None, values: Mapping[str, float] | None = None
) -> CutSets:
    """The minimal cut sets, or the `limit` most probable ones."""
    if isinstance(limit, Mapping) and values is None:  # given as to `probability`
        limit, values = None, limit
    if limit is not None and (not isinstance(limit, Integral) or limit < 0):
        raise FaultTreeError(f"The limit is a number of cut sets, such as 10, not {limit!r}.")
    return CutSets(tree, limit, values)


def _check_listable(number: int) -> None:
    if number > MAX_LISTED:
        raise TooLargeError(
            f"Only the {MAX_LISTED:,} most probable cut sets can be listed, not {number:,}. "
            "Ask for fewer, as in tree.cut_sets(100); .count gives their number."
        )
