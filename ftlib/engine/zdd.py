"""Minimal cut sets as a zero-suppressed decision diagram (Minato, 1993; Rauzy, 1993).

A node stands for a family of sets: 0 is no set at all, and 1 is the empty set alone.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import Any

from ftlib.engine import limits
from ftlib.engine.bdd import BOTTOM
from ftlib.engine.compiler import Compiled, Module
from ftlib.engine.formula import Term, walk

_REFILLS = 10


class Family:
    """A node's sets are those of `low`, and those of `high` joined with its level's variable.

    A variable is an event's name, or the root of a module: any one of that module's sets.
    """

    def __init__(self, compiled: Compiled, probabilities: dict[str, float] | None = None) -> None:
        self.nodes = [(BOTTOM, 0, 0), (BOTTOM, 1, 1)]
        self.variables: list[str | int] = []
        self._probabilities = probabilities or {n: e.p for n, e in compiled.events.items()}
        self._unique: dict[tuple[int, int, int], int] = {}
        self._cache: dict[int, int] = {}
        self._next_look, self._refills, self._stage = 0, 0, ""
        self._room = limits.room_left(sum(module.size for module in compiled.modules))
        top = compiled.outputs[0]
        self._coherent = all(term.op not in ("not", "exactly") for term in walk(top))
        stands_for: dict[Term, str | int] = {t: name for name, t in compiled.variables.items()}
        occurs_at_rest: set[Term] = set()
        with limits.long_work(depth=2 * len(compiled.events)) as self._progress:
            try:
                for module in compiled.modules:
                    # Under a NOT a module may occur while nothing has failed. Its sets are then
                    # those that make it cease, and its parent reads the variable the other way.
                    if module.top is not top and _at_rest(module, occurs_at_rest):
                        occurs_at_rest.add(module.top)
                    self.root = self._minimise(module, stands_for, occurs_at_rest)
                    stands_for[module.top] = self.root
            except BaseException:
                self.nodes.clear()  # a notebook keeps the traceback, and with it this object
                raise
            finally:
                self._unique.clear()
                self._cache.clear()

    def count(self) -> int:
        counts = [0, 1]
        for level, low, high in self.nodes[2:]:
            variable = self.variables[-level]
            ways = counts[variable] if isinstance(variable, int) else 1
            counts.append(counts[low] + ways * counts[high])
        return counts[self.root]

    def most_probable(self, wanted: int) -> Iterator[list[str]]:
        """Follow the likeliest path, and queue each turn not taken with what it would cost."""
        best, extra = self._costs()
        order = itertools.count()
        # Nodes still to follow and names already chosen are linked lists, shared among entries.
        queue: list[Any] = [(best[self.root], 0, (self.root, None), None)] if self.root else []
        for left in range(wanted, 0, -1):
            if len(queue) > 1.5 * left + 1000:
                queue.sort()
                del queue[left:]
            cost, _, pending, chosen = heapq.heappop(queue)
            while pending:
                node, pending = pending
                if node == 1:
                    continue
                level, low, high = self.nodes[node]
                variable = self.variables[-level]
                taken, passed = ((high, pending), (variable, chosen)), ((low, pending), chosen)
                if isinstance(variable, int):
                    taken = (variable, (high, pending)), chosen
                pending, chosen = passed if extra[node] > 0 else taken
                if low:
                    other = taken if extra[node] > 0 else passed
                    heapq.heappush(queue, (cost + abs(extra[node]), next(order), *other))
            names = []
            while chosen:
                name, chosen = chosen
                names.append(name)
            yield names

    def _costs(self) -> tuple[list[int], list[int]]:
        """Each node's least cost, and how much more its high branch costs than its low one.

        A cost is -log p as a whole number, so that sums neither underflow nor depend on order.
        One more for each event puts the smaller of two equally likely sets first.
        """
        price = {
            name: 1 + (round(-math.log(p) * 2**70) if p else 2**120)
            for name, p in self._probabilities.items()
        }
        best, extra = [2**200, 0], [0, 0]
        for level, low, high in self.nodes[2:]:
            variable = self.variables[-level]
            taken = best[high] + (best[variable] if isinstance(variable, int) else price[variable])
            best.append(min(taken, best[low]))
            extra.append(taken - best[low])
        return best, extra

    def _minimise(self, module: Module, stands_for: dict[Term, Any], turned: set[Term]) -> int:
        sets = [1, 0] if module.top in turned else [0, 1]
        for done, (variable, lows, highs) in enumerate(module.layers):
            self._stage = f"Finding cut sets: {done} of {len(module.layers)} levels"
            self._progress.show(self._stage)
            level = -len(self.variables)
            self.variables.append(stands_for[variable])
            if variable in turned:
                lows, highs = highs, lows
            for low, high in zip(lows, highs, strict=True):
                possible = sets[high] if stands_for[variable] != 0 else 0
                sets.append(self._node(level, sets[low], self._without(possible, sets[low])))
        return sets[module.roots[module.top]]

    def _node(self, level: int, low: int, high: int) -> int:
        if not high:
            return low
        row, new = (level, low, high), len(self.nodes)
        node = self._unique.setdefault(row, new)
        if node == new:
            self.nodes.append(row)
            if new > 0.75 * self._room:  # the rest is for the cache
                raise limits.too_large("its cut sets")
        return node

    def _without(self, f: int, g: int) -> int:
        """The sets of `f` that hold no set of `g`."""
        if f == 0 or f == g or g == 1:
            return 0
        if g == 0 or f == 1:  # g is minimal, so it has the empty set only if it is 1
            return f
        level, low, high = self.nodes[f]
        g_level, g_low, g_high = self.nodes[g]
        while g_level < level:
            g = g_low
            g_level, g_low, g_high = self.nodes[g]
        key = g * g + f if f < g else f * f + f + g  # one number for each pair
        result = self._cache.get(key)
        if result is None:
            if level < g_level:
                g_low, g_high = g, 0
            high = self._without(high, g_high)
            # In a coherent tree a set of g can only equal a set of f, never lie inside one.
            if not self._coherent:
                high = self._without(high, g_low)
            result = self._node(level, self._without(low, g_low), high)
            self._cache[key] = result
            if len(self._cache) >= self._next_look:
                self._checkpoint()
        return result

    def _checkpoint(self) -> None:
        """Show progress, and keep the cache within bounds.

        What is dropped may be needed again, so without a last refill the work might never end.
        """
        self._progress.show(self._stage)
        if len(self._cache) > self._room // 2:
            self._cache.clear()
            self._refills += 1
            if self._refills > _REFILLS:
                raise limits.too_large("its cut sets")
        self._next_look = len(self._cache) + min(50_000, self._room // 8)


def _at_rest(module: Module, occurring: set[Term]) -> int:
    """Whether the module occurs when no event does."""
    states = [0, 1]
    for variable, lows, highs in module.layers:
        states += [states[node] for node in (highs if variable in occurring else lows)]
    return states[module.roots[module.top]]
