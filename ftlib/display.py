"""Results as tables: in a notebook, in a terminal, in pandas and in a file."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from ftlib.errors import FilePath
from ftlib.notation import scientific

if TYPE_CHECKING:
    import pandas as pd

SHOWN_ROWS = 20
_LONGEST_LABEL = 60  # in a terminal, where a cell cannot wrap


class Listing(NamedTuple):
    """A titled table, as plain text or HTML. `total` counts the rows, also those left out."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    total: int = 0

    def text(self) -> str:
        cells = self._cells(_LONGEST_LABEL)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        pads = [str.ljust if side == "left" else str.rjust for side in self._sides()]
        lines = [
            "  ".join(pad(cell, width) for cell, width, pad in zip(row, widths, pads, strict=True))
            for row in (cells if self.rows else ())
        ]
        return "\n".join(filter(None, [self.title, *map(str.rstrip, lines), self._rest()]))

    def html(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            pairs = zip(cells, self._sides(), strict=True)
            parts = (f'<{tag} style="text-align:{s}">{escape(c)}</{tag}>' for c, s in pairs)
            return f"<tr>{''.join(parts)}</tr>"

        header, *body = self._cells()
        rows = "".join(row("td", cells) for cells in body)
        # The classes keep MathJax from reading a user's dollar signs as a formula.
        page = f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(self.title)}</b></p>'
        if body:
            page += f'<table style="margin-left:0"><thead>{row("th", header)}</thead>'
            page += f"<tbody>{rows}</tbody></table>"
        return f"{page}<p>{self._rest()}</p></div>" if self._rest() else f"{page}</div>"

    def _columns(self) -> list[int]:
        """The columns that hold anything: a tree without labels shows none."""
        return [at for at in range(len(self.header)) if any(row[at] != "" for row in self.rows)]

    def _cells(self, longest_label: float = math.inf) -> list[list[str]]:
        columns, rows = self._columns(), [self.header, *self.rows]
        return [[cell_text(row[at], longest_label) for at in columns] for row in rows]

    def _sides(self) -> list[str]:
        return ["left" if isinstance(self.rows[0][at], str) else "right" for at in self._columns()]

    def _rest(self) -> str:
        return f"… and {self.total - len(self.rows):,} more" if self.total > len(self.rows) else ""


class Percent(float):
    """A relative change, which a table shows as a percentage with its sign."""


class Share(float):
    """A part of a whole, which a table shows as a percentage."""


class Measure(float):
    """A number of which 0.99999998 is 1 to a reader. Only a probability needs all its nines."""


class Label(str):
    """A description, which a terminal may cut short."""

    __slots__ = ()


class Displayed:
    """A result that shows itself as a table."""

    def _listing(self, rows: int | None) -> Listing:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._listing(SHOWN_ROWS).text()

    def _repr_html_(self) -> str:
        return self._listing(SHOWN_ROWS).html()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


class Tabulated(Displayed):
    """A result whose table can leave: for pandas, or in a file."""

    _indexed = True  # whether its first column names the rows

    def to_frame(self) -> pd.DataFrame:
        """The whole table as a pandas `DataFrame`, with numbers that are not rounded.

        >>> import ftlib as ft
        >>> tree = ft.Event("A", 0.1, "Pump stops") | ft.Event("B", 0.2, "Pipe breaks")
        >>> ft.importance(tree).to_frame().loc["A", "label"]
        'Pump stops'
        """
        import pandas as pd

        header, *rows = self._plain_rows()
        frame = pd.DataFrame(rows, columns=header)
        return frame.set_index(header[0]) if self._indexed else frame

    def save(self, path: FilePath) -> None:
        """Write the whole table to a file. In a notebook, it says where the file is.

        Args:
            path: The file, with the ending .csv or .xlsx. In a CSV file, text that a spreadsheet
                would take for a formula, a number or a date gets a ' in front.

        >>> import ftlib as ft
        >>> from tempfile import TemporaryDirectory
        >>> tree = ft.Event("A", 0.1) | ft.Event("B", 0.2)
        >>> with TemporaryDirectory() as folder:
        ...     tree.cut_sets().save(f"{folder}/cut-sets.csv")
        """
        from ftlib.spreadsheet import save_rows  # `ftlib analyse` should start quickly

        save_rows(path, self._plain_rows())

    def _plain_rows(self) -> list[list[Any]]:
        """The header, in words that are easy to type, and every row."""
        listing = self._listing(None)
        header = [re.sub(r"\W+", "_", heading.lower()) for heading in listing.header]
        return [header, *([_plain(value) for value in row] for row in listing.rows)]


def full_text(result: Displayed) -> str:
    """Write a result as a table with all its rows."""
    return result._listing(None).text()


def _plain(value: object) -> object:
    return float(value) if isinstance(value, float) else value if type(value) is int else str(value)


def cell_text(value: str | float, longest_label: float = math.inf) -> str:
    """A value as a table shows it."""
    if isinstance(value, Label):
        text = " ".join(value.split())
        return text if len(text) <= longest_label else f"{text[: int(longest_label) - 1]}…"
    if not isinstance(value, int | float):
        return str(value)
    if isinstance(value, int):
        return f"{value:,}"
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    if isinstance(value, Percent | Share):
        return format(100 * value, "+z,.2f" if isinstance(value, Percent) else ".1f") + " %"
    return scientific(float(f"{value:.6g}") if isinstance(value, Measure) else value)
