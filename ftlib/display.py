"""Results as tables, in a notebook and in a terminal."""

import math
from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from ftlib.notation import scientific

SHOWN_ROWS = 20


class Listing(NamedTuple):
    """A titled table, as plain text or HTML. `total` counts the rows, also those left out."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    total: int = 0

    def text(self) -> str:
        cells = self._cells()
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

    def _cells(self) -> list[list[str]]:
        return [list(self.header), *([_cell(value) for value in row] for row in self.rows)]

    def _sides(self) -> list[str]:
        first = self.rows[0] if self.rows else self.header
        return ["left" if isinstance(value, str) else "right" for value in first]

    def _rest(self) -> str:
        return f"… and {self.total - len(self.rows):,} more" if self.total > len(self.rows) else ""


class Percent(float):
    """A fraction that a table shows as a percentage."""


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


def full_text(result: Displayed) -> str:
    """Write a result as a table with all its rows."""
    return result._listing(None).text()


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "infinite"
    return f"{100 * value:+z,.2f} %" if isinstance(value, Percent) else scientific(value)
