"""Where a node stands in a tree: its path of input positions from the top.

A path holds in any copy of the same shape, so it can cross processes, which a node cannot.
"""

from collections.abc import Container

from ftlib import Event, Gate, Node

Path = tuple[int, ...]


def paths(tree: Node) -> dict[Node, Path]:
    """Give each node its path. One that is used twice gets the shortest, and then the leftmost."""
    found: dict[Node, Path] = {tree: ()}
    waiting = [tree]
    for node in waiting:
        for position, child in enumerate(node.inputs):
            if child not in found:
                found[child] = (*found[node], position)
                waiting.append(child)
    return found


def holders(tree: Node, names: Container[str]) -> list[Node]:
    """List the gates that have one of these basic events as an input."""
    return [
        node
        for node in tree.nodes()
        if any(isinstance(child, Event) and child.name in names for child in node.inputs)
    ]


def with_addresses(tree: Node) -> Node:
    """Copy the tree, with each gate's path as its tags. A rewritten gate keeps its tags."""
    where = paths(tree)
    made: dict[Node, Node] = {}
    for node in tree.nodes():
        made[node] = node
        if isinstance(node, Gate):
            made[node] = node.with_inputs([made[child] for child in node.inputs])
            made[node].tags = ("top", *map(str, where[node]))
    return made[tree]


def address(gate: Node) -> Path | None:
    """Read the path that `with_addresses` gave. A gate that a rewriting has added has none."""
    return tuple(map(int, gate.tags[1:])) if gate.tags else None
