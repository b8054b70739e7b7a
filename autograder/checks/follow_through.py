"""Whether an answer is what the learner's own earlier answer leads to.

The step from one answer to the next is often the solution itself, so a key does not hold it.
It holds a table of that step's results, made by `autograder.authoring.follow_through_tables`.
"""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import Any

from autograder.checks import locks, numbers
from autograder.checks.choices import as_choice
from autograder.checks.equivalence import same_logic
from autograder.checks.fingerprints import fingerprint, same
from autograder.checks.functions import call
from autograder.checks.sets import are_cut_sets
from autograder.checks.tree_data import from_rows
from autograder.checks.trees import part_prints, recognised
from ftlib import FaultTreeError, Node

# Chebyshev points on [0, 1]: interpolation on them is stable, and exact up to degree 32.
NODES = [(1 - math.cos(math.pi * j / 32)) / 2 for j in range(33)]
_TABLE_ERROR = 2e-3
BRANCH = "the learner's own "  # starts the name of an event that stands for an earlier answer

Key = dict[str, Any]


def follows(rule: Key, key: Key, keys: Mapping[str, Key], answers: Mapping[str, Any]) -> bool:
    answer, earlier_key = answers[key["name"]], keys[rule["from"]]
    earlier, table = answers[rule["from"]], locks.decrypt(key["salt"], rule["table"])
    try:
        if rule["how"] == "branches":
            return _is_built_from_own(recognised(answer, key), from_rows(table), keys, answers)
        # Of a tree with next to nothing in it, anyone can give the cut sets and the probability.
        if isinstance(earlier, Node) and len(earlier.events()) < earlier_key.get("fewest", 0):
            return False
        if rule["how"] == "best buy":
            return as_choice(answer) in _best_buys(recognised(earlier, earlier_key), table)
        if rule["how"] == "polynomial":
            inputs = fingerprint(recognised(earlier, earlier_key), part_prints(earlier_key))
            expected = [_polynomial(ys, x) for ys, x in zip(table, inputs, strict=True)]
            return same(expected, fingerprint(recognised(answer, key), part_prints(key)))
        if rule["how"] == "cut sets":
            return are_cut_sets(answer, recognised(earlier, earlier_key), table["largest"])
        if rule["how"] == "calls":
            rows = [[answers.get(a) if isinstance(a, str) else a for a in r] for r in table]
            expected = [call(earlier, rule["from"], row) for row in rows]
        elif rule["how"] == "varied":
            name, kind, values = table
            tree = recognised(answers.get(name), keys[name])
            tried = numbers.entries(answers.get(values), "", keys[values]["shape"]).values()
            expected = [tree.probability({kind: value}) for value in tried]
        else:
            if earlier_key["type"] == "tree":
                recognised(earlier, earlier_key)
                inputs = [earlier.probability()]
            else:
                inputs = list(numbers.entries(earlier, "", earlier_key["shape"]).values())
            expected = [y for x in inputs for y in read_curve(table, x)]
        if key["type"] == "choice":
            return expected == [as_choice(answer)]
        given = list(numbers.entries(answer, "", key["shape"]).values())
    except FaultTreeError:
        return False
    return len(given) == len(expected) and all(
        isinstance(y, float) and _fits(x, y, key["tolerance"])
        for x, y in zip(given, expected, strict=True)
    )


def _is_built_from_own(
    tree: Node, frame: Node, keys: Mapping[str, Key], answers: Mapping[str, Any]
) -> bool:
    """`frame` is the right tree, with an event in the place of each earlier answer."""
    own = {
        name: recognised(answers[name.removeprefix(BRANCH)], keys[name.removeprefix(BRANCH)])
        for name in frame.events()
        if name.startswith(BRANCH)
    }
    return same_logic(frame.replace(lambda node: own.get(node.name or "")), tree)


def _best_buys(tree: Node, offers: Mapping[str, Sequence[float]]) -> list[str]:
    now, events = tree.probability(), tree.events()
    gains = {
        name: (now - tree.probability({name: p})) / price
        for name, (p, price) in offers.items()
        if name in events
    }
    return [name for name, gain in gains.items() if gain >= 0.99 * max(gains.values()) > 0]


def _fits(given: float, expected: float, tolerance: float) -> bool:
    return any(
        numbers.close(given, expected * (1 + slack), tolerance)
        for slack in (0, -_TABLE_ERROR, _TABLE_ERROR)
    )


def read_curve(table: Sequence[Any], x: float) -> list[Any]:
    """Rows are [ln x, results]. A result is a choice, or [sign, ln of its size]."""
    if not 0 < x < math.inf:
        return []
    place = bisect_right([row[0] for row in table], math.log(x))
    if not 0 < place < len(table):
        return []
    (left, before), (right, after) = table[place - 1], table[place]
    if before is None or after is None:
        return []
    weight = (math.log(x) - left) / (right - left)
    return [
        a if isinstance(a, str) else a[0] * math.exp(a[1] + weight * (b[1] - a[1]))
        for a, b in zip(before, after, strict=True)
    ]


def _polynomial(values: Sequence[float], x: float) -> float:
    """Barycentric interpolation through `values` at NODES."""
    if x in NODES:
        return values[NODES.index(x)]
    ends = (0, len(NODES) - 1)
    weights = [(-1) ** j / (2 if j in ends else 1) / (x - node) for j, node in enumerate(NODES)]
    return sum(w * y for w, y in zip(weights, values, strict=True)) / sum(weights)
