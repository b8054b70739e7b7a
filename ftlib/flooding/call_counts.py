"""How many calls a row of a register stands for."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import pandas as pd

from ftlib.errors import FileError
from ftlib.files.tables import Table

COUNTS = ("count", "aantal", "calls", "number of calls", "aantal meldingen")

# Headers of whole numbers that count nothing.
_NO_COUNT = re.compile(
    r"(^|[^a-z])(id|key|index|unnamed|year|jaar|month|maand|week|day|dag|hour|uur|ward|x|y)\b"
    r"|(\bno|nr|number|nummer|code|zip|priority|prioriteit)\W*$"
)


def read_counts(table: Table, columns: Sequence[str]) -> list[pd.Series]:
    """Each column's counts, NaN where a cell holds none. Among several, an empty cell is 0."""
    for column in columns:
        table.count_once(column)
    counts = [_counts(table.path, table.frame[column]) for column in columns]
    if len(columns) == 1 and columns[0] not in table.merged:
        return counts
    return [n.mask(table.frame[column] == "", 0) for n, column in zip(counts, columns, strict=True)]


def unused_counts(table: Table, used: Collection[str], may_be_totals: bool) -> list[str]:
    """A note on the other columns that look like counts; an error if the rows `may_be_totals`."""
    others = [str(name) for name in table.frame if name not in used]
    found = [name for name in others if _looks_counted(table, name)]
    listed = ", ".join(repr(name[:40]) for name in found[:20])
    if found and may_be_totals:
        raise FileError(
            table.path,
            f"has what look like counts in {listed}. Name each column of calls with count_column=, "
            'or give count_column="" if each row is one call.',
        )
    note = f"Not used: the numbers in {listed}. If they count calls, name them with count_column=."
    return [note] if found else []


def _looks_counted(table: Table, column: str) -> bool:
    cells = table.frame[column].head(500)
    counts = _counts(table.path, cells[cells != ""])
    numbered = len(counts) > 3 and (counts.diff().abs().iloc[1:] == 1).all() and counts.is_unique
    if numbered or _NO_COUNT.search(column.lower().replace("_", " ")):
        return False
    return bool(counts.notna().mean() > 0.9 and counts.median() < 1000)


def _counts(path: str, cells: pd.Series) -> pd.Series:
    # A count has no decimals, so the sign in 1,234 or 1.234 groups thousands.
    cells = cells.str.replace(r"(?<=\d)[.,](?=\d{3}([.,]|$))", "", regex=True)
    counts = Table(path, cells.to_frame()).numbers(str(cells.name), ".", lenient=True)
    return counts.where(counts.between(0, 1e9) & (counts % 1 == 0))
