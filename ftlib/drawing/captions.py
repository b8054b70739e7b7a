"""The words of a drawn tree: in its boxes, under it, and in its place."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ftlib.drawing.folding import Box, plain_name, tags_of
from ftlib.drawing.lettering import wrap
from ftlib.model import AtLeast, Event, Exactly, Gate, House, Node
from ftlib.notation import scientific
from ftlib.values import first_few

_NOTES = {
    "same": "△ with a letter: the same events as under that letter elsewhere.",
    "similar": "▽ with a letter: an independent copy of the tree under that letter.",
    "stack": "A stack of boxes: independent copies. Only the first is drawn.",
    "shared similar": "▽ with a letter and “sharing”: a copy of the tree under that letter, with "
    "events in common.",
    "shared stack": "A stack of boxes with “sharing”: copies with events in common. The first is "
    "drawn.",
    "shared": "Copies that share an event are not independent: do not multiply their numbers.",
    "deeper": "△ with +: the tree continues, but is not drawn here.",
    "unknown": "?: not calculated, because this branch is too large.",
}
_ADVICE = {
    "deeper": 'See more with .draw(depth=…) or .draw(top="name").',
    "left out": "To see all inputs of a gate, give a depth: .draw(depth=1).",
    "unknown": "For the number of a gate with ?, use its .probability().",
}


class Caption(NamedTuple):
    title: list[str]
    name: list[str]
    house: bool = False

    def lines(self) -> int:
        return len(self.title) + len(self.name)

    def number(self, chances: Sequence[float], states: bool) -> str:
        if not chances:
            return "…"
        if self.house:
            return "on" if chances[0] else "off"
        if states:
            failed = sum(p > 0.5 for p in chances)
            single = "occurs" if failed else "–"
            return f"{failed} of {len(chances)}" if len(chances) > 1 else single
        number = "?" if math.isnan(chances[0]) else scientific(chances[0])
        return f"{number} each" if len(chances) > 1 else number


def caption(box: Box, width: float, *, whole_name: bool = False) -> Caption:
    """With `whole_name`, a copy's tags stay with its name, so that a search finds it."""
    if not box.nodes:
        return Caption(wrap(f"{box.left_out} more inputs", width, 12), [])
    node = box.nodes[0]
    own, tags = (node.name, "") if whole_name and node.name else (plain_name(node), tags_of(node))
    title = node.label or own or _unnamed(node)
    name = own if node.label and node.label != own else ""
    name += f" × {len(box.nodes)} copies" if len(box.nodes) > 1 else tags
    if len(box.nodes) > 1:
        name = name.removeprefix(" × ")
    lines = wrap(name, width, 11, 3) + wrap(_sharing(box), width, 11, 3)
    return Caption(wrap(title, width, 12), lines, isinstance(node, House))


def _sharing(box: Box) -> str:
    return f"sharing {first_few(box.shared, 3)}" if box.shared else ""


def signs(rows: Sequence[Sequence[Box]], probabilities: Mapping[Node, float]) -> set[str]:
    """The less usual signs in this drawing."""
    used: set[str] = set()
    for box in (box for row in rows for box in row):
        own = {box.fold, "stack" if len(box.nodes) > 1 else "" if box.nodes else "left out"}
        if box.shared:
            own = {f"shared {s}" if s in ("similar", "stack") else s for s in own} | {"shared"}
        used |= own
        used |= {"unknown" for node in box.nodes if math.isnan(probabilities.get(node, 0))}
    return used - {""}


def notes(rows: Sequence[Sequence[Box]], probabilities: Mapping[Node, float]) -> list[str]:
    """What those signs mean."""
    used = signs(rows, probabilities)
    return [note for sign, note in _NOTES.items() if sign in used]


def advice(used: set[str]) -> str:
    """How to see what these signs leave out. It is about Python, so no file may hold it."""
    return " ".join(words for sign, words in _ADVICE.items() if sign in used)


def outline(top: Box, probabilities: Mapping[Node, float], states: bool) -> str:
    """The tree as an indented list, for a terminal or a screen reader."""
    lines, waiting = [], [top]
    while waiting:
        box = waiting.pop()
        waiting += reversed(box.children)
        if not box.nodes:
            lines.append(f"{'  ' * box.level}{box.left_out} more inputs")
            continue
        node = box.nodes[0]
        chances = [probabilities[node] for node in box.nodes if node in probabilities]
        words = [node.label, node.name and (f"({node.name})" if node.label else node.name)]
        words += [f"[{logic(node)}]" if logic(node) else ""]
        words += [f"{len(chances)} copies" if len(chances) > 1 else ""]
        line = " ".join(" ".join(map(str, filter(None, words))).split())
        if probabilities:
            line += f": {Caption([], [], isinstance(node, House)).number(chances, states)}"
        ending = {
            "": f", marked {box.letter}" if box.letter else "",
            "same": f", see {box.letter}",
            "similar": f", a copy of {box.letter}",
            "deeper": ", not shown further",
        }
        sharing = f", {' '.join(_sharing(box).split())}" if box.shared else ""
        lines.append("  " * min(box.level, 40) + line + ending[box.fold] + sharing)
    return "\n".join(lines)


def logic(node: Node) -> str:
    if isinstance(node, AtLeast | Exactly):
        word = "at least" if isinstance(node, AtLeast) else "exactly"
        return f"{word} {node.k} of {len(node.inputs)}"
    if isinstance(node, Event):
        return "undeveloped" if node.undeveloped else ""
    return type(node).__name__ if isinstance(node, Gate) else "house"


def _unnamed(gate: Node) -> str:
    words = {"AND": "All of these", "OR": "Any of these", "NOT": "Not this", "XOR": "One, not both"}
    return words.get(logic(gate), logic(gate).capitalize())
