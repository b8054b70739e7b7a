"""From a file's cells to millimetres: the unit, traces, and what stands for a missing value."""

import re

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError, FileError
from ftlib.files.options import spelled
from ftlib.files.table import Table, listed
from ftlib.files.units import YEAR, Depth, depths_in
from ftlib.flooding.rain import DAY, HOUR
from ftlib.flooding.rain_layouts import Gauge
from ftlib.flooding.rain_limits import WETTEST_MEAN_MM

TRACE = ("t", "tr", "trace", "spoor", "<0.1", "<0,1", "<0.05", "<0,05")
MISSING = (
    "",
    "-",
    "--",
    "*",
    "na",
    "n/a",
    "#n/a",
    "#n/b",
    "nan",
    "null",
    "none",
    "m",
    "nvt",
    "n.v.t.",
)

_USUAL_UNITS = (Depth(1), Depth(25.4), Depth(0.1))
_WITH_UNIT = re.compile(r"([^a-z]*\d(?:e[-+]?\d+)?)\s*([a-z].+)", re.IGNORECASE)
_CODE = re.compile(r"([789])\1{2,}")


def unit_given(text: str) -> Depth:
    """The unit that a user names."""
    # In a header, a whole number before the unit is that of a gauge, and is passed over.
    if len(found := depths_in(str(text))) != 1 or re.match(r"-|([02-9]|\d\d+) *[a-z]", str(text)):
        raise FaultTreeError(
            f"{text!r} is not a unit of rain. Write it as mm, cm, inch or 0.1mm, or for an "
            "intensity as mm/h or mm/10min."
        )
    return found[0]


def read_amounts(table: Table, gauge: Gauge, step: pd.Timedelta) -> tuple[pd.Series, Depth]:
    """Each row's mm, or for an intensity its mm in the unit's time; NaN if it is missing."""
    column = gauge.column
    stated = gauge.units | {"as the header says": column} | units_beside(table, column)
    values = table.numbers(column, lenient=True)
    cells = table.frame[column].str.lower()
    from_knmi = gauge.from_knmi and not (values % 1).any()
    values = values.mask(cells.isin(TRACE) | (from_knmi & (values == -1)), 0.0)
    marks, kept = ([t.lower() for t in table.options.texts(o)] for o in ("missing", "keep"))
    marked = cells.isin(marks) | values.isin(_numbers(marks))
    if table.options.column("quality"):
        marked |= table.frame[table.role("quality", ())].str.lower().isin(marks)
    if marks and not marked.any():
        flag = table.options.column_flag("quality")
        table.notes.append(
            f"No amount is {listed(marks)}. For a flag, name its column with {flag}."
        )
    marked |= cells.isin(MISSING)
    doubted = ~(cells.isin(kept) | values.isin(_numbers(kept)))
    failed = doubted & (False if gauge.failed is None else gauge.failed[values.index])
    unit = _unit(table, values.mask(marked | failed), step, _stated_units(table, stated, from_knmi))
    reasons = {
        ("empty or marked as missing", ""): marked,
        ("with no number", ""): values.isna(),
        ("below zero", ""): values < 0,
        ("with a code for a missing value", "keep="): missing_codes(values, unit.mm) & doubted,
        ("that failed the source's quality check", "keep="): failed,
    }
    missing = pd.Series(False, values.index)
    for (what, flag), rows in reasons.items():
        table.receipt.missing += table.tally(rows & ~missing, what, column, flag)
        missing |= rows
    table.assume("missing", list(table.frame[column][missing & ~failed].unique()[:100]), "")
    return values.mask(missing) * unit.mm, unit


def missing_codes(values: pd.Series, mm_per_unit: float) -> pd.Series:
    """Where a value such as 999.9 or 8888 stands for a missing one."""
    codes = []
    for value, times in values[values >= 9.99].value_counts().items():
        digits, mm = f"{value:.10g}".replace(".", ""), float(str(value)) * mm_per_unit
        if _CODE.fullmatch(digits):
            # 99.9 mm may have fallen once, but not as often as all the amounts near it together.
            near = (values * mm_per_unit).between(0.8 * mm, 1.2 * mm).sum()
            if mm > 300 or (mm > 70 and (len(digits) > 3 or times >= max(3, near / 2))):
                codes.append(value)
    if not codes:
        return values.isin(codes)
    # A running total may pass such a value, or stand at it.
    others = values.mask(values.isin(codes))
    passing = ((others.ffill() / values - 1).abs() < 0.1) & (
        (others.bfill() / values - 1).abs() < 0.1
    )
    return values.isin(codes) & ~passing


def in_each_step(record: pd.Series, unit: Depth, step: pd.Timedelta) -> pd.Series:
    """The amounts of a record of intensities. Each holds until the next, but not over a gap."""
    if not unit.hours:
        return record
    pauses = -record.index.to_series().diff(-1)
    # Loggers are a little early or late, and that is no shorter step. A longer one must recur.
    recurs = pauses.groupby((pauses != pauses.shift()).cumsum()).transform("size") >= 12
    lasts = pauses.where(((pauses < 0.75 * step) | recurs) & (step < DAY) & (pauses <= DAY), step)
    return record * (lasts.dt.total_seconds() / 3600) / unit.hours


def _stated_units(table: Table, texts: dict[str, str], from_knmi: bool) -> dict[Depth, str]:
    """The units that the user or else the file names, each with where it comes from."""
    stated = {unit: why for why, text in texts.items() for unit in depths_in(text)}
    if from_knmi:
        stated = {Depth(0.1): "as in KNMI's files"}
    if table.options.get("unit") is None:
        return stated
    given = unit_given(table.options.get("unit"))
    if from_knmi and given == Depth(25.4):
        raise FileError(table.path, "is a KNMI file, in 0.1 mm. Leave out unit=.")
    if from_knmi and given == Depth(1):
        table.notes.append('KNMI writes tenths of a mm. For whole mm, give unit="mm/step".')
        return stated
    if len(stated) != 1:
        return {given: "as given"}
    (own,) = stated
    if given.hours is None:  # the file still tells if it is an intensity
        given = given._replace(hours=own.hours)
    return {given: "as given" if given == own else f"as given, though the file says {own}"}


def _unit(table: Table, values: pd.Series, step: pd.Timedelta, stated: dict[Depth, str]) -> Depth:
    """The one of the `stated` units; a question if there is none, or if they differ in effect."""

    def mm_in_step(unit: Depth) -> float:
        return float(f"{unit.mm * (step / HOUR / unit.hours if unit.hours else 1):.9g}")

    def outcome(unit: Depth) -> str:
        known = values[(values >= 0) & ~missing_codes(values, unit.mm)]
        total, hours = known.sum() * mm_in_step(unit), len(known) * step / HOUR
        yearly = f", or {total * YEAR / hours:,.0f} mm a year" if hours >= 28 * 24 else ""
        too_wet = yearly and total * YEAR / hours > WETTEST_MEAN_MM
        return (
            f"gives {total:,.1f} mm in all{yearly}{', more than any climate has' * bool(too_wet)}"
        )

    usual = [unit for unit in _USUAL_UNITS if unit.mm >= 1 or not (values % 1 > 0).any()]
    plausible = list({mm_in_step(unit): unit for unit in stated}.values()) or usual
    if len(plausible) > 1:
        problem = (
            "its unit is not clear."
            if stated
            else "the file does not say its unit. You can also give another than these."
        )
        readings = {spelled("unit=", str(unit)): outcome(unit) for unit in plausible}
        raise table.ask(
            problem, readings, values.index[int(np.argmax(values > 0))], str(values.name)
        )
    (unit,) = plausible
    kind = f"{'daily mean ' * (step == DAY)}intensities" if unit.hours else "amounts"
    table.assume("unit", str(unit), f"{kind} in {str(unit).removesuffix('/step')}, {stated[unit]}")
    return unit


def units_beside(table: Table, column: str) -> dict[str, str]:
    """The unit in its own column, or in cells such as "2.5 mm", which keep only the number."""
    cells = table.frame[column]
    found = {
        text: m for text in cells.unique() if (m := _WITH_UNIT.fullmatch(text)) and depths_in(m[2])
    }
    if found:
        bare = cells.map(lambda text: found[text][1] if text in found else text)
        table.frame = table.frame.assign(**{column: bare})
    texts = {"as the cells say": [match[2] for match in found.values()]}
    if units := table.role("unit", ("unit", "units", "eenheid")):
        texts["as its column says"] = [text for text in table.frame[units].unique() if text]
    for own in texts.values():
        if len({tuple(depths_in(text)) for text in own}) > 1:
            raise FileError(table.path, "mixes units. Convert to one.", f"column {column}")
    return {why: own[0] for why, own in texts.items() if own}


def _numbers(texts: list[str]) -> pd.Series:
    return pd.to_numeric(pd.Series([t.replace(",", ".") for t in texts]), errors="coerce").dropna()
