"""A table as it was read: its cells, and the choices that a reader makes about them.

A reader states each guess through its `Table`, which keeps the receipt and asks what is open:

table = read_table("class.csv", expect=["id", "student number", "name"], options=options)
ids = table.frame[table.role("id", ["id", "student number"], required=True)]
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ftlib.errors import FileError
from ftlib.files import cells, dates, numbers
from ftlib.files.dates import FIRST_YEAR, Dates
from ftlib.files.header import fold, scale_of, without_unit
from ftlib.files.memory import require_memory
from ftlib.files.options import Options, spelled
from ftlib.files.receipt import Assumption, Receipt, Tally, question
from ftlib.files.units import period_in
from ftlib.values import first_few

SHEET_STEP = 10_000_000  # added to the row numbers for each further sheet; a sheet has fewer rows
_PROBABILITY = re.compile(r"(failure)?prob(ability)?|p|(faal)?kans")
_UNCLEAR_SCALE = re.compile(r"[x×*] ?1\W?[0e]|\b1 ?(in|op|:|/) ?[nx.…]+(\W|$)|\blog|\bper 10", re.I)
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
        rows = len(self.frame) + len(self.skipped)
        self.receipt = Receipt(self.path, rows, self.notes, self.options.flag("columns"))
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
        return question(
            self.path,
            problem,
            readings,
            ", ".join(place),
            self._sample(line, columns),
            self.options.reader,
        )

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

    def name_others(self) -> None:
        """End the receipt with the spare columns that it does not name yet."""
        self.receipt.others = [c for c in self.spare() if c not in self.receipt.unused]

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
        if len(headers) == 1 and " " in headers[0] and (sign := self.options.flag("separator")):
            advice = f"If spaces part its columns, give {spelled(sign, 'space')}."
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
        starts = [[c[:25] for c in self.frame[h].head(5000).unique() if c][:4] for h in headers]
        readings = [f"has {listed(start)}, …" if start else "is empty" for start in starts]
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
