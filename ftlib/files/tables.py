"""The one table reader: CSV, TSV and xlsx, as people and their programs save them.

A reader states each guess through its `Table`, which keeps the receipt and asks what is open:

table = read_table("class.csv", expect=["id", "student number", "name"], options=options)
ids = table.frame[table.role("id", ["id", "student number"], required=True)]
"""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError, FileError, FilePath
from ftlib.files import cells, dates, numbers
from ftlib.files.dates import FIRST_YEAR, Dates
from ftlib.files.formats import named_by_content
from ftlib.files.header import fold, scale_of, without_unit
from ftlib.files.memory import out_of_memory, require_memory
from ftlib.files.options import Options, spelled
from ftlib.files.receipt import Assumption, Receipt, Tally, question
from ftlib.files.text import decoded, read_bytes
from ftlib.files.units import period_in
from ftlib.values import first_few

SHEET_STEP = 10_000_000  # added to the row numbers for each further sheet; a sheet has fewer rows
_PROBABILITY = re.compile(r"(failure)?prob(ability)?|p|(faal)?kans")
_UNCLEAR_SCALE = re.compile(r"[x×*] ?1\W?[0e]|\b1 ?(in|op|:|/) ?[nx.…]+(\W|$)|\blog|\bper 10", re.I)
_LONGEST_HEADER = 10_000
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
_SAMPLE_COLUMNS = 5


@dataclass
class Table:
    """A table with every cell as trimmed text, in its own letter case; "" is an empty cell.

    `frame` has the file's headers as columns, and as index each row's line number in the file.
    `preamble` is the text above the header. `skipped` tells, by line number, why a row was left
    out; it is empty unless the table was read with `lenient=True`. `sheets` were read and
    `other_sheets` were not. `merged` lists, by column, the lines that repeat a merged cell above
    them. Show the user the `receipt`, or at least its `notes`.
    """

    path: str
    frame: pd.DataFrame
    preamble: str = ""
    separator: str | None = None
    skipped: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    other_sheets: list[str] = field(default_factory=list)
    merged: dict[str, list[int]] = field(default_factory=dict)
    options: Options = field(default_factory=Options)

    def __post_init__(self) -> None:
        self.receipt = Receipt(self.path, len(self.frame) + len(self.skipped), self.notes)
        self.assume("columns", None, "")
        too_wide = pd.Series(True, pd.Index(list(self.skipped)), bool)
        self.receipt.dropped += self.tally(too_wide, "left out with too many cells")

    def assume(self, name: str, value: Any, text: str) -> None:
        """Put a choice on the receipt, under the name of the option that overrules it."""
        self.receipt.assumed[name] = Assumption(value, text, self.options.flag(name))

    def choose(
        self, name: str, readings: Mapping[str, str], problem: str, line: int = 0, column: str = ""
    ) -> str:
        """The option `name`: as given, or else the only plausible value. If it is open, ask.

        `readings` tells what each plausible value gives.
        """
        if self.options.get(name) is not None:
            return self.options.get(name)
        if len(readings) == 1:
            return next(iter(readings))
        flag = self.options.flag(name)
        raise self.ask(problem, {spelled(flag, v): r for v, r in readings.items()}, line, column)

    def ask(
        self, problem: str, readings: Mapping[str, str], line: int = 0, *columns: str
    ) -> FileError:
        """A question to raise. `readings` tells what each answer gives, by what to type for it."""
        place = [self.place(line)] * bool(line) + [f"column {c}" for c in columns[:1] if c]
        place = place if len(columns) < 2 else ["header"]
        return question(self.path, problem, readings, ", ".join(place), self._sample(line, columns))

    def role(self, role: str, aliases: Iterable[str], *, required: bool = False) -> str:
        """The header of the column for `role`, as the user chose it or by `aliases`; or ""."""
        if (given := self.options.column(role)) == "" and not required:
            return ""
        return self.use(
            role, self.find(aliases, given, required, flag=self.options.column_flag(role))
        )

    def use(self, role: str, column: str) -> str:
        """Put on the receipt that `column` has this role, or with "" that no column has."""
        roles = self.receipt.columns | {
            role: Assumption(column, column, self.options.column_flag(role))
        }
        at = {header: position for position, header in enumerate(self.frame)}
        in_order = sorted(
            roles, key=lambda role: at.get(roles[role].value.split(" + ")[0], len(at))
        )
        self.receipt.columns = {role: roles[role] for role in in_order if roles[role].value}
        return column

    def one_of(self, role: str, columns: Sequence[str]) -> str:
        """The column for `role`, of several that are plausible; "" if there are none."""
        flag = self.options.column_flag(role)
        return self.use(role, self._only(columns, f"that can be the {role}", flag))

    def spare(self) -> list[str]:
        """The columns that have no role, and are not empty."""
        roles = [column.value for column in self.receipt.columns.values()]
        used = {*roles, *(part for role in roles for part in role.split(" + "))}
        return [str(c) for c in self.frame if c not in used and any(self.frame[c].to_numpy())]

    def tally(self, rows: pd.Series, what: str, column: str = "", flag: str = "") -> list[Tally]:
        """These rows for the receipt, if there are any. It shows their first cells in `column`."""
        lines = rows.index[rows]
        cells = {n: str(self.frame.at[n, column])[:40] if column else "" for n in lines[:3]}
        examples = [self.place(line) + f": {cell!r}" * bool(cell) for line, cell in cells.items()]
        return [Tally(len(lines), what, examples, flag)] if len(lines) else []

    def drop(self, rows: pd.Series, why: str, column: str = "", flag: str = "") -> None:
        """Take these rows out of the table, and `tally` them."""
        if rows.any():
            self.receipt.dropped += self.tally(rows, f"left out {why}", column, flag)
            self.frame = self.frame[~self.frame.index.isin(rows.index[rows])]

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
        spellings = [[fold(h) for h in headers], [fold(without_unit(h)) for h in headers]]
        for name in map(fold, names):
            for keys in spellings:
                if found := [h for h, key in zip(headers, keys, strict=True) if key == name]:
                    return self._only(found, "of the same name", flag or "")
        if not required and not override:
            return ""
        advice = f"Name the right one with {flag}." if flag else "Rename the right one."
        if self.other_sheets and (sheet := self.options.flag("sheet")):
            advice += f" The sheet {self.sheets[0]!r} was read; choose another with {sheet}."
        wanted = " or ".join(map(repr, names[:3]))
        problem = f"has no column {wanted}. Its columns are {listed(headers)}. {advice}"
        raise FileError(self.path, problem, "header")

    def numbers(
        self, column: str, decimal: str | None = None, *, lenient: bool = False, flag: str = ""
    ) -> pd.Series:
        """The column as floats, NaN where empty. It reads 0,5 and 1.234,5 and 2.4E-3 and 5%.

        A cell that is no number is an error, or NaN if `lenient`. So is "1,234" an error when
        neither `decimal` ("." or ",") nor the rest of the column shows what the comma means.
        A scale in the header, such as "(%)" or "(× 10⁻³)", is applied and noted.
        """
        require_memory(self.path, 100 * len(self.frame))
        given = decimal or self.options.get("decimal")
        try:
            values, sign = numbers.read(
                self.frame[column], given, self.separator, self._scale(column)
            )
        except cells.AmbiguousError as error:
            flag = flag or self.options.flag("decimal")
            raise self._doubt(
                error, column, flag, "Write it with an exponent, as in 1.234e0."
            ) from None
        if sign and not decimal:
            self.assume("decimal", sign, f"decimal {'point' if sign == '.' else 'comma'}")
        return values if lenient else self._all_read(column, values, "a number, such as 2.4e-3")

    def dates(
        self, column: str, order: str | None = None, *, lenient: bool = False, flag: str = ""
    ) -> pd.Series:
        """The column as dates with their times as written (zones are ignored), NaT where empty.

        `order` is "dmy", "mdy" or "ymd". Without it the whole column decides, and it is an error
        if it cannot. A cell that is no date is an error, or NaT if `lenient`.
        """
        values = self.read_dates(column, order, flag=flag).moments
        return values if lenient else self._all_read(column, values, "a date, such as 2024-01-31")

    def read_dates(
        self, column: str, order: str | None, first_year: int = FIRST_YEAR, flag: str = ""
    ) -> Dates:
        """As `dates`, with their offsets and the order that was found."""
        plain = self.frame[column][:20].str.match(r"\d{4}-\d\d-\d\d([T ][\d:]+Z?)?$").all()
        require_memory(self.path, (100 if plain else 400) * len(self.frame))
        try:
            return dates.read(self.frame[column], order, first_year)
        except cells.AmbiguousError as error:
            flag = flag or self.options.flag("date_order")
            raise self._doubt(error, column, flag, "Write dates as 2024-01-31.") from None

    def count_once(self, column: str) -> None:
        """Leave a merged cell in its first row only, as is right for amounts that get added."""
        if lines := self.merged.pop(column, None):
            cells = self.frame[column].mask(self.frame.index.isin(lines), "")
            self.frame = self.frame.assign(**{column: cells})

    def place(self, line: int) -> str:
        """Where a row of `frame` stands in the file: "line 7", "row 7" or "sheet 'Feb', row 7"."""
        if len(self.sheets) > 1:
            return f"sheet {self.sheets[line // SHEET_STEP]!r}, row {line % SHEET_STEP}"
        return f"line {line}" if self.separator else f"row {line}"

    def error(self, line: int, column: str, problem: str) -> FileError:
        """An error to raise about one cell."""
        return FileError(self.path, problem, f"{self.place(line)}, column {column}")

    def _scale(self, column: str) -> float:
        scale = scale_of(column)
        note = f"The numbers under {column!r} were multiplied by {scale:g}."
        if scale != 1 and note not in self.notes:
            self.notes.append(note)
        unclear = scale == 1 and _UNCLEAR_SCALE.search(column) and not period_in(column)
        if unclear and _PROBABILITY.fullmatch(fold(without_unit(column))):
            problem = "its scale is not clear. Write plain probabilities, or use (%) or (x 1e-3)."
            raise FileError(self.path, problem, f"column {column}")
        return scale

    def _all_read(self, column: str, values: pd.Series, wanted: str) -> pd.Series:
        text = self.frame[column]
        unread = text[values.isna() & (text != "")]
        if len(unread):
            problem = f"{unread.iloc[0]!r} cannot be read. Write {wanted}."
            raise self.error(unread.index[0], column, problem)
        return values

    def _only(self, headers: Sequence[str], which: str, flag: str) -> str:
        if all(self.frame[header].equals(self.frame[headers[0]]) for header in headers[1:]):
            return headers[0] if headers else ""
        problem = f"has several columns {which}: {listed(list(headers))}."
        if not flag:
            raise FileError(self.path, f"{problem} Rename or remove all but one.")
        starts = [[cell[:25] for cell in self.frame[h].head(200) if cell][:3] for h in headers]
        readings = [f"reads {listed(start)}, …" if start else "is empty" for start in starts]
        options = [spelled(flag, header) for header in headers]
        raise self.ask(problem, dict(zip(options, readings, strict=True)), 0, *headers)

    def _doubt(self, error: cells.AmbiguousError, column: str, flag: str, mend: str) -> FileError:
        if not flag:
            return self.error(error.line, column, f"{error.problem} {mend}")
        readings = {spelled(flag, value): f"gives {text}" for value, text in error.readings.items()}
        return self.ask(error.problem, readings, error.line, column)

    def _sample(self, line: int, columns: Sequence[str]) -> list[list[str]]:
        """The header and a few rows around `line`, of these columns and those with a role."""
        roles = [column.value for column in self.receipt.columns.values()]
        wanted = [c for c in dict.fromkeys([*columns, *roles, *self.frame]) if c in self.frame]
        shown = [str(column) for column in self.frame if column in wanted[:_SAMPLE_COLUMNS]]
        start = max(int(self.frame.index.searchsorted(line)) - 1, 0)
        rows = self.frame[shown].iloc[start : start + 4].itertuples()
        return [["", *shown], *([self.place(row[0]), *row[1:]] for row in rows)]


def listed(headers: list[str]) -> str:
    return first_few([repr(header[:40]) for header in headers], 50)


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
    sheet, encoding = options.get("sheet") or sheet, options.get("encoding") or encoding
    row, separator = _header_row(options), _separator(options)
    content, expected = read_bytes(path), {fold(name) for name in expect}
    if other := named_by_content(content[:1000]):
        raise FileError(path, f"is {other}, not a text file with a table. Save it as xlsx or CSV.")
    notes: list[str] = []
    try:
        if content.startswith(b"PK\x03\x04"):
            from ftlib.files.workbook import read_sheets  # loads openpyxl

            grids, others = read_sheets(content, path, expected, sheet, join_sheets, row)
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
        raise question(path, error.problem, readings) from None
    if row and not any(first.header):
        raise FileError(path, f"has nothing on row {row}. Correct {options.flag('header_row')}.")
    if first.skipped and not lenient:
        line, problem = next(iter(first.skipped.items()))
        raise FileError(
            path,
            f"{problem} If a text contains the column separator, put that text in quotes.",
            f"line {line}",
        )
    sheets = [grid.sheet for grid in grids if grid.sheet]
    if len(sheets) > 1 or others:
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
        table.assume("separator", sign, names.get(sign, f"separated by {sign}"))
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
    if others:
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
