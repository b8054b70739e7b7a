"""The top event's probability given each event, for all events in one pass (Dutuit and Rauzy)."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Context, Decimal, localcontext
from typing import Any, NamedTuple

from ftlib.engine.compiler import Compiled, Module
from ftlib.engine.evaluate import Chances, sweep, term_chances
from ftlib.engine.formula import Term
from ftlib.engine.limits import long_work, room_left, too_large

# Birnbaum's measure is a difference, of which floats keep nothing once it falls below 1e-16
# of the top event's probability.
_DIGITS = Context(prec=76)


class Given(NamedTuple):
    """P(top) given that an event does not occur, given that it does, and their difference."""

    absent: Any
    occurs: Any
    difference: Any


def conditionals(compiled: Compiled, inputs: Mapping[str, Any] | None = None) -> dict[str, Given]:
    """By event. With arrays among the `inputs`, it works in floats and gives arrays."""
    inputs = inputs or {name: event.p for name, event in compiled.events.items()}
    if precise := all(type(p) is float for p in inputs.values()):
        inputs = {name: Decimal(p) for name, p in inputs.items()}
    largest = max(module.size for module in compiled.modules)
    if largest > room_left(sum(module.size for module in compiled.modules)):
        raise too_large("importance measures")
    with localcontext(_DIGITS), long_work() as progress:
        chances = term_chances(compiled, inputs)
        top = compiled.outputs[0]
        given = {top: Given(0, 1, 1)}
        for done, module in enumerate(reversed(compiled.modules)):
            progress.show(f"Measuring importance: {done} of {len(compiled.modules)} modules")
            if module.top in given:
                given.update(_inside(module, chances, given[module.top]))
        irrelevant = Given(chances[top][0], chances[top][0], 0)
    found = {name: given.get(variable, irrelevant) for name, variable in compiled.variables.items()}
    return {name: Given(*map(float, three)) for name, three in found.items()} if precise else found


def _inside(module: Module, chances: Chances, outer: Given) -> dict[Term, Given]:
    """Walk down the diagram. A path either tests a variable, or passes over its layer.

    Both shares are added up, never subtracted, so that an impossible top event gives exactly 0.
    """
    value = sweep(module, chances, outer.absent, outer.occurs)
    layer_of = [-1, -1] + [at for at, layer in enumerate(module.layers) for _ in layer.lows]
    reach: list[Any] = [0] * len(value)
    reach[module.roots[module.top]] = 1
    passing: dict[int, Any] = defaultdict(int)  # by the layer at which the paths arrive
    given, end = {}, len(value)
    for at, (variable, lows, highs) in reversed(list(enumerate(module.layers))):
        p, q = chances[variable]
        passing.pop(at, None)
        absent = sum(passing.values())
        occurs, difference = absent + 0, 0  # an array must not be both
        end -= len(lows)
        for here, low, high in zip(reach[end : end + len(lows)], lows, highs, strict=True):
            via_low, via_high = here * value[low], here * value[high]
            absent += via_low
            occurs += via_high
            difference += via_high - via_low
            reach[low] += here * q
            reach[high] += here * p
            passing[layer_of[low]] += via_low * q
            passing[layer_of[high]] += via_high * p
        given[variable] = Given(absent, occurs, difference)
    return given
