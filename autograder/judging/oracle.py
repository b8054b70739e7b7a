"""Finding a counter-example without the right tree, from a list of what happens in reality."""

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from itertools import chain, combinations, islice
from operator import and_, or_
from typing import TypedDict

from autograder.judging.counterexample import CounterExample, Pairing, in_words
from autograder.judging.single_fix import Reality
from autograder.judging.truth_table import tree_table
from ftlib import Event, Node

OCCURS, DOES_NOT, EITHER = "1", "0", "?"
# Sealed keys list what happens in this many situations, in the order of `failure_tables`.
_MOST_SITUATIONS = 2048
_MOST_SWAPS = 80


class Oracle(TypedDict):
    """What a tree's key knows of reality: what happens in each situation, but not why."""

    kinds: list[str]  # of the real parts
    words: list[str]  # for the failure of each
    truth: str
    outcomes: Sequence[str]
    enough: dict[str, str | None]  # by subtree, a kind of event that fails it alone


@cache
def failure_tables(parts: int) -> tuple[tuple[int, ...], int]:
    """List for each part the situations in which it has failed, and all situations.

    A situation is a bit, and those with the fewest failures come first.
    """
    sets = chain.from_iterable(combinations(range(parts), size) for size in range(parts + 1))
    rows = list(islice(sets, _MOST_SITUATIONS))
    failed = [0] * parts
    for row, members in enumerate(rows):
        for part in members:
            failed[part] |= 1 << row
    return tuple(failed), (1 << len(rows)) - 1


def ordered_events(tree: Node) -> list[Event]:
    """List the events, outermost copy first, so that those of one gate line up between trees."""
    return sorted(tree.events().values(), key=lambda event: event.tags[::-1])


def pair_up(tree: Node, kinds: Sequence[str], spare_copies_fail: bool = True) -> Pairing:
    """Match a tree's events to the real parts of the same kind, in order."""
    return pair_in_order(ordered_events(tree), kinds, spare_copies_fail)


def pair_in_order(
    events: Sequence[Event], kinds: Sequence[str], spare_copies_fail: bool
) -> Pairing:
    pairing: Pairing = {event.name: [] for event in events}
    for kind in dict.fromkeys(kinds):
        names = [event.name for event in events if event.kind == kind]
        parts = [index for index, other in enumerate(kinds) if other == kind]
        count = max(len(names), len(parts)) if spare_copies_fail else len(parts)
        for turn in range(count if names else 0):
            pairing[names[turn % len(names)]].append(parts[turn % len(parts)])
    return pairing


def top_table(tree: Node, pairing: Pairing, failed: Sequence[int], everywhere: int) -> int:
    """Find the situations in which the tree's top event occurs."""
    return tree_table(tree, _event_tables(pairing, failed), everywhere)


def _event_tables(pairing: Pairing, failed: Sequence[int]) -> dict[str, int]:
    return {name: reduce(or_, (failed[p] for p in parts), 0) for name, parts in pairing.items()}


def truth(
    right_trees: Iterable[Node], kinds: Sequence[str], implications: Iterable[tuple[str, str]]
) -> str:
    """Say what happens in each situation, or nothing where the right trees differ."""
    failed, everywhere = failure_tables(len(kinds))
    with_implied = list(failed)
    for cause, effect in implications:
        with_implied[kinds.index(effect)] |= with_implied[kinds.index(cause)]
    opinions = [
        top_table(tree, pair_up(tree, kinds), tables, everywhere)
        for tree in right_trees
        for tables in (failed, with_implied)
    ]
    surely, perhaps = reduce(and_, opinions), reduce(or_, opinions)
    return "".join(
        OCCURS if surely >> row & 1 else EITHER if perhaps >> row & 1 else DOES_NOT
        for row in range(everywhere.bit_length())
    )


class Sample:
    """An oracle as truth tables."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle, self.kinds = oracle, oracle["kinds"]
        self.failed, self.everywhere = failure_tables(len(self.kinds))
        self.occurs, self.does_not = (
            int("".join("1" if said == what else "0" for said in reversed(oracle["truth"])), 2)
            for what in (OCCURS, DOES_NOT)
        )
        # Whether it says of every possible situation what happens.
        self.is_complete = (self.occurs | self.does_not).bit_count() == 1 << len(self.kinds)

    def reality(self) -> Reality:
        unknown = self.everywhere ^ (self.occurs | self.does_not)
        return Reality(self.occurs, self.everywhere, self.failed, unknown=unknown)

    def tables(self, pairing: Pairing, also: Sequence[str] = ()) -> dict[str, int]:
        """Find where each event occurs. Those in `also` always do."""
        return _event_tables(pairing, self.failed) | dict.fromkeys(also, self.everywhere)

    def errors(self, top: int) -> int:
        return (top & self.does_not) | (~top & self.occurs)

    def tell(
        self,
        tree: Node,
        wrong: int,
        pairing: Pairing,
        also: Sequence[str] = (),
        spare_copies: bool = False,
    ) -> tuple[str, CounterExample]:
        """Give the first of these situations, in words and as data."""
        first, events = wrong & -wrong, tree.events()
        parts = [part for part, table in enumerate(self.failed) if table & first]
        what = [self._oracle["words"][part] for part in parts] + [describe(events[n]) for n in also]
        real = bool(self.occurs & first)
        found = CounterExample(
            kinds=[*self.kinds], failed=parts, pairing=pairing, also=[*also], occurs=real
        )
        return in_words(what, self._oracle["outcomes"], real, spare_copies=spare_copies), found


def find(tree: Node, oracle: Oracle) -> tuple[str, CounterExample | None]:
    """Find the smallest counter-example, in words and as data, or ("", None).

    One that a stray event causes comes first, as the diagnosis names that event.
    """
    sample, kinds, events = Sample(oracle), oracle["kinds"], tree.events()

    def errors(pairing: Pairing, also: Sequence[str] = ()) -> int:
        return sample.errors(tree_table(tree, sample.tables(pairing, also), sample.everywhere))

    # Copy tags are the learner's choice, so blame only what no relabelling mends.
    pairing = pair_up(tree, kinds)
    wrong = errors(pairing).bit_count()
    twins = (pair for pair in combinations(events, 2) if len({events[n].kind for n in pair}) == 1)
    for one, other in islice(twins, _MOST_SWAPS):
        swapped = pairing | {one: pairing[other], other: pairing[one]}
        if (remaining := errors(swapped).bit_count()) < wrong:
            pairing, wrong = swapped, remaining

    without = errors(pairing)
    strays = {name: errors(pairing, [name]) for name, e in events.items() if e.kind not in kinds}
    for name, with_it in strays.items():
        if caused := with_it & ~without:
            return sample.tell(tree, caused, pairing, [name])
    for with_it in strays.values():
        if caused := without & ~with_it:
            return sample.tell(tree, caused, pairing)
    if without:
        return sample.tell(tree, without, pairing)
    if alone := errors(pairing := pair_up(tree, kinds, spare_copies_fail=False)):
        return sample.tell(tree, alone, pairing, spare_copies=True)
    return "", None


def describe(event: Event, places: dict[str, str] | None = None) -> str:
    """Put an event in words, such as "gate jams (`Jg`) in gate 1"."""
    label = event.label or event.name
    if label[1:2].islower():
        label = label[0].lower() + label[1:]
    where = " of ".join((places or {}).get(tag, tag) for tag in event.tags)
    return f"{label} (`{event.kind}`)" + (f" in {where}" if where else "")
