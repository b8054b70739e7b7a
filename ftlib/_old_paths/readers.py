"""Thin forwards for the released steps of reading trees, rain and calls."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ftlib.errors import FileError, FilePath
from ftlib.files import dates, tree_table
from ftlib.files.linking import Definition
from ftlib.files.options import Options
from ftlib.files.table import Table
from ftlib.files.units import Depth, depths_in
from ftlib.flooding import (
    call_counts,
    columns,
    rain_amounts,
    rain_layouts,
    rain_limits,
    rain_overlap,
    times,
)
from ftlib.notation import counted

UNITS = {"mm": 1.0, "inch": 25.4, "0.1mm": 0.1}


class Layout(NamedTuple):
    column: str
    moments: pd.Series
    dated_by: str
    notes: list[str]
    unit: str | None = None
    reason: str = ""
    from_knmi: bool = False


def time_of_day(text: str) -> float:
    return dates._clock(text)[0]


def read_tree_tables(paths: list[str], top: str | None) -> list[Definition]:
    return tree_table.read_with_receipts(paths, top, Options())[0]


def read_rows(paths: list[str]) -> list[tree_table.Row]:
    return tree_table._all_rows(tree_table._tables(paths, Options()))


def read(path: FilePath, expect: Sequence[str], sheet: str | None, encoding: str | None) -> Table:
    return columns.read_record(path, expect, Options({"sheet": sheet, "encoding": encoding}))


def read_dates(
    table: Table, aliases: Sequence[str], column: str | None, order: str | None
) -> tuple[pd.Series, str]:
    _tell(table, date_column=column, date_order=order)
    return times.read_times(table, aliases, once=False)["at"], _dated_by(table)


def unread_rows(table: Table, reasons: Iterable[tuple[pd.Series, str, str]]) -> pd.Series:
    problems: dict[Hashable, str] = {line: why.rstrip(".") for line, why in table.skipped.items()}
    for mask, column, problem in reasons:
        cells = table.frame[column if column in table.frame else column.partition(" + ")[0]]
        problems |= {line: f"{cell[:40]!r} {problem}" for line, cell in cells[mask].items()}
    return pd.Series(problems, name="problem", dtype=object).rename_axis("line").sort_index()


def unread_note(unread: pd.Series, place: Callable[[int], str] = "line {}".format) -> list[str]:
    examples = columns.some([f"{place(n)}: {unread[n]}" for n in unread.index[:3]], len(unread))
    return [f"{counted(len(unread), 'row')} could not be read ({examples})."] if len(unread) else []


def unused_counts(table: Table, used: Collection[str], may_be_totals: bool) -> list[str]:
    rest = Table(table.path, table.frame[[name for name in table.frame if name not in used]])
    no_days = pd.Series(pd.NaT, rest.frame.index, "datetime64[s]")
    call_counts.other_counts(rest, no_days if may_be_totals else None)
    return [line for line in rest.receipt.lines() if line.startswith("Not used")]


def find_rain(
    table: Table,
    station: str | int | None,
    amount_column: str | None,
    date_column: str | None,
    date_order: str | None,
) -> Layout:
    _tell(table, station=station, amount_column=amount_column)
    _tell(table, date_column=date_column, date_order=date_order)
    gauge = rain_layouts.find_gauge(table)
    rain_layouts.name_unused(table)
    reason, text = [("", ""), *gauge.units.items()][-1]
    found = gauge.column, gauge.times["at"], _dated_by(table), table.receipt.lines()
    return Layout(*found, unit_in(text), reason, gauge.from_knmi)


def unit_in(text: str) -> str | None:
    return next((str(Depth(unit.mm)) for unit in depths_in(text)), None)


def take_unit_from_cells(table: Table, column: str) -> str | None:
    return unit_in(rain_amounts.units_beside(table, column).get("as the cells say", ""))


def choose_unit(
    table: Table, column: str, given: str | None, from_knmi: bool, beside: str | None
) -> tuple[str, str]:
    if from_knmi and given != "inch":
        return "0.1mm", "KNMI's format"
    if from_knmi:
        raise FileError(table.path, "is a KNMI file, in 0.1 mm. Leave out unit=.")
    texts = [column, *rain_amounts.units_beside(table, column).values()]
    if not (unit := given or beside or next(filter(None, map(unit_in, texts)), None)):
        raise FileError(table.path, "does not say its unit. Give unit=.", f"column {column}")
    return unit, "as given" if given else "as the file says"


def within_records(mm: pd.Series, step: pd.Timedelta, notes: list[str]) -> pd.Series:
    mm, beyond = rain_limits.beyond_record(mm, step)
    notes += [f"Counted as missing: {each.rows:,} {each.what}." for each in beyond]
    notes += rain_limits.unlikely(mm, step)
    return mm


def one_per_moment(
    table: Table, column: str, moments: pd.Series, mm: pd.Series, notes: list[str]
) -> pd.Series:
    own = Table(table.path, table.frame, separator=table.separator, notes=notes)
    record = rain_overlap.by_moment(own, column, pd.DataFrame({"at": moments, "mm": mm}))
    notes += [f"{counted(each.rows, 'repeated row')} counted once." for each in own.receipt.dropped]
    return record["mm"]


def without_overlap(
    path: str, column: str, mm: pd.Series, overlap: str | None, notes: list[str]
) -> pd.Series:
    cells = pd.DataFrame({column: mm.astype(str).to_numpy()}, range(1, len(mm) + 1), dtype=object)
    table = Table(path, cells, options=Options({"overlap": overlap, "reset": None}))
    record = pd.DataFrame({"mm": mm, "highest": mm, "line": cells.index})
    own = rain_overlap.own_rain(table, column, record, Depth(1))
    notes += [line for line in table.receipt.lines() if not line.startswith("Rows")]
    return own


def _tell(table: Table, **given: Any) -> None:
    table.options = table.options.with_given(**given)


def _dated_by(table: Table) -> str:
    roles = table.receipt.columns
    return " + ".join(roles[role].value for role in ("date", "time", "minute") if role in roles)
