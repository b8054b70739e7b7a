"""What rain records and call registers share: finding the dates, and saying what was left out.

Messages name an option as Python spells it (`date_column=`); the commands turn that into a flag.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from ftlib.errors import FileError
from ftlib.files.dates import time_of_day
from ftlib.files.tables import Table

DATES = (
    *("date", "datum", "yyyymmdd", "datetime", "date and time", "datum tijd", "datum en tijd"),
    *("timestamp", "year month day"),
)
TIMES = ("time", "tijd", "tijdstip")
_PARTS = (("year", "jaar"), ("month", "maand"), ("day", "dag"))
_ORDER_FLAG = 'date_order="dmy", "mdy" or "ymd"'


def read_dates(
    table: Table, aliases: Sequence[str], column: str | None, order: str | None
) -> tuple[pd.Series, str]:
    """Each row's moment (NaT if it cannot be read), and the columns that gave it."""
    if table.frame.empty:
        raise FileError(table.path, "has no rows below its header. Export the data again.")
    column = table.find(aliases, column, required=False, flag="date_column=")
    if not column and all(parts := [table.find(part, required=False) for part in _PARTS]):
        column = ", ".join(parts)
        table.frame[column] = table.frame[parts[0]].str.cat(table.frame[parts[1:]], sep="-")
        order = "ymd"
    column = column or _only_dates(table) or table.find(aliases, flag="date_column=")
    moments = table.dates(column, order, lenient=True, flag=_ORDER_FLAG)
    if moments.isna().mean() > 0.5:
        line = moments.index[moments.isna()][0]
        problem = (
            f"{table.frame.at[line, column]!r} is no date, nor is most of this column. "
            "Write dates as 2024-01-31, or name another column with date_column=."
        )
        raise table.error(line, column, problem)
    clock = table.find(TIMES, required=False)
    if clock not in ("", column) and not has_times(moments):
        codes, distinct = pd.factorize(table.frame[clock])
        seconds = np.array([time_of_day(text) for text in distinct])[codes]
        if np.isnan(seconds).mean() < 0.5:
            return moments + np.nan_to_num(seconds).astype("timedelta64[s]"), f"{column} + {clock}"
    return moments, column


def has_times(moments: pd.Series) -> bool:
    return bool((moments > moments.dt.normalize()).any())


def unread_rows(table: Table, reasons: Iterable[tuple[pd.Series, str, str]]) -> pd.Series:
    """For each line that is not used, why. A reason is (rows, their column, the problem)."""
    problems: dict[Hashable, str] = {line: why.rstrip(".") for line, why in table.skipped.items()}
    for mask, column, problem in reasons:
        cells = table.frame[column.partition(" + ")[0] if column not in table.frame else column]
        problems |= {line: f"{cell[:40]!r} {problem}" for line, cell in cells[mask].items()}
    return pd.Series(problems, name="problem", dtype=object).rename_axis("line").sort_index()


def unread_note(unread: pd.Series) -> list[str]:
    examples = [f"line {line}: {problem}" for line, problem in unread.head(3).items()]
    note = f"{counted(len(unread), 'row')} could not be read ({some(examples, len(unread))})."
    return [note] if len(unread) else []


def counted(number: float, noun: str) -> str:
    return f"{number:,.12g} {noun}{'' if number == 1 else 's'}"


def some(examples: Sequence[str], total: int) -> str:
    rest = total - len(examples)
    return "; ".join([*examples, f"{rest:,} more"] if rest > 0 else examples)


def _only_dates(table: Table) -> str:
    """The one column that holds dates, whatever its header; "" if there is none."""
    found = []
    for column in table.frame:
        cells = table.frame[column].head(200)
        # Five digits may be a spreadsheet's day number, but sooner a postcode or a call's number.
        cells = cells[(cells != "") & ~cells.str.fullmatch(r"\d{5}([.,]\d+)?")]
        sample = Table(table.path, cells.to_frame())
        read = (sample.dates(str(column), way, lenient=True).notna() for way in ("dmy", "mdy"))
        if len(cells) and any(dates.mean() > 0.8 for dates in read):
            found.append(str(column))
    if len(found) > 1:
        names = ", ".join(map(repr, found))
        raise FileError(table.path, f"has dates in {names}. Choose one with date_column=.")
    return found[0] if found else ""
