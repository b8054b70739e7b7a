"""The cells of an xlsx workbook, as the text that a person sees in them."""

import datetime
import io
import itertools
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import openpyxl
from openpyxl.utils import range_boundaries

from ftlib.errors import FileError, FilePath
from ftlib.files.cells import AmbiguousError, Grid, tidy, to_columns
from ftlib.files.formats import named_by_ending
from ftlib.files.header import SEARCHED_ROWS, find_header, fold
from ftlib.files.memory import require_memory
from ftlib.files.text import MAX_BYTES
from ftlib.values import first_few

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_MEMORY_PER_BYTE = 4  # of the unpacked XML
_DATE = re.compile(r"(19|20)\d\d|\d[-/.]\w+[-/.]\d|^[2-5]\d{4}\b")


class _Outline(NamedTuple):
    """What the first rows of a sheet show. The sheet with the highest `rank` is read."""

    rank: tuple[float, ...]
    header: list[str]
    rows: int


def read_sheets(
    content: bytes,
    path: FilePath,
    expected: set[str],
    sheet: str | list[str] | None,
    join: bool,
    header_row: int | None = None,
) -> tuple[list[Grid], list[str]]:
    """Read the named sheets, or else the first table of those that have most `expected` headers.

    `join` is for a record in time, which may go on over several sheets: all that have its headers
    are read. Gives the names of those left out too.
    """
    names = [sheet] if isinstance(sheet, str) else sheet or []
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
            if unpacked > MAX_BYTES:
                raise FileError(
                    path, "is a workbook that is too large to read. Save the sheet as CSV."
                )
            require_memory(path, _MEMORY_PER_BYTE * unpacked)
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen, others = _choose_sheets(book, path, expected, names, join)
            return [_read_sheet(each, path, expected, header_row) for each in chosen], others
    except (FileError, AmbiguousError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in the zip, XML or workbook layer
        other = named_by_ending(os.fspath(path))
        problem = f"is {other}" if other else "is not an xlsx workbook, or is damaged or locked"
        raise FileError(path, f"{problem}. Save it as xlsx or CSV.") from error


def _choose_sheets(
    book: Any, path: FilePath, expected: set[str], names: list[str], join: bool
) -> tuple[list[Any], list[str]]:
    sheets = {sheet.title.casefold(): sheet for sheet in book.worksheets}
    for name in names:
        if name.casefold() not in sheets:
            raise FileError(path, f"has no sheet {name!r}. Choose from: {book.sheetnames}.")
    if names:
        return [sheets[name] for name in dict.fromkeys(map(str.casefold, names))], []
    found = {sheet: _outline(sheet, expected, join) for sheet in book.worksheets}
    found = {sheet: outline for sheet, outline in found.items() if outline.header}
    if not found:
        return book.worksheets[:1], []
    first = max(found, key=lambda sheet: found[sheet].rank)
    best, chosen = found[first], [first]
    if join:
        peers = {sheet: o for sheet, o in found.items() if o.rank[0] == best.rank[0]}
        same = sorted(map(fold, best.header))
        chosen = [sheet for sheet, o in peers.items() if sorted(map(fold, o.header)) == same]
        # A filled-in form or a short summary may have better headers than the record has.
        rows = sum(found[sheet].rows for sheet in chosen)
        rivals = {
            sheet.title: f"has the columns {first_few(o.header, 6)}"
            for sheet, o in peers.items()
            if sheet is first or (sheet not in chosen and all(o.rank[:4]))
            if o.rank == best.rank or rows <= 2 < o.rows or 10 * rows < o.rows
        }
        if len(rivals) > 1:
            problem = "has several sheets that can be the record. To join sheets, name each one."
            raise AmbiguousError(0, problem, rivals)
    return chosen, [sheet.title for sheet in found if sheet not in chosen]


def _outline(sheet: Any, expected: set[str], needs_dates: bool) -> _Outline:
    head = list(itertools.islice(_rows(sheet), SEARCHED_ROWS))
    at, score = find_header(head, expected)
    if not score:
        return _Outline((), [], 0)
    header, *body = ([cell for cell in row if cell] for row in head[at:] if any(row))
    # A form, a cover or a list of the columns has its labels below each other.
    labels = sum(row[0].endswith(":") or fold(row[0]) in expected for row in body)
    rows = [row for row in body if 2 * len(row) >= len(header)]
    dated = sum(any(map(_DATE.search, row)) for row in rows) > len(rows) / 2
    is_table = bool(rows) and labels < max(1, len(body) / 3) and bool(score[0] or dated)
    rank = sheet.sheet_state == "visible", is_table, is_table and dated and needs_dates, *score[:2]
    return _Outline(rank, header, len(rows))


def _read_sheet(sheet: Any, path: FilePath, expected: set[str], header_row: int | None) -> Grid:
    rows = list(_rows(sheet))
    first = next((at for at, row in enumerate(rows) if any(row)), None)
    if first is None:
        raise FileError(
            path,
            "is empty. It needs a row of headers, with the data below it.",
            f"sheet {sheet.title!r}",
        )
    if header_row is None:
        header_row = first + find_header(rows[first : first + SEARCHED_ROWS], expected)[0] + 1
    at, width = header_row - 1, max(map(len, rows[max(header_row - 1, 0) :]), default=0)
    names = rows[at] if 0 <= at < len(rows) else []
    header = [" ".join(name.split()) for name in names] + [""] * (width - len(names))
    preamble = "\n".join(" ".join(row) for row in rows[: max(at, 0)])
    lines = np.arange(at + 2, len(rows) + 1)
    grid = Grid(header, to_columns(rows[at + 1 :], width), lines, preamble, sheet=sheet.title)
    grid.header_row = header_row
    with sheet._get_source() as xml:  # openpyxl lists no merged cells when it only reads
        blocks = [range_boundaries(found.decode()) for found in _MERGED.findall(xml.read())]
    # A merged cell holds for each of its rows. A row with nothing else is only there for looks.
    for left, top, _, bottom in blocks:
        if at + 1 < top <= len(rows) and left <= width:
            below = [n for n in range(top + 1, min(bottom, len(rows)) + 1) if any(rows[n - 1])]
            column = grid.columns[left - 1]
            column[[n - at - 2 for n in below]] = column[top - at - 2]
            grid.merged.setdefault(left - 1, []).extend(below)
    return grid


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some exporters state a wrong size
    for row in sheet.iter_rows():
        yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        value += datetime.timedelta(seconds=0.5)  # times are stored as rounded fractions of a day
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if type(value) in (int, float):
        # Excel multiplies by 100 for a % in the format, unless that is in quotes or escaped.
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
            return f"{100 * value:.15g}%"
        if value == int(value) and abs(value) < 1e16:
            # The format 0000000 is how a sheet shows a student number with its leading zeros.
            padded = re.fullmatch("0+", cell.number_format or "")
            return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return tidy(str(value)).strip()
