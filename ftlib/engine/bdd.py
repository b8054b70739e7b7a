"""Reduced, ordered binary decision diagrams (Bryant, 1986).

A diagram is the number of its top node; 0 is false and 1 is true.
"""

from collections.abc import Callable

BOTTOM = 1 << 29  # the level of the two terminals, below every variable
Row = tuple[int, int, int]  # level, low, high


class Paused(Exception):
    """The allowed steps are used up. Repeating the operation goes on where it stopped."""


class Bdd:
    def __init__(self) -> None:
        self.nodes: list[Row] = [(BOTTOM, 0, 0), (BOTTOM, 1, 1)]
        self._unique: dict[Row, int] = {}
        self._caches: list[dict[int, int]] = [{}, {}, {}]
        self._forgotten = 0
        self._most = [0, 0, 0]  # the size at which each cache pauses the work
        self.conjoin, self.disjoin = self._operator(0), self._operator(1)

    def remembered(self) -> int:
        return sum(map(len, self._caches))

    def steps(self) -> int:
        """The work done so far. A step makes at most one node."""
        return self._forgotten + self.remembered()

    def allow(self, steps: int) -> None:
        self._most[:] = [len(cache) + steps for cache in self._caches]

    def forget(self) -> None:
        """Drop earlier results. Few are met again, and small tables are quicker."""
        self._forgotten = self.steps()
        for at, cache in enumerate(self._caches):
            self._most[at] -= len(cache)
            cache.clear()

    def close(self) -> list[Row]:
        """Hand over the nodes, and free the rest now, whatever traceback still refers to us."""
        self.forget()
        self._unique.clear()
        nodes = self.nodes.copy()
        self.nodes.clear()
        return nodes

    def node(self, level: int, low: int, high: int) -> int:
        row, new = (level, low, high), len(self.nodes)
        found = self._unique.setdefault(row, new)
        if found == new:
            self.nodes.append(row)
        return found

    def gate(self, op: str, k: int, args: list[int]) -> int:
        # From the bottom up, each argument is put on top of the rest, which need not be copied.
        args = sorted(args, key=lambda f: -self.nodes[f][0])
        if op == "not":
            return self._negate(args[0])
        if op == "atleast":
            return self._at_least(k, args)
        if op == "exactly":
            return self.conjoin(self._at_least(k, args), self._negate(self._at_least(k + 1, args)))
        result, apply = (1, self.conjoin) if op == "and" else (0, self.disjoin)
        for f in args:
            result = apply(result, f)
        return result

    def _negate(self, f: int) -> int:
        cache = self._caches[2]
        result = 1 - f if f < 2 else cache.get(f)
        if result is None:
            level, low, high = self.nodes[f]
            result = cache[f] = self.node(level, self._negate(low), self._negate(high))
            if len(cache) > self._most[2]:
                raise Paused
        return result

    def _at_least(self, k: int, args: list[int]) -> int:
        reached = [1] + [0] * k
        for done, f in enumerate(args, 1):
            # Only the counts that can be reached so far, and can still grow to k.
            for count in range(min(k, done), max(0, k - 1 - len(args) + done), -1):
                reached[count] = self.disjoin(reached[count], self.conjoin(f, reached[count - 1]))
        return reached[k]

    def _operator(self, absorbing: int) -> Callable[[int, int], int]:
        """AND if false absorbs, and OR if true does. Nearly all time goes here, so it is flat."""
        nodes, unique, most = self.nodes, self._unique, self._most
        cache = self._caches[absorbing]

        def apply(f: int, g: int) -> int:
            if f > g:
                f, g = g, f
            if f < 2:
                return f if f == absorbing else g
            if f == g:
                return f
            key = g * g + f  # one number for each pair, and half the memory of a tuple
            result = cache.get(key)
            if result is None:
                level, low, high = nodes[f]
                g_level, g_low, g_high = nodes[g]
                if level < g_level:
                    low, high = apply(low, g), apply(high, g)
                elif level > g_level:
                    level, low, high = g_level, apply(f, g_low), apply(f, g_high)
                else:
                    low, high = apply(low, g_low), apply(high, g_high)
                if low == high:
                    result = low
                else:
                    row, new = (level, low, high), len(nodes)
                    result = unique.setdefault(row, new)
                    if result is new:
                        nodes.append(row)
                cache[key] = result
                if len(cache) > most[absorbing]:
                    raise Paused
            return result

        return apply
