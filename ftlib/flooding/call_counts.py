"""How many calls a row stands for: one, a count of them, or part of a case with several rows."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ftlib.files import numbers
from ftlib.files.header import fold
from ftlib.files.options import spelled
from ftlib.files.table import SHEET_STEP, Table
from ftlib.flooding.columns import has_times
from ftlib.flooding.rain import DAY
from ftlib.flooding.rules import JOIN, NO_PROBLEM, UNKNOWN, labels_in
from ftlib.notation import counted

COUNTS = ("count", "aantal", "calls", "number of calls", "aantal meldingen")

_NUMBER = "(id|key|no|nr|num|number|nummer|ref|reference)"
_CASE = re.compile(
    rf"(case|ticket|call|complaint|report|(service)?request|sr|unique|melding|zaak|klacht)s?{_NUMBER}"
    "|case|ticket|zaak"
)
# Such a number may as well be that of an address, a district or a storm.
_MAYBE_CASE = re.compile(rf"(incident|job|order|dossier)?{_NUMBER}|kenmerk")
_YES_OR_NO = {"yes": 1, "ja": 1, "true": 1, "no": 0, "nee": 0, "false": 0}  # in a log of days
_NO_CASE = ("", "0", "na", "nvt", "none", "null", "unknown", "onbekend")
# Headers of whole numbers that seldom count anything.
_CALENDAR = re.compile(r"(^|[^a-z])(year|jaar|month|maand|week(day)?|day|dag|hour|uur)\b")
_LABELS = re.compile(
    r"(^|[^a-z])(id|key|index|unnamed|ward|x|y)\b|(\bno|nr|number|nummer|code|zip|priority|prioriteit)\W*$"
)


def read_counts(table: Table, columns: Sequence[str]) -> list[pd.Series]:
    """Read each column's counts, NaN where a cell holds none. Among several, an empty cell is 0."""
    empty_is_zero = len(columns) > 1 or any(column in table.merged for column in columns)
    for column in columns:
        table.count_once(column)
    counts = [_counts(table.frame[column]) for column in columns]
    if not empty_is_zero:
        return counts
    return [n.mask(table.frame[column] == "", 0) for n, column in zip(counts, columns, strict=True)]


def is_every_day(days: pd.Series) -> bool:
    """Whether these different days follow each other without a gap."""
    return len(days) > 2 and bool((days.dropna().sort_values().diff().iloc[1:] == DAY).all())


def other_counts(table: Table, days: pd.Series | None) -> None:
    """Name the spare columns that look like counts. Ask, if the rows may be totals of `days`."""
    every_day = days is not None and is_every_day(days.drop_duplicates())
    found = [name for name in table.spare() if _looks_counted(table, name, every_day)]
    if found and days is not None:
        totals = {name: _counts(table.frame[name]).sum() for name in found[:11]}
        readings = {
            spelled("count_column=", c): f"gives {counted(int(n), 'call')}"
            for c, n in totals.items()
        }
        readings['count_column=""'] = f"gives {counted(len(days), 'call')}: one for each row"
        problem = "no two rows are alike, so these numbers may count calls."
        several = " To add several columns, name each of them." * (len(found) > 1)
        raise table.ask(problem + several, readings, 0, *found)
    table.receipt.unused |= dict.fromkeys(found, "whose numbers may count calls [count_column=]")


def one_row_each_case(table: Table, calls: pd.DataFrame) -> pd.DataFrame:
    """Keep the first row of each case, with the causes and consequences of all its rows."""
    given, flag = table.options.column("case"), table.options.column_flag("case")
    spare = [
        c for pattern in (_CASE, _MAYBE_CASE) for c in table.spare() if pattern.fullmatch(fold(c))
    ]
    column = table.role("case", ()) if given is not None else "".join(spare[:1])
    cases = _repeated(table.frame[column]) if column else pd.Series()
    if cases.empty:
        table.notes += _identical_rows(table, calls["date"]) if not column else []
        return calls
    rows = calls.loc[cases.index].sort_values("date", kind="stable")
    grouped, later = rows.groupby(cases), cases[rows.index].duplicated().sort_index()
    lasts = grouped["date"].max() - grouped["date"].min()
    # Numbers that start again each year come back after months.
    is_case = _CASE.fullmatch(fold(column)) and lasts.median() < 90 * DAY
    if not given and (not is_case or "count" in table.receipt.columns):
        why = f"which repeats an earlier number in {counted(later.sum(), 'row')} [{flag}]"
        table.receipt.unused[column] = why
        return calls
    if not given and lasts.max() >= DAY:
        readings = {
            spelled(
                flag, column
            ): f"gives {counted(len(calls) - later.sum(), 'call')}: one for each case",
            spelled(flag, ""): f"gives {counted(len(calls), 'call')}: one for each row",
        }
        line = cases.index[cases == lasts.idxmax()][1]
        raise table.ask("one number is on rows of different days.", readings, line, column)
    table.use("case", column)
    table.drop(later, "because an earlier row has its case number", column, flag)
    calls = calls.copy()
    calls.loc[rows.index, "flooding"] = grouped["flooding"].transform("any")
    for name in ("cause", "consequence"):
        mixed = rows[name][grouped[name].transform("nunique") > 1].astype(object)
        if len(mixed):
            labels = calls[name].astype(object)
            labels[mixed.index] = mixed.groupby(cases).transform(_all_labels)
            calls[name] = labels.astype("category")
    return calls.loc[table.frame.index]


def _repeated(cells: pd.Series) -> pd.Series:
    if _are_in_order(cells):
        return cells[:0]
    cells = cells[cells.duplicated(keep=False)]
    return cells[~cells.isin([cell for cell in cells.unique() if fold(cell) in _NO_CASE])]


def _are_in_order(cells: pd.Series) -> bool:
    """Whether these are whole numbers in order, which is usual, and quicker to see than repeats."""
    joined = " ".join(cells.tolist()).encode()
    if joined.translate(None, b"0123456789 "):
        return False
    steps = np.diff(np.fromstring(joined, np.int64, sep=" "))
    return len(steps) == len(cells) - 1 and bool((steps > 0).all() or (steps < 0).all())


def _all_labels(cells: pd.Series) -> str:
    labels = [label for label in labels_in(cells) if label]
    return JOIN.join(
        [label for label in labels if label not in (UNKNOWN, NO_PROBLEM)] or labels[-1:]
    )


def _identical_rows(table: Table, moments: pd.Series) -> list[str]:
    """Two calls are seldom alike to the minute. A sheet may be a selection from another one."""
    timed = has_times(moments)
    rows = table.frame[moments.duplicated(keep=False) & (timed or len(table.sheets) > 1)]
    again = rows.duplicated()
    if not timed:
        again &= ~rows.assign(_sheet=rows.index // SHEET_STEP).duplicated()
    if not again.any():
        return []
    return [
        f"Counted again, though an earlier row is the same: {counted(again.sum(), 'row')}, first "
        f"on {table.place(again.index[again][0])}. If those are no further calls, remove them."
    ]


def _looks_counted(table: Table, column: str, every_day: bool) -> bool:
    cells, header = table.frame[column].head(500), column.lower().replace("_", " ")
    if not every_day and cells.str.lower().isin(_YES_OR_NO).any():
        return False
    counts = _counts(cells[cells != ""])
    steps = counts.diff().iloc[1:]
    numbered = len(counts) > 3 and (steps.abs() == 1).all() and counts.is_unique
    # A table that was summed by day may keep the header of what was counted, such as "ticket_id".
    is_total = every_day and not ((steps > 0).all() or (steps < 0).all())
    if numbered or _CALENDAR.search(header) or (_LABELS.search(header) and not is_total):
        return False
    return bool(counts.notna().mean() > 0.9 and counts.median() < 1000)


def _counts(cells: pd.Series) -> pd.Series:
    # A count has no decimals, so the sign in 1,234 or 1.234 groups thousands.
    cells = cells.str.replace(r"(?<=\d)[.,](?=\d{3}([.,]|$))", "", regex=True)
    counts = numbers.parse(cells, ".", None).fillna(cells.str.lower().map(_YES_OR_NO).astype(float))
    return counts.where(counts.between(0, 1e9) & (counts % 1 == 0)).astype(np.float64)
