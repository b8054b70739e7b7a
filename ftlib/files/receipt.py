"""The receipt of a reading: what was assumed about a file, and what was left out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ftlib.errors import FileError, FilePath
from ftlib.files.options import as_flags

LEGEND = "To change a choice, give the option in [brackets]."
# The line on which each assumption is shown. An assumption has the name of its argument.
_LINES = {
    "File": ("sheet", "header_row", "separator", "encoding"),
    "Dates": ("date_order", "first_year", "time_as", "zone", "stamp", "shift_hours"),
    "Values": ("station", "unit", "rates", "mission_time", "decimal", "overlap", "reset"),
}
_SHOWN = 6


class Assumption(NamedTuple):
    """`value` is what the option `flag` would need to be, and `text` says it in words."""

    value: Any
    text: str
    flag: str = ""


class Tally(NamedTuple):
    """`rows` that are alike in `what`, with the first few as `examples`."""

    rows: int
    what: str
    examples: Sequence[str] = ()
    flag: str = ""


@dataclass(repr=False)
class Receipt:
    r"""How a table was read. Print it for a few lines, or take all of it with `as_dict`.

    Attributes:
        path: The file.
        rows: The number of rows below the header.
        columns: For each role, such as "date", the header of its column.
        assumed: By the name of the argument that overrules it: each choice, with its `value`.
        missing: The cells that count as a missing value.
        dropped: The rows that were left out, and why.
        unused: By header: why a column that was not used might change the result.
        notes: Other remarks.
        warnings: What is unlikely in the result.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-rain.csv").write_text("date,rain (cm)\n2024-01-13,1.2\n")
    >>> flooding.read_rain("example-rain.csv").receipt.assumed["unit"].value
    'cm'
    """

    path: str
    rows: int = 0
    notes: list[str] = field(default_factory=list)
    columns: dict[str, Assumption] = field(default_factory=dict, init=False)
    assumed: dict[str, Assumption] = field(default_factory=dict, init=False)
    missing: list[Tally] = field(default_factory=list, init=False)
    dropped: list[Tally] = field(default_factory=list, init=False)
    unused: dict[str, str] = field(default_factory=dict, init=False)
    warnings: list[str] = field(default_factory=list, init=False)

    def lines(self) -> list[str]:
        """The receipt in words. The option that changes a choice follows it in [brackets].

        >>> import ftlib as ft
        >>> ft.flooding.example().rain.receipt.lines()[0]
        'Columns: date = date; amount = mm [columns=].'
        """
        return choices(self) + remarks(self)

    def as_dict(self, prefix: str = "") -> dict[str, Any]:
        """The whole receipt as plain data, as `--json` gives it.

        Args:
            prefix: What the flags of this file start with, such as "rain-".

        >>> import ftlib as ft
        >>> ft.flooding.example().rain.receipt.as_dict()["assumed"]["unit"]["flag"]
        '--unit'
        """

        def plain(each: Assumption | Tally) -> dict[str, Any]:
            return each._asdict() | {"flag": as_flags(each.flag, prefix)}

        return {
            "file": self.path,
            "columns": {
                role: {"header": column.value, "flag": as_flags(column.flag, prefix)}
                for role, column in self.columns.items()
            },
            "assumed": {k: plain(each) for k, each in self.assumed.items() if k != "columns"},
            "rows": self.rows,
            "dropped": [plain(each) for each in self.dropped],
            "missing": [plain(each) for each in self.missing],
            "unused": {name: as_flags(why, prefix) for name, why in self.unused.items()},
            "notes": [as_flags(note, prefix) for note in self.notes],
            "warnings": [as_flags(text, prefix) for text in self.warnings],
        }

    def __repr__(self) -> str:
        return "\n".join([f"How {self.path} was read. {LEGEND}", *self.lines()])


def choices(receipt: Receipt) -> list[str]:
    """The lines that say how the file was read."""
    flag = receipt.assumed.get("columns", Assumption(None, "")).flag
    roles = "; ".join(f"{role} = {column.text}" for role, column in receipt.columns.items())
    parts = {"Columns": [_flagged(roles, flag)] if roles else []}
    for line, names in _LINES.items():
        found = [receipt.assumed[name] for name in names if name in receipt.assumed]
        parts[line] = [_flagged(each.text, each.flag) for each in found if each.text]
    used = receipt.rows - sum(each.rows for each in receipt.dropped)
    parts["Rows"] = [f"{used:,} of {receipt.rows:,} used", *map(_told, receipt.dropped)]
    if rule := receipt.assumed.get("missing"):
        rest = _flagged("no others" if receipt.missing else "none", rule.flag)
        parts["Missing values"] = [*map(_told, receipt.missing), rest]
    return [f"{line}: {'; '.join(texts)}." for line, texts in parts.items() if texts]


def remarks(receipt: Receipt) -> list[str]:
    """The lines that need a look."""
    unused = _first([f"{name!r}, {why}" for name, why in receipt.unused.items()])
    named = [f"Not used: {'; '.join(unused)}."] if unused else []
    return [*named, *receipt.notes, *(f"Warning: {text}" for text in receipt.warnings)]


def question(
    path: FilePath,
    problem: str,
    readings: Mapping[str, str],
    place: str = "",
    sample: Sequence[Sequence[str]] = (),
) -> FileError:
    """The error for a file that can be read in several ways, with what each option gives."""
    options = [f"\n  {option}  {_printable(text, 200)}" for option, text in readings.items()]
    cells = [[_printable(cell, 30) for cell in row] for row in sample]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    rest = [f"\n  and {len(options) - 12:,} more"] * (len(options) > 12)
    text = "".join([f"{problem} Give one of:", *options[:12], *rest])
    return FileError(path, text, place or None, "\n".join(rows))


def _printable(text: str, longest: int) -> str:
    text = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _flagged(text: str, flag: str) -> str:
    return f"{text} [{flag}]" if flag else text


def _told(tally: Tally) -> str:
    more = ["…"] * (tally.rows > len(tally.examples))
    examples = f" ({', '.join([*tally.examples, *more])})" if tally.examples else ""
    return _flagged(f"{tally.rows:,} {tally.what}{examples}", tally.flag)


def _first(texts: list[str]) -> list[str]:
    rest = len(texts) - _SHOWN
    return [*texts[:_SHOWN], f"{rest:,} more"] if rest > 0 else texts
