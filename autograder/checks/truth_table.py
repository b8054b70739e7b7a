"""A tree in many situations at once. A table is one integer, with a bit for each situation."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_

from ftlib import AND, NOT, OR, XOR, AtLeast, Event, Exactly, FaultTreeError, House, Node


def node_tables(tree: Node, occurs: Mapping[str, int], everywhere: int) -> dict[Node, int]:
    """Where each node occurs, given that of the basic events by name. Other events never occur.

    `everywhere` has the bit of every situation set.
    """
    tables: dict[Node, int] = {}
    for node in tree.nodes():
        inputs = [tables[child] for child in node.inputs]
        if isinstance(node, Event):
            table = occurs.get(node.name, 0)
        elif isinstance(node, House):
            table = everywhere if node.state else 0
        elif isinstance(node, AND):
            table = reduce(and_, inputs)
        elif isinstance(node, OR):
            table = reduce(or_, inputs)
        elif isinstance(node, NOT):
            table = everywhere ^ inputs[0]
        elif isinstance(node, XOR):
            table = inputs[0] ^ inputs[1]
        elif isinstance(node, AtLeast | Exactly):
            *_, enough, more = _at_least(node.k + 1, inputs, everywhere)
            table = enough ^ more if isinstance(node, Exactly) else enough
        else:
            raise FaultTreeError(f"The check does not know a gate of type {type(node).__name__}.")
        tables[node] = table
    return tables


def tree_table(tree: Node, occurs: Mapping[str, int], everywhere: int) -> int:
    """Where the top event occurs."""
    return node_tables(tree, occurs, everywhere)[tree]


def _at_least(most: int, inputs: Sequence[int], everywhere: int) -> list[int]:
    """Where at least 0, 1, … `most` of the inputs occur."""
    tables = [everywhere] + [0] * most
    for table in inputs:
        for count in range(most, 0, -1):
            tables[count] |= tables[count - 1] & table
    return tables
