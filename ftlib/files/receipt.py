"""The receipt of a reading: what was assumed about a file, and what was left out of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from ftlib.errors import FileError, FilePath
from ftlib.files.options import as_flags, spelled
from ftlib.values import printable

# The line on which each assumption is shown. An assumption has the name of its argument.
_LINES = {
    "File": ("sheet", "header_row", "separator", "encoding"),
    "Dates": ("date_order", "first_year", "time_as", "zone", "stamp", "shift_hours"),
    "Values": ("station", "unit", "rates", "mission_time", "decimal", "overlap", "reset"),
}
_SHOWN = 6
_LINE_STYLE = "padding-left:3em;text-indent:-2em;line-height:1.5"
_OPTION_STYLE = "font-size:85%;white-space:nowrap;opacity:.8"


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
        columns_flag: The option that chooses another column for any role.
        assumed: By the name of the argument that overrules it: each choice, with its `value`.
        missing: The cells that count as a missing value.
        dropped: The rows that were left out, and why.
        unused: By header: why a column that was not used might change the result.
        others: The headers of the other columns that were not used, and are not empty.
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
    columns_flag: str = ""
    columns: dict[str, Assumption] = field(default_factory=dict, init=False)
    assumed: dict[str, Assumption] = field(default_factory=dict, init=False)
    missing: list[Tally] = field(default_factory=list, init=False)
    dropped: list[Tally] = field(default_factory=list, init=False)
    unused: dict[str, str] = field(default_factory=dict, init=False)
    others: list[str] = field(default_factory=list, init=False)
    warnings: list[str] = field(default_factory=list, init=False)

    @property
    def name(self) -> str:
        """The file's name, without its folder."""
        return Path(self.path).name

    def lines(self) -> list[str]:
        """The receipt in words. Warnings come first, and each choice has its option in brackets.

        >>> import ftlib as ft
        >>> ft.flooding.example().rain.receipt.lines()[0]
        'Columns: date = date; amount = mm [columns=].'
        """
        return [*(f"Warning: {text}" for text in self.warnings), *choices(self), *remarks(self)]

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
            "assumed": {k: plain(each) for k, each in self.assumed.items()},
            "rows": self.rows,
            "dropped": [plain(each) for each in self.dropped],
            "missing": [plain(each) for each in self.missing],
            "unused": {name: as_flags(why, prefix) for name, why in self.unused.items()},
            "others": self.others,
            "notes": [as_flags(note, prefix) for note in self.notes],
            "warnings": [as_flags(text, prefix) for text in self.warnings],
        }

    def __repr__(self) -> str:
        return "\n".join([title(self.path), *self.lines()])

    def _repr_html_(self) -> str:
        return as_html("", self, self.lines())


def title(path: str) -> str:
    return f"How {path} was read. To change a choice, give its option another value."


def as_html(headline: str, receipt: Receipt | None, lines: Sequence[str]) -> str:
    """For a notebook: warnings stand out, and options stand back."""
    shown = [f'<p style="margin:0 0 .3em"><b>{escape(headline)}</b></p>'] * bool(headline)
    if receipt:
        shown.append(f'<p style="margin:0">{escape(title(receipt.name))}</p>')
    for line in lines:
        text = re.sub(
            r"^(Columns|File|Dates|Values|Rows|Missing values|Not used|Other columns|Warning):",
            r"<b>\g<0></b>",
            escape(line, quote=False),
        )
        text = re.sub(r" \[(\w+=[^]]*)\]", rf' <code style="{_OPTION_STYLE}">\1</code>', text)
        style = _LINE_STYLE + ";background:rgba(230,150,0,.2)" * line.startswith("Warning:")
        shown.append(f'<div style="{style}">{text}</div>')
    # The classes keep MathJax from reading a user's dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(shown)}</div>'


def choices(receipt: Receipt) -> list[str]:
    """The lines that say how the file was read."""
    roles = "; ".join(f"{role} = {column.text}" for role, column in receipt.columns.items())
    parts = {"Columns": [_flagged(roles, receipt.columns_flag)] if roles else []}
    for line, names in _LINES.items():
        found = [receipt.assumed[name] for name in names if name in receipt.assumed]
        parts[line] = [_flagged(each.text, _as_typed(each)) for each in found if each.text]
    used = receipt.rows - sum(each.rows for each in receipt.dropped)
    parts["Rows"] = [f"{used:,} of {receipt.rows:,} used", *map(_told, receipt.dropped)]
    if rule := receipt.assumed.get("missing"):
        rest = _flagged("no others" if receipt.missing else "none", rule.flag)
        parts["Missing values"] = [*map(_told, receipt.missing), rest]
    parts["Other columns"] = [", ".join(_first([h[:40] for h in receipt.others], 10))] * bool(
        receipt.others
    )
    return [f"{line}: {'; '.join(texts)}." for line, texts in parts.items() if texts]


def remarks(receipt: Receipt) -> list[str]:
    """The lines that need a look, apart from the warnings."""
    unused = _first([f"{name!r}, {why}" for name, why in receipt.unused.items()])
    named = [f"Not used: {'; '.join(unused)}."] if unused else []
    return named + receipt.notes


def question(
    path: FilePath,
    problem: str,
    readings: Mapping[str, str],
    place: str = "",
    sample: Sequence[Sequence[str]] = (),
    reader: str = "",
) -> FileError:
    """The error for a file that can be read in several ways, with what each option gives."""
    options = [f"\n  {option}  {_printable(text, 200)}" for option, text in readings.items()]
    cells = [[_printable(cell, 30) for cell in row] for row in sample]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    rest = [f"\n  and {len(options) - 12:,} more"] * (len(options) > 12)
    text = "".join(
        [
            f"{problem}\nAdd one of these to {f'{reader}(...)' if reader else 'the command'}:",
            *options[:12],
            *rest,
        ]
    )
    return FileError(path, text, place or None, "\n".join(rows))


def _printable(text: str, longest: int) -> str:
    return printable(text if len(text) <= longest else f"{text[: longest - 1]}…")


def _flagged(text: str, flag: str) -> str:
    return f"{text} [{flag}]" if flag else text


def _told(tally: Tally) -> str:
    more = ["…"] * (tally.rows > len(tally.examples))
    examples = f" ({', '.join([*tally.examples, *more])})" if tally.examples else ""
    return _flagged(f"{tally.rows:,} {tally.what}{examples}", tally.flag)


def _as_typed(choice: Assumption) -> str:
    """The option with its present value, which shows how to give another."""
    is_plain = isinstance(choice.value, str | int | float) and choice.value is not False
    return spelled(choice.flag, choice.value) if choice.flag and is_plain else choice.flag


def _first(texts: list[str], most: int = _SHOWN) -> list[str]:
    rest = len(texts) - most
    return [*texts[:most], f"{rest:,} more"] if rest > 0 else texts
