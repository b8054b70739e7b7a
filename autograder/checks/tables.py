"""The course's data tables, as a lesson sees them.

A master reads the files in data/. Each value that it asks for is noted, and travels in the lesson
file, so a student's copy needs neither those files nor pandas.
"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ftlib.errors import FaultTreeError, FileError

# As in a norm of 1.250 or 10.000 years. Nobody ends three decimals in a zero without a reason.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d\d0")


class Rows:
    """A table whose rows are named by one of its columns. Iterating gives those names."""

    def __init__(self, noted: dict[str, Any], table: Any = None) -> None:
        self._noted, self._table = noted, table

    def __iter__(self) -> Iterator[str]:
        return iter(self._noted["rows"])

    def text(self, row: str, column: str) -> str:
        return str(self._cell(row, column, "text"))

    def number(
        self, row: str, column: str, lowest: float = -float("inf"), highest: float = float("inf")
    ) -> float:
        """The number in a cell; a whole number comes back as an int."""
        value = self._cell(row, column, "number")
        problem = ""
        if value is None or not lowest <= value <= highest:
            limits = [f"from {lowest:g}"] if lowest > -float("inf") else []
            limits += [f"up to {highest:g}"] if highest < float("inf") else []
            problem = f"{self.text(row, column)!r}. Write {' '.join(['a number', *limits])}."
        elif self._table is not None and value < 1000 <= 1000 * value <= highest:
            text = self._written(row, column)
            if _THOUSANDS.fullmatch(text):
                problem = f"{text}. Write {1000 * value:g} or {value:g}, whichever you mean."
        if problem:
            place = f"line {self._noted['rows'][row]}, column {column}"
            raise FileError(self._table.path, f"{row} has {problem}", place)
        return int(value) if value == int(value) else value

    def probability(self, row: str, column: str) -> float:
        return float(self.number(row, column, 0, 1))

    def _written(self, row: str, column: str) -> str:
        return str(self._table.frame[self._table.find([column])][self._noted["rows"][row]]).strip()

    def _cell(self, row: str, column: str, form: str) -> Any:
        label = f"{form} {column}"
        if label not in self._noted:
            if self._table is None:
                raise FaultTreeError(f"This lesson does not come with the column {column!r}.")
            header = self._table.find([column])
            cells = self._table.numbers(header) if form == "number" else self._table.frame[header]
            self._noted[label] = {
                name: _plain(cells[line], form) for name, line in self._noted["rows"].items()
            }
        return self._noted[label][row]


class Tables:
    def __init__(self, folder: Path | None = None, noted: dict[str, Any] | None = None) -> None:
        self._folder = folder
        self.noted: dict[str, Any] = noted or {}

    def read(self, name: str, by: str, require: Iterable[str] = ()) -> Rows:
        """data/NAME.csv (or .xlsx), with its rows named by the column `by`."""
        if self._folder is None:
            if name not in self.noted:
                raise FaultTreeError(f"This lesson does not come with the table {name!r}.")
            return Rows(self.noted[name])

        from ftlib.files.tables import read_table

        table = read_table(self._file(self._folder, name), expect=[by])
        lines: dict[str, int] = {}
        for line, cell in table.frame[table.find([by])].items():
            row = cell.strip()
            if row in lines:
                problem = f"{row!r} also stands on line {lines[row]}. Keep one of the two."
                raise FileError(table.path, problem, f"line {line}")
            lines[row] = int(str(line))
        if missing := [row for row in require if row not in lines]:
            raise FileError(
                table.path,
                f"the lessons need a row for {', '.join(missing)}. Add it, with exactly those "
                "capitals.",
                f"column {by}",
            )
        return Rows(self.noted.setdefault(name, {"rows": lines}), table)

    @staticmethod
    def _file(folder: Path, name: str) -> Path:
        text, workbook = folder / f"{name}.csv", folder / f"{name}.xlsx"
        if text.exists() and workbook.exists():
            raise FileError(text, f"{workbook.name} lies beside it. Remove the one you do not use.")
        return workbook if workbook.exists() else text


def _plain(cell: Any, form: str) -> str | float | None:
    if form == "text":
        return str(cell).strip()
    return float(cell) if abs(cell) < float("inf") else None
