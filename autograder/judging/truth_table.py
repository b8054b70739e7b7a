"""A tree in many situations at once. A table is one integer, with a bit for each situation."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce
from operator import and_, or_

from ftlib import AND, NOT, OR, XOR, AtLeast, Event, Exactly, FaultTreeError, House, Node

MOST_PARTS = 20  # a table then takes 128 kB


def node_tables(tree: Node, occurs: Mapping[str, int], everywhere: int) -> dict[Node, int]:
    """Find where each node occurs, from the basic events by name. Other events never occur.

    `everywhere` has the bit of every situation set.
    """
    tables: dict[Node, int] = {}
    for node in tree.nodes():
        if isinstance(node, Event):
            tables[node] = occurs.get(node.name, 0)
        elif isinstance(node, House):
            tables[node] = everywhere if node.state else 0
        else:
            tables[node] = gate_table(node, [tables[child] for child in node.inputs], everywhere)
    return tables


def gate_table(gate: Node, inputs: Sequence[int], everywhere: int) -> int:
    """Find where a gate occurs, from the tables of its inputs."""
    if isinstance(gate, AND):
        return reduce(and_, inputs)
    if isinstance(gate, OR):
        return reduce(or_, inputs)
    if isinstance(gate, NOT):
        return everywhere ^ inputs[0]
    if isinstance(gate, XOR):
        return inputs[0] ^ inputs[1]
    if isinstance(gate, AtLeast | Exactly):
        *_, enough, more = _counts(gate.k + 1, inputs, everywhere)
        return enough ^ more if isinstance(gate, Exactly) else enough
    raise FaultTreeError(f"The check does not know a gate of type {type(gate).__name__}.")


def tree_table(tree: Node, occurs: Mapping[str, int], everywhere: int) -> int:
    """Find where the top event occurs."""
    return node_tables(tree, occurs, everywhere)[tree]


def at_least(count: int, inputs: Sequence[int], everywhere: int) -> int:
    """Find where at least so many of the inputs occur."""
    if count >= len(inputs):
        return reduce(and_, inputs, everywhere) if count == len(inputs) else 0
    return reduce(or_, inputs) if count == 1 else _counts(count, inputs, everywhere)[count]


def _counts(most: int, inputs: Sequence[int], everywhere: int) -> list[int]:
    """Where at least 0, 1, … `most` of the inputs occur."""
    tables = [everywhere] + [0] * most
    for table in inputs:
        for count in range(most, 0, -1):
            tables[count] |= tables[count - 1] & table
    return tables


class Situations:
    """Every combination of failures of these parts. In situation s, bit i of s is part i."""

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
        """List the failed parts of each situation in the table, those with the fewest first."""
        for of_size in _sizes(len(self.names)):
            if not table & of_size:
                continue
            bits = f"{table & of_size:b}"[::-1]
            situation = -1
            while (situation := bits.find("1", situation + 1)) >= 0:
                yield frozenset(n for i, n in enumerate(self.names) if situation >> i & 1)

    def bit(self, failed: Iterable[str]) -> int:
        """Give the table of the one situation in which just these parts have failed."""
        return 1 << sum(1 << self.names.index(name) for name in failed)

    def minimal(self, table: int) -> int:
        """Keep the situations in which every single failure is needed: the cut sets."""
        spare = 0
        for index, failed in enumerate(self.failed.values()):
            spare |= (table & ~failed) << (1 << index)
        return table & ~spare

    def matters(self, name: str, table: int) -> bool:
        """Tell whether this part's failure ever makes the difference."""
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
