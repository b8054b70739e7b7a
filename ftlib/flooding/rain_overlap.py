"""Readings that hold the same rain twice: repeats, extra reports, and running totals."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ftlib.errors import FileError
from ftlib.files.tables import Table
from ftlib.flooding.columns import written
from ftlib.flooding.rain import DAY, HOUR
from ftlib.notation import counted

OVERLAPS = ("add", "drop", "subtract")

_RUNNING = re.compile(r"(?<!ac)cumul|running|to date|so far|since|sinds")
_WINDOW = re.compile(r"(?<![\d.,:])(\d{1,3})[ -]?(?:(min)|(?:h|hrs?|hours?|u|uur)\b)")
_OWN_RAIN = 'If each reading has only its own rain, give overlap="add".'


def one_per_moment(
    table: Table, column: str, moments: pd.Series, mm: pd.Series, notes: list[str]
) -> pd.Series:
    """The amounts by moment, in order. A repeated row counts once."""
    rows = pd.DataFrame({"at": moments, "mm": mm}).dropna(subset="at")
    measured = rows.dropna()
    twice = _clock_turned_back(measured["at"])
    distinct = measured[twice | ~measured.duplicated()]
    clashes = distinct[distinct.duplicated("at") & ~twice[distinct.index]]
    if len(clashes):
        line, moment = clashes.index[0], clashes["at"].iloc[0]
        first = distinct.index[distinct["at"] == moment][0]
        problem = (
            f"gives {written(moment)} another amount than {table.place(first)} does. "
            "Keep one of them; if they are two gauges, name their column Station."
        )
        if len(table.sheets) > 1:
            problem += " Or choose a sheet with sheet=."
        raise table.error(line, column, problem)
    if repeats := len(measured) - len(distinct):
        notes.append(f"{counted(repeats, 'repeated row')} counted once.")
    if added := int(distinct["at"].duplicated().sum()):
        notes.append(f"Added, as summer time ends then: {counted(added, 'repeated moment')}.")
    return distinct.groupby("at")["mm"].sum().reindex(np.unique(rows["at"]))


def without_overlap(
    path: str, column: str, mm: pd.Series, overlap: str | None, notes: list[str]
) -> pd.Series:
    """The rain of each step alone. Where readings seem to overlap, `overlap` must be given."""
    times, header = pd.DatetimeIndex(mm.index), column.lower().replace("_", " ")
    if len(mm) < 3 or overlap == "add":
        return mm
    if overlap == "subtract":
        notes.append("The column is taken as a running total: each step gets its increase.")
        totals = mm.dropna()
        rise = totals.diff().fillna(0)
        # A counter that falls by half has been reset. A smaller fall is evaporation or noise.
        return rise.clip(lower=0).mask(rise <= -totals, totals).reindex(mm.index)
    step = pd.Timedelta(times.to_series().diff().mode().iloc[0])
    extra, doubt = _between_steps(mm, step), "has reports between its regular ones"
    if (window := _window(header)) > step:
        extra = np.asarray((times - times[0]) % window != pd.Timedelta(0))
        doubt = "sums a longer time than lies between its readings"
    if overlap == "drop":
        left_out = f"{counted(extra.sum(), 'reading')}, with {mm[extra].sum():,.1f} mm"
        notes.append(f"Left out, as they overlap with the others: {left_out}.")
        return mm[~extra]
    if mm[extra].sum():
        problem = (
            f"{doubt}, first on {written(times[extra & (mm > 0)][0])}. If those repeat rain "
            f'of the others, give overlap="drop". {_OWN_RAIN}'
        )
        raise FileError(path, problem, f"column {column}")
    if _RUNNING.search(header) or _is_running_total(mm.dropna(), step):
        problem = f'looks like a running total. If it is, give overlap="subtract". {_OWN_RAIN}'
        raise FileError(path, problem, f"column {column}")
    notes += _doubts(mm, step)
    return mm


def _clock_turned_back(moments: pd.Series) -> pd.Series:
    """When summer time ends, an hour of a Sunday night really does come twice."""
    at = moments.dt
    sunday = (at.day_of_week == 6) & (100 * at.month + at.day).between(1025, 1107)
    night = sunday & at.hour.isin((1, 2))
    # If the rest of that day is there twice as well, the rows are just repeated.
    repeated = moments[sunday & ~night & moments.duplicated()].dt.normalize()
    return night & ~at.normalize().isin(repeated)


def _window(header: str) -> pd.Timedelta:
    """The time that a header such as "rain 24h" says it sums; 0 if it does not say."""
    found = _WINDOW.search(header)
    return int(found[1]) * (HOUR / 60 if found[2] else HOUR) if found else pd.Timedelta(0)


def _between_steps(mm: pd.Series, step: pd.Timedelta) -> np.ndarray:
    """The readings that lie irregularly between two that are one `step` apart."""
    seconds, size = mm.index.to_numpy("datetime64[s]").astype(np.int64), int(step.total_seconds())
    phases = seconds % size
    off = (phases - pd.Series(phases).mode().iloc[0]) % size
    regular = seconds[off == 0]
    extra = (off > 0) & np.isin(seconds - off, regular) & np.isin(seconds - off + size, regular)
    # A gauge that went over to a finer step has even pauses. A log of tips has no dry readings.
    even = np.r_[False, np.diff(seconds, 2) == 0, False]
    finer = extra.sum() >= 12 and even[extra].mean() > 0.9
    return np.zeros_like(extra) if finer or _is_log_of_tips(mm) else extra


def _is_log_of_tips(mm: pd.Series) -> bool:
    return bool(mm.min() > 0 and mm.median() == mm.min() <= 0.5)


def _is_running_total(mm: pd.Series, step: pd.Timedelta) -> bool:
    """It climbs, stays level in dry weather, and falls only at one time of the day or month."""
    amounts, times = mm.to_numpy(), pd.DatetimeIndex(mm.index)[1:]
    change, wet = np.diff(amounts), amounts[:-1] > 0
    rises, levels = (wet & (change > 0)).sum(), (wet & (change == 0)).sum()
    falls = times[change < 0]
    when = pd.Series(falls.day if step >= DAY else falls.hour)
    # Two neighbouring hours, since a reset moves with summer time.
    together = max(((when - at).isin((0, 1)).sum() for at in when.unique()), default=0)
    return bool(rises >= 2 and levels >= max(6, rises / 2) and together >= 0.9 * len(falls))


def _doubts(mm: pd.Series, step: pd.Timedelta) -> list[str]:
    wet, notes = (mm > 0).to_numpy(), []
    early = wet[1:] & (np.diff(mm.index.to_numpy()) < 0.75 * step)
    if early.any():
        notes.append(
            f"Sooner than the usual step, and added as having rain of their own: "
            f"{counted(early.sum(), 'reading')}, with {mm.iloc[1:][early].sum():,.1f} mm."
        )
    lengths = np.diff(np.flatnonzero(np.diff(wet, prepend=False, append=False)))[::2][1:-1]
    if len(lengths) >= 10 and lengths.min() >= 3:
        notes.append(
            f"No rain lasts under {lengths.min()} steps. If each reading sums so many steps, the "
            'total is too high: name that time in the header, as in "rain 24h (mm)".'
        )
    return notes
