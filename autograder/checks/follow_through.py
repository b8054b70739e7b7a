"""Whether an answer is what the learner's own earlier answer leads to.

The step from one answer to the next is often the solution itself, so a key does not hold it.
It holds a table of that step's results, made by `autograder.authoring.follow_through_tables`.
"""

import math
from bisect import bisect_right
from collections import Counter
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
from ftlib import Event, FaultTreeError, Node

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
        if rule["how"] == "best buy":
            return as_choice(answer) in _best_buys(recognised(earlier, earlier_key), table)
        if rule["how"] == "polynomial":
            inputs = fingerprint(recognised(earlier, earlier_key), part_prints(earlier_key))
            expected = [_polynomial(ys, x) for ys, x in zip(table, inputs, strict=True)]
            return same(expected, fingerprint(recognised(answer, key), part_prints(key)))
        if rule["how"] == "cut sets":
            tree = recognised(earlier, earlier_key)
            return any(are_cut_sets(answer, t, table["largest"]) for t in (tree, _untagged(tree)))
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
    readings = [own]
    if all("structure" in keys[name.removeprefix(BRANCH)] for name in own):
        # A structure's judge takes the only copy of a part for that part, whatever its tag.
        readings.append({name: _untagged(branch) for name, branch in own.items()})
    return any(same_logic(_filled(frame, branches), tree) for branches in readings)


def _filled(frame: Node, branches: Mapping[str, Node]) -> Node:
    return frame.replace(lambda node: branches.get(node.name or ""))


def _untagged(tree: Node) -> Node:
    """The tree in which each event that is the only one of its kind has that kind as its name."""
    events = tree.events().values()
    counts = Counter(event.kind for event in events)
    plain = {e.name: Event(e.kind, e.p) for e in events if counts[e.kind] == 1}
    return tree.replace(lambda node: plain.get(node.name) if isinstance(node, Event) else None)


def _best_buys(tree: Node, offers: Mapping[str, Sequence[float]]) -> list[str]:
    now = tree.probability()
    known = {name for event in tree.events().values() for name in (event.name, event.kind)}
    gains = {
        name: (now - tree.probability({name: p})) / price
        for name, (p, price) in offers.items()
        if name in known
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
