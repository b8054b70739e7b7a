"""Deciding exactly whether two trees have the same logic, whatever their copies are called.

They do if the events of one can be paired, kind by kind, with those of the other, so that both give
the same top event in every state. A search finds that pairing, and a decision diagram proves it.
"""

import random
from collections.abc import Iterator, Mapping

from ftlib import XOR, Event, Node
from ftlib.engine.compiler import compile_tree
from ftlib.engine.evaluate import term_chances

Pairing = dict[str, str]  # an event of one tree, and its partner in the other


def same_logic(one: Node, other: Node, subtrees: Mapping[str, Node] | None = None) -> bool:
    """An event of a kind in `subtrees` stands for an independent copy of that subtree."""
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
        """The events on which the top event depends."""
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
