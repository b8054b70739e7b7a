"""A compiled tree with the probabilities to use: one set, or a set for each level of a load."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ftlib.engine.compiler import Compiled, checked_tree, compile_tree
from ftlib.engine.evaluate import evaluate
from ftlib.errors import FaultTreeError
from ftlib.model import Event, Node
from ftlib.values import single_values


class Calculation(NamedTuple):
    """`inputs` has a float for each event's name, or an array with a value for each weight.

    `given` has the names and kinds whose figures the user has replaced.
    """

    compiled: Compiled
    events: dict[str, Event]
    inputs: dict[str, Any]
    given: frozenset[str]
    weights: Any = None
    is_correlated: bool = False

    def by_level(self, changed: Mapping[str, Any] | None = None) -> Any:
        """The top event's probability. Under a load, the last axis has that at each level."""
        return evaluate(self.compiled, {**self.inputs, **(changed or {})})[0]

    def probability(self, changed: Mapping[str, Any] | None = None) -> Any:
        """The top event's probability over all levels, with single events changed by name."""
        p = self.by_level(changed)
        if self.weights is None:
            return p
        total = (p * self.weights).sum(axis=-1).clip(max=1)
        return total if total.ndim else float(total)


class Calculated:
    """A result that can stand in for its tree in a further analysis."""

    _calculation: Calculation


def calculation_of(tree: Node | Calculated, values: Any, result: str) -> Calculation:
    """What to calculate for a tree with other `values`, or for a tree under a load."""
    if isinstance(tree, Calculated):
        if values is not None:
            raise FaultTreeError(
                "This result already has its values. Leave out values=, and calculate it again: "
                'with ft.under_load(tree, weights, curves | {"Pump": 0.1}), or with '
                "ft.correlated(…, values=…)."
            )
        return tree._calculation
    tree, inputs = single_values(checked_tree(tree), values, result)
    compiled = compile_tree(tree)
    return Calculation(compiled, compiled.events, inputs, frozenset(dict(values or {})))
