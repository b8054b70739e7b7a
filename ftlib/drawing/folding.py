"""What of a tree gets a box: repeats become transfers, copies a stack, and depth is cut off."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from ftlib.model import Event, Gate, Node

Fold = Literal["", "same", "similar", "deeper"]


@dataclass(eq=False)
class Box:
    nodes: list[Node]  # several: a stack of copies. Empty: it stands for inputs that are left out.
    level: int
    children: list[Box] = field(default_factory=list)
    fold: Fold = ""
    letter: str = ""  # links a transfer to the box where its subtree is drawn
    left_out: int = 0
    x: float = 0
    shared: list[str] = field(default_factory=list)  # events that its copies have in common


def plain_name(node: Node) -> str:
    """The name without its copy tags."""
    return (node.name or "").removesuffix(tags_of(node))


def tags_of(node: Node) -> str:
    return "".join(f"[{tag}]" for tag in node.tags)


def copy_key(node: Node, values: Mapping[str, object]) -> Hashable | None:
    """Equal for copies of one subtree that still have the same probabilities."""
    if not node.tags:
        return None
    parts = node.nodes()
    place, cut = {part: index for index, part in enumerate(parts)}, -len(node.tags)
    return tuple(
        (
            _logic(part),
            plain_name(part),
            # A part that the copies share has not got their tag, and keeps its whole name.
            (True, part.tags[:cut]) if part.tags[cut:] == node.tags else (False, part.tags),
            values.get(part.name) if isinstance(part, Event) else None,
            tuple(place[child] for child in part.inputs),
        )
        for part in parts
    )


def fold(
    tree: Node,
    copies: Mapping[Node, Hashable | None],
    depth: int | None,
    most_boxes: float,
    most_inputs: int | None,
) -> list[list[Box]]:
    """The boxes row by row. A subtree is drawn where it comes first, and so highest."""
    identity = _identities(tree)
    drawn: dict[Hashable, Box] = {}
    rows, count, letters = [[Box([tree], 0)]], 1, 0
    while True:
        opened = []
        for box in rows[-1]:
            if not box.nodes or not isinstance(node := box.nodes[0], Gate):
                continue
            keys = [key for key in (identity[node], copies.get(node)) if key is not None]
            if home := next((drawn[key] for key in keys if key in drawn), None):
                same = {identity[n] for n in box.nodes} <= {identity[n] for n in home.nodes}
                box.fold = "same" if same else "similar"
                if not home.letter:
                    home.letter, letters = transfer_letter(letters), letters + 1
                box.letter = home.letter
                if not same:
                    box.shared = _in_common([*home.nodes, *box.nodes])
            else:
                drawn |= dict.fromkeys(keys, box)
                box.children = _inputs(box, copies, identity, most_inputs)
                opened.append(box)
        row = [child for box in opened for child in box.children]
        count += len(row)
        if not row:
            return rows
        if len(rows) - 1 == depth or (count > most_boxes and len(rows) > 1):
            cut_off = {box.letter for box in opened}
            for box in rows[-1]:
                if box.children or (box.fold and box.letter in cut_off):
                    box.children, box.fold, box.letter = [], "deeper", ""
            for parent in rows[-2] if rows[1:] else ():
                _note_hidden_sharing(parent.children)
            return rows
        rows.append(row)


def _inputs(
    box: Box, copies: Mapping[Node, Hashable | None], identity: Mapping[Node, int], most: int | None
) -> list[Box]:
    children: list[Box] = []
    stacks: dict[Hashable, Box] = {}
    for node in box.nodes[0].inputs:
        key = copies.get(node)
        stack = stacks.get(key) if key is not None else None
        if stack and all(identity[node] != identity[other] for other in stack.nodes):
            stack.nodes.append(node)
        else:
            stacks[key] = Box([node], box.level + 1)
            children.append(stacks[key])
    for child in children:
        if len(child.nodes) > 1:
            child.shared = _in_common(child.nodes)
    if most and len(children) > most:
        left_out = sum(len(child.nodes) for child in children[most - 1 :])
        children[most - 1 :] = [Box([], box.level + 1, left_out=left_out)]
    return children


def _note_hidden_sharing(inputs: list[Box]) -> None:
    """Where copies are cut off, nothing else shows that they have an event in common."""
    copies = [box for box in inputs if box.fold == "deeper" and box.nodes[0].tags]
    common = _in_common([node for box in copies for node in box.nodes])
    for box in copies:
        own = {name for node in box.nodes for name in node.events()}
        box.shared = box.shared or [name for name in common if name in own]


def _in_common(copies: list[Node]) -> list[str]:
    """The names of the events that are in more than one of these."""
    counts = Counter(name for node in copies for name in node.events())
    return [name for name, count in counts.items() if count > 1]


def _logic(node: Node) -> Hashable:
    return type(node).__name__, getattr(node, "k", None), getattr(node, "state", None), node.label


def _identities(tree: Node) -> dict[Node, int]:
    """One number for all nodes that are the same event, even if they were made separately."""
    numbers: dict[Hashable, int] = {}
    identity: dict[Node, int] = {}
    for node in tree.nodes():
        key = _logic(node), node.name, tuple(identity[child] for child in node.inputs)
        identity[node] = numbers.setdefault(key, len(numbers))
    return identity


def transfer_letter(number: int) -> str:
    return chr(ord("A") + number % 26) + str(number // 26 or "")
