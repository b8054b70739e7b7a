"""The one table reader: CSV, TSV and xlsx, as people and their programs save them.

table = read_table("class.csv", expect=["id", "student number", "name"])
ids = table.frame[table.find(["id", "student number"])]
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ftlib.errors import FileError
from ftlib.files import cells, dates, numbers
from ftlib.files.header import fold, without_unit
from ftlib.files.text import decode, read_bytes
from ftlib.values import first_few


@dataclass
class Table:
    """A table with every cell as trimmed text, in its own letter case; "" is an empty cell.

    `frame` has the file's headers as columns, and as index each row's line number in the file.
    `preamble` is the text above the header. `skipped` tells, by line number, why a row was left
    out; it is empty unless the table was read with `lenient=True`.
    """

    path: str
    frame: pd.DataFrame
    preamble: str = ""
    separator: str | None = None
    skipped: dict[int, str] = field(default_factory=dict)

    def find(
        self,
        aliases: Iterable[str],
        override: str | None = None,
        required: bool = True,
        *,
        flag: str | None = None,
    ) -> str:
        """The header of the first of `aliases` that the table has, or of the user's `override`.

        Case, spaces, punctuation, accents and a unit in brackets do not matter. A column that
        is absent and not `required` gives "". Errors name `flag` as the way to choose.
        """
        headers = [str(header) for header in self.frame.columns]
        if override in headers:
            return str(override)
        names = [override] if override else list(aliases)
        for name in names:
            for key in (fold, lambda header: fold(without_unit(header))):
                found = [header for header in headers if key(header) == fold(name)]
                if len(found) == 1 or (found and self._all_alike(found)):
                    return found[0]
                if found:
                    mend = f"Choose one with {flag}." if flag else "Rename or remove all but one."
                    raise FileError(self.path, f"has several columns {_listed(found)}. {mend}")
        if not required and not override:
            return ""
        mend = f"Name the right one with {flag}." if flag else "Rename the right one."
        wanted = " or ".join(map(repr, names[:3]))
        problem = f"has no column {wanted}. Its columns are {_listed(headers)}. {mend}"
        raise FileError(self.path, problem, "header")

    def numbers(
        self, column: str, decimal: str | None = None, *, lenient: bool = False, flag: str = ""
    ) -> pd.Series:
        """The column as floats, NaN where empty. It reads 0,5 and 1.234,5 and 2.4E-3 and 5%.

        A cell that is no number is an error, or NaN if `lenient`. So is "1,234" an error when
        neither `decimal` ("." or ",") nor the rest of the column shows what the comma means.
        """
        try:
            values = numbers.parse(self.frame[column], decimal, self.separator)
        except cells.AmbiguousError as error:
            mend = f"Say which with {flag}." if flag else "Write it with a power, as in 1.234e0."
            raise self.error(error.line, column, f"{error.problem} {mend}") from None
        return values if lenient else self._all_read(column, values, "a number, such as 2.4e-3")

    def dates(
        self, column: str, order: str | None = None, *, lenient: bool = False, flag: str = ""
    ) -> pd.Series:
        """The column as dates with their times as written (zones are ignored), NaT where empty.

        `order` is "dmy", "mdy" or "ymd". Without it the whole column decides, and it is an error
        if it cannot. A cell that is no date is an error, or NaT if `lenient`.
        """
        try:
            values = dates.parse(self.frame[column], order)
        except cells.AmbiguousError as error:
            mend = f"Say which with {flag}." if flag else "Write dates as 2024-01-31."
            raise self.error(error.line, column, f"{error.problem} {mend}") from None
        return values if lenient else self._all_read(column, values, "a date, such as 2024-01-31")

    def error(self, line: int, column: str, problem: str) -> FileError:
        """An error to raise about one cell."""
        row = "line" if self.separator else "row"
        return FileError(self.path, problem, f"{row} {line}, column {column}")

    def _all_read(self, column: str, values: pd.Series, wanted: str) -> pd.Series:
        text = self.frame[column]
        unread = text[values.isna() & (text != "")]
        if len(unread):
            problem = f"{unread.iloc[0]!r} cannot be read. Write {wanted}."
            raise self.error(unread.index[0], column, problem)
        return values

    def _all_alike(self, headers: list[str]) -> bool:
        return all(self.frame[header].equals(self.frame[headers[0]]) for header in headers)


def read_table(
    path: str | os.PathLike[str],
    expect: Iterable[str] = (),
    *,
    sheet: str | None = None,
    lenient: bool = False,
) -> Table:
    """Read a table, whatever its encoding and separator, past title rows and empty rows.

    `expect` lists headers that the table may have: they help to find the header row, and in a
    workbook the sheet. A row with more cells than the header is an error; if `lenient`, it is
    left out and listed in `Table.skipped`.
    """
    content, expected = read_bytes(path), {fold(name) for name in expect}
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from ftlib.files.workbook import read_workbook

        grid = read_workbook(content, path, expected, sheet)
    else:
        text = decode(content, path)
        del content
        grid = cells.read_delimited(text, path, expected)
    if grid.skipped and not lenient:
        line, problem = next(iter(grid.skipped.items()))
        raise FileError(path, f"{problem} Put text with a separator in quotes.", f"line {line}")
    return Table(os.fspath(path), _frame(grid), grid.preamble, grid.separator, grid.skipped)


def _frame(grid: cells.Grid) -> pd.DataFrame:
    columns: dict[str, np.ndarray] = {}
    filled = np.zeros(len(grid.lines), dtype=bool)
    repeats_header = ~filled
    for position, (header, column) in enumerate(zip(grid.header, grid.columns, strict=True), 1):
        has_text = column != ""
        if header or has_text.any():
            name = header or f"column {position}"
            columns[f"{name} ({position})" if name in columns else name] = column
            filled |= has_text
            repeats_header[repeats_header] = column[repeats_header] == header
    keep = filled & ~repeats_header
    frame = pd.DataFrame(columns, pd.Index(grid.lines, name="line"), dtype=object, copy=False)
    return frame if keep.all() else frame[keep]


def _listed(headers: list[str]) -> str:
    return first_few([repr(header[:40]) for header in headers], 50)
