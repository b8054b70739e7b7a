"""Turning a follow-through step into a table of its results, so that a key shows no formula."""

import math
from collections.abc import Callable
from typing import Any

from autograder.authoring.key import Key, Table
from autograder.checks.choices import as_choice
from autograder.checks.fingerprints import PROBES, Fingerprint, probe_values
from autograder.checks.follow_through import NODES
from ftlib import Event, FaultTreeError
from ftlib.probability import probability_with

_STAND_IN = "earlier answer"
_DECADES = range(-24, 10)
_FINEST = 1e-5  # of ln x; this is how sharply a jump is located
_ERROR = 5e-4


def tabulate(key: Key, source: str, step: Any, parts: dict[str, Fingerprint]) -> dict[str, Any]:
    if isinstance(step, Table):
        return {"from": source, "how": step.how, "table": step.content}
    if key.type == "sets":
        raise FaultTreeError(f"Let `{key.name}` follow from a tree with key.cut_sets_of(…).")
    if not callable(step):
        how = "calls" if key.earlier[source].type == "function" else "varied"
        return {"from": source, "how": how, "table": step}
    if key.type == "tree":
        return {"from": source, "how": "polynomial", "table": _polynomial(step, parts)}
    from_tree = key.earlier[source].type == "tree"

    def results(log_x: float) -> list[Any] | None:
        x = math.exp(log_x)
        try:
            result = step(Event(_STAND_IN, x) if from_tree else x)
        except (ValueError, ArithmeticError):
            return None
        if key.type == "choice":
            return [as_choice(result)]
        values: Any = result.values() if isinstance(result, dict) else result
        return [_signed_log(y) for y in (values if hasattr(values, "__iter__") else [values])]

    return {"from": source, "how": "curve", "table": _curve(results)}


def _polynomial(step: Callable[[Event], Any], parts: dict[str, Fingerprint]) -> list[list[float]]:
    """A tree's probability is a polynomial in that of an independent subtree."""
    tree = step(Event(_STAND_IN, 0.5))
    return [
        [
            probability_with(tree, probe_values(tree, probe, parts | {_STAND_IN: [x] * PROBES}))
            for x in NODES
        ]
        for probe in range(PROBES)
    ]


def _curve(results: Callable[[float], list[Any] | None]) -> list[Any]:
    """Add points until straight lines between them, on log axes, are close enough."""
    knots = [round(decade * math.log(10), 7) for decade in _DECADES]
    waiting = [[x, results(x)] for x in reversed(knots)]
    table = [waiting.pop()]
    while waiting:
        (left, before), (right, after) = table[-1], waiting[-1]
        assert isinstance(left, float) and isinstance(right, float)
        middle = round((left + right) / 2, 7)
        between = results(middle)
        if right - left < _FINEST or _straight(before, between, after):
            table.append(waiting.pop())
        else:
            waiting.append([middle, between])
    return table


def _straight(before: Any, between: Any, after: Any) -> bool:
    if None in (before, between, after):
        return before is between is after
    return all(
        a == b == c
        if isinstance(a, str)
        else a[0] == b[0] == c[0] and abs((a[1] + c[1]) / 2 - b[1]) < _ERROR
        for a, b, c in zip(before, between, after, strict=True)
    )


def _signed_log(y: float) -> list[float]:
    # Below this, rounding noise in a formula such as 1 - exp(-x) would be tabulated point by point.
    if not 1e-80 < abs(y) < math.inf:
        return [0, 0]
    return [math.copysign(1, y), round(math.log(abs(y)), 6)]
