"""Readings that hold the same rain twice: repeats, extra reports, moving sums and counters."""

import re

import numpy as np
import pandas as pd

from ftlib.files import zones
from ftlib.files.options import spelled
from ftlib.files.receipt import Tally
from ftlib.files.table import Table, listed
from ftlib.files.units import YEAR, Depth
from ftlib.flooding import columns
from ftlib.flooding.rain import HOUR, usual_step
from ftlib.flooding.rain_amounts import in_each_step
from ftlib.flooding.rain_counter import Counted, looks_like_counter, mostly_climbs, plausible_counts
from ftlib.flooding.rain_limits import WETTEST_MEAN_MM
from ftlib.notation import counted

_WAYS = {
    "add": "all readings are added",
    "drop": "only the regular readings count",
    "subtract": "a running total, of which the rises count",
}
OVERLAPS = tuple(_WAYS)

_RUNNING = re.compile(r"(?<!ac)cumul|running|to date|so far|since|sinds|counter|teller")
_WINDOW = re.compile(r"(?<![\d.,:])(\d{1,3})[ -]?(?:(min)|(?:h|hrs?|hours?|u|uur)\b)")
_RESETS = {"falls": "reset where it falls", "never": "never reset"}


def by_moment(table: Table, column: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Give the `mm` of each moment `at`, in order, with its `line`. A repeated row counts once.

    Of an hour that comes twice, `mm` has the sum, and `highest` is what a counter shows after it.
    """
    measured = rows[["at", "mm"]].dropna()
    twice = _clock_turned_back(measured["at"]) & ("offset" not in rows)
    repeats = measured.duplicated() & ~twice
    distinct = measured[~repeats]
    clashes = distinct[distinct.duplicated("at") & ~twice[distinct.index]]
    if len(clashes):
        line, moment = clashes.index[0], clashes["at"].iloc[0]
        first = distinct.index[distinct["at"] == moment][0]
        station, time = map(table.options.column_flag, ("station", "time"))
        problem = (
            f"gives {columns.written(moment)} another amount than {table.place(first)} does. "
            f"If a column tells them apart, name it: {time} or {station}. If not, keep one of them."
        )
        differing = [c for c in table.spare() if table.frame[c][line] != table.frame[c][first]]
        if labels := [c for c in differing if not re.fullmatch(r"[-\d.,]*", table.frame[c][line])]:
            problem += f" These two rows differ in {listed(labels[:5])}."
        if len(table.sheets) > 1:
            problem += " Or choose a sheet with sheet=."
        raise table.error(line, column, problem)
    table.receipt.dropped += table.tally(repeats, "left out as a repeat")
    if added := int(distinct["at"].duplicated().sum()):
        table.notes.append(
            f"Added, because summer time ends then: {counted(added, 'repeated moment')}. With "
            "zone=, each hour stays apart."
        )
    record = distinct.groupby("at")["mm"].agg(mm="sum", highest="max")
    lines = rows.index.to_series(name="line").groupby(rows["at"]).first()
    return lines.to_frame().join(record)


def own_rain(table: Table, column: str, record: pd.DataFrame, unit: Depth) -> pd.Series:
    """Give the rain of each step alone, from the result of `by_moment`."""
    mm, header = record["mm"], column.lower().replace("_", " ")
    times = pd.DatetimeIndex(mm.index)
    step = pd.Timedelta(times.to_series().diff().mode().iloc[0]) if len(mm) > 1 else HOUR
    extra, doubt = _between_steps(mm, step), "has reports between its regular ones."
    if (window := _window(header)) > step:
        extra = ((times - times[0] + step / 2) // window).duplicated()
        doubt = "by its header, each amount is for a longer time than lies between the readings."
    readings = {
        way: in_each_step(kept, unit, usual_step(pd.DatetimeIndex(kept.index)))
        for way, kept in (("add", mm), ("drop", mm[~extra]))
    }
    given = table.options.get("overlap") or (table.options.get("reset") and "subtract")
    if given == "drop" and not extra.any():
        table.receipt.warnings.append('overlap="drop" found no readings that overlap.')
        given = None
    ways = [given] if given else _as_counter(record["highest"], readings["add"], step, header)
    if not given and len(mm) > 2 and mm[extra].sum() and (window <= step or ways == ["add"]):
        ways = ["drop", "add"]
    elif "subtract" in ways:
        doubt, extra = "looks like a running total.", np.ones(len(mm), bool)
        counts = plausible_counts(record["highest"], step, table.options.get("reset"))
        readings["subtract"] = counts[0].mm
    elif not given:
        table.receipt.warnings += _doubts(mm, step)
    if len(ways) > 1:
        outcomes = {way: f"gives {readings[way].sum():,.1f} mm: {_WAYS[way]}" for way in ways}
        line = record["line"].iloc[np.argmax(extra & (mm > 0))]
        ways = [table.choose("overlap", outcomes, doubt, line, column)]
    (way,) = ways
    table.assume("overlap", way, _WAYS[way])
    if way == "drop":
        what = f"left out, since they overlap with the others, with {mm[extra].sum():,.1f} mm"
        table.receipt.dropped.append(Tally(int(extra.sum()), what, (), "overlap="))
    return _counter(table, column, counts, record) if way == "subtract" else readings[way]


def _as_counter(totals: pd.Series, added: pd.Series, step: pd.Timedelta, header: str) -> list[str]:
    """The plausible ways to read a column: as a running total, as amounts, or either."""
    totals, says_so = totals.dropna(), _RUNNING.search(header)
    if len(added) < 3 or not totals.any():
        return ["add"]
    is_counter = looks_like_counter(totals, step)
    if says_so and (is_counter or mostly_climbs(totals)):
        return ["subtract"]
    return ["subtract"] * bool(
        is_counter or says_so or _stands_still(added.dropna(), step, header)
    ) + ["add"]


def _counter(table: Table, column: str, counts: list[Counted], record: pd.DataFrame) -> pd.Series:
    found, lines = counts[0], record["line"]
    if len(counts) > 1:
        outcomes = {
            spelled("reset=", each.reset): f"gives {each.mm.sum():,.1f} mm: {_RESETS[each.reset]}"
            for each in counts
        }
        problem = "the running total falls and comes back. That is a false reading, or a reset."
        raise table.ask(problem, outcomes, lines[found.false[0]], column)
    table.assume("reset", found.reset, _RESETS.get(found.reset, f"reset {found.reset}"))
    table.receipt.warnings += _counter_doubts(record["highest"].drop(found.false).dropna(), found)
    false = pd.Series(True, pd.Index(lines[found.false]), bool)
    table.receipt.missing += table.tally(
        false, "where the running total jumps and comes back", column, "reset="
    )
    return found.mm


def _counter_doubts(totals: pd.Series, found: Counted) -> list[str]:
    """What a running total cannot tell."""
    rain, pauses, doubts = found.mm[totals.index], totals.index.to_series().diff(), []
    if found.reset in _RESETS and len(falls := totals[totals.diff() < -1]):
        doubts.append(
            f"The running total falls {counted(len(falls), 'time')}, first on "
            f"{columns.written(falls.index[0])}. Rain that fell in the step of a fall may be lost."
        )
    if len(late := rain[(pauses > 6 * pauses.median()) & (rain > 0)]):
        doubts.append(
            f"{late.sum():,.1f} mm fell during gaps in the record. It is counted at the first "
            f"reading after each gap, such as {columns.written(late.nlargest(1).index[0])}."
        )
    wet = rain[rain > 0]
    if len(wet) > 5 and totals.iloc[0] == 0 and wet.iloc[0] > 3 * wet.iloc[1:].max():
        doubts.append(
            f"The running total jumps from 0 to {wet.iloc[0]:,.1f} mm on "
            f"{columns.written(wet.index[0])}. If that was no rain, remove the rows before it."
        )
    return doubts


def _clock_turned_back(moments: pd.Series) -> pd.Series:
    """When summer time ends, an hour of a night really does come twice."""
    repeated = moments[moments.duplicated()]
    at_night = zones.may_come_twice(repeated)
    # If the rest of that day is there twice as well, the rows are just repeated.
    days = repeated.dt.normalize()
    return moments.isin(repeated[at_night & ~days.isin(days[~at_night])])


def _window(header: str) -> pd.Timedelta:
    """The time that a header such as "rain 24h" says it sums; 0 if it does not say."""
    found = _WINDOW.search(re.sub(r"hourly|(last|past|previous) hour|uursom", " 1h ", header))
    return int(found[1]) * (HOUR / 60 if found[2] else HOUR) if found else pd.Timedelta(0)


def _between_steps(mm: pd.Series, step: pd.Timedelta) -> np.ndarray:
    """The readings that lie irregularly between two that are one `step` apart."""
    if len(mm) < 3 or _is_log_of_tips(mm):
        return np.zeros(len(mm), bool)
    seconds, size = mm.index.to_numpy("datetime64[s]").astype(np.int64), int(step.total_seconds())
    phases = seconds % size
    off = (phases - pd.Series(phases).mode().iloc[0]) % size
    regular = seconds[off == 0]
    extra = (off > 0) & np.isin(seconds - off, regular) & np.isin(seconds - off + size, regular)
    # A gauge that went over to a finer step has even pauses.
    even = np.r_[False, np.diff(seconds, 2) == 0, False]
    return np.zeros_like(extra) if extra.sum() >= 12 and even[extra].mean() > 0.9 else extra


def _is_log_of_tips(mm: pd.Series) -> bool:
    """Such a log has a row for each tip of the gauge's bucket, and no dry readings."""
    return bool(mm.min() > 0 and mm.median() == mm.min() <= 0.5)


def _never_falls(mm: pd.Series) -> bool:
    wet = mm[mm.cummax() > 0]
    return len(wet) >= 6 and bool(wet.is_monotonic_increasing) and not _is_log_of_tips(mm)


def _stands_still(mm: pd.Series, step: pd.Timedelta, header: str) -> bool:
    """A counter in dry weather: as rain it would be a total, or more than any climate has."""
    too_wet = len(mm) >= 24 and mm.mean() * YEAR / (step / HOUR) > WETTEST_MEAN_MM
    return _never_falls(mm) and bool(too_wet or re.search("tota|accum", header))


def _doubts(mm: pd.Series, step: pd.Timedelta) -> list[str]:
    wet, notes = (mm > 0).to_numpy(), []
    early = wet[1:] & (np.diff(mm.index.to_numpy()) < 0.75 * step)
    if early.any():
        notes.append(
            f"Earlier than the usual step, and added as separate rain: "
            f"{counted(early.sum(), 'reading')}, with {mm.iloc[1:][early].sum():,.1f} mm."
        )
    lengths = np.diff(np.flatnonzero(np.diff(wet, prepend=False, append=False)))[::2][1:-1]
    if len(lengths) >= 10 and lengths.min() >= 3:
        notes.append(
            f"Every shower lasts {lengths.min()} steps or more. If each amount sums several "
            'steps, the total is too high. Then put that time in the header, as in "rain 1h (mm)".'
        )
    if _never_falls(mm.dropna()):
        notes.append(
            'The amounts never fall. If they are a running total, give overlap="subtract".'
        )
    return notes
