"""Writing a table for a spreadsheet, in which text stays text."""

import io
import math
import re
from collections.abc import Sequence
from pathlib import Path

from ftlib.atomic import write_whole
from ftlib.errors import FileError, FilePath
from ftlib.saved import say_saved

Rows = Sequence[Sequence[str | float]]

FORMULA = r"^(?=\s*[=+\-@]|[\t\r])"
_MONTH = "(jan|feb|mar|mrt|apr|may|mei|jun|jul|aug|sep|oct|okt|nov|dec)"
_NUMBER_OR_DATE = rf"\d[\d.,:/ %-]*(e[+-]?\d+)?|{_MONTH}[ -]?\d+|\d+[ -]?{_MONTH}"
# A spreadsheet would change names such as 1.10, 007, 3-1, 2E5 and SEP1. But 12 stays 12.
_CONVERTED = re.compile(rf"{FORMULA}|(?![1-9]\d{{0,10}}$)({_NUMBER_OR_DATE})$", re.IGNORECASE)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def save_rows(path: FilePath, rows: Rows) -> None:
    """Write a .csv or an .xlsx file, and say in a notebook where it is."""
    ending = Path(path).suffix.lower()
    if ending not in (".csv", ".xlsx"):
        raise FileError(path, "does not have the ending of a table. Use .csv or .xlsx.")
    write_whole(path, _csv(rows) if ending == ".csv" else _workbook(rows))
    say_saved(path)


def _csv(rows: Rows) -> str:
    import csv

    file = io.StringIO()
    # With quotes, a program that splits at semicolons does not start a cell inside a label.
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows([_guarded(_cell(value)) for value in row] for row in rows)
    return "\ufeff" + file.getvalue()  # without that mark, Excel misreads accents


def _guarded(value: str | float) -> str | float:
    return f"'{value}" if isinstance(value, str) and _CONVERTED.match(value) else value


def _workbook(rows: Rows) -> bytes:
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for row in rows:
        sheet.append([_cell(value) for value in row])
    for column in sheet.columns:
        for cell in column:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # openpyxl takes text that starts with = for a formula
        longest = max(len(cell.value) for cell in column if isinstance(cell.value, str))
        sheet.column_dimensions[column[0].column_letter].width = min(max(longest + 2, 13), 70)
    book.save(file)
    return file.getvalue()


def _cell(value: str | float) -> str | float:
    if isinstance(value, str):
        return _NOT_IN_XML.sub(" ", value)
    return value if math.isfinite(value) else "" if math.isnan(value) else "inf"
