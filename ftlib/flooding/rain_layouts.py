"""Which rows and which column of a file hold the rain of one gauge."""

import re
from dataclasses import dataclass, field

import pandas as pd

from ftlib.errors import FileError
from ftlib.files.header import fold, without_unit
from ftlib.files.options import spelled
from ftlib.files.receipt import Tally
from ftlib.files.table import Table
from ftlib.files.units import depths_in
from ftlib.flooding import columns
from ftlib.flooding import rain_sources as sources
from ftlib.flooding.times import read_times
from ftlib.notation import counted

_WORDS = (
    *("prcp", "precipitation", "precipitation sum", "precip", "rain", "rain sum", "rainfall"),
    *("neerslag", "neerslagsom", "neerslaghoeveelheid", "regen", "regenval", "dagsom"),
    *("niederschlag", "pluie", "lluvia"),
)
_AMOUNTS = (
    *(f"{word} {unit}" for word in _WORDS for unit in ("", "mm", "in mm", "in", "inch", "inches")),
    *("mm", "inch", "inches", "prec"),
)
# These stand for other things too, so they are rain only with its unit.
_SYMBOLS = ("p", "r", "rr", "rs", "tp", "ppt", "intensity", "intensiteit")
_STATIONS = (
    *("stn", "station", "station id", "station code", "station name", "meetstation", "gauge"),
    "measure",
)
_QUANTITIES = ("element", "datatype", "parameter", "variable", "measure", "grootheid")
_VALUES = ("value", "data value", "waarde")
_QUALITY = re.compile(r"qualit|kwalit|flag|status|valid|suspect|attributes|^q(code|[cna]\d*)$")
_LENGTH = re.compile(r"period|duration|duur|interval|days|dagen|dapr")
HEADERS = (*_AMOUNTS, *_STATIONS, *_QUANTITIES, *_VALUES)
HEADERS += (*sources.KNMI, *sources.REPORT_TYPES, *sources.HOURLY)


@dataclass
class Gauge:
    """The `column` of amounts and the `times` of its rows, with what their source adds.

    `units` has texts that may name the unit, by where they come from. `failed` are the rows that
    failed the source's checks, and `lengths` the days of each total over several.
    """

    column: str
    times: pd.DataFrame
    units: dict[str, str] = field(default_factory=dict)
    from_knmi: bool = False
    failed: pd.Series | None = None
    lengths: pd.Series | None = None


def find_gauge(table: Table) -> Gauge:
    """Cut `table` down to the rows of one series of rain, and say where its amounts are."""
    sources.name_ghcn_columns(table)
    quantity = _keep_rain_rows(table)
    _keep_one_station(table)
    knmi = bool(table.find(("stn", "yyyymmdd"), required=False))
    lcd = "" if quantity else sources.lcd_column(table)
    column = lcd or _amount_column(table, _VALUES if quantity else _AMOUNTS, knmi)
    knmi &= fold(column) in map(fold, sources.KNMI)
    in_utc = knmi and fold(column) == "rh"
    gauge = Gauge(
        column, read_times(table, columns.DATES, once=True, zone="UTC" * in_utc), from_knmi=knmi
    )
    element = table.frame[quantity].iloc[0] if quantity else column
    if quantity:
        gauge.units[f"as the column {quantity} says"] = element
    if lcd:
        gauge.units["as its air pressures show"] = sources.lcd_unit(table)
        gauge.times["at"] = sources.lcd_rows(table, column, gauge.times["at"])
    elif fold(element) in ("prcp", "mdpr", "dapr"):
        gauge.lengths = sources.ghcn_rows(table, column, quantity, gauge.times["at"])
        gauge.failed = sources.failed_checks(table, column)
        if fold(column) == "datavalue" and fold(quantity) == "element":
            gauge.units["as in NOAA's GHCN-daily"] = "0.1mm"
    gauge.times = gauge.times.loc[table.frame.index]
    return gauge


def name_unused(table: Table) -> None:
    """Name the other columns that could change the result."""
    spare = table.spare()
    for column in spare:
        cells, header = table.frame[column], fold(column)
        if _QUALITY.search(header):
            # The flags of the temperature say nothing of the rain.
            subject = _QUALITY.sub("", header)
            is_own = subject not in map(fold, spare) and header not in ("mflag", "sflag")
            if is_own and set(map(fold, cells.unique())) - {"", "good", "ok", "0"}:
                own = spelled(table.options.column_flag("quality"), column)
                flags = columns.commonest(columns.count_cells(cells))
                table.receipt.unused[column] = (
                    f'with flags ({flags}). To leave a flag out, give [{own}] and [missing="FLAG"]'
                )
        elif _LENGTH.search(header) and not depths_in(column):
            if (_about_rain(column) or _LENGTH.match(header)) and cells[cells != ""].nunique() > 1:
                table.receipt.unused[column] = (
                    "which may show that some amounts are for a longer time"
                )
        elif (
            _about_rain(column) and not re.search("prob|kans|chance", header)
        ) or header == "mdpr":
            table.receipt.unused[column] = "which may be rain too [amount_column=]"
    table.name_others()


def _about_rain(text: str) -> bool:
    return any(word in fold(text).replace("precipitable", "") for word in _WORDS)


def _keep_rain_rows(table: Table) -> str:
    """For a file with a row for each quantity: the column that names it."""
    named = table.options.column("amount")
    values = (
        table.find(_VALUES, required=False) if table.options.column("quantity") is None else named
    )
    if values == "" or fold(named or "") not in ("", fold(values or "")):
        return ""
    if not (quantity := table.role("quantity", _QUANTITIES)):
        return ""
    cells = table.frame[quantity]
    # The Environment Agency names a series by an address, of which the end is enough.
    names = {cell: cell.rpartition("/measures/")[2] for cell in cells.unique() if cell}
    totals = sources.SEVERAL_DAYS.values() if table.options.column("total") != "" else ()
    rain = [cell for cell, name in names.items() if _about_rain(name) or name.upper() in totals]
    if not rain and not named:
        listed = columns.some(list(names.values())[:8], len(names))
        raise FileError(table.path, f"has no rain, only: {listed}.", f"column {quantity}")
    table.frame = table.frame.assign(**{quantity: cells.map(names).fillna("")})
    _keep(table, cells.isin(rain or list(names)), quantity, table.options.column_flag("quantity"))
    return quantity


def _keep_one_station(table: Table) -> None:
    wanted, column = table.options.get("station"), table.role("station", _STATIONS)
    ids = table.find(["id"], required=False)
    if not column and ids and table.options.column("station") is None:
        cells = table.frame[ids]
        if cells.head(200).str.fullmatch(sources.GHCN_ID).mean() > 0.5 and not cells.is_unique:
            column = table.use("station", ids)
    if not column:
        if wanted is not None:
            flag = table.options.column_flag("station")
            raise FileError(
                table.path, f"has no station column. Name it with {flag}, or leave out station=."
            )
        return
    cells = table.frame[column]
    rows = cells.map(cells.value_counts())
    # A footer such as "Total" stands once, in a row with fewer cells, and is no station.
    filled = table.frame.iloc[:, :12].ne("").sum(axis=1)
    dated = filled >= (filled[rows > 1].min() if (rows > 1).any() else filled.max())
    firsts = cells[dated & (cells != "")].drop_duplicates()
    names = {fold(name).lstrip("0"): (name, line) for line, name in firsts.items()}
    if wanted is None and len(names) <= 1:
        for name, _ in names.values():
            table.assume("station", name, f"station {name}")
        return
    readings = {name: f"has {counted(rows[line], 'row')}" for name, line in names.values()}
    key = fold(str(table.choose("station", readings, "has several stations.", 0, column))).lstrip(
        "0"
    )
    if key not in names:
        problem = (
            f"has no station {wanted!r}. It has: {columns.some(list(readings)[:12], len(names))}."
        )
        raise FileError(table.path, problem, f"column {column}")
    table.assume("station", names[key][0], f"station {names[key][0]}")
    spellings = [name for name in cells.unique() if fold(name).lstrip("0") == key]
    _keep(table, cells.isin(spellings), column, "station=")


def _keep(table: Table, rows: pd.Series, column: str, flag: str) -> None:
    if others := int((~rows).sum()):
        values = columns.commonest(columns.count_cells(table.frame[column][~rows]))
        what = f"left out with another {column} ({values or 'none'})"
        table.receipt.dropped.append(Tally(others, what, (), flag))
        table.frame = table.frame[rows]


def _amount_column(table: Table, aliases: tuple[str, ...], from_knmi: bool) -> str:
    # Outside KNMI's files, RH is the relative humidity.
    if column := table.role("amount", (*sources.KNMI, *aliases) if from_knmi else aliases):
        return column
    headers = list(map(str, table.frame))
    alike = [name for name in table.spare() if _about_rain(name)]
    depths = [name for name in headers if depths_in(name)]
    plausible = (
        [name for name in alike if name in depths]
        or alike
        or [name for name in depths if fold(without_unit(name)) in _SYMBOLS or len(headers) == 2]
        or [name for name in headers if _about_rain(name) or headers == ["column 1", name]]
    )
    wanted = ("rain", "neerslag", "PRCP")
    return table.one_of("amount", plausible) or table.role("amount", wanted, required=True)
