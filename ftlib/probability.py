"""The probability of a tree: exact, or gate by gate as it is done by hand."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ftlib.engine.compiler import checked_tree, compile_tree
from ftlib.engine.evaluate import evaluate
from ftlib.engine.formula import Term, translate
from ftlib.errors import FaultTreeError
from ftlib.model import Node
from ftlib.values import capped, event_probabilities, suggestion, switch_houses

Pair = tuple[Any, Any]  # P(occurs) and P(does not), so that neither is found by subtracting


def probability(
    tree: Node, values: Mapping[str, Any] | None = None, *, method: str = "exact"
) -> Any:
    """The probability of the top event; see `Node.probability`."""
    if method != "exact":
        return node_probabilities(tree, values, method=method)[tree]
    tree, values = switch_houses(checked_tree(tree), values)
    compiled = compile_tree(tree)
    return evaluate(compiled, event_probabilities(compiled.events, values))[0]


def probability_with(tree: Node, changed: Mapping[str, float], method: str = "exact") -> float:
    """The probability with single events changed: the name Jg does not reach Jg's copies."""
    if method != "exact":
        inputs = event_probabilities(tree.events(), None) | dict(changed)
        return _gate_by_gate(tree, inputs, method)[-1]
    compiled = compile_tree(tree)
    return evaluate(compiled, event_probabilities(compiled.events, None) | dict(changed))[0]


def node_probabilities(
    tree: Node, values: Mapping[str, Any] | None = None, *, method: str = "exact"
) -> dict[Node, Any]:
    """The probability of every event and gate in a tree, as {node: probability}.

    Args:
        tree: The top event.
        values: Other probabilities to use, by name or kind, as in `tree.probability`.
        method: "exact", or a calculation gate by gate, as in `tree.probability`.

    >>> import ftlib as ft
    >>> ft.node_probabilities(ft.NOT(ft.Event("Rain", 0.25)))
    {Event('Rain', 0.25): 0.25, NOT(Rain): 0.75}
    """
    nodes = checked_tree(tree).nodes()
    tree, values = switch_houses(tree, values)  # this keeps the nodes in their order
    inputs = event_probabilities(tree.events(), values)
    if method == "exact":
        results = every_node_with(tree, inputs)
    elif method in _RULES:
        results = _gate_by_gate(tree, inputs, method)
    else:
        hint = suggestion(method, ["exact", *_RULES])
        raise FaultTreeError(f"There is no method {method!r}. {hint}")
    return dict(zip(nodes, results, strict=True))


def every_node_with(tree: Node, inputs: Mapping[str, Any]) -> list[Any]:
    """Calculate all of `tree.nodes()`, in order, from each event's own probability by its name."""
    return evaluate(compile_tree(tree, every_node=True), inputs)


def _gate_by_gate(tree: Node, inputs: dict[str, Any], method: str) -> list[Any]:
    terms, variables = translate(tree.nodes())
    zero = sum(0.0 * p for p in inputs.values()) + 0.0  # has the shape that all results take
    pairs = {variables[name]: (p, 1 - p) for name, p in inputs.items()}
    for term in terms:
        args = [pairs[arg] for arg in term.args]
        if term.op == "not":
            pairs[term] = args[0][::-1]
        elif term.op != "event":
            pairs[term] = _RULES[method](term, args) if args else _independent(term, args)
    return [capped(pairs[term][0] + zero) for term in terms]


def _counts(term: Term) -> range:
    """The numbers of failed inputs for which a gate occurs."""
    n = len(term.args)
    fewest = {"and": n, "or": 1}.get(term.op, term.k)
    return range(fewest, (fewest if term.op == "exactly" else n) + 1)


def _from_counts(term: Term, chances: list[Any]) -> Pair:
    """`chances[i]` is the probability that i inputs occur."""
    counts = _counts(term)
    occurs = sum(p for count, p in enumerate(chances) if count in counts)
    return occurs, sum(p for count, p in enumerate(chances) if count not in counts)


def _independent(term: Term, args: list[Pair]) -> Pair:
    if term.op in ("and", "or"):
        turn = 1 if term.op == "and" else -1  # an OR is absent when all its inputs are
        every, not_every = 1.0, 0.0
        for p, q in (pair[::turn] for pair in args):
            every, not_every = every * p, not_every + every * q
        return (every, not_every) if turn == 1 else (not_every, every)
    chances = [1.0]
    for p, q in args:
        chances = [a * q + b * p for a, b in zip([*chances, 0], [0, *chances], strict=True)]
    return _from_counts(term, chances)


def _exclusive(term: Term, args: list[Pair]) -> Pair:
    one = capped(sum(p for p, _ in args))
    return _from_counts(term, [1 - one, one])


def _dependent(term: Term, args: list[Pair]) -> Pair:
    """Each input implies all likelier ones, so k or more occur when the k-th likeliest does."""
    counts, chances = _counts(term), [p for p, _ in args]
    if all(isinstance(p, int | float) for p in chances):
        chances.sort(reverse=True)
    else:
        import numpy as np

        chances = list(np.sort(np.broadcast_arrays(*chances), axis=0)[::-1])
    at_least = [1.0, *chances, 0.0]
    p = at_least[counts.start] - at_least[counts.stop]
    return p, 1 - p


def _add(term: Term, args: list[Pair]) -> Pair:
    return (_exclusive if term.op == "or" else _independent)(term, args)


_RULES = {
    "add": _add,
    "exclusive": _exclusive,
    "independent": _independent,
    "dependent": _dependent,
}
