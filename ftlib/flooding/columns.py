"""What rain records and call registers share: reading their table, and small helps for messages."""

import re
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from ftlib.errors import FileError, FilePath
from ftlib.files import dates
from ftlib.files.options import Options
from ftlib.files.table import Table
from ftlib.files.tables import read_table

DATES = (
    *("date", "datum", "yyyymmdd", "datetime", "date and time", "datum tijd", "datum en tijd"),
    *("timestamp", "year month day"),
)


def read_record(path: FilePath, expect: Sequence[str], options: Options) -> Table:
    """The table in a file. If it has no header, its columns are "column 1" and so on."""
    chosen = [options.get(name) for name in options.given if name.endswith("_column")]
    chosen += (options.get("columns") or {}).values()
    expect = [*(header for names in chosen for header in as_list(names)), *expect]
    table = read_table(path, expect, lenient=True, join_sheets=True, options=options)
    if options.get("header_row") is None and not _has_header(table):
        del table
        return read_record(path, expect, options.with_given(header_row=0))
    if table.frame.empty:
        raise FileError(path, "has no rows below its header. Export the data again.")
    return table


def _has_header(table: Table) -> bool:
    """A date that heads a column of dates is no header."""
    for name in map(str, table.frame.columns[:6]):
        if len(re.findall(r"\d", name)) >= 4:
            cells = pd.Series([name, *table.frame[name].head(5)], dtype=object)
            readings = (dates.parse(cells, order).notna() for order in dates.ORDERS)
            if any(is_date.iloc[0] and is_date.mean() > 0.6 for is_date in readings):
                return False
    return True


def has_times(moments: pd.Series) -> bool:
    """Whether any moment has a time of day."""
    return any((part > part.dt.normalize()).any() for part in (moments.head(1000), moments))


def as_list(names: str | Sequence[str] | None) -> list[str]:
    return [name for name in ([names] if isinstance(names, str) else names or ()) if name]


def some(examples: Sequence[str], total: int) -> str:
    rest = total - len(examples)
    return "; ".join([*examples, f"{rest:,} more"] if rest > 0 else examples)


def count_cells(cells: pd.Series) -> pd.Series:
    """How often each cell occurs, the commonest first, without the empty ones."""
    counts = pd.Series(Counter(cells.to_numpy()), dtype=int).drop("", errors="ignore")
    return counts.sort_values(ascending=False, kind="stable")


def commonest(counts: pd.Series) -> str:
    """The result of `count_cells`, as "Good: 90; Suspect: 2"."""
    return some([f"{str(name)[:40]}: {n:,}" for name, n in counts.head(4).items()], len(counts))


def written(moment: pd.Timestamp) -> str:
    return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")


def from_to(first: pd.Timestamp, last: pd.Timestamp) -> str:
    return " to ".join(dict.fromkeys(map(written, (first, last))))
