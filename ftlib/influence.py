"""Which parts matter most: sensitivity by kind, and the importance measures."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, NamedTuple

from ftlib.calculation import Calculated, Calculation, calculation_of
from ftlib.display import Label, Listing, Measure, Percent, Tabulated
from ftlib.engine.compiler import checked_tree
from ftlib.engine.conditional import conditionals
from ftlib.engine.limits import long_work
from ftlib.errors import FaultTreeError
from ftlib.model import Event, Node
from ftlib.probability import probability_with
from ftlib.values import capped, event_share, label_of, part_probability, single_values, suggestion

if TYPE_CHECKING:
    from ftlib.drawing.diagram import Diagram

_POSITIONS = {"birnbaum": 0, "criticality": 1, "fussellvesely": 2, "fv": 2, "raw": 3, "rrw": 4}
_HEADINGS = ("Birnbaum", "Criticality", "Fussell–Vesely", "RAW", "RRW")
_MEANINGS = (
    "the probability that this part decides whether the top event occurs",
    "the probability that this failure was decisive for the top event",
    "the share of the probability that goes away if the part never fails",
    "how many times more likely the top event is with the part out of service",
    "how many times less likely the top event is if the part never fails",
)
_NOISE = 1e-14
_CELLS = 10_000_000  # nodes × levels that are worked on at once


class Sensitivity(Tabulated, dict[str, float]):
    """What `ft.sensitivity` gives: {kind: relative change}, the largest change first.

    It is a dictionary that shows as a table. `factor` is the factor that was applied.

    >>> import ftlib as ft
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> round(ft.sensitivity(a & b, factor=3)["a"], 2)  # 200 % more
    2.0
    """

    factor: float
    _labels: Mapping[str, str] = {}

    def _listing(self, rows: int | None) -> Listing:
        title = f"Change of the top event when every event of a kind is × {self.factor:g}"
        table: list[Any] = [
            (kind, Label(self._labels.get(kind, "")), Percent(change))
            for kind, change in self.items()
        ]
        return Listing(title, ("Kind", "Label", "Change"), table[:rows], len(self))


class Measures(NamedTuple):
    """The importance of one event or kind. Read a measure as `.raw`, `.RAW` or `["RAW"]`.

    Attributes:
        birnbaum: P(top) if the part has failed, minus P(top) if it works.
        criticality: Birnbaum's measure × P(part) / P(top).
        fussell_vesely: The share of P(top) that goes away if the part never fails.
        raw: Risk achievement worth: by what factor P(top) rises if the part has failed.
        rrw: Risk reduction worth: by what factor P(top) falls if the part never fails.

    >>> import ftlib as ft
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> round(ft.importance(a & b)["a"].raw, 2)
    10.0
    """

    birnbaum: float
    criticality: float
    fussell_vesely: float
    raw: float
    rrw: float

    def __getitem__(self, key):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN204
        return tuple.__getitem__(self, _position(key, KeyError) if isinstance(key, str) else key)

    def __getattr__(self, name: str) -> float:
        return self[_position(name, AttributeError)]


class Importance(Tabulated, dict[str, Measures]):
    """What `ft.importance` gives: {name: `Measures`}, the highest Fussell–Vesely first.

    It is a dictionary that shows as a table. `by` is "event" or "kind". A measure's heading gives
    its column: `table["RAW"]` is {name: number}.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
    >>> list(ft.importance(tree, by="kind"))
    ['Power', 'Pump']
    """

    by: str
    _labels: Mapping[str, str] = {}

    def __missing__(self, key: str) -> Any:
        if _plain(key) not in _POSITIONS:
            raise KeyError(f"The table has no row or measure {key!r}. {suggestion(key, self)}")
        return getattr(self, key)

    def __getattr__(self, measure: str) -> dict[str, float]:
        at = _position(measure, AttributeError)
        return {name: measures[at] for name, measures in self.items()}

    def plot(self, measure: str = "fussell_vesely", limit: int = 12) -> Diagram:
        """A bar chart of the most important parts, which you can `.save` like any picture.

        Args:
            measure: Which of the five to show, such as "raw".
            limit: The most bars.

        >>> import ftlib as ft
        >>> ft.importance(ft.Event("a", 0.1) & ft.Event("b", 0.2)).plot("raw")
        RAW: how many times more likely the top event is with the part out of service: a 10, b 5.
        """
        from ftlib.drawing.results import ranking

        at = _position(measure, FaultTreeError)
        if not isinstance(limit, Integral) or limit < 1:
            raise FaultTreeError(f"The limit is a number of bars, such as 12, not {limit!r}.")
        ranked = _ranked(self, at)[:limit]
        title = f"{_HEADINGS[at]}: {_MEANINGS[at]}"
        return ranking(title, {name: row[at] for name, row in ranked}, self._labels, len(self))

    def _listing(self, rows: int | None) -> Listing:
        table: list[Any] = [
            (name, Label(self._labels.get(name, "")), *map(Measure, row))
            for name, row in self.items()
        ]
        header = (self.by.title(), "Label", *_HEADINGS)
        return Listing(f"Importance by {self.by}", header, table[:rows], len(self))


class _Effect(NamedTuple):
    """P(top) without an event and with it; their difference, and that times the event's p."""

    absent: float
    occurs: float
    difference: float
    critical: float


def sensitivity(
    tree: Node | Calculated,
    factor: float = 2,
    *,
    method: str = "exact",
    values: Mapping[str, float] | None = None,
) -> Sensitivity:
    """How much the top event changes if all parts of one kind fail more often, for each kind.

    The result is {kind: relative change}, in which 0.48 means +48 %.

    Args:
        tree: The top event, or the result of `ft.under_load`.
        factor: What each probability of the kind is multiplied by. It stops at 1.
        method: "exact", or a calculation gate by gate, as in `tree.probability`.
        values: For a tree: other probabilities, by name or kind, as in `tree.probability`.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
    >>> round(ft.sensitivity(tree, factor=2)["Pump"], 2)
    0.99
    """
    if not isinstance(factor, Real) or not 0 <= float(factor) < math.inf:
        raise FaultTreeError(f"The factor is a number from 0 up, such as 2, not {factor!r}.")
    if method == "exact":
        calculation = calculation_of(tree, values, "Sensitivity")
        if calculation.is_correlated:
            raise FaultTreeError(
                "Sensitivity does not take correlated events. Call ft.correlated again with "
                "values={…}, and compare the two probabilities."
            )
        events, inputs, top = calculation.events, calculation.inputs, calculation.probability
    else:  # this needs no decision diagram, so it also works for a tree that is too large for one
        tree, inputs = single_values(checked_tree(tree), values, "Sensitivity")
        events, top = tree.events(), partial(probability_with, tree, method=method)
    kinds, before = _kinds(events), top(inputs)
    if before == 0:
        raise FaultTreeError(
            "The top event has probability 0, so a relative change has no meaning. "
            "Look for an event with probability 0, or a house event that is off."
        )
    changes: dict[str, float] = {}
    with long_work() as progress:
        for kind, parts in kinds.items():
            progress.show(f"Sensitivity: {len(changes)} of {len(kinds)} kinds")
            scaled = {
                e.name: event_share(e, capped(part_probability(e, inputs[e.name]) * float(factor)))
                for e in parts
                if e.share
            }
            changes[kind] = top(inputs | scaled) / before - 1
    result = Sensitivity(sorted(changes.items(), key=lambda item: -abs(item[1])))
    result.factor = float(factor)
    result._labels = {kind: label_of(parts) for kind, parts in kinds.items()}
    return result


def importance(
    tree: Node | Calculated,
    by: str | Mapping[str, float] = "event",
    values: Mapping[str, float] | None = None,
) -> Importance:
    """Which parts matter most: five importance measures for each, as {name: measures}.

    The measures are `birnbaum`, `criticality`, `fussell_vesely`, `raw` (risk achievement worth)
    and `rrw` (risk reduction worth). `help(ftlib.influence.Measures)` says what each means.

    Args:
        tree: The top event, or the result of `ft.under_load` or `ft.correlated`.
        by: "event" for each event alone, or "kind" for all events of a kind together.
        values: For a tree: other probabilities to use, by name or kind, as in `tree.probability`.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
    >>> round(ft.importance(tree)["Power"].fussell_vesely, 2)  # two thirds of the risk
    0.66
    """
    if isinstance(by, Mapping) and values is None:  # given as to `probability`
        return importance(tree, values=by)
    if not isinstance(by, str) or by not in ("event", "kind"):
        raise FaultTreeError(f'Importance is by "event" or by "kind", not {by!r}.')
    calculation = calculation_of(tree, values, "Importance")
    events = calculation.events
    groups = _kinds(events) if by == "kind" else {name: [event] for name, event in events.items()}
    effects, top = _effects(calculation), calculation.probability()
    rows = {name: _measures(calculation, parts, effects, top) for name, parts in groups.items()}
    result = Importance(_ranked(rows, _POSITIONS["fv"]))
    result.by, result._labels = by, {name: label_of(parts) for name, parts in groups.items()}
    return result


def _ranked(rows: Mapping[str, Measures], at: int) -> list[tuple[str, Measures]]:
    # Rounded, so that equal parts keep the tree's order.
    return sorted(rows.items(), key=lambda row: -float(f"{row[1][at]:.10g}"))


def _plain(heading: object) -> str:
    return "".join(filter(str.isalpha, str(heading).lower()))


def _position(measure: str, error: type[Exception]) -> int:
    """Where a measure stands, whether it is spelt as in Python or as in the printed table."""
    if _plain(measure) not in _POSITIONS:
        raise error(f"There is no measure {measure!r}. {suggestion(measure, Measures._fields)}")
    return _POSITIONS[_plain(measure)]


def _effects(calculation: Calculation) -> dict[str, _Effect]:
    compiled, inputs, weights = calculation.compiled, calculation.inputs, calculation.weights
    if weights is None:
        given = conditionals(compiled, inputs)
        return {name: _Effect(*g, g.difference * inputs[name]) for name, g in given.items()}
    import numpy as np

    sums = np.zeros((len(inputs), 4))
    step = max(1, _CELLS // (len(inputs) + sum(module.size for module in compiled.modules) + 1))
    for start in range(0, len(weights), step):
        part = slice(start, start + step)
        here = {name: p if type(p) is float else p[part] for name, p in inputs.items()}
        given = conditionals(compiled, here)
        for row, (name, p) in zip(sums, here.items(), strict=True):
            row += [(x * weights[part]).sum() for x in (*given[name], given[name].difference * p)]
    # Over the levels this is done in floats, where so small a difference is only rounding.
    sums[abs(sums[:, 2]) < _NOISE * sums[:, 1], 2:] = 0
    return dict(zip(inputs, map(_Effect._make, sums.tolist()), strict=True))


def _measures(
    calculation: Calculation, events: list[Event], effects: dict[str, _Effect], top: float
) -> Measures:
    # A common cause and the failures alone each move by only their share of the kind's figure.
    split = any(not event.is_common_cause for event in events) and len(events) > 1
    birnbaum = sum(effects[e.name].difference * (e.share if split else 1) for e in events)
    critical = sum(effects[event.name].critical for event in events)
    if len(events) == 1:
        absent, occurs, _, removed = effects[events[0].name]
    else:
        absent = calculation.probability({event.name: 0.0 for event in events})
        occurs = calculation.probability({event.name: 1.0 for event in events})
        removed = top - absent
    if top == 0:
        return Measures(birnbaum, math.nan, math.nan, math.nan, math.nan)
    rrw = top / absent if absent else math.inf
    measures = birnbaum, critical / top, removed / top, occurs / top, rrw
    # Two routes to the same probability differ in their last digits.
    return Measures(*(1.0 if abs(measure - 1) < _NOISE else measure for measure in measures))


def _kinds(events: Mapping[str, Event]) -> dict[str, list[Event]]:
    kinds: dict[str, list[Event]] = {}
    for event in events.values():
        kinds.setdefault(event.kind, []).append(event)
    return kinds
