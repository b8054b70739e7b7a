"""The conventions of weather services that a file does not state itself.

GHCN-daily is read as NOAA's readme.txt for that data set describes it: the elements PRCP, MDPR and
DAPR, and the measurement, quality and source flags, in that order.
"""

import re

import pandas as pd

from ftlib.files.header import fold
from ftlib.files.receipt import Tally
from ftlib.files.table import Table
from ftlib.flooding import columns
from ftlib.flooding.rain import DAY, HOUR
from ftlib.notation import counted

KNMI = ("RH", "RD")
GHCN_ID = r"[A-Z]{2}[\w-]{9}"
SEVERAL_DAYS = {"total": "MDPR", "days": "DAPR"}
_GHCN = ("STATION", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME")
_GHCN_ROW = re.compile(rf"{GHCN_ID} .+ [A-Z][A-Z\d*]{{3}}", re.IGNORECASE)
_FAILED_CHECKS = list("DGIKLMNORSTWXZ")
# NOAA's Local Climatological Data. The second spellings, typing error and all, are the oldest.
REPORT_TYPES = ("REPORT_TYPE", "REPORTTPYE")
HOURLY, DAILY = ("HourlyPrecipitation", "HOURLYPrecip"), ("DailyPrecipitation", "DAILYPrecip")
_PRESSURES = (
    *("HourlyAltimeterSetting", "HourlyStationPressure", "HourlySeaLevelPressure"),
    "DailyAverageStationPressure",
)
_ROUTINE = ("FM-15", "SAO", "SY-MT", "SY-SA")


def name_ghcn_columns(table: Table) -> None:
    """NOAA's files by station and by year have no header."""
    frame = table.frame
    if not 4 <= frame.shape[1] <= len(_GHCN):
        return
    if any(_GHCN_ROW.fullmatch(" ".join(row)) for row in frame.iloc[:20, :3].to_numpy()):
        names = {f"column {at}": name for at, name in enumerate(_GHCN, 1)}
        table.frame = frame.rename(columns=names)


def ghcn_rows(table: Table, column: str, quantity: str, days: pd.Series) -> pd.Series:
    """Put each total over several days in `column`. Gives by line how many days it is for."""
    frame = table.frame
    if quantity:
        element = frame[quantity].str.upper()
        is_total, is_length = element == "MDPR", element == "DAPR"
        lengths = days[is_total].map(
            dict(zip(days[is_length], frame[column][is_length], strict=True))
        )
        table.drop(is_length, "as the length of a total")
        table.drop(~is_total & ~is_length & days.isin(days[is_total]), "as part of a total")
    elif total := table.role("total", ["MDPR"]):
        is_total, length = frame[total].str.fullmatch(r"[\d.,]+"), table.role("days", ["DAPR"])
        lengths = frame[length][is_total] if length else frame[total][is_total].str[:0]
        for own, other in ((column, total), (f"{column} attributes", f"{total} attributes")):
            if (own := table.find([own], required=False)) and is_total.any():
                other = table.find([other], required=False)
                frame = frame.assign(**{own: frame[own].mask(is_total, frame.get(other, ""))})
        table.frame = frame
    else:
        return pd.Series(dtype=float)
    return pd.to_numeric(lengths, errors="coerce").astype(float)


def failed_checks(table: Table, column: str) -> pd.Series:
    """The rows that GHCN's quality flag marks. An empty flag means that no check failed."""
    aliases = (f"{column} attributes", "q flag", "attributes", "quality flag", "fl q")
    if not (flags := table.role("quality", aliases)):
        return pd.Series(False, table.frame.index)
    letters = table.frame[flags].str.replace(r"^[^,]*,([^,]*).*", r"\1", regex=True).str.strip()
    kept = [text.upper() for text in table.options.texts("keep")]
    return letters.str.upper().isin(_FAILED_CHECKS) & ~letters.str.upper().isin(kept)


def without_parts(table: Table, rows: pd.DataFrame, lengths: pd.Series) -> pd.Series:
    """The `mm` of `rows`, with each total over several days less the days that have their own."""
    mm, totals = (
        rows["mm"].copy(),
        rows.join(lengths.rename("days"), how="inner").dropna(subset="mm"),
    )
    spans = []
    for line, (last, total, days) in zip(
        totals.index, totals[["at", "mm", "days"]].to_numpy(object), strict=True
    ):
        first = last - (days - 1) * DAY if 1 <= days <= 366 else last
        mm[line] = max(total - rows["mm"][(rows["at"] >= first) & (rows["at"] < last)].sum(), 0)
        spans.append(columns.from_to(first, last))
    if spans:
        table.notes.append(
            f"{counted(len(spans), 'total')} over several days (MDPR) counted on the last day, "
            f"since the file does not say when it fell: {columns.some(spans[:3], len(spans))}."
        )
    return mm


def lcd_column(table: Table) -> str:
    """The amounts of an LCD file: the hourly ones if it has any. "" for any other file."""
    if not (types := table.find(REPORT_TYPES, required=False)):
        return ""
    column = table.role("amount", (*HOURLY, *DAILY))
    if fold(column) not in map(fold, (*HOURLY, *DAILY)):
        return table.use("amount", "")
    routine = table.frame[types].str.upper().isin(_ROUTINE)
    if not table.options.column("amount") and not (routine & (table.frame[column] != "")).any():
        column = table.role("amount", DAILY) or table.use("amount", column)
    return column


def lcd_rows(table: Table, column: str, moments: pd.Series) -> pd.Series:
    """Keep one routine report an hour, or one summary a day. Gives the start of each step."""
    frame, flag = table.frame, table.options.column_flag("amount")
    if fold(column) in map(fold, HOURLY):
        # A report gives the rain since the last full one, which comes just before the hour.
        routine = frame[table.find(REPORT_TYPES)].str.upper().isin(_ROUTINE)
        starts, kept = (moments.dt.ceil("h") - HOUR)[routine], "last routine report of each hour"
    else:
        starts, kept = moments.dt.normalize()[frame[column] != ""], "summary of each day"
    order = pd.DataFrame({"measured": frame[column] != "", "at": moments})
    starts = starts[order.loc[starts.index].sort_values(["measured", "at"]).index]
    starts = starts[~starts.duplicated(keep="last") | starts.isna()].sort_index()
    if others := len(frame) - len(starts):
        what = f"left out, since in NOAA's LCD they overlap with the {kept}"
        table.receipt.dropped.append(Tally(others, what, (), flag))
    cells = frame.loc[starts.index, column]
    if (suspect := cells.str.contains(r"[\dTt][sS]$")).any():
        table.notes.append(
            f"Used without change: {counted(suspect.sum(), 'amount')} marked as suspect."
        )
    table.frame = frame.loc[starts.index].assign(**{column: cells.mask(suspect, cells.str[:-1])})
    return starts


def lcd_unit(table: Table) -> str:
    """The file does not say. But pressure is near 30 in inches of mercury, and 1,000 in hPa."""
    for column in filter(None, (table.find([name], required=False) for name in _PRESSURES)):
        pressures = table.numbers(column, ".", lenient=True).dropna()
        if len(pressures):
            return "inch" if pressures.median() < 100 else "mm"
    return ""
