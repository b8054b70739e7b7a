"""The one table reader: CSV, TSV and xlsx, as people and their programs save them."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError, FileError, FilePath
from ftlib.files import cells
from ftlib.files.formats import named_by_content
from ftlib.files.header import fold
from ftlib.files.memory import out_of_memory
from ftlib.files.options import Options, spelled
from ftlib.files.receipt import question
from ftlib.files.table import SHEET_STEP, Table, listed
from ftlib.files.text import decoded, read_bytes
from ftlib.values import first_few

_LONGEST_HEADER = 10_000
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}


def read_table(
    path: FilePath,
    expect: Iterable[str] = (),
    *,
    sheet: str | None = None,
    lenient: bool = False,
    encoding: str | None = None,
    join_sheets: bool = False,
    header: Sequence[str] | None = None,
    keep: Callable[[str], bool] | None = None,
    flags: Mapping[str, str] | None = None,
    options: Options | None = None,
) -> Table:
    """Read a table, whatever its encoding and separator, past title rows and empty rows.

    Args:
        path: A CSV, TSV or xlsx file.
        expect: Headers that the table may have. They help to find the header row and the sheet.
        sheet: The sheet of a workbook to read.
        lenient: A row with more cells than the header is an error. If True, it is left out and
            listed in `Table.skipped`.
        encoding: That of a text file which is not in Unicode, such as "cp1250".
        join_sheets: Read all sheets with the same headers as one table. Name its rows with
            `Table.place`, since the index is then more than a row number.
        header: The names of the columns, for a text file that has no header row.
        keep: Tells by its header whether a column of a text file is needed, to save memory.
        flags: How the user can give "sheet" and "encoding", for messages to offer.
        options: All that the user can say about the file, in place of `sheet`, `encoding` and
            `flags`. "header_row" counts from 1, and 0 is for a table without a header.
    """
    options = options or Options(flags=flags or {})
    sheets = [sheet] if sheet else options.texts("sheet")
    encoding = options.get("encoding") or encoding
    row, separator = _header_row(options), _separator(options)
    content, expected = read_bytes(path), {fold(name) for name in expect}
    if other := named_by_content(content[:1000]):
        raise FileError(path, f"is {other}, not a text file with a table. Save it as xlsx or CSV.")
    notes: list[str] = []
    try:
        if content.startswith(b"PK\x03\x04"):
            from ftlib.files.workbook import read_sheets  # loads openpyxl

            grids, others = read_sheets(content, path, expected, sheets, join_sheets, row)
        else:
            text, encoding = decoded(content, path, encoding, notes, options.flag("encoding"))
            del content
            grids = [cells.read_delimited(text, path, expected, header, keep, row, separator)]
            del text
            others = []
        for grid in grids:
            _require_short_cells(grid, path)
        first = grids[0]
        frame, merged = _joined(grids)
    except MemoryError:
        raise out_of_memory(path) from None
    except cells.AmbiguousError as error:
        flag = options.flag("sheet") or "sheet="
        readings = {spelled(flag, name): text for name, text in error.readings.items()}
        raise question(path, error.problem, readings, reader=options.reader) from None
    if row and not any(first.header):
        raise FileError(path, f"has nothing on row {row}. Correct {options.flag('header_row')}.")
    if first.skipped and not lenient:
        line, problem = next(iter(first.skipped.items()))
        raise FileError(
            path,
            f"{problem} If a text contains the column separator, put that text in quotes. "
            "Write a large number without commas.",
            f"line {line}",
        )
    sheets = [grid.sheet for grid in grids if grid.sheet]
    if others:
        notes.append(_sheets_note(sheets, others, options.flag("sheet")))
    if merged:
        notes.append(f"Merged cells under {listed(list(merged))} were used for each of their rows.")
    parts = first.preamble, first.separator, first.skipped, notes, sheets, others, merged
    table = Table(os.fspath(path), frame, *parts, options)
    _say_layout(table, first.header_row, encoding)
    return table


def _header_row(options: Options) -> int | None:
    row = options.get("header_row")
    if row is not None and not (isinstance(row, int) and row >= 0):
        problem = f"is the number of a row, or 0 for no header; not {row!r}."
        raise FaultTreeError(f"{options.flag('header_row')} {problem}")
    return row


def _separator(options: Options) -> str | None:
    given = options.get("separator")
    sign = _SEPARATORS.get(str(given).lower().replace("\\t", "tab"), given)
    if sign is not None and not re.fullmatch(r"[\t -!#-/:-@\[-`{-~]", str(sign)):
        problem = f"is one sign, or one of {', '.join(_SEPARATORS)}; not {given!r}."
        raise FaultTreeError(f"{options.flag('separator')} {problem}")
    return sign


def _say_layout(table: Table, header_row: int, encoding: str | None) -> None:
    if table.sheets:
        several = len(table.sheets) > 1
        sheets = table.sheets if several else table.sheets[0]
        table.assume(
            "sheet", sheets, f"sheet{'s' * several} {first_few([*map(repr, table.sheets)], 4)}"
        )
    else:
        names = {sign: f"{name}s" for name, sign in _SEPARATORS.items()}
        sign = str(table.separator)
        table.assume(
            "separator", sign.replace("\t", "tab"), names.get(sign, f"separated by {sign}")
        )
        table.assume("encoding", encoding, str(encoding).replace("utf", "UTF"))
    where = f"header on {'row' if table.sheets else 'line'} {header_row}"
    table.assume("header_row", header_row, where if header_row else "no header")


def _require_short_cells(grid: cells.Grid, path: FilePath) -> None:
    for position, (header, column) in enumerate(zip(grid.header, grid.columns, strict=True), 1):
        if len(header) > _LONGEST_HEADER:
            problem = f"has over {_LONGEST_HEADER:,} characters. Shorten it."
            raise FileError(path, problem, f"the header of column {position}")
        # A text file's lines have been measured already.
        if grid.sheet and max(map(len, column), default=0) > cells.LONGEST:
            row = next(n for n, c in zip(grid.lines, column, strict=True) if len(c) > cells.LONGEST)
            problem = f"has over {cells.LONGEST:,} characters, which is the limit. Shorten it."
            raise FileError(path, problem, f"row {row}, column {header or position}")


def _sheets_note(read: list[str], others: list[str], flag: str | None) -> str:
    note = f"The sheet {read[0]!r} was read."
    if len(read) > 1:
        note = f"The sheets {listed(read)} have the same headers, and were read as one table."
    note += f" Left out: {listed(others)}."
    return f"{note} Choose a sheet with {flag}." if flag else note


def _joined(grids: list[cells.Grid]) -> tuple[pd.DataFrame, dict[str, list[int]]]:
    """The rows of all sheets, under the first one's headers; and where merged cells repeat."""
    spelling = {fold(name): name for name in grids[0].header if name}
    frames = []
    merged: dict[str, list[int]] = {}
    for number, grid in enumerate(grids):
        if number:
            grid.header = [spelling.get(fold(name), name) for name in grid.header]
            grid.lines = grid.lines + number * SHEET_STEP
        for at, lines in grid.merged.items():
            if lines:
                name = grid.header[at] or f"column {at + 1}"
                merged.setdefault(name, []).extend(line + number * SHEET_STEP for line in lines)
        frames.append(_frame(grid))
    return pd.concat(frames).fillna("") if len(frames) > 1 else frames[0], merged


def _frame(grid: cells.Grid) -> pd.DataFrame:
    columns: dict[str, np.ndarray] = {}
    filled = np.zeros(len(grid.lines), dtype=bool)
    repeats_header = ~filled
    for position, (header, column) in enumerate(zip(grid.header, grid.columns, strict=True), 1):
        if header or any(column):
            name = header or f"column {position}"
            columns[f"{name} ({position})" if name in columns else name] = column
            filled[~filled] = column[~filled] != "" if filled.any() else column.astype(bool)
            repeats_header[repeats_header] = column[repeats_header] == header
    keep = filled & ~repeats_header
    frame = pd.DataFrame(columns, pd.Index(grid.lines, name="line"), dtype=object, copy=False)
    return frame if keep.all() else frame[keep]
