"""A rain record, and its independent events."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files.receipt import Receipt, as_html, title
from ftlib.files.zones import Clock
from ftlib.flooding.rain_limits import unlikely
from ftlib.flooding.rates import amount
from ftlib.notation import counted

DAY, HOUR = pd.Timedelta(days=1), pd.Timedelta(hours=1)
WET_DAY_MM = 0.1
_ROUNDING_MM = 1e-9  # sums and unit conversions must not tip a day over the threshold


class Rain:
    """A rain record. `read_rain` makes one from a file.

    Args:
        mm: A pandas series of mm, indexed by the start of each step. NaN is a missing value.
        step: The time between readings. Without it, the index decides.
        notes: Remarks to print with the record, such as how its file was read.

    Attributes:
        daily: The total of each day, from the day `first` to the day `last`.
        receipt: How its file was read, if it comes from one.
        warnings: What is hard to believe in it.

    >>> import pandas as pd
    >>> from ftlib import flooding
    >>> days = pd.date_range("2024-01-01", periods=4)
    >>> rain = flooding.Rain(pd.Series([5, 3, 0, 2], index=days))
    >>> rain.events()["mm"].tolist()
    [8.0, 2.0]
    """

    def __init__(
        self, mm: pd.Series, step: pd.Timedelta | None = None, notes: list[str] | None = None
    ) -> None:
        if not isinstance(getattr(mm, "index", None), pd.DatetimeIndex) or mm.empty:
            raise FaultTreeError("Rain takes a pandas series of mm, with dates as its index.")
        if mm.index.has_duplicates or mm.index.hasnans or (mm < 0).any():
            raise FaultTreeError("Rain takes one amount, from 0 mm up, for each moment.")
        mm = mm.sort_index().astype(float)
        self.receipt: Receipt | None = None
        self.clock: Clock | None = None
        given = pd.DatetimeIndex(mm.index).as_unit("s")
        times = given.tz_localize(None)
        if given.tz:
            offsets = (times - given.tz_convert(None)).total_seconds().to_numpy()
            self.clock = Clock.of(times.to_numpy(), offsets)
            times = pd.DatetimeIndex(self.clock.shows(times.to_numpy(), offsets))
        self.step = step or usual_step(times)
        self.is_daily = self.step >= DAY
        self.mm = pd.Series(mm.to_numpy(), times.normalize() if self.is_daily else times, name="mm")
        self.daily = self.mm.resample("D").sum(min_count=1)
        self.first, self.last = self.daily.index[0], self.daily.index[-1]
        self.warnings = unlikely(self.mm, self.step)
        self.notes = [*(notes or ()), *(f"Warning: {text}" for text in self.warnings)]

    def dry_hours(self, chosen: float | None = None) -> float:
        """The dry hours between two events: `chosen`, or else 24 (10 for a finer record).

        >>> import ftlib as ft
        >>> ft.flooding.example().rain.dry_hours()
        24
        """
        if chosen is None:
            return 24 if self.is_daily else 10
        if not amount(chosen, "The dry gap"):
            raise FaultTreeError("The dry gap must be longer than 0 hours.")
        return chosen

    def events(self, dry_hours: float | None = None, wet_mm: float | None = None) -> pd.DataFrame:
        """A table of the rain events: start, end, mm in all, and peak_mm in one step.

        Args:
            dry_hours: A dry gap this long ends an event. By default 24, or 10 for a finer record.
            wet_mm: The least rain that makes a step wet. By default 0.1 mm for a day, and any
                rain for a shorter step.

        >>> import ftlib as ft
        >>> ft.flooding.example().rain.events()["mm"].tolist()
        [15.0, 25.0, 1.0]
        """
        least = _threshold(wet_mm, WET_DAY_MM if self.is_daily else 0)
        wet = self.mm[self.mm >= least]
        starts, mm, step = wet.index.to_numpy(), wet.to_numpy(), self.step.to_timedelta64()
        dry = (np.diff(starts) - step) / np.timedelta64(1, "h")
        opens = np.flatnonzero(np.r_[True, dry >= self.dry_hours(dry_hours)][: len(wet)])
        closes = np.r_[opens[1:], len(wet)][: len(opens)] - 1
        return pd.DataFrame(
            {
                "start": starts[opens],
                "end": (starts[closes] + step).astype(starts.dtype),
                "mm": np.add.reduceat(mm, opens).round(6),
                "peak_mm": np.maximum.reduceat(mm, opens),
            },
            index=pd.RangeIndex(1, len(opens) + 1, name="event"),
        )

    def wet_days(self, wet_mm: float | None = None) -> pd.Series:
        """For each day, whether it had `wet_mm` of rain or more (by default 0.1 mm).

        >>> import ftlib as ft
        >>> int(ft.flooding.example().rain.wet_days(wet_mm=10).sum())
        2
        """
        return self.daily >= _threshold(wet_mm, WET_DAY_MM)

    def gaps(self) -> pd.DataFrame:
        """The stretches without a measurement: start, end and hours. They count as dry.

        >>> import ftlib as ft
        >>> len(ft.flooding.example().rain.gaps())
        0
        """
        known, step = self.mm.dropna().index.to_numpy(), self.step.to_timedelta64()
        starts = np.r_[self.mm.index.to_numpy()[:1], known + step]
        ends = np.r_[known, self.mm.index.to_numpy()[-1:] + step]
        gaps = pd.DataFrame({"start": starts, "end": ends})[ends - starts >= step]
        return gaps.assign(hours=(gaps["end"] - gaps["start"]) / HOUR).reset_index(drop=True)

    def summary(self, dry_hours: float | None = None, wet_mm: float | None = None) -> dict:
        """The figures that `ftlib rain` prints, as a dict. See `events` for `dry_hours`, `wet_mm`.

        >>> import ftlib as ft
        >>> ft.flooding.example().rain.summary()["total_mm"]
        41.0
        """
        return {
            "days": len(self.daily),
            "missing_days": int(self.daily.isna().sum()),
            "wet_days": int(self.wet_days(wet_mm).sum()),
            "total_mm": round(float(self.mm.sum()), 6),
            "events": len(self.events(dry_hours, wet_mm)),
        }

    def __repr__(self) -> str:
        how = [title(self.receipt.name)] if self.receipt else []
        return "\n".join([self._headline(), *how, *self.notes])

    def _repr_html_(self) -> str:
        return as_html(self._headline(), self.receipt, self.notes)

    def _headline(self) -> str:
        figures = self.summary()
        return (
            f"Rain from {self.first:%Y-%m-%d} to {self.last:%Y-%m-%d}: "
            f"{counted(figures['days'], 'day')}, {figures['total_mm']:,.1f} mm, "
            f"{counted(figures['events'], 'event')}."
        )


def usual_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """A day if no day has two readings, and else the commonest time between readings."""
    if times.normalize().is_unique:
        return DAY
    steps = pd.Series(np.diff(times.sort_values().to_numpy()))
    return min(DAY / 2, pd.Timedelta(steps.mode().iloc[0]))


def _threshold(chosen: Any, default: float) -> float:
    least = default if chosen is None else float(amount(chosen, "The least rain that is wet"))
    return max(least - _ROUNDING_MM, _ROUNDING_MM)
