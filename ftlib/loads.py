"""A load that parts share: the tree for each level of the load, and then the sum.

numpy loads on first use, so that `from ftlib import *` also works where there is none.
"""

from __future__ import annotations

import math
import warnings
from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence, ValuesView
from functools import cached_property
from itertools import pairwise
from numbers import Real
from statistics import NormalDist
from typing import Any, NamedTuple

from ftlib.calculation import Calculated, Calculation, calculation_of
from ftlib.display import Listing, Share, Tabulated
from ftlib.engine.compiler import checked_tree, compile_tree
from ftlib.engine.limits import TooLargeError
from ftlib.errors import FaultTreeError
from ftlib.influence import Importance, importance
from ftlib.model import Event, House, Node
from ftlib.notation import counted, scientific
from ftlib.values import check_keys, checked_array, event_probabilities, group_members

_ROUNDING = 1e-3  # weights that come to more than 1 by this much are refused
_WEIGHTS = (
    "A weight is the probability of one level, from 0 to 1. From probabilities of exceeding, "
    "subtract from each the next one. Multiply a density by its step, and divide a percentage "
    "by 100."
)
_FURTHEST = 38  # standard deviations; beyond that, a float has no probability left
_POINTS = 8  # of Gauss-Legendre's rule, in each interval of the normal load
_MOST_CELLS = 40_000_000
_BANDS = range(-3, 8)  # the edges of the levels in which a normal load is reported


class _Level(NamedTuple):
    level: Any
    weight: float
    probability: float
    contribution: float
    share: float


class UnderLoad(Calculated, Tabulated):
    """What `ft.under_load` and `ft.correlated` give. It shows as a table of the load's levels.

    `ft.importance`, `ft.sensitivity` and `ft.uncertainty` take it in place of a tree. The figures
    are those of the moment at which you asked.

    Attributes:
        probability: The top event's probability, over all levels.
        by_level: What each level adds to that: its weight × the top event's probability at that
            level. It is an array, or a dictionary if the weights were one.
        shares: The same as shares of the probability, which add up to 1.

    >>> import ftlib as ft
    >>> year = ft.under_load(ft.Event("Dike", 0), {"calm": 0.9, "storm": 0.1}, {"Dike": [0, 0.5]})
    >>> year.probability, year.by_level, year.shares
    (0.05, {'calm': 0.0, 'storm': 0.05}, {'calm': 0.0, 'storm': 1.0})
    """

    probability: float
    by_level: Any
    shares: Any
    _rows: list[_Level]

    @cached_property
    def importance(self) -> Importance:
        """The importance of each event over all levels, as `ft.importance` gives it.

        >>> import ftlib as ft
        >>> tree = ft.Event("Dike", 0) | ft.Event("Gate", 0.01)
        >>> year = ft.under_load(tree, [0.9, 0.1], {"Dike": [0, 0.5]})
        >>> round(year.importance["Dike"].fussell_vesely, 2)
        0.83
        """
        return importance(self)

    def _listing(self, rows: int | None) -> Listing:
        title, shown = f"Probability over all levels: {scientific(self.probability)}", self._rows
        if self._calculation.is_correlated:
            title += ". A level is the shared load, in standard deviations."
        if rows is not None:
            runs = _runs(shown) if len(shown) > rows else [[row] for row in shown]
            if len(runs) < len(shown):
                title += f". The {len(shown):,} levels are shown in groups."
            shown = list(map(_together, runs))
        header = ("Level", "Weight", "Probability at level", "Contribution", "Share")
        return Listing(title, header, shown)


def _runs(rows: list[_Level]) -> list[list[_Level]]:
    """Neighbouring levels in groups, which each give about a tenth of the probability."""
    runs: dict[int, list[_Level]] = {}
    before, edges = 0.0, (0.001, *(n / 10 for n in range(1, 10)), 0.999)
    for row in rows:
        runs.setdefault(bisect(edges, before), []).append(row)
        before += row.share if row.contribution else 0
    return list(runs.values())


def _together(run: list[_Level]) -> _Level:
    """One row for these levels, with their names as text."""
    ends = (row.level for row in (run[0], *run[1:][-1:]))
    name = " to ".join(f"{end:.6g}" if isinstance(end, float) else str(end) for end in ends)
    weight, part = sum(row.weight for row in run), sum(row.contribution for row in run)
    p = part / weight if weight else run[0].probability
    return _Level(name, weight, p, part, Share(sum(row.share for row in run)))


def under_load(tree: Node, weights: Any, curves: Mapping[str, Any]) -> UnderLoad:
    """The top event's probability when one load, such as a storm, acts on several parts.

    At one level of the load, parts fail independently. So this calculates the tree for each level,
    and adds the results with the levels' weights. The result has `.probability`, `.by_level`,
    `.shares` and `.importance`.

    Args:
        tree: The top event.
        weights: The probability of each level, such as that of the year's worst storm: a list, or
            {level: weight}. They add up to 1.
        curves: {name or kind: fragility curve}, which is a list with the event's probability at
            each level. One number holds for all levels, and a house event takes True or False.
            Other events keep their own probability.

    >>> import ftlib as ft
    >>> both = ft.Event("Power", 0.05) & ft.Event("High water", 0.05)
    >>> year = ft.under_load(both, [0.9, 0.1], {"Power": [0, 0.5], "High water": [0, 0.5]})
    >>> round(year.probability, 4), round(both.probability(), 4)  # ten times as likely
    (0.025, 0.0025)
    """
    events = checked_tree(tree).events()
    if isinstance(weights, Mapping) and not hasattr(curves, "items"):
        raise FaultTreeError(
            "Give the weights first and the curves last, as in "
            'ft.under_load(tree, [0.9, 0.1], {"Grid": [0.01, 0.5]}).'
        )
    levels, numbers = _levels(weights), _checked_weights(weights)
    houses = [node for node in tree.nodes() if isinstance(node, House) and node.name not in events]
    check_keys(events, curves, [house.name for house in houses])
    given = {key: _curve(key, curve, len(numbers)) for key, curve in curves.items()}
    _match_levels(given, {key: _levels(curve) for key, curve in curves.items()}, levels)
    # A house event that follows the load is calculated as an event that is certain or impossible.
    switches: dict[Node, Node] = {h: _switch(h, given[h.name]) for h in houses if h.name in given}
    compiled = compile_tree(tree.replace(switches.get) if switches else tree)
    inputs = event_probabilities(compiled.events, given)
    result = _result(
        Calculation(compiled, events, inputs, frozenset(given), numbers),
        levels or range(len(numbers)),
    )
    if isinstance(weights, Mapping):
        result.by_level = dict(zip(weights, result.by_level.tolist(), strict=True))
        result.shares = dict(zip(weights, result.shares.tolist(), strict=True))
    total = float(numbers.sum())
    if abs(total - 1) > max(1e-12, result.probability / 100):
        note = f"The weights add up to {total:.12g}, not 1. That can change this result."
        if total < 1:
            note += (
                f" The other {1 - total:.3g} counts as a level without failure. If the top event "
                "can occur there, add that level."
            )
        warnings.warn(f"{note} {_WEIGHTS}", stacklevel=2)
    return result


def correlated(
    tree: Node,
    group: str | Event | Iterable[str | Event],
    rho: float,
    *,
    values: Mapping[str, float] | None = None,
) -> UnderLoad:
    """The top event's probability when the safety margins of some events are correlated.

    A margin is strength minus load; the event occurs when it is below 0. The margins are normal,
    with one correlation between each pair. Each event keeps its own probability. This is
    `ft.under_load` with a standard normal load, and it gives the same kind of result.

    Args:
        tree: The top event.
        group: The correlated events: a kind, or a list of events, names or kinds.
        rho: The correlation, from 0 (independent) to 1 (fully dependent). It is not the beta of
            `ft.common_cause`.
        values: Other probabilities to use, by name or kind, as in `tree.probability`.

    >>> import ftlib as ft
    >>> section = ft.Event("Section", 1e-4)
    >>> dike = ft.OR([section.copy(number) for number in range(20)])
    >>> round(ft.correlated(dike, "Section", rho=0.9).probability, 5)  # 0.002 if independent
    0.00059
    """
    rho = _checked_rho(rho)
    plain = calculation_of(checked_tree(tree), values, "A correlation")
    members = [event.name for event in group_members(plain.events, group)]
    if not members:
        raise FaultTreeError("The group is empty. Name the events that are correlated.")
    kind = plain.events[members[0]].kind
    if len(members) == 1 < len(group_members(plain.events, kind)):
        raise FaultTreeError(
            f"The group has only {members[0]}, so nothing is correlated. List more events, or "
            f"give their kind: {kind!r}."
        )
    # An event that is certain or impossible is so at any load.
    chances = {name: p for name in members if 0 < (p := plain.inputs[name]) < 1}
    indices = {p: -NormalDist().inv_cdf(p) for p in chances.values()}  # reliability indices
    loads, weights = _normal_load(list(indices.values()), len(chances), rho)
    curves = {p: _fragility(index, loads, rho) if rho else p for p, index in indices.items()}
    inputs = plain.inputs | {name: curves[p] for name, p in chances.items()}
    edges = [f"{edge}".replace("-", "−") for edge in _BANDS]
    bands = [f"below {edges[0]}", *map(" to ".join, pairwise(edges)), f"above {edges[-1]}"]
    calculation = plain._replace(inputs=inputs, weights=weights, is_correlated=True)
    return _result(calculation, bands, [0, *loads.searchsorted(_BANDS)])


def _result(
    calculation: Calculation, levels: Sequence[Any], starts: list[int] | None = None
) -> UnderLoad:
    """Sum over the load. With `starts`, a reported level is the run of weights from there on."""
    import numpy as np

    weights = calculation.weights
    at_level = np.broadcast_to(calculation.by_level(), weights.shape)
    adds = weights * at_level
    if starts:
        weights, adds = np.add.reduceat(weights, starts), np.add.reduceat(adds, starts)
        at_level = adds / weights
    result, total = UnderLoad(), float(adds.sum())
    result._calculation, result.probability, result.by_level = calculation, min(total, 1.0), adds
    result.shares = adds / (total or math.nan)
    columns = weights.tolist(), at_level.tolist(), adds.tolist(), map(Share, result.shares.tolist())
    result._rows = list(map(_Level, levels, *columns))
    return result


def _levels(numbers: Any) -> list[Any]:
    """The names that a dictionary or a pandas column gives to the levels; none for a list."""
    names = numbers.keys() if hasattr(numbers, "keys") else ()
    return [round(name, 10) if isinstance(name, float) else name for name in names]


def _numbers(given: Any, subject: str) -> Any:
    """A copy of a list, a dictionary's values or a column, as one row of probabilities."""
    if isinstance(given, Mapping):
        given = given.values()
    if isinstance(given, ValuesView):
        given = list(given)
    numbers = checked_array(given, subject)
    if isinstance(numbers, float):
        return numbers
    if numbers.ndim > 1:
        raise FaultTreeError(f"{subject} has several rows. Give one number for each level.")
    return numbers + 0.0  # also turns -0.0 into 0.0


def _checked_weights(weights: Any) -> Any:
    try:
        numbers = _numbers(weights, "A weight")
    except FaultTreeError as error:  # its general advice does not fit a weight
        raise FaultTreeError(f"{str(error).partition('. ')[0].rstrip('.')}. {_WEIGHTS}") from None
    if isinstance(numbers, float) or not numbers.any():
        raise FaultTreeError(
            "The weights are a list with the probability of each level, such as [0.9, 0.09, 0.01]."
        )
    if numbers.sum() > 1 + _ROUNDING:
        raise FaultTreeError(f"The weights add up to {numbers.sum():.4g}, not 1. {_WEIGHTS}")
    return numbers


def _checked_rho(rho: object) -> float:
    if not isinstance(rho, Real):
        raise FaultTreeError("rho must be a number such as 0.6: one correlation for all pairs.")
    if 0 <= (number := float(rho)) <= 1:
        return number
    problem = f"rho is {number:g}, but it must lie between 0 (independent) and 1 (fully dependent)."
    if number < 0:
        problem += " For parts that a load affects in opposite ways, use ft.under_load."
    raise FaultTreeError(problem)


def _curve(key: str, curve: Any, count: int) -> Any:
    if callable(curve):
        raise FaultTreeError(
            f"The curve of {key} is a function. Give a list with its value at each level."
        )
    numbers = _numbers(curve, f"A probability in the curve of {key}")
    if not isinstance(numbers, float) and len(numbers) != count:
        raise FaultTreeError(
            f"The curve of {key} has {counted(len(numbers), 'value')}, but the load has "
            f"{counted(count, 'weight')}. Give one value for each level."
        )
    return numbers


def _match_levels(curves: dict[str, Any], names: dict[str, list[Any]], levels: list[Any]) -> None:
    """Put the curves that name their levels in the order of the weights' `levels`."""
    source, order = "the weights", levels
    for key, own in names.items():
        if own and not order:
            source, order = f"the curve of {key}", own
        if not own or own == order:
            continue
        places = {level: at for at, level in enumerate(own)}
        are_the_same = len(places) == len(own) and places.keys() == set(order)
        are_row_numbers = list(range(len(own))) in (own, order)  # as pandas gives, for no names
        if are_the_same and levels and not are_row_numbers:
            curves[key] = curves[key][[places[level] for level in order]]
        elif are_the_same or not are_row_numbers:
            mine, other = next(two for two in zip(own, order, strict=True) if two[0] != two[1])
            raise FaultTreeError(
                f"The curve of {key} has the level {mine} in the place of {other} in {source}. "
                "Give them the same levels, in the same order."
            )


def _switch(house: House, states: Any) -> Event:
    import numpy as np

    if not np.isin(states, (0, 1)).all():
        raise FaultTreeError(
            f"The house event {house.name} is True or False at each level. "
            "For a probability, use ft.Event."
        )
    return Event(house.name, float(house.state))


def _normal_load(indices: list[float], events: int, rho: float) -> tuple[Any, Any]:
    """The levels and weights of a standard normal load, close together where a curve is steep."""
    import numpy as np

    edges = [np.arange(-_FURTHEST, _FURTHEST + 1.0)]
    if rho:
        spread = math.sqrt((1 - rho) / rho)  # of each curve, which is a step at rho = 1
        # Many events together, as in "50 of 100 fail", make a steeper step than each alone.
        width = 3 * spread / math.sqrt(events or 1)
        for index in indices:
            middle, reach = index / math.sqrt(rho), (9 + abs(index)) * spread
            if not spread:
                edges.append(np.array([middle]))
            elif width < 1:
                low, high = max(middle - reach, -_FURTHEST), min(middle + reach, _FURTHEST)
                edges.append(np.arange(math.floor(low / width), high / width + 1) * width)
    ends = np.unique(np.concatenate(edges).clip(-_FURTHEST, _FURTHEST))
    if len(ends) * _POINTS * len(indices) > _MOST_CELLS:
        raise TooLargeError(
            f"{len(indices):,} different probabilities with rho = {rho!r} need too many levels. "
            "Round the probabilities to two digits, so that many are equal."
        )
    points, shares = np.polynomial.legendre.leggauss(_POINTS)
    loads = ends[:-1, None] + np.diff(ends)[:, None] * (points + 1) / 2
    density = shares * np.exp((loads[:, :1] ** 2 - loads**2) / 2)
    # Each interval gets its exact probability, from the nearer tail so that no digits are lost.
    exact = abs(np.diff(_below(-abs(ends))))
    weights = density * (exact / density.sum(axis=1))[:, None]
    return loads.ravel(), weights.ravel()


def _fragility(index: float, loads: Any, rho: float) -> Any:
    """The probability at each load of an event with this reliability index."""
    excess = math.sqrt(rho) * loads - index
    return _below(excess / math.sqrt(1 - rho)) if rho < 1 else 1.0 * (excess > 0)


def _below(points: Any) -> Any:
    """The standard normal distribution function. A browser's Python has no scipy."""
    import numpy as np

    return np.array(list(map(math.erfc, (points / -math.sqrt(2)).tolist()))) / 2
