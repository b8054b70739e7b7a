"""Uncertain inputs, carried through to the top event by sampling.

numpy loads on first use, so that `from ftlib import *` also works where there is none.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from ftlib.calculation import Calculated, Calculation, calculation_of
from ftlib.display import Label, Listing, Tabulated
from ftlib.distributions import Distribution, Draws, checked_distribution
from ftlib.engine.limits import long_work
from ftlib.errors import FaultTreeError
from ftlib.model import Node, checked_probability
from ftlib.notation import counted
from ftlib.values import check_keys, checked_array, event_share, first_few, label_of, split_kinds

if TYPE_CHECKING:
    import numpy as np

    from ftlib.drawing.diagram import Diagram

MAX_SAMPLES = 10_000_000
_CELLS = 8_000_000  # sampled inputs held at once


class Drivers(Tabulated, dict[str, tuple[float, float]]):
    """Which uncertain figures drive the spread: {name or kind: (low, high)}, the widest first.

    These are the top event's probabilities with that figure at its 5th and at its 95th percentile,
    and all others at their median. It is a dictionary that shows as a table.

    >>> import ftlib as ft
    >>> result = ft.uncertainty(ft.Event("Pump", 0.1), {"Pump": ft.Uniform(0.0, 0.2)})
    >>> [round(p, 2) for p in result.drivers["Pump"]]
    [0.01, 0.19]
    """

    _labels: Mapping[str, str] = {}

    def _listing(self, rows: int | None) -> Listing:
        table: list[Any] = [(key, Label(self._labels[key]), *two) for key, two in self.items()]
        title = "The top event with one figure at its 5th (low) and its 95th percentile (high)"
        return Listing(title, ("Figure", "Label", "Low", "High"), table[:rows], len(self))


class _Source(NamedTuple):
    """An uncertain event's distribution, whose draw it takes, and whether only a share of that."""

    distribution: Distribution
    quantity: str
    split: bool


class Uncertainty(Tabulated):
    """What `ft.uncertainty` gives: the spread of the top event's probability, and its `mean`.

    Args:
        samples: An array with the top event's probability for each set of sampled inputs.
        point: The probability with the tree's own figures.
        clipped: In how many samples an input fell outside 0 to 1, and was moved to that bound.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> result = ft.uncertainty(pump, {"Pump": ft.Uniform(0.0, 0.2)})
    >>> len(result.samples), round(result.mean, 2)
    (10000, 0.1)
    """

    _calculation: Calculation
    # By figure and event: the 5th percentile, the median and the 95th percentile of its draws.
    _percentiles: Mapping[str, Mapping[str, Any]] = {}
    _note = ""

    def __init__(self, samples: np.ndarray, point: float, clipped: int) -> None:
        self.samples, self.point, self.clipped = samples, point, clipped
        self.mean = float(samples.mean())

    def quantile(self, q: Any) -> Any:
        """The probability that a share of the samples stays below.

        Args:
            q: That share, or a list of them. 0.5 gives the median, and 0.95 the 95th percentile.

        >>> import ftlib as ft
        >>> pump = ft.Event("Pump", 0.1)
        >>> result = ft.uncertainty(pump, {"Pump": ft.Uniform(0.0, 0.2)})
        >>> round(result.quantile(0.95), 2)
        0.19
        """
        import numpy as np

        found = np.quantile(self.samples, checked_array(q, "The quantile q"))
        return found if found.ndim else float(found)

    def chance_below(self, norm: float) -> float:
        """The share of the samples that meet a norm.

        Args:
            norm: The highest probability of failure that is allowed.

        >>> import ftlib as ft
        >>> pump = ft.Event("Pump", 0.1)
        >>> result = ft.uncertainty(pump, {"Pump": ft.Uniform(0.0, 0.2)})
        >>> round(result.chance_below(0.16), 1)
        0.8
        """
        return float((self.samples <= checked_probability(norm, "The norm")).mean())

    @cached_property
    def drivers(self) -> Drivers:
        """Which figures drive the spread, as a table with the widest range first.

        >>> import ftlib as ft
        >>> tree = ft.Event("Pump", 0.1) | ft.Event("Pipe", 0.1)
        >>> spread = {"Pump": ft.Uniform(0.09, 0.11), "Pipe": ft.Uniform(0.0, 0.2)}
        >>> list(ft.uncertainty(tree, spread).drivers)
        ['Pipe', 'Pump']
        """
        figures = self._percentiles
        medians = {n: three[1] for events in figures.values() for n, three in events.items()}

        def top(figure: str, at: int) -> float:
            moved = {name: three[at] for name, three in figures[figure].items()}
            return float(self._calculation.probability(medians | moved))

        def factor(two: tuple[float, float]) -> float:
            return max(two) / min(two) if min(two) else math.inf if max(two) else 1

        ranges: dict[str, tuple[float, float]] = {}
        with long_work() as progress:
            for figure in figures:
                progress.show(f"Finding the drivers: {len(ranges):,} of {len(figures):,}")
                ranges[figure] = top(figure, 0), top(figure, 2)
        found = Drivers(sorted(ranges.items(), key=lambda item: -factor(item[1])))
        found._labels = {
            figure: label_of(self._calculation.events[name] for name in names)
            for figure, names in figures.items()
        }
        return found

    def plot(self, norm: float | None = None) -> Diagram:
        """A histogram of the samples, and the figures that drive their spread. It has `.save`.

        Args:
            norm: The highest probability of failure that is allowed, to draw as a line.

        >>> import ftlib as ft
        >>> result = ft.uncertainty(ft.Event("Pump", 0.1), {"Pump": ft.Uniform(0.0, 0.2)})
        >>> result.plot(norm=0.16).text.endswith("The spread comes most from Pump.")
        True
        """
        from ftlib.drawing.results import spread

        norm = None if norm is None else checked_probability(norm, "The norm")
        return spread(
            sorted(self.samples.tolist()), self.drivers, self.drivers._labels, norm, self._note
        )

    def _listing(self, rows: int | None) -> Listing:
        low, median, high = map(float, self.quantile([0.05, 0.5, 0.95]))
        table = [
            ("Without uncertainty", self.point),
            ("Mean", self.mean),
            ("5th percentile", low),
            ("Median", median),
            ("95th percentile", high),
        ]
        title = f"Uncertainty of the top event, from {counted(len(self.samples), 'sample')}"
        if self.clipped:
            title += f" ({self.clipped:,} with an input cut off at 0 or 1)"
        title += f". {self._note}" if self._note else ""
        return Listing(title, ("Estimate", "Probability"), table)


def uncertainty(
    tree: Node | Calculated,
    distributions: Mapping[str, Distribution] | None = None,
    samples: int = 10_000,
    seed: int | None = 0,
    values: Mapping[str, float] | None = None,
) -> Uncertainty:
    """How uncertain the top event's probability is, when those of the parts are uncertain.

    It draws the parts' probabilities many times, and calculates the tree exactly each time. All
    events of a kind share one draw: they fail independently, but an error in their probability is
    the same for all. The result has `.mean`, `.quantile(q)`, `.chance_below(norm)`, `.samples`,
    `.drivers` and `.plot(norm)`.

    Args:
        tree: The top event, or the result of `ft.under_load` or `ft.correlated`.
        distributions: {name or kind: distribution}. It overrides an event's own `distribution`.
            Events with neither keep their probability.
        samples: How many times to draw.
        seed: The same seed gives the same result. None gives a new one each time.
        values: For a tree: other probabilities, by name or kind, as in `tree.probability`. Such
            an event is not varied, unless `distributions` names it too.

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.1)
    >>> tree = ft.OR(pump.copy("1") & pump.copy("2"), ft.Event("Power", 0.02))
    >>> result = ft.uncertainty(tree, {"Pump": ft.Lognormal(median=0.1, error_factor=3)})
    >>> round(result.quantile(0.5), 2), round(result.quantile(0.95), 1)
    (0.03, 0.1)
    """
    import numpy as np

    if not isinstance(samples, Integral) or not 1 <= samples <= MAX_SAMPLES:
        raise FaultTreeError(
            f"samples is a whole number from 1 to {MAX_SAMPLES:_}, such as 10_000, not {samples!r}."
        )
    if seed is not None and (not isinstance(seed, Integral) or seed < 0):
        raise FaultTreeError(f"The seed is a whole number from 0 up, or None, not {seed!r}.")
    calculation = calculation_of(tree, values, "Uncertainty")
    events, weights = calculation.events, calculation.weights
    sources = _sources(calculation, {} if distributions is None else distributions)
    loaded = [name for name, p in calculation.inputs.items() if type(p) is not float]
    draws = Draws(int(np.random.default_rng().integers(2**62) if seed is None else seed))
    inputs: dict[str, Any] = {}
    percentiles: dict[str, dict[str, Any]] = {}
    parts, clipped, batch = [], 0, max(1000, _CELLS // len(sources))
    with long_work() as progress, np.errstate(all="ignore"):
        for start in range(0, samples, batch):
            progress.show(f"Sampling: {start:,} of {samples:,}")
            draws.start(min(batch, samples - start))
            outside = np.zeros(draws.size, bool)
            for name, (distribution, quantity, split) in sources.items():
                drawn = np.broadcast_to(draws.of(distribution, quantity), draws.size)
                if not 0 <= drawn.min() <= drawn.max() <= 1:
                    _check_defined(drawn, name)
                    outside |= (drawn < 0) | (drawn > 1)
                    drawn = drawn.clip(0, 1)
                inputs[name] = event_share(events[name], drawn) if split else drawn
                if not start:
                    percentiles.setdefault(quantity, {})[name] = _percentiles(inputs[name])
            if weights is None:
                parts.append(calculation.probability(inputs))
            else:  # a row for each sample, and a column for each level
                rows = max(1, _CELLS // len(weights) // (len(sources) + len(loaded)))
                for first in range(0, draws.size, rows):
                    some = {name: p[first : first + rows, None] for name, p in inputs.items()}
                    parts.append(calculation.probability(some))
            clipped += int(outside.sum())
    result = Uncertainty(np.concatenate(parts), calculation.probability(), clipped)
    result._calculation, result._percentiles = calculation, percentiles
    if fixed := [name for name, e in events.items() if e.distribution and name not in sources]:
        result._note = f"Not varied, since you gave them a value or a load: {first_few(fixed, 4)}."
    return result


def _percentiles(drawn: np.ndarray) -> list[float]:
    ordered = drawn[:10_000].copy()
    ordered.sort()
    return [float(ordered[len(ordered) * twentieths // 20]) for twentieths in (1, 10, 19)]


def _sources(calculation: Calculation, given: Mapping[str, Distribution]) -> dict[str, _Source]:
    """The uncertain events, by name."""
    events, valued = calculation.events, calculation.given
    check_keys(events, given)
    sources, kinds = {}, split_kinds(events)
    for name, event in events.items():
        key = name if name in given else event.kind
        has_curve = type(calculation.inputs[name]) is not float
        if has_curve and key in given:
            raise FaultTreeError(
                f"{name} has a fragility curve or is correlated, so it cannot have a distribution "
                f"too. Leave {key} out of the distributions, and calculate again with higher and "
                "lower probabilities for it."
            )
        # A name comes before a kind, and what is given now before the event's own.
        if key in given:
            is_uncertain = key == name or name not in valued
        else:
            is_fixed = has_curve or name in valued or event.kind in valued
            is_uncertain = event.distribution is not None and not is_fixed
        if is_uncertain:
            distribution = checked_distribution(given.get(key, event.distribution), key)
            split = key == event.kind and (key in kinds or key not in given)
            sources[name] = _Source(distribution, key, split)
    if not sources:
        example = next((event.kind for event in events.values()), "Jg")
        apart = ", apart from those that you gave a value" if valued else ""
        raise FaultTreeError(
            f"No event of this tree has a distribution{apart}, so nothing is uncertain. Give some "
            f"by kind, as in {{{example!r}: ft.Lognormal(median=2.4e-3, error_factor=3)}}."
        )
    return sources


def _check_defined(drawn: np.ndarray, name: str) -> None:
    if math.isnan(drawn.min()):
        raise FaultTreeError(
            f"Some samples of {name} are not a number. Look in its expression for 0/0, or for "
            "the root or logarithm of something that can be negative."
        )
