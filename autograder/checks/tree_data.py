"""A tree as a table of nodes, in which each gate names its inputs by their earlier rows."""

from typing import Any

from autograder.course.words import clean
from ftlib import AND, NOT, OR, XOR, AtLeast, Event, Exactly, FaultTreeError, House, Node

MOST_NODES, _MOST_INPUTS, _LONGEST_TEXT = 5000, 50_000, 2000
_TYPES: dict[str, Any] = {
    made.__name__: made for made in (Event, House, AND, OR, NOT, XOR, AtLeast, Exactly)
}
_TOO_LARGE = "This tree is far larger than the system that it should describe."

Row = dict[str, Any]


def to_rows(tree: Node) -> list[Row]:
    nodes = tree.nodes()
    if len(nodes) > MOST_NODES or sum(len(node.inputs) for node in nodes) > _MOST_INPUTS:
        raise FaultTreeError(_TOO_LARGE)
    number = {node: place for place, node in enumerate(nodes)}
    return [_row(node, number) for node in nodes]


def from_rows(rows: list[Row]) -> Node:
    """Rows that are not sound give a FaultTreeError, LookupError, TypeError or ValueError."""
    if len(rows) > MOST_NODES or sum(len(row.get("inputs", ())) for row in rows) > _MOST_INPUTS:
        raise FaultTreeError(_TOO_LARGE)
    nodes: list[Node] = []
    for row in rows:
        nodes.append(_node(row, nodes))
    return nodes[-1]


def _row(node: Node, number: dict[Node, int]) -> Row:
    made_as = next((name for name, made in _TYPES.items() if isinstance(node, made)), None)
    row: Row = {"type": made_as, "name": node.name, "tags": [str(tag) for tag in node.tags]}
    if node.label is not None:
        row["label"] = str(node.label)
    if isinstance(node, Event):
        row |= {"p": float(node.p), "kind": str(node.kind), "undeveloped": bool(node.undeveloped)}
        return row | {"share": float(node.share), "common": bool(node.is_common_cause)}
    if isinstance(node, House):
        return row | {"state": bool(node.state)}
    if isinstance(node, AtLeast | Exactly):
        row["k"] = int(node.k)
    return row | {"inputs": [number[child] for child in node.inputs]}


def _node(row: Row, earlier: list[Node]) -> Node:
    made, name, label = _TYPES[row["type"]], _text(row["name"]), _text(row.get("label"))
    node: Node
    if made is Event:
        node = Event(name or "", row["p"], label, kind=_text(row["kind"]))
        node.undeveloped, node.is_common_cause = bool(row["undeveloped"]), bool(row["common"])
        node.share = min(1.0, max(0.0, float(row["share"])))
    elif made is House:
        node = House(name or "", row["state"], label)
    else:
        if not all(type(place) is int and 0 <= place < len(earlier) for place in row["inputs"]):
            raise FaultTreeError("A gate in this tree depends on itself. Build it again.")
        count = [row["k"]] if made in (AtLeast, Exactly) else []
        node = made(*count, [earlier[place] for place in row["inputs"]], name=name, label=label)
    node.tags = tuple(str(_text(tag)) for tag in row["tags"][:20])
    return node


def _text(value: object) -> str | None:
    if value is not None and not isinstance(value, str):
        raise TypeError("a name must be text")
    if value and len(value) > _LONGEST_TEXT:
        raise FaultTreeError(f"A name or label in this tree is longer than {_LONGEST_TEXT} signs.")
    return value and clean(value)
