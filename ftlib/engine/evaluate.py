"""Probabilities from compiled diagrams.

Each term carries the pair (P(occurs), P(does not)). Both are sums of products of numbers that
are not negative, so neither loses digits, as 1 - p would for a p near 1.
"""

from collections.abc import Mapping
from typing import Any

from ftlib.engine.compiler import Compiled, Module
from ftlib.engine.formula import Term
from ftlib.engine.limits import long_work

Chances = dict[Term, tuple[Any, Any]]
_CELLS = 4_000_000  # numbers held at once while arrays are evaluated


def sweep(module: Module, chances: Chances, if_false: Any, if_true: Any) -> list[Any]:
    """For each node, the expected value of the terminal that it leads to."""
    values = [if_false, if_true]
    for variable, lows, highs in module.layers:
        p, q = chances[variable]
        values += [p * values[high] + q * values[low] for low, high in zip(lows, highs)]  # noqa: B905
    return values


def term_chances(compiled: Compiled, inputs: Mapping[str, Any]) -> Chances:
    """The pair of every event and every kept term, in the inputs' own type of number."""
    chances = {compiled.variables[name]: (p, 1 - p) for name, p in inputs.items()}
    for module in compiled.modules:
        occurs, absent = sweep(module, chances, 0, 1), sweep(module, chances, 1, 0)
        for term, node in module.roots.items():
            chances[term] = occurs[node], absent[node]
    return chances


def evaluate(compiled: Compiled, inputs: Mapping[str, Any]) -> list[Any]:
    """The probability of each output: floats, or arrays if any input is one."""
    if any(type(p) is not float for p in inputs.values()):
        return _evaluate_arrays(compiled, inputs)
    chances = term_chances(compiled, inputs)
    return [_nearest(*chances[term]) for term in compiled.outputs]


def _nearest(p: float, q: float) -> float:
    """The smaller of the pair has the smaller error, and keeps the result within 0 to 1."""
    return float(p if p <= q else 1 - q)


def _evaluate_arrays(compiled: Compiled, inputs: Mapping[str, Any]) -> list[Any]:
    import numpy as np

    shape = np.broadcast_shapes(*{np.shape(p) for p in inputs.values()})
    flat: dict[Term, Any] = {
        compiled.variables[name]: p if type(p) is float else np.broadcast_to(p, shape).reshape(-1)
        for name, p in inputs.items()
    }
    layers = [
        [(variable, np.array(lows), np.array(highs)) for variable, lows, highs in module.layers]
        for module in compiled.modules
    ]
    size = max(2 + sum(len(lows) for _, lows, _ in module) for module in layers)
    results = np.empty((len(compiled.outputs), int(np.prod(shape))))
    total = results.shape[1]
    step = max(1, min(total, 8192, _CELLS // (2 * size + 4 * len(flat))))
    with long_work() as progress:
        for start in range(0, total, step):
            progress.show(f"Evaluating: {start:,} of {total:,} samples")
            part = slice(start, start + step)
            chances: Chances = {}
            for term, p in flat.items():
                p = p if type(p) is float else p[part]
                chances[term] = p, 1 - p
            table = np.empty((size, 2, min(step, total - start)))
            table[:2] = [[[0], [1]], [[1], [0]]]
            for module, rows in zip(compiled.modules, layers, strict=True):
                _sweep_arrays(table, rows, chances)
                for term, node in module.roots.items():
                    chances[term] = tuple(table[node].copy())
            for result, term in zip(results, compiled.outputs, strict=True):
                p, q = chances[term]
                result[part] = np.where(p <= q, p, 1 - q)
    return [result.reshape(shape) for result in results]


def _sweep_arrays(table: Any, layers: list[tuple[Term, Any, Any]], chances: Chances) -> None:
    filled = 2
    for variable, lows, highs in layers:
        p, q = chances[variable]
        layer, low = table[filled : filled + len(lows)], table[lows]
        table[:filled].take(highs, axis=0, out=layer, mode="clip")
        layer *= p
        low *= q
        layer += low
        filled += len(lows)
