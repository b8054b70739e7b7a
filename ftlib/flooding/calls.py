"""Reading a register of calls: how many each row stands for, and their cause and consequence."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from ftlib.errors import FileError
from ftlib.files.memory import require_memory
from ftlib.files.options import Options
from ftlib.files.receipt import Receipt, as_html, title
from ftlib.files.table import Table
from ftlib.flooding import labels, times
from ftlib.flooding.call_counts import (
    COUNTS,
    is_every_day,
    one_row_each_case,
    other_counts,
    read_counts,
)
from ftlib.flooding.columns import DATES as _ANY_DATES
from ftlib.flooding.columns import as_list, has_times, read_record
from ftlib.flooding.labels import ANY_CAUSE, CAUSES, TEXTS, read_labels
from ftlib.flooding.rules import UNKNOWN, Rules, labels_in
from ftlib.flooding.rules_file import read_rules
from ftlib.notation import counted

_BYTES_PER_ROW = 300
_ROLES = (*times.ROLES, "cause", "text", "consequence", "location", "category", "count", "case")

DATES = (
    *("created date", "call date", "report date", "date reported", "reported", "date received"),
    *("received", "created", "created at", "created on", "opened", "melddatum", "meldingsdatum"),
    *("datum melding", "gemeld op", "aanmaakdatum", "ontvangen", *_ANY_DATES),
)
_CONSEQUENCES = ("consequence", "consequences", "gevolg", "gevolgen")
_LOCATIONS = (
    *("location", "locatie", "address", "adres", "incident address", "street", "street name"),
    *("straat", "straatnaam", "postcode"),
)


@dataclass(repr=False)
class Calls:
    r"""A register of calls, as `read_calls` gives it. Print it to see how the file was read.

    Attributes:
        table: A row per call, indexed by its line in the file: date, count, cause, consequence,
            flooding (whether the call mentions it), and if the file has them location, text and
            utc_offset (in hours).
        unread: For each line that could not be read, the reason.
        notes: The lines of the receipt.
        groups: For a cause, the label of the gate above it in the tree.
        name: The name of the file.
        needs_no_rain: The causes that count in dry weather too.
        other_dates: The dates of the rows that `only` left out. They show the register's period.
        receipt: How the file was read.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-calls.csv").write_text("date,description\n2024-01-13,Wet feet\n")
    >>> flooding.read_calls("example-calls.csv").unknown["text"].tolist()
    ['Wet feet']
    """

    table: pd.DataFrame
    unread: pd.Series
    notes: list[str]
    groups: dict[str, str]
    name: str
    needs_no_rain: frozenset[str] = frozenset()
    other_dates: pd.Series = field(default_factory=lambda: pd.Series(dtype="datetime64[s]"))
    receipt: Receipt | None = None

    @property
    def unknown(self) -> pd.DataFrame:
        """The calls that got no cause: read these to improve the rules.

        >>> import ftlib as ft
        >>> ft.flooding.example().register.unknown["text"].tolist()
        ['Puddle in the garden']
        """
        return self.table[(self.table["cause"] == UNKNOWN) & (self.table["count"] > 0)]

    def __repr__(self) -> str:
        return "\n".join([self._headline(), title(self.name), *self.notes])

    def _repr_html_(self) -> str:
        return as_html(self._headline(), self.receipt, self.notes)

    def _headline(self) -> str:
        dates, calls = self.table["date"], counted(self.table["count"].sum(), "call")
        return f"{calls} from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}."


def read_calls(
    path: str | os.PathLike[str],
    rules: Rules | str | os.PathLike[str] | None = None,
    *,
    date_column: str | None = None,
    cause_column: str | None = None,
    consequence_column: str | None = None,
    text_column: str | Sequence[str] | None = None,
    location_column: str | None = None,
    count_column: str | Sequence[str] | None = None,
    date_order: str | None = None,
    sheet: str | Sequence[str] | None = None,
    encoding: str | None = None,
    only: str | Sequence[str] | None = None,
    category_column: str | None = None,
    needs_no_rain: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    zone: str | None = None,
    first_year: int | None = None,
    time_as: str | None = None,
    header_row: int | None = None,
    separator: str | None = None,
) -> Calls:
    r"""Read a register of calls from a CSV or xlsx file, and give each a cause. Gives `Calls`.

    A row is one call, or has a count of calls. Only a date is required. Columns are found by
    their usual names; name one only to overrule that choice.

    Args:
        path: The file.
        rules: Keyword `Rules`, or a file of them, that find the causes in the text. Without
            them, causes come from a cause column, or else from `starter_rules()`.
        date_column: The header of the dates.
        cause_column: The header of the causes. With `rules` and no `text_column`, the rules
            read this column alone.
        consequence_column: The header of what was flooded.
        text_column: The header of the free text, or a list of several; "" for none.
        location_column: The header of the addresses.
        count_column: The header of the number of calls in a row, or a list of several to add.
        date_order: "dmy", "mdy" or "ymd", for dates such as 1-2-2024.
        sheet: The sheet of a workbook, or a list of them to join.
        encoding: The code page of an old text file, such as "cp1250".
        only: Keep only this category of calls, or a list of them. A * stands for any letters.
        category_column: The header of the categories that `only` chooses from.
        needs_no_rain: The cause, or a list of them, that floods in dry weather too. Without it,
            burst mains, groundwater and discharges are recognised by their names.
        columns: The header for a role, or "" for none, as in {"case": "Ticket"}. The roles are
            date, year, month, day, time, minute, offset, cause, text, consequence, location,
            category, count and case: the number that the rows of one call share.
        zone: The zone in which the times are written: "UTC", "+01:00" or "Europe/Amsterdam".
        first_year: The first of the hundred years that a year of two digits can mean.
        time_as: How a column gives the time of day: as "clock", "hour", "minute", "second", "hhmm"
            or "fraction" of the day.
        header_row: The number of the row with the headers; 0 if there is none.
        separator: The sign between the cells of a text file.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-calls.csv").write_text("date,description\n2024-01-13,Gully blocked\n")
    >>> flooding.read_calls("example-calls.csv").table["cause"].tolist()
    ['Gully pot blocked']
    """
    options = Options(dict(locals()), reader="read_calls")
    options.require_roles(_ROLES)
    text_column = (columns or {}).get("text", text_column)
    count_column = (columns or {}).get("count", count_column)
    table = read_record(
        path, [*DATES, *CAUSES, *_CONSEQUENCES, *_LOCATIONS, *TEXTS, *COUNTS], options
    )
    moments = times.read_times(table, DATES, once=False)
    cause_column, category_column = map(options.column, ("cause", "category"))
    keep, kept = labels.choose_categories(table, as_list(only), category_column, cause_column)
    other_dates = moments["at"][~keep].dropna()
    table.drop(pd.Series(~keep, moments.index), "with another category", "", "only=")
    rules = rules if rules is None or isinstance(rules, Rules) else read_rules(rules)
    rules, cause, texts, whose = labels.choose_sources(table, rules, cause_column, text_column)
    table.use("cause", cause)
    table.use("text", " + ".join(texts))
    used = {"cause": cause, "consequence": table.role("consequence", _CONSEQUENCES)}
    used["location"] = table.role("location", _LOCATIONS)
    require_memory(path, _bytes_needed(table, [*texts, used["location"]]))
    frame = _classed(table, moments if keep.all() else moments[keep], used, texts, rules)
    # Rows that tell nothing but a date, and never the same one, are sooner days than calls.
    bare = not texts and not has_times(frame["date"])
    bare = bare and (not used["location"] or is_every_day(frame["date"].drop_duplicates()))
    frame, unread = _counted(table, frame, count_column, bare and not frame.duplicated().any())
    if frame.empty:
        raise FileError(
            path, f"has no row that can be used; {table.place(unread.index[0])}: {unread.iloc[0]}."
        )
    frame = one_row_each_case(table, frame)
    stated = None if needs_no_rain is None else as_list(needs_no_rain)
    no_rain, why = labels.without_rain(labels_in(frame["cause"]), rules, stated)
    table.notes += [whose, *kept, *why]
    table.receipt.warnings += labels.few_floods(frame["flooding"]) if texts else []
    table.name_others()
    if len(table.sheets) > 1:
        frame, unread = frame.rename(index=table.place), unread.rename(index=table.place)
    groups, receipt = rules.groups if rules else {}, table.receipt
    return Calls(
        frame, unread, receipt.lines(), groups, Path(path).name, no_rain, other_dates, receipt
    )


def _counted(
    table: Table, frame: pd.DataFrame, named: str | Sequence[str] | None, may_be_totals: bool
) -> tuple[pd.DataFrame, pd.Series]:
    """Give each row its count. Leave out those without a date or a count, and say why by line."""
    tallies = as_list(table.role("count", COUNTS) if named is None else named)
    tallies = list(dict.fromkeys(table.find((), name, flag="count_column=") for name in tallies))
    table.use("count", " + ".join(tallies))
    other_counts(
        table, frame["date"].dropna() if may_be_totals and named is None and not tallies else None
    )
    reasons = [(frame["date"].isna(), times.date_column(table), "date")]
    if counts := read_counts(table, tallies):
        frame["count"] = sum(count.fillna(0).astype(np.int64) for count in counts)
        reasons += [(n.isna(), c, "number of calls") for n, c in zip(counts, tallies, strict=True)]
    unread = {line: why.rstrip(".") for line, why in table.skipped.items()}
    for rows, column, what in reasons:
        if rows.any():
            cells = table.frame[column][rows[table.frame.index]]
            unread |= {
                n: f"{c[:40]!r} is not a {what}" for n, c in zip(cells.index, cells, strict=True)
            }
            table.drop(rows[table.frame.index], f"without a {what}", column)
    problems = pd.Series(unread, name="problem", dtype=object).rename_axis("line").sort_index()
    return frame.loc[table.frame.index] if unread else frame, problems


def _bytes_needed(table: Table, copied: list[str]) -> float:
    """About what it takes to class the rows and count their incidents. Texts get copied."""
    sample = table.frame.iloc[:: len(table.frame) // 1000 + 1]
    letters = sum(sample[name].str.len().mean() for name in copied if name)
    return len(table.frame) * (_BYTES_PER_ROW + 3 * letters)


def _classed(
    table: Table, moments: pd.DataFrame, used: dict[str, str], texts: list[str], rules: Rules | None
) -> pd.DataFrame:
    """The columns of `Calls.table`, with each row counted as one call."""
    frame = pd.DataFrame({"date": moments["at"], "count": 1})
    frame["cause"] = read_labels(table, used["cause"], UNKNOWN if used["cause"] else ANY_CAUSE)
    frame["consequence"] = read_labels(table, used["consequence"], "")
    frame["flooding"] = True
    if used["location"]:
        frame["location"] = table.frame[used["location"]]
    if texts:
        frame["text"] = labels.joined_text(table, texts)
    if "offset" in moments:
        frame["utc_offset"] = moments["offset"] / 3600
    if rules:
        classed = rules.classify(frame["text"])
        for name in ("cause", "consequence", "flooding"):
            frame[name] = frame[name] if used.get(name) else classed[name]
        # A call that is filed under "Street flooding" need not say so again.
        for header in labels.category_columns(table):
            frame["flooding"] |= rules.classify(table.frame[header])["flooding"]
    return frame
