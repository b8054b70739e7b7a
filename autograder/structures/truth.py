"""Truth tables. A table is one integer: bit s is set if the event occurs in situation s.

In situation s, part number i has failed if bit i of s is set.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from ftlib import FaultTreeError

MOST_PARTS = 20  # a table then takes 128 kB


class Situations:
    """Every combination of failures of these parts."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        if len(self.names) > MOST_PARTS:
            raise FaultTreeError(
                f"This structure has {len(self.names)} parts. Trees are judged in every "
                f"situation, which can be done for up to {MOST_PARTS}."
            )
        self.count = 1 << len(self.names)
        self.everywhere = (1 << self.count) - 1
        self.failed = dict(zip(self.names, _columns(len(self.names)), strict=True))

    def listed(self, table: int) -> Iterator[frozenset[str]]:
        """The failed parts of each situation in the table, those with the fewest first."""
        for of_size in _sizes(len(self.names)):
            if not table & of_size:
                continue
            bits = f"{table & of_size:b}"[::-1]
            situation = -1
            while (situation := bits.find("1", situation + 1)) >= 0:
                yield frozenset(n for i, n in enumerate(self.names) if situation >> i & 1)

    def minimal(self, table: int) -> int:
        """The situations of the table in which every single failure is needed: the cut sets."""
        spare = 0
        for index, failed in enumerate(self.failed.values()):
            spare |= (table & ~failed) << (1 << index)
        return table & ~spare

    def matters(self, name: str, table: int) -> bool:
        """Whether this part's failure ever makes the difference."""
        failed = self.failed[name]
        return (table & ~failed) << (1 << self.names.index(name)) != table & failed


@cache
def _columns(parts: int) -> tuple[int, ...]:
    if not parts:
        return ()
    half = 1 << (parts - 1)
    return (*(column | column << half for column in _columns(parts - 1)), ((1 << half) - 1) << half)


@cache
def _sizes(parts: int) -> tuple[int, ...]:
    """The situations with exactly 0, 1, 2, … failures."""
    if not parts:
        return (1,)
    fewer, half = _sizes(parts - 1), 1 << (parts - 1)
    return tuple(a | b << half for a, b in zip((*fewer, 0), (0, *fewer), strict=True))
