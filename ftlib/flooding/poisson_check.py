"""Do incidents come singly and at a steady rate, as a Poisson process would have them?"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

SEASONS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")

_FEWEST_INCIDENTS, _FEWEST_WEEKS, _YEAR = 20, 10, 52
_TRIALS, _LEVEL = 999, 0.05
_Row = tuple[float, str, str]  # the p-value, the verdict and the finding


def weekly_counts(moments: pd.Series, start: pd.Timestamp, days: int) -> pd.Series:
    """The number of moments in each whole week from `start`, indexed by its first day."""
    weeks = pd.date_range(start, periods=days // 7, freq="7D", name="week")
    week_of = ((moments - start).dt.days // 7).to_numpy(np.intp)
    return pd.Series(np.bincount(week_of, minlength=len(weeks))[: len(weeks)], weeks)


def season_of(weekly: pd.Series) -> np.ndarray:
    """For each week, its place in SEASONS."""
    middles = pd.DatetimeIndex(weekly.index) + pd.Timedelta(days=3)
    return middles.month.to_numpy(np.intp) % 12 // 3


def against_poisson(weekly: pd.Series) -> pd.DataFrame:
    """A row each for clustering, season and trend: p_value, verdict and finding.

    Each test compares the record with seeded random ones, so it holds for small counts too.
    """
    counts, random = weekly.to_numpy(float), np.random.default_rng(0)
    rows = dict.fromkeys(("clustering", "season", "trend"), (np.nan, "too few data", ""))
    if counts.sum() >= _FEWEST_INCIDENTS and len(counts) >= _FEWEST_WEEKS:
        seasons = season_of(weekly)
        rows["clustering"] = _clustering(counts, random)
        rows["trend"] = _trend(counts, seasons, random)
        if len(counts) >= _YEAR:
            rows["season"] = _season(counts, seasons, random)
    table = pd.DataFrame.from_dict(rows, "index", None, ["p_value", "verdict", "finding"])
    return table.rename_axis("check")


def _clustering(counts: np.ndarray, random: np.random.Generator) -> _Row:
    shares = np.full(len(counts), 1 / len(counts))
    spread = [(random.multinomial(int(counts.sum()), shares) ** 2).sum() for _ in range(_TRIALS)]
    seen, ratio = (counts**2).sum(), counts.var(ddof=1) / counts.mean()
    p = min(1, 2 * _p_value(seen, spread), 2 * _p_value(-seen, np.negative(spread)))
    finding = (
        f"The variance of a week's count is {ratio:.2f} times its mean (Poisson: 1). "
        f"{(counts > 0).mean():.0%} of the weeks have an incident "
        f"(Poisson: {-np.expm1(-counts.mean()):.0%})."
    )
    return p, _verdict(p, "clustered" if ratio > 1 else "more regular"), finding


def _season(counts: np.ndarray, seasons: np.ndarray, random: np.random.Generator) -> _Row:
    def contrast(weeks: np.ndarray) -> float:
        return float((np.bincount(seasons, weeks) ** 2 / np.bincount(seasons)).sum())

    # Shuffled weeks keep their clusters, so those are not mistaken for a season or a trend.
    p = _p_value(contrast(counts), (contrast(random.permutation(counts)) for _ in range(_TRIALS)))
    rates = _means(counts, seasons)
    low, high = (f"{rates[at]:.2f} in {SEASONS[at]}" for at in (rates.argmin(), rates.argmax()))
    return p, _verdict(p, "seasonal"), f"Incidents a week range from {low} to {high}."


def _trend(counts: np.ndarray, seasons: np.ndarray, random: np.random.Generator) -> _Row:
    several_years = len(counts) >= 2 * _YEAR
    excess = counts - (_means(counts, seasons)[seasons] if several_years else counts.mean())
    time = np.arange(len(counts))
    slope = excess @ time
    p = _p_value(abs(slope), (abs(random.permutation(excess) @ time) for _ in range(_TRIALS)))
    early, late = (half.mean() for half in np.array_split(counts, 2))
    finding = f"Incidents a week: {early:.2f} in the first half, and {late:.2f} in the second."
    if not several_years:
        finding += " In under two years, that may be the season."
    return p, _verdict(p, "rising" if slope > 0 else "falling"), finding


def _means(counts: np.ndarray, groups: np.ndarray) -> np.ndarray:
    return np.bincount(groups, counts) / np.bincount(groups)


def _p_value(seen: float, by_chance: Iterable[float]) -> float:
    """How often chance alone gives as much as was seen. The record counts as one more trial."""
    return (1 + sum(value >= seen - 1e-9 for value in by_chance)) / (1 + _TRIALS)


def _verdict(p: float, departure: str) -> str:
    return departure if p < _LEVEL else "none found"
