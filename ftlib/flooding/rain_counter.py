"""A gauge that gives a running total: recognising one, and the rain of each of its steps."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ftlib.flooding.rain import DAY, HOUR

_PERIODS = {"hourly": HOUR, "daily": DAY, "weekly": 7 * DAY, "monthly": 28 * DAY}
RESETS = (*_PERIODS, "falls", "never")
_NOISE_MM = 1


class Counted(NamedTuple):
    """The `mm` of each step, when the counter is `reset`, and the times of `false` readings."""

    mm: pd.Series
    reset: str
    false: pd.DatetimeIndex


class _Slip(NamedTuple):
    """The readings from `start` up to `stop` may be false. The counter falls at `fall`."""

    start: int
    stop: int
    fall: int


def looks_like_counter(mm: pd.Series, step: pd.Timedelta) -> bool:
    """It climbs, stays level when dry, and falls seldom, or at one time of the day or month."""
    totals, times = mm.to_numpy(), pd.DatetimeIndex(mm.index)[1:]
    change, wet = np.diff(totals), totals[:-1] > 0
    rises, falls = (wet & (change > 0)).sum(), times[change < -0.02 * totals[:-1]]
    levels = (wet & (change <= 0)).sum() - len(falls)
    when = pd.Series(falls.day if step >= DAY else falls.hour)
    # Two neighbouring hours, since a reset moves with summer time.
    together = max(((when - at).isin((0, 1)).sum() for at in when.unique()), default=0)
    seldom = together >= 0.9 * len(falls) or 50 * len(falls) <= levels
    climbs = rises >= 2 and levels >= max(6, rises / 2) and seldom
    # After a single tip of the bucket, it stands for hours, until midnight.
    at_midnight = step < DAY and len(falls) and (falls - falls.normalize() <= step).all()
    waits = at_midnight and levels >= len(falls) * max(12, 3 * HOUR / step)
    return bool(climbs or waits or (rises >= 10 and not len(falls)))


def mostly_climbs(mm: pd.Series) -> bool:
    """It stays level or rises far more often than it falls. Rain falls back after each shower."""
    totals = mm.to_numpy()
    change, wet = np.diff(totals), totals[:-1] > 0
    return bool((wet & (change == 0)).sum() >= max(6, 2 * (change < 0).sum()))


def plausible_counts(mm: pd.Series, step: pd.Timedelta, reset: str | None) -> list[Counted]:
    """The readings of a counter: one, or two if a fall may be a reset or a false reading."""
    totals = mm.dropna()
    values, times = totals.to_numpy(), pd.DatetimeIndex(totals.index)
    change = np.diff(values, prepend=values[:1])
    falls = (change < 0) & (values <= -change)  # by half or more
    slips = _slips(values, np.flatnonzero(falls | (change < -_NOISE_MM)))
    most = 3 * np.delete(change, [slip.stop for slip in slips]).max(initial=0)  # rain in a step
    # The others may as well be a reset, and then rain.
    sure = [
        s
        for s in slips
        if s.fall == s.stop or values[s.stop] == values[s.fall - 1] or -change[s.fall] > most
    ]
    may_be_reset, is_reset = (
        falls & ~np.isin(np.arange(len(values)), [slip.fall for slip in false])
        for false in (sure, slips)
    )

    def counted(reset: str, false: list[_Slip], periods: np.ndarray) -> Counted:
        true = np.ones(len(values), bool)
        for slip in false:
            true[slip.start : slip.stop] &= periods[slip.fall - 1] != periods[slip.stop]
        rain = _increases(totals[true], periods[true], step, reset != "never")
        return Counted(rain.reindex(mm.index), reset, times[~true])

    for name in _PERIODS if reset is None else _PERIODS.keys() & {reset}:
        periods = _periods(times, times[falls], name, step)
        new = np.diff(periods, prepend=periods[:1]) != 0
        seen = (new & falls).sum()
        # Going on at its level, or from too high a one, shows that it was not reset then.
        against = (new & (values > 0) & (change >= 0) & ((change == 0) | (values > most))).sum()
        recurs = step < _PERIODS[name] and (seen > 1 or (new.sum() > 1 and (new & is_reset).any()))
        if reset or (recurs and seen >= max(10 * against, may_be_reset.sum() / 2)):
            return [counted(name, slips, periods)]
    ways = {"never": slips, "falls": [] if reset or not is_reset.any() else sure}
    if reset or is_reset.any() or len(sure) == len(slips):
        way = reset or ("falls" if is_reset.any() else "never")
        ways = {way: ways[way]}
    return [counted(way, false, np.zeros(len(values))) for way, false in ways.items()]


def _slips(values: np.ndarray, falls: np.ndarray) -> list[_Slip]:
    """Each fall that ends a peak of a few readings, or that is undone in one jump."""
    changes = np.r_[np.flatnonzero(np.diff(values)) + 1, len(values)]
    found = []
    for fall, stop in zip(falls, changes[np.searchsorted(changes, falls, "right")], strict=True):
        peak = changes[max(np.searchsorted(changes, fall) - 1, 0)]
        before, top, low = values[peak - 1], values[fall - 1], values[fall]
        if 0 < fall - peak <= 3 and 0 < before <= low and (low == before or low > top / 2):
            found.append(_Slip(peak, fall, fall))
        elif stop < len(values) and values[stop] >= top:
            found.append(_Slip(fall, stop, fall))
    return found


def _periods(
    times: pd.DatetimeIndex, falls: pd.DatetimeIndex, name: str, step: pd.Timedelta
) -> np.ndarray:
    """Number the hour, day, week or month of each reading, from where the counter usually falls."""
    size = {"hourly": "h", "daily": "D", "weekly": "W", "monthly": "M"}[name]
    moments = falls.to_numpy()
    into = pd.Series(moments - moments.astype(f"datetime64[{size}]")).dt.round(step)
    into = into[(into < 2 * DAY) | (name != "monthly")]
    start = (into.mode().iloc[0] if len(into) else pd.Timedelta(0)) - step / 2
    return (times - start).to_numpy().astype(f"datetime64[{size}]").astype(np.int64)


def _increases(
    totals: pd.Series, periods: np.ndarray, step: pd.Timedelta, at_falls: bool
) -> pd.Series:
    change = totals.diff().fillna(0)
    reset = (np.diff(periods, prepend=periods[:1]) != 0) | (
        at_falls & (change < 0) & (totals <= -change)
    )
    # After a large fall the gauge was emptied in part, and goes on from there.
    level = change.mask(change < -_NOISE_MM, 0).mask(reset, totals).cumsum()
    dips = -change[(change < 0) & (change >= -_NOISE_MM) & ~reset]
    if len(dips) > max(len(totals) / 10, 2 * (change > 0).sum()):  # it evaporates all the time
        return level.diff().fillna(0).clip(lower=0).round(6)
    # It may wobble, so rain is what passes the recent highest level.
    recent = level.rolling(max(DAY, 3 * step), closed="left").max()
    rain = (level - np.fmax(recent, level.shift())).fillna(0).clip(lower=0)
    rain = rain.mask(reset, totals).round(6)
    if len(dips) > len(totals) / 10:  # then a day's rise within the wobble is no rain either
        rain = rain.mask(rain.rolling(DAY, center=True).sum() <= dips.max(), 0)
    return rain
