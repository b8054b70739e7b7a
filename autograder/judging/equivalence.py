"""Whether two trees have the same logic, whatever their order, grouping or copy tags.

A fingerprint is a tree's probability when each kind of event takes a fixed random value. The same
logic has the same fingerprint, but the reverse need not hold. `same_logic` decides exactly: a
search pairs the events of two trees, kind by kind, and a decision diagram proves that they agree.
"""

import hashlib
import math
import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from ftlib import AND, OR, XOR, Event, Gate, Node
from ftlib.engine.compiler import compile_tree
from ftlib.engine.evaluate import term_chances
from ftlib.probability import probability_with

WIDTH = 1e-9
PROBES = 2
Fingerprint = Sequence[float]
Pairing = dict[str, str]  # an event of one tree, and its partner in the other


def probe_values(
    tree: Node, probe: int, parts: Mapping[str, Fingerprint] | None = None
) -> dict[str, float]:
    """Give each event its probe. A kind in `parts` takes the fingerprint of its subtree."""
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
    """Yield each way to see all events of the `inner` kinds as copies of one subtree.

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


def same_logic(one: Node, other: Node, subtrees: Mapping[str, Node] | None = None) -> bool:
    """Compare two trees' logic. A kind in `subtrees` stands for an independent copy of one."""
    subtrees = subtrees or {}
    inner = {event.kind for tree in subtrees.values() for event in tree.events().values()}
    if any(event.kind in inner for tree in (one, other) for event in tree.events().values()):
        one, other = _expanded(one, subtrees), _expanded(other, subtrees)
    return any(_agree(one, other, pairing) for pairing in _Search(one, other).pairings())


def _expanded(tree: Node, subtrees: Mapping[str, Node]) -> Node:
    def swap(node: Node) -> Node | None:
        if isinstance(node, Event) and node.kind in subtrees:
            return subtrees[node.kind].copy(f"in {node.name}")
        return None

    return tree.replace(swap)


def _agree(one: Node, other: Node, pairing: Pairing) -> bool:
    def renamed(tree: Node, names: Pairing, spare: str) -> Node:
        events = {name: Event(names.get(name, spare + name), 0.5) for name in tree.events()}
        return tree.replace(lambda node: events[node.name] if isinstance(node, Event) else None)

    ours = renamed(one, {name: f"=:{partner}" for name, partner in pairing.items()}, "one:")
    theirs = renamed(other, {partner: f"=:{partner}" for partner in pairing.values()}, "other:")
    # The probability is a sum of products of halves, so it is zero only if no state differs.
    return bool(XOR(ours, theirs).probability() == 0)


class _Polynomial:
    """A tree's probability as a polynomial, at whole numbers: exact, however deep the tree."""

    def __init__(self, tree: Node) -> None:
        self._compiled = compile_tree(tree)
        events = sorted(tree.events().values(), key=lambda event: event.tags[::-1])
        self.kinds = {event.name: event.kind for event in events}

    def at(self, values: Mapping[str, int]) -> int:
        return int(term_chances(self._compiled, values)[self._compiled.outputs[0]][0])

    def matter(self, values: dict[str, int]) -> list[str]:
        """Find the events on which the top event depends."""
        usual = self.at(values)
        return [name for name in self.kinds if self.at(values | {name: 0}) != usual]


class _Search:
    """Events that can be partners leave the polynomials equal when both take a new value."""

    def __init__(self, one: Node, other: Node) -> None:
        self._one, self._other = _Polynomial(one), _Polynomial(other)
        self._random = random.Random(0)

    def pairings(self) -> Iterator[Pairing]:
        one, other = self._one, self._other
        ours, theirs = (sorted(tree.kinds, key=tree.kinds.__getitem__) for tree in (one, other))
        if [one.kinds[name] for name in ours] == [other.kinds[name] for name in theirs]:
            # Most trees have their copies in the same order.
            values = self._draw(ours)
            if one.at(values) == other.at(dict(zip(theirs, values.values(), strict=True))):
                yield dict(zip(ours, theirs, strict=True))
        ours, theirs = one.matter(self._draw(ours)), other.matter(self._draw(theirs))
        if sorted(map(one.kinds.__getitem__, ours)) == sorted(map(other.kinds.__getitem__, theirs)):
            by_kind = self._draw(sorted({*one.kinds.values(), *other.kinds.values()}))
            start = ({name: by_kind[kind] for name, kind in t.kinds.items()} for t in (one, other))
            yield from self._extend(ours, theirs, *start)

    def _extend(
        self, ours: list[str], theirs: list[str], left: dict[str, int], right: dict[str, int]
    ) -> Iterator[Pairing]:
        if not ours:
            yield {}
            return
        name, value = ours[0], self._random.getrandbits(48)
        left = left | {name: value}
        wanted = self._one.at(left)
        for partner in theirs:
            tried = right | {partner: value}
            if self._other.kinds[partner] == self._one.kinds[name] and (
                self._other.at(tried) == wanted
            ):
                rest = [other for other in theirs if other != partner]
                for pairing in self._extend(ours[1:], rest, left, tried):
                    yield pairing | {name: partner}

    def _draw(self, names: list[str]) -> dict[str, int]:
        return {name: self._random.getrandbits(48) for name in names}
