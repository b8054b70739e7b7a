"""Reading a rain record: a weather service's file, or any table of dates and amounts."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError, FileError
from ftlib.files import zones
from ftlib.files.header import fold
from ftlib.files.memory import require_memory
from ftlib.files.options import Options
from ftlib.files.table import Table
from ftlib.flooding import times
from ftlib.flooding.columns import DATES, from_to, read_record, some
from ftlib.flooding.period import days_of, without_strays
from ftlib.flooding.rain import DAY, HOUR, Rain, usual_step
from ftlib.flooding.rain_amounts import read_amounts, unit_given
from ftlib.flooding.rain_counter import RESETS
from ftlib.flooding.rain_layouts import HEADERS, Gauge, find_gauge, name_unused
from ftlib.flooding.rain_limits import beyond_record
from ftlib.flooding.rain_overlap import OVERLAPS, by_moment, own_rain
from ftlib.flooding.rain_sources import SEVERAL_DAYS, without_parts
from ftlib.flooding.rates import amount
from ftlib.notation import counted

_ROLES = (*times.ROLES, "amount", "unit", "station", "quantity", "quality", *SEVERAL_DAYS)
_BYTES_PER_ROW = 250


def read_rain(
    path: str | os.PathLike[str],
    unit: str | None = None,
    *,
    station: str | int | None = None,
    date_column: str | None = None,
    amount_column: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | Sequence[str] | None = None,
    shift_hours: float = 0,
    encoding: str | None = None,
    overlap: str | None = None,
    reset: str | None = None,
    columns: Mapping[str, str] | None = None,
    zone: str | None = None,
    first_year: int | None = None,
    time_as: str | None = None,
    stamp: str | None = None,
    missing: float | str | Sequence[str] | None = None,
    keep: float | str | Sequence[str] | None = None,
    header_row: int | None = None,
    separator: str | None = None,
) -> Rain:
    r"""Read a rain record, daily or finer, from a CSV, text or xlsx file. Gives a `Rain`.

    Print the result to see how the file was read. Give the other arguments only when an error
    asks for one, or to overrule a choice.

    Args:
        path: The file.
        unit: Such as "mm", "cm", "inch", "0.1mm" or "mm/h", if the file does not say.
        station: Which station to read, if the file has several.
        date_column: The header of the dates.
        amount_column: The header of the amounts of rain.
        date_order: "dmy", "mdy" or "ymd", for dates such as 1-2-2024.
        decimal: The decimal sign, "." or ",".
        sheet: The sheet of a workbook, or a list of them to join.
        shift_hours: Moves the record in time. Its times then count as being those of the calls.
        encoding: The code page of an old text file, such as "cp1250".
        overlap: For readings that seem to overlap: "drop" the extra ones, "subtract" each from
            the next (a running total), or "add" them all.
        reset: When a running total starts again: "hourly", "daily", "weekly", "monthly",
            wherever it "falls", or "never".
        columns: The header for a role, or "" for none, as in {"time": "Uhrzeit"}. The roles are
            date, year, month, day, time, minute, offset, amount, unit, station, quantity, quality,
            total and days.
        zone: The zone in which the times are written: "UTC", "+01:00" or "Europe/Amsterdam".
        first_year: The first of the hundred years that a year of two digits can mean.
        time_as: How a column gives the time of day: as "clock", "hour", "minute", "second", "hhmm"
            or "fraction" of the day.
        stamp: Whether a reading has the time of its step's "start" or "end".
        missing: A further cell, or a list of them, that marks a missing value: among the amounts,
            or in the column that has the role "quality".
        keep: An amount, a date or a GHCN flag, or a list of them, to use although it looks wrong.
        header_row: The number of the row with the headers; 0 if there is none.
        separator: The sign between the cells of a text file.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-rain.csv").write_text("date,rain (mm)\n2024-01-13,12\n2024-01-14,3\n")
    >>> flooding.read_rain("example-rain.csv").summary()["total_mm"]
    15.0
    """
    options = Options(dict(locals()), reader="read_rain")
    options.require_roles(_ROLES)
    for name, values in {"overlap": OVERLAPS, "reset": RESETS, "stamp": ("start", "end")}.items():
        options.require_among(name, values)
    if unit is not None:
        unit_given(unit)
    table = read_record(path, [*DATES, *HEADERS], options)
    require_memory(path, _BYTES_PER_ROW * len(table.frame))
    gauge = find_gauge(table)
    table.count_once(gauge.column)
    rows = _dated_rows(table, gauge)
    timed_at_end = _is_timed_at_end(table, rows["at"], gauge)
    clock = _on_one_clock(table, rows)
    rows["mm"], depth = read_amounts(
        table, gauge, usual_step(pd.DatetimeIndex(rows["at"].unique()))
    )
    if rows["mm"].isna().all():
        problem = f"has no amounts in column {gauge.column!r}. Name another with amount_column=."
        raise FileError(path, problem)
    if gauge.lengths is not None:
        rows["mm"] = without_parts(table, rows, gauge.lengths)
    record = own_rain(table, gauge.column, by_moment(table, gauge.column, rows), depth)
    step = usual_step(pd.DatetimeIndex(record.index))
    record, beyond = beyond_record(record, step)
    table.receipt.missing += beyond
    if beyond and beyond[0].rows > (record > 0).sum() / 10:
        table.receipt.warnings.append(
            "Many amounts are over the world record. Are the column and the unit right?"
        )
    record.index += _shift(table, pd.DatetimeIndex(record.index), step, timed_at_end)
    if gauge.from_knmi and fold(gauge.column) == "rd" and not shift_hours:
        table.notes.append(
            "RD is the rain of the 24 hours up to 08:00 UTC, so much of it fell the day before "
            "its date. Dates are used as written; shift_hours=-24 moves them back a day."
        )
    name_unused(table)
    rain = Rain(record.round(9), step)
    table.notes += _gap_note(rain)
    table.receipt.warnings += rain.warnings
    rain.receipt, rain.warnings = table.receipt, table.receipt.warnings
    rain.notes, rain.clock = table.receipt.lines(), None if shift_hours else clock
    return rain


def _dated_rows(table: Table, gauge: Gauge) -> pd.DataFrame:
    """Leave out the rows with no date, a placeholder or a mistyped year, which would stretch it."""
    moments, column = gauge.times["at"], times.date_column(table)
    # Loggers write the units in a row below the header.
    if pd.isna(moments.iloc[0]):
        gauge.units["as the row below the header says"] = table.frame[gauge.column].iloc[0]
    days = without_strays(days_of(moments.dropna()), most=3, silence=365)
    strays = (moments < days.min()) | (moments >= days.max() + DAY)
    for kept in table.options.texts("keep"):
        strays &= table.frame[column] != kept
    table.drop(moments.isna(), "without a date or time", column)
    table.drop(strays, "with a date years from all others", column, "keep=")
    if table.frame.empty:
        raise FileError(table.path, "has no row with a date, a time and an amount.")
    return gauge.times.loc[table.frame.index]


def _on_one_clock(table: Table, rows: pd.DataFrame) -> zones.Clock | None:
    """Where the offset changes, put the times in standard time, so that each hour comes once."""
    if "offset" not in rows:
        return None
    moments, offsets = rows["at"].to_numpy(), rows["offset"].to_numpy()
    clock = zones.Clock.of(moments, offsets)
    if clock.steady and len(clock.offsets) > 1:
        rows["at"] = clock.shows(moments, offsets)
        standard = zones.written(clock.offsets.min())
        table.notes.append(
            f"The clock changes in this record. Results are in {standard} throughout."
        )
    return clock


def _is_timed_at_end(table: Table, moments: pd.Series, gauge: Gauge) -> bool:
    """A record from 00:05 to 24:00 is. KNMI numbers the hours of a day from 1 to 24."""
    first, last, step = moments.min(), moments.max(), usual_step(pd.DatetimeIndex(moments.unique()))
    seems = first - first.normalize() == step and last == last.normalize()
    by_knmi = gauge.from_knmi and "time" in table.receipt.columns
    headers = times.headers(table)
    seems |= bool(re.search(r"(?<![a-z])(end(ing|e)?|eind(e|tijd)?)(?![a-z])", headers.lower()))
    given = table.options.get("stamp")
    return given == "end" if given else step < DAY and (seems or by_knmi)


def _shift(
    table: Table, moments: pd.DatetimeIndex, step: pd.Timedelta, at_end: bool
) -> pd.Timedelta:
    hours = table.options.get("shift_hours")
    if amount(abs(hours), "The shift") > 240 or (step == DAY and hours % 24):
        raise FaultTreeError("shift_hours= is at most 240, and whole days for a daily record.")
    if len(moments) > 2 and np.diff(moments.to_numpy()).min() >= 28 * DAY:
        raise FileError(table.path, "has one amount a month or fewer. Use a daily record.")
    steps = "days" if step == DAY else f"steps of {step.total_seconds() / 60:.3g} minutes"
    stamp = "end" if at_end else "start"
    table.assume("stamp", stamp, f"{steps}, timed at their {stamp}" * (step < DAY or at_end))
    table.assume("shift_hours", hours, f"moved by {hours:g} hours" * bool(hours))
    return hours * HOUR - int(at_end) * step


def _gap_note(rain: Rain) -> list[str]:
    gaps = rain.gaps()
    examples = [
        from_to(start, end - rain.step)
        for start, end in gaps.nlargest(3, "hours")[["start", "end"]].to_numpy(object)
    ]
    hours = gaps["hours"].sum()
    days = counted(_rounded(hours / 24), "day") if hours >= 24 else counted(_rounded(hours), "hour")
    note = f"{counted(len(gaps), 'gap')} in the record, {days} in all, counted as dry"
    return [f"{note} ({some(examples, len(gaps))})."] if len(gaps) else []


def _rounded(time: float) -> float:
    return round(time) if time % 1 == 0 or time > 100 else float(f"{time:.3g}")
