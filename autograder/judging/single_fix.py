"""Finding the gate of a wrong tree that must change; docs/methods.md has the reasoning.

A gate *decides* in a situation if the top event turns over when that gate does. Changing one gate
can mend the tree exactly if it decides wherever the tree is wrong: the single-fix test.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from autograder.judging.truth_table import at_least, gate_table, node_tables
from ftlib import AND, NOT, XOR, AtLeast, Exactly, Node
from ftlib.model import Voting

# Nodes × inputs × situations. A tree of level 3 takes a tenth of this.
_MOST_WORK = 3e10
_LEAST_SITUATIONS = 1 << 14  # shorter tables are no quicker


@dataclass(frozen=True)
class Reality:
    """What a judge knows, as truth tables."""

    truth: int
    everywhere: int
    parts: Sequence[int]  # where each has failed
    events: Sequence[int] = ()  # the gates of a model tree, if there is one
    unknown: int = 0  # the situations of which it cannot say what happens


class Edit(NamedTuple):
    """A small change to a gate. With an input dropped and one added, it replaces an input."""

    table: int  # of the changed gate
    threshold: int
    exact: bool  # it takes exactly that many inputs, and not at least
    dropped: int | None = None  # an input's position
    added: int | None = None  # a new input's table


class Fix(NamedTuple):
    """A gate to change, and the best single edit for it, if one was found."""

    gate: Node
    edit: Edit | None = None

    @property
    def added(self) -> int | None:
        return self.edit.added if self.edit else None


class _Rank(NamedTuple):
    """How likely an edit is to undo the learner's slip. The first field counts most."""

    fits: bool  # it makes the gate an event of the model tree
    is_suspect: bool  # the gate is no such event as it stands
    is_plain: bool  # it takes no whole branch from the model tree, unless it fits
    mended: int  # situations
    depth: int


def find_fix(
    tree: Node, occurs: Mapping[str, int], reality: Reality, shown: int, cautious: bool = False
) -> Fix | None:
    """Find the gate that is to blame for the counter-example, whose bit is `shown`.

    `occurs` has the table of each basic event. If `cautious`, it takes one edit that mends all,
    and no gate in another branch that has one too.
    """
    if _is_too_large(tree, reality):
        return None
    search = Search(tree, occurs, reality)
    suspects = search.suspects(shown)
    passing = [gate for gate in suspects if search.passes(gate)]
    ranked = [found for gate in passing if (found := search.best_edit(gate, shown, whole=True))]
    best = max((rank for rank, _ in ranked), default=None)
    if not cautious and not (best and (best.fits or (best.is_suspect and best.is_plain))):
        # There are several slips, or the one edit that mends all is far-fetched.
        partial = [found for gate in suspects if (found := search.best_edit(gate, shown))]
        ranked = [found for found in partial if found[0].fits] or ranked or partial
    if not ranked:
        deepest = max(passing, key=search.depth.__getitem__, default=None)
        return None if cautious or deepest is None else Fix(deepest)
    fix = max(ranked, key=lambda found: found[0])[1]
    above = search.above(fix.gate)
    if cautious and any(other.gate not in above for _, other in ranked):
        return None
    if fix.added is not None and not reality.events:
        # Nothing tells in which of some nested gates an input belongs. The outer holds them all.
        alike = (other for _, other in ranked if other.gate in above and other.added == fix.added)
        return min(alike, key=lambda other: search.depth[other.gate])
    return fix


def _is_too_large(tree: Node, reality: Reality) -> bool:
    """Tell whether a search would take more than about a second."""
    nodes = tree.nodes()
    inputs = sum(len(n.inputs) * (n.k + 1 if isinstance(n, Voting) else 1) for n in nodes)
    situations = max(reality.everywhere.bit_length(), _LEAST_SITUATIONS)
    # Each gate is tried, and each of its inputs, which may all be one node.
    tries = max(len(nodes), *(len(node.inputs) for node in nodes))
    return tries * inputs * situations > _MOST_WORK


class Search:
    """A tree's truth tables, and what a change to one gate does to them."""

    def __init__(self, tree: Node, occurs: Mapping[str, int], reality: Reality) -> None:
        self._tree, self._reality = tree, reality
        self._tables = node_tables(tree, occurs, reality.everywhere)  # inputs before their gates
        self._known = reality.everywhere ^ reality.unknown
        self._wrong = (self._tables[tree] ^ reality.truth) & self._known
        self._decides: dict[Node, int] = {}
        self.depth = dict.fromkeys(self._tables, 0)
        for node in reversed(self._tables):
            for child in node.inputs:
                self.depth[child] = max(self.depth[child], self.depth[node] + 1)

    def above(self, gate: Node) -> dict[Node, None]:
        """The gate and all that depend on it, from the bottom up."""
        found = {gate: None}
        for node in self._tables:
            if any(child in found for child in node.inputs):
                found[node] = None
        return found

    def decides(self, gate: Node) -> int:
        """Find the situations in which the top event turns over with this gate."""
        if gate not in self._decides:
            everywhere = self._reality.everywhere
            tables = self._tables | {gate: everywhere ^ self._tables[gate]}
            for node in list(self.above(gate))[1:]:
                tables[node] = gate_table(node, [tables[n] for n in node.inputs], everywhere)
            self._decides[gate] = (tables[self._tree] ^ self._tables[self._tree]) & self._known
        return self._decides[gate]

    def passes(self, gate: Node) -> bool:
        """The single-fix test."""
        return self.decides(gate) & self._wrong == self._wrong

    def suspects(self, shown: int) -> list[Node]:
        """Follow the counter-example down, through the gates that pass on the wrong answer."""
        found = {self._tree}
        for node in reversed(self._tables):
            if node in found:
                state = self._tables[node] & shown
                turns = isinstance(node, NOT | XOR | Exactly)
                found.update(n for n in node.inputs if turns or self._tables[n] & shown == state)
        return [node for node in reversed(self._tables) if node in found and node.inputs]

    def best_edit(self, gate: Node, shown: int, whole: bool = False) -> tuple[_Rank, Fix] | None:
        """Rank the edits that mend the counter-example or, with `whole`, the whole tree."""
        table, decides, events = self._tables[gate], self.decides(gate), self._reality.events
        wrong = decides & self._wrong
        right = decides ^ wrong
        inputs = [self._tables[child] for child in gate.inputs]
        is_sound = table in events and table not in inputs
        doubtful = [self._tables[n] for n in gate.inputs if self._can_be_mended(n, shown)]
        best = None
        for edit in self._edits(gate, shown):
            change = edit.table ^ table
            helps = bool(wrong & shown) and not change & right
            if whole and not (helps and change & wrong == wrong):
                continue
            # An event of the model tree is a better sign than any count, as slips mask each other.
            fits = not is_sound and edit.table in events and edit.table not in (*inputs, edit.added)
            if fits and (new := edit.added) is not None and new in events:
                # A right branch beside a wrong one only covers the slip up.
                fits = not any(new & old in (new, old) for old in doubtful)
            if fits or helps:
                is_plain = edit.added is None or edit.added not in events
                mended = 0 if fits or whole else (change & wrong).bit_count()
                rank = _Rank(fits, not is_sound, fits or is_plain, mended, self.depth[gate])
                if best is None or rank > best[0]:
                    best = rank, Fix(gate, edit)
        return best

    def _edits(self, gate: Node, shown: int) -> Iterator[Edit]:
        """Each other threshold, input less, more or replaced, that turns the gate over there."""
        everywhere, inputs = self._reality.everywhere, [self._tables[n] for n in gate.inputs]
        size, now = len(inputs), self._tables[gate] & shown
        count, exact = _threshold(gate), isinstance(gate, NOT | XOR | Exactly)

        def counted(k: int, tables: Sequence[int], exactly: bool = exact) -> int:
            enough = at_least(k, tables, everywhere)
            return enough ^ at_least(k + 1, tables, everywhere) if exactly else enough

        near = {1, count - 1, count, count + 1, size + 1 - count, size}
        counts = [k for k in sorted(near) if 1 <= k <= size]
        edits = [Edit(counted(k, inputs, False), k, False) for k in counts]
        edits += [Edit(counted(k, inputs), k, True) for k in counts if exact]
        # A gap is a place for a new input: a count, the inputs that stay, and the one that goes.
        gaps: list[tuple[int, list[int], int | None]] = []
        if size == 1 or not isinstance(gate, AND):
            gaps.append((count, inputs, None))
        if count == size:
            gaps.append((count + 1, inputs, None))
        for position, child in enumerate(gate.inputs):
            if rest := inputs[:position] + inputs[position + 1 :]:
                k = min(count, size - 1)
                edits.append(Edit(counted(k, rest), k, exact, position))
            # To replace a branch that can be mended inside is no small edit.
            if not self._can_be_mended(child, shown):
                gaps.append((count, rest, position))
        yield from (edit for edit in edits if edit.table & shown != now)

        above = self.above(gate)
        own = (table for node, table in self._tables.items() if node not in above)
        offers = {id(t): t for t in (*self._reality.parts, *own, *self._reality.events)}.values()
        for k, kept, dropped in gaps:
            without = counted(k, kept)
            matters = without ^ counted(k, [*kept, everywhere])
            if matters & shown:
                needed = shown if without & shown == now else 0
                for new in offers:
                    if new & shown == needed:
                        yield Edit(without ^ (matters & new), k, exact, dropped, new)

    def _can_be_mended(self, node: Node, shown: int) -> bool:
        """Tell whether it is a gate that decides there, and is no event of the model tree."""
        is_own = bool(node.inputs) and self._tables[node] not in self._reality.events
        return is_own and bool(self.decides(node) & shown)


def _threshold(gate: Node) -> int:
    """How many inputs it takes. NOT is exactly 0 of 1, and XOR exactly 1 of 2."""
    if isinstance(gate, AtLeast | Exactly):
        return gate.k
    return len(gate.inputs) if isinstance(gate, AND) else int(not isinstance(gate, NOT))
