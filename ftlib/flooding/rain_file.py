"""Reading a rain record: KNMI's daily and hourly files, NOAA's GHCN, or any table of amounts."""

from __future__ import annotations

import os
import re

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError, FileError
from ftlib.files.header import fold
from ftlib.files.tables import Table, read_table
from ftlib.flooding import columns
from ftlib.flooding.rain import DAY, HOUR, Rain, usual_step
from ftlib.flooding.rates import amount

UNITS = {"mm": 1.0, "inch": 25.4, "0.1mm": 0.1}

_WORDS = (
    *("prcp", "precipitation", "precipitation sum", "precip", "rain", "rain sum", "rainfall"),
    *("neerslag", "neerslagsom", "neerslaghoeveelheid", "regen", "regenval", "dagsom"),
)
_AMOUNTS = (
    *(f"{word} {unit}" for word in _WORDS for unit in ("", "mm", "in mm", "in", "inch", "inches")),
    *("mm", "inch", "inches"),
)
_KNMI = ("RH", "RD")
_STATIONS = ("stn", "station", "station id", "station code", "station name", "meetstation", "gauge")
_HOURS = ("hh", "h", "hour", "uur")
_TRACE = ("t", "tr", "trace", "spoor", "<0.1", "<0,1", "<0.05", "<0,05")
_MISSING = ("", "-", "--", "na", "n/a", "#n/a", "#n/b", "nan", "null", "none", "m", "nvt", "n.v.t.")
_WITH_UNIT = re.compile(r"(.*\d)\s*(mm|in|inch|inches)", re.IGNORECASE)
_MOST_MM = 2000  # above the world record for a day, so a code such as 9999


def read_rain(
    path: str | os.PathLike[str],
    unit: str | None = None,
    *,
    station: str | int | None = None,
    date_column: str | None = None,
    amount_column: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    shift_hours: float = 0,
) -> Rain:
    r"""Read a rain record, daily or finer, from a CSV, text or xlsx file. Gives a `Rain`.

    Print the result to see how the file was read. Give the other arguments only when an error
    asks for one, or to overrule a choice.

    Args:
        path: The file.
        unit: "mm", "inch" or "0.1mm", if the file does not say.
        station: Which station to read, if the file has several.
        date_column: The header of the dates.
        amount_column: The header of the amounts of rain.
        date_order: "dmy", "mdy" or "ymd", for dates such as 1-2-2024.
        decimal: The decimal sign, "." or ",".
        sheet: The sheet of a workbook.
        shift_hours: Moves the record in time, as from UTC to local time.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-rain.csv").write_text("date,rain (mm)\n2024-01-13,12\n2024-01-14,3\n")
    >>> flooding.read_rain("example-rain.csv").summary()["total_mm"]
    15.0
    """
    if unit not in (None, *UNITS):
        raise FaultTreeError(f"The unit is one of {', '.join(UNITS)}, not {unit!r}.")
    named = [name for name in (date_column, amount_column) if name]
    expect = [*named, *columns.DATES, *_AMOUNTS, *_KNMI, *_STATIONS]
    table = read_table(path, expect, sheet=sheet, lenient=True)
    notes = _keep_one_station(table, station)
    moments, dated_by = columns.read_dates(table, columns.DATES, date_column, date_order)
    from_knmi = bool(table.find(("stn", "yyyymmdd"), required=False))
    column = _amount_column(table, amount_column, from_knmi)
    beside = _take_unit_from_cells(table, column)
    values = table.numbers(column, decimal, lenient=True, flag='decimal="." or ","')
    from_knmi &= fold(column) in map(fold, _KNMI) and not (values % 1).any()
    unit, why = _unit(table, column, unit, from_knmi, beside)

    text = table.frame[column].str.lower()
    values = values.mask(text.isin(_TRACE) | (from_knmi & (values == -1)), 0.0) * UNITS[unit]
    mm = values.where(values.between(0, _MOST_MM))
    unread = columns.unread_rows(
        table,
        [
            (mm.isna() & ~text.isin(_MISSING), column, "is no amount of rain"),
            (moments.isna(), dated_by, "is no date"),
        ],
    )
    moments = _with_hours(table, moments, from_knmi)
    if mm[moments.notna()].isna().all():
        problem = f"has no amounts in column {column!r}. Name another with amount_column=."
        raise FileError(path, problem)
    notes.insert(0, f"Columns: date = {dated_by}; rain = {column}, in {unit} ({why}).")
    record = _one_per_moment(table, column, moments, mm, notes)
    step = usual_step(pd.DatetimeIndex(record.index))
    if re.search(r"(/|per )\s*(h|hr|hour|u|uur)\b", column.lower()):
        record *= step / HOUR
        notes.append("The column holds intensities per hour; they were turned into amounts.")
    if from_knmi and fold(column) == "rd" and not shift_hours:
        notes.append(
            "RD is the rain of the 24 hours up to 08:00 UTC, so much of it fell the day before "
            "its date. Dates are used as written; shift_hours=-24 moves them back a day."
        )
    record.index += _shift(table, pd.DatetimeIndex(record.index), step, shift_hours, notes)
    rain = Rain(record.round(9), step, notes + columns.unread_note(unread))
    rain.notes += _gap_note(rain)
    return rain


def _keep_one_station(table: Table, wanted: str | int | None) -> list[str]:
    column = table.find(_STATIONS, required=False)
    if not column:
        if wanted is not None:
            raise FileError(table.path, "has no station column. Leave out station=.")
        return []
    cells = table.frame[column]
    # A footer such as "Total" stands once, in a row with empty cells, and is no station.
    dated = cells.map(cells.value_counts()).gt(1) | table.frame.ne("").all(axis=1)
    names = list({fold(name): name for name in cells[dated].unique() if name}.values())
    if wanted is None and len(names) <= 1:
        return [f"Station: {name}." for name in names]
    chosen = [name for name in names if fold(name).lstrip("0") == fold(str(wanted)).lstrip("0")]
    if wanted is None or not chosen:
        has = "several stations" if wanted is None else f"no station {wanted!r}"
        problem = f"has {has}. Choose with station= from: {columns.some(names[:12], len(names))}."
        raise FileError(table.path, problem, f"column {column}")
    table.frame = table.frame[cells.isin([n for n in cells.unique() if fold(n) == fold(chosen[0])])]
    return [f"Station: {chosen[0]}."]


def _amount_column(table: Table, chosen: str | None, from_knmi: bool) -> str:
    # Outside KNMI's files, RH is the relative humidity.
    aliases = (*_KNMI, *_AMOUNTS) if from_knmi else _AMOUNTS
    found = table.find(aliases, chosen, required=False, flag="amount_column=")
    alike = [str(name) for name in table.frame if any(w in fold(str(name)) for w in _WORDS)]
    if not found and len(alike) == 1:
        return alike[0]
    return found or table.find(("rain", "neerslag", "PRCP"), flag="amount_column=")


def _take_unit_from_cells(table: Table, column: str) -> str | None:
    """Turn "2.5 mm" into "2.5", and give that unit."""
    found = {text: m for text in table.frame[column].unique() if (m := _WITH_UNIT.fullmatch(text))}
    units = {_unit_in(match[2]) for match in found.values()}
    if len(units) > 1:
        raise FileError(table.path, "mixes units. Convert to one.", f"column {column}")
    if found:
        bare = table.frame[column].map(lambda text: found[text][1] if text in found else text)
        table.frame = table.frame.assign(**{column: bare})
    return units.pop() if units else None


def _unit(
    table: Table, column: str, given: str | None, from_knmi: bool, beside: str | None
) -> tuple[str, str]:
    if from_knmi:
        if given == "inch":
            raise FileError(table.path, "is a KNMI file, in 0.1 mm. Leave out unit=.")
        return "0.1mm", "KNMI's format"
    stated = beside or _unit_in(column)
    if not stated and (units := table.find(("unit", "units", "eenheid"), required=False)):
        found = {_unit_in(text) for text in table.frame[units].unique() if text}
        if len(found) > 1:
            raise FileError(table.path, "mixes units. Convert to one.", f"column {units}")
        stated = found.pop() if found else None
    if given:
        return given, "as given" if stated in (None, given) else f"as given; the file says {stated}"
    if not stated:
        problem = (
            'does not say its unit. Give unit="mm" or "inch", or "0.1mm" for tenths of a '
            "millimetre. NOAA's files come in all three."
        )
        raise FileError(table.path, problem, f"column {column}")
    return stated, "as the file says"


def _unit_in(text: str) -> str | None:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).lower()
    if re.search(r"(?<![a-z])(mm|millimet)", text):
        return "0.1mm" if re.search(r"0[., ]1|1/10|tenth|tiende", text) else "mm"
    return "inch" if re.search(r"\binch|\bin\W*$|\bin/h", text) else None


def _with_hours(table: Table, moments: pd.Series, from_knmi: bool) -> pd.Series:
    column = table.find(_HOURS, required=False)
    if not column or columns.has_times(moments):
        return moments
    hours = table.numbers(column, lenient=True)
    # KNMI numbers the hours of a day from 1 to 24, by their end.
    return moments + pd.to_timedelta(hours.where(hours.between(0, 24)) - from_knmi, unit="h")


def _one_per_moment(
    table: Table, column: str, moments: pd.Series, mm: pd.Series, notes: list[str]
) -> pd.Series:
    rows = pd.DataFrame({"at": moments, "mm": mm}).dropna(subset="at")
    measured = rows.dropna()
    at = measured["at"].dt
    # When summer time ends, an hour of a Sunday night really does come twice.
    twice = at.month.isin((10, 11)) & (at.day_of_week == 6) & at.hour.isin((1, 2))
    distinct = measured[twice | ~measured.duplicated()]
    clashes = distinct[distinct.duplicated("at") & ~twice[distinct.index]]
    if len(clashes):
        line, moment = clashes.index[0], clashes["at"].iloc[0]
        first = distinct.index[distinct["at"] == moment][0]
        problem = (
            f"gives {_written(moment)} another amount than line {first} does. Keep one of them; "
            "if they are two gauges, name their column Station."
        )
        raise table.error(line, column, problem)
    if repeats := len(measured) - len(distinct):
        notes.append(f"{columns.counted(repeats, 'repeated row')} counted once.")
    return distinct.groupby("at")["mm"].sum().reindex(np.unique(rows["at"]))


def _shift(
    table: Table, times: pd.DatetimeIndex, step: pd.Timedelta, hours: float, notes: list[str]
) -> pd.Timedelta:
    if amount(abs(hours), "The shift") > 240 or (step == DAY and hours % 24):
        raise FaultTreeError("shift_hours= is at most 240, and whole days for a daily record.")
    if len(times) > 2 and np.diff(times.to_numpy()).min() >= 28 * DAY:
        raise FileError(table.path, "has one amount a month or fewer. Use a daily record.")
    if step == DAY:
        return hours * HOUR
    # A record from 00:05 to 24:00 stamps each step at its end.
    at_end = times[0] - times[0].normalize() == step and times[-1] == times[-1].normalize()
    minutes = step.total_seconds() / 60
    notes.append(f"Steps of {minutes:g} minutes, timed at their {'end' if at_end else 'start'}.")
    return hours * HOUR - int(at_end) * step


def _gap_note(rain: Rain) -> list[str]:
    gaps = rain.gaps()
    examples = [
        " to ".join(dict.fromkeys([_written(start), _written(end - rain.step)]))
        for start, end in gaps.nlargest(3, "hours")[["start", "end"]].to_numpy(object)
    ]
    days = columns.counted(float(f"{gaps['hours'].sum() / 24:.4g}"), "day")
    note = f"{columns.counted(len(gaps), 'gap')} in the record, {days} in all, counted as dry"
    return [f"{note} ({columns.some(examples, len(gaps))})."] if len(gaps) else []


def _written(moment: pd.Timestamp) -> str:
    return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
