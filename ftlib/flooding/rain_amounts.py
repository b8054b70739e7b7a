"""From a file's cells to millimetres: units, traces, and codes for a missing value."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ftlib.errors import FileError
from ftlib.files.tables import Table
from ftlib.flooding import columns
from ftlib.flooding.rain import HOUR
from ftlib.notation import counted

UNITS = {"mm": 1.0, "inch": 25.4, "0.1mm": 0.1}
TRACE = ("t", "tr", "trace", "spoor", "<0.1", "<0,1", "<0.05", "<0,05")
MISSING = ("", "-", "--", "na", "n/a", "#n/a", "#n/b", "nan", "null", "none", "m", "nvt", "n.v.t.")

_WITH_UNIT = re.compile(r"(.*\d)\s*(mm|in|inch|inches)", re.IGNORECASE)
_CODE = re.compile(r"([789])\1{2,}")
# The world's records for rain at one place: mm by hours.
_RECORDS = {1 / 60: 38, 0.25: 198, 1: 305, 12: 1144, 24: 1825}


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
    return values.isin(codes)


def within_records(mm: pd.Series, step: pd.Timedelta, notes: list[str]) -> pd.Series:
    """`mm`, without what no gauge has ever caught in one `step`. `notes` gets what is doubtful."""
    hours, amounts = np.log(list(_RECORDS)), np.log(list(_RECORDS.values()))
    record = round(float(np.exp(np.interp(np.log(step / HOUR), hours, amounts))))

    def listed(odd: pd.Series) -> str:
        largest = odd.nlargest(3)
        examples = [f"{largest[at]:,.1f} mm on {columns.written(at)}" for at in largest.index]
        return f"{counted(len(odd), 'amount')} ({columns.some(examples, len(odd))})"

    beyond = mm > record
    if beyond.any():
        notes.append(
            f"Taken as missing, being over the world record of {record:,} mm in one step: "
            f"{listed(mm[beyond])}."
        )
    mm = mm.mask(beyond)
    doubtful = mm[(mm > record / 4) | (mm.round(2) == 99.9)]
    if len(doubtful):
        notes.append(f"Kept, but extreme, so check for a code or an error: {listed(doubtful)}.")
    return mm


def take_unit_from_cells(table: Table, column: str) -> str | None:
    """Turn "2.5 mm" into "2.5", and give that unit."""
    found = {text: m for text in table.frame[column].unique() if (m := _WITH_UNIT.fullmatch(text))}
    units = {unit_in(match[2]) for match in found.values()}
    if len(units) > 1:
        raise FileError(table.path, "mixes units. Convert to one.", f"column {column}")
    if found:
        bare = table.frame[column].map(lambda text: found[text][1] if text in found else text)
        table.frame = table.frame.assign(**{column: bare})
    return units.pop() if units else None


def choose_unit(
    table: Table, column: str, given: str | None, from_knmi: bool, beside: str | None
) -> tuple[str, str]:
    """The unit and the reason for it. `beside` is the unit that the cells or the layout tell."""
    if from_knmi:
        if given == "inch":
            raise FileError(table.path, "is a KNMI file, in 0.1 mm. Leave out unit=.")
        return "0.1mm", "KNMI's format"
    stated = beside or unit_in(column)
    if not stated and (units := table.find(("unit", "units", "eenheid"), required=False)):
        found = {unit_in(text) for text in table.frame[units].unique() if text}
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


def unit_in(text: str) -> str | None:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).lower()
    if re.search(r"(?<![a-z])(mm|millimet)", text):
        return "0.1mm" if re.search(r"0[., ]1|1/10|tenth|tiende", text) else "mm"
    return "inch" if re.search(r"\binch|\bin\W*$|\bin/h", text) else None
