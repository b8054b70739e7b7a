"""A tree's fingerprint: its probability when each kind of event takes a fixed random value.

Trees with the same logic have the same fingerprint, whatever their order, grouping or copy tags.
The reverse need not hold; `autograder.checks.equivalence` decides that.
"""

import hashlib
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from ftlib import AND, OR, Event, Gate, Node
from ftlib.probability import probability_with

WIDTH = 1e-9
PROBES = 2
Fingerprint = Sequence[float]


def probe_values(
    tree: Node, probe: int, parts: Mapping[str, Fingerprint] | None = None
) -> dict[str, float]:
    """A kind in `parts` stands for a whole subtree, and takes that subtree's fingerprint."""
    parts = parts or {}
    return {
        name: parts[event.kind][probe] if event.kind in parts else _random(event.kind, probe)
        for name, event in tree.events().items()
    }


def fingerprint(tree: Node, parts: Mapping[str, Fingerprint] | None = None) -> list[float]:
    return [probability_with(tree, probe_values(tree, probe, parts)) for probe in range(PROBES)]


def same(one: Fingerprint, other: Fingerprint) -> bool:
    return all(math.isclose(a, b, rel_tol=WIDTH / 10) for a, b in zip(one, other, strict=True))


def with_known_kinds(
    tree: Node, known: Sequence[str], otherwise: Callable[[Event], str | None]
) -> Node:
    """Take a learner's own `Event("Jg1", …)` as an event of kind Jg, or ask `otherwise`."""

    def recognise(node: Node) -> Node | None:
        if not isinstance(node, Event) or node.kind in known:
            return None
        fitting = [kind for kind in known if re.match(rf"{re.escape(kind)}[^a-z]", node.kind)]
        kind = max(fitting, key=len) if fitting else otherwise(node)
        return Event(node.name, node.p, node.label, kind=kind) if kind else None

    strange = any(event.kind not in known for event in tree.events().values())
    return tree.replace(recognise) if strange else tree


def foldings(tree: Node, kind: str, inner: Sequence[str]) -> Iterator[tuple[Node, Fingerprint]]:
    """Each way to see all events of the `inner` kinds as copies of one subtree.

    Yields the tree with an event of `kind` for each copy, and the subtree's fingerprint.
    """
    tree = _grouped(tree, inner)
    candidates = {
        node: fingerprint(node)
        for node in tree.nodes()
        if (events := node.events()) and all(event.kind in inner for event in events.values())
    }
    tried: list[Fingerprint] = []
    for shape in reversed(candidates.values()):
        if any(same(shape, earlier) for earlier in tried):
            continue
        tried.append(shape)
        held = {n: sorted(n.events()) for n, other in candidates.items() if same(shape, other)}
        stand_ins: dict[Node, Node] = {n: Event(repr(held[n]), 0.5, kind=kind) for n in held}
        folded = tree.replace(stand_ins.get)
        events = folded.events()
        copies = {repr(names): names for names in held.values() if repr(names) in events}
        inside = [name for names in copies.values() for name in names]
        leftover = any(event.kind in inner for event in events.values())
        # Subtrees that share an event are not independent copies.
        if not leftover and len(inside) == len(set(inside)):
            yield folded, shape


def _grouped(tree: Node, inner: Sequence[str]) -> Node:
    """Give the `inner` inputs of an AND or OR a gate of their own, if it has others too.

    `culvert | Cp` has the culvert's inputs beside Cp, unless that gate was given a name.
    """
    made: dict[Node, Node] = {}
    inside: set[Node] = set()
    for node in tree.nodes():
        own = [made[child] for child in node.inputs if child in inside]
        rest = [made[child] for child in node.inputs if child not in inside]
        if (own and not rest) or (isinstance(node, Event) and node.kind in inner):
            inside.add(node)
        if isinstance(node, AND | OR) and own[1:] and rest:
            made[node] = node.with_inputs([type(node)(own), *rest])
        elif isinstance(node, Gate):
            made[node] = node.with_inputs(made[child] for child in node.inputs)
        else:
            made[node] = node
    return made[tree]


def _random(kind: str, probe: int) -> float:
    # Small enough that a wide OR does not saturate, large enough that a deep AND still counts.
    digest = hashlib.sha256(f"{kind}|{probe}".encode()).digest()
    return 0.1 + 0.3 * int.from_bytes(digest[:6]) / 2**48
