"""A tree's fingerprint: its probability when each kind of event takes a fixed random value.

Trees with the same logic have the same fingerprint, whatever their order, grouping or copy tags.
The reverse need not hold; `autograder.checks.equivalence` decides that.
"""

import hashlib
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from ftlib import Event, Node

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
    return [tree.probability(probe_values(tree, probe, parts)) for probe in range(PROBES)]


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
        stand_ins: dict[Node, Node] = {
            node: Event(" ".join(sorted(node.events())), 0.5, kind=kind)
            for node, other in candidates.items()
            if same(shape, other)
        }
        folded = tree.replace(stand_ins.get)
        names = [name for name, event in folded.events().items() if event.kind == kind]
        inside = [part for name in names for part in name.split()]
        leftover = any(event.kind in inner for event in folded.events().values())
        # Subtrees that share an event are not independent copies.
        if not leftover and len(inside) == len(set(inside)):
            yield folded, shape


def _random(kind: str, probe: int) -> float:
    # Small enough that a wide OR does not saturate, large enough that a deep AND still counts.
    digest = hashlib.sha256(f"{kind}|{probe}".encode()).digest()
    return 0.1 + 0.3 * int.from_bytes(digest[:6]) / 2**48
