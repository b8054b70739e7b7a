"""Dates as people write them. The whole column decides whether day or month comes first."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files.cells import AmbiguousError
from ftlib.files.zones import WRITTEN, offset_of
from ftlib.notation import counted

ORDERS = ("dmy", "mdy", "ymd")
FIRST_YEAR = 1969  # that two digits can mean, as in POSIX

_EARLIEST, _LATEST = np.datetime64("1800-01-01"), np.datetime64("2200-01-01")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:([T ])\d\d:\d\d(:\d\d)?(\.\d+)?)?(Z?)")
_TIME = re.compile(
    r"(\d{1,2})[:.hu](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?\s*(?:([ap])(?:\.?m\.?)?|uur|u)?"
    rf"\s*\(?({WRITTEN})\)?"
)
_CLOCK_STARTS = re.compile(r"(?<=[ Tt])(?=\d{1,2}(?::\d\d|[.hu]\d\d(?![./\d-])))")
_MONTH_NAMES = (
    "jan january januari, feb february februari, mar march mrt maart, apr april, may mei, "
    "jun june juni, jul july juli, aug august augustus, sep sept september, "
    "oct october okt oktober, nov november, dec december"
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split(","), 1) for name in names.split()}
_FILLER = re.compile(
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|ma|di|wo|do|vr|za|zo"
    r"|(maan|dins|woens|donder|vrij|zater|zon)dag|st|nd|rd|th|of|at|om|t"
)


class Dates(NamedTuple):
    """A column of dates.

    `moments` are as written, to the second, with NaT for what is no date. `offsets` are the seconds
    by which each is ahead of UTC, if any cell says so. `short_years` tells of two-digit years.
    """

    moments: pd.Series
    offsets: np.ndarray | None = None
    order: str = "ymd"
    short_years: bool = False


def parse(cells: pd.Series, order: str | None) -> pd.Series:
    """Moments to the second, with NaT for what is no date."""
    return read(cells, order).moments


def read(cells: pd.Series, order: str | None, first_year: int = FIRST_YEAR) -> Dates:
    """Read a column. Years of two digits lie in the hundred years from `first_year`."""
    if order not in (None, *ORDERS):
        raise FaultTreeError(f"The date order must be one of {', '.join(ORDERS)}, not {order!r}.")
    texts = cells.to_numpy()
    moments, offset = _iso(texts)
    offsets, found = np.full(len(texts), offset), Dates(cells)
    if len(rest := np.flatnonzero(np.isnat(moments))):
        found = _spelled(cells.iloc[rest], order, first_year)
        moments[rest], offsets[rest] = found.moments, found.offsets
    moments[(moments < _EARLIEST) | (moments >= _LATEST)] = np.datetime64("NaT", "s")
    return found._replace(
        moments=pd.Series(moments, cells.index, name=cells.name),
        offsets=None if np.isnan(offsets).all() else offsets,
    )


def clocks(texts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For different times such as "2:05 PM": the seconds since midnight, and the offsets from UTC.

    Either is NaN where a text has none, but "" counts as midnight.
    """
    seconds, offsets = np.array([_clock(text) for text in texts], float).reshape(-1, 2).T
    # In "10:00-11:00", "11:00-12:00" the second half is the end of a period.
    lengths = pd.Series((-offsets - seconds)[offsets < 0])
    if lengths.nunique() < len(lengths) / 2 and pd.Series(offsets).nunique() > 2:
        offsets[:] = np.nan
    return seconds, offsets


def span(moments: pd.Series) -> str:
    """The first and the last day, in words that no reader can take in two ways."""
    ends = [f"{day.day} {day:%b %Y}" for day in (moments.min(), moments.max()) if pd.notna(day)]
    return " to ".join(dict.fromkeys(ends)) or "no dates"


def _clock(text: str) -> tuple[float, float]:
    match = _TIME.fullmatch(text.lower())
    if not match:
        return np.nan if text else 0, np.nan
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    if match[4] and hour <= 12:
        hour = hour % 12 + (12 if match[4] == "p" else 0)
    seconds = 3600 * hour + 60 * minute + second
    is_time = minute < 60 and second <= 60 and seconds <= 86400
    return seconds if is_time else np.nan, offset_of(match[5])


def _iso(texts: np.ndarray) -> tuple[np.ndarray, float]:
    """The quick way, for the cells that are spelled like the first ISO date; and their offset."""
    match = next(filter(None, map(_ISO.fullmatch, texts[:20])), None)
    if not match:
        return np.full(len(texts), "NaT", dtype="datetime64[s]"), np.nan
    seconds = (":%S" if match[2] else "") + (".%f" if match[3] else "")
    clock = f"{match[1]}%H:%M{seconds}" if match[1] else ""
    parsed = pd.to_datetime(
        texts, format=f"%Y-%m-%d{clock}{match[4]}", errors="coerce", cache=False
    )
    moments = parsed.to_numpy().astype("datetime64[s]")
    # pandas reads the words "now" and "today" as dates, whatever the format.
    recent = np.flatnonzero(moments >= np.datetime64("today") - np.timedelta64(2, "D"))
    moments[recent[np.isin(texts[recent], ["now", "today"])]] = np.datetime64("NaT", "s")
    return moments, offset_of(match[4])


def _spelled(cells: pd.Series, order: str | None, first_year: int) -> Dates:
    # A long column has few distinct days and times of day, so each is read once.
    codes, distinct = pd.factorize(cells.to_numpy())
    starts = [m.start() if (m := _CLOCK_STARTS.search(text)) else len(text) for text in distinct]
    halves = [(text[:at], text[at:]) for text, at in zip(distinct, starts, strict=True)]
    (day_of, days), (clock_of, times) = map(pd.factorize, np.array(halves, object).T)
    fields = [_fields(day) for day in days]
    read = {
        way: np.array([_day(parts, way, first_year) for parts in fields], "datetime64[s]")
        for way in ORDERS
    }
    order = order or _order(read, fields, days, pd.Series(day_of[codes], cells.index))
    seconds, offsets = clocks(times)
    moments = (read[order][day_of] + seconds.astype("timedelta64[s]")[clock_of])[codes]
    dated = [f for f, day in zip(fields, read[order], strict=True) if len(f) == 3 and day == day]
    short = any(len(parts[_own_order(parts, order).index("y")]) == 2 for parts in dated)
    if not any(re.fullmatch(r"\d{4}(19|20)\d\d", "-".join(parts)) for parts in fields):
        order = _own_order(dated[0], order) if dated else "ymd"
    return Dates(pd.Series(moments), offsets[clock_of][codes], order, short)


def _order(
    read: dict[str, np.ndarray], fields: list[list[str]], days: np.ndarray, day_by_line: pd.Series
) -> str:
    def line(day: int) -> int:
        return day_by_line.index[int(np.argmax(day_by_line == day))]

    def doubt(day: int, problem: str, orders: Sequence[str] = ORDERS[:2]) -> AmbiguousError:
        readings = {way: span(pd.Series(read[way])) for way in orders}
        for way in orders:
            if lost := (np.isnat(read[way]) & dated)[day_by_line].sum():
                readings[way] += f", and leaves out {counted(lost, 'row')}"
        return AmbiguousError(line(day), f"{days[day].strip()!r} {problem}", readings)

    dmy, mdy, ymd = (~np.isnat(read[way]) for way in ORDERS)
    dated = dmy | mdy | ymd
    short = [at for at, f in enumerate(fields) if len(f) == 3 and all(map(_is_short, f))]
    # Days vary more than years do. If the last field varies most, it may well be the day.
    if len({fields[at][2] for at in short}) > len({fields[at][0] for at in short}):
        lost = {way: np.isnat(read[way][short]).sum() for way in ORDERS}
        fitting = [way for way in ORDERS if lost[way] <= min(lost.values()) + len(short) // 100]
        if len(fitting) == 1:
            return fitting[0]
        raise doubt(short[0], "can start with the day, the month or the year.", fitting)
    day_first, month_first = np.flatnonzero(dmy & ~mdy), np.flatnonzero(mdy & ~dmy)
    if len(day_first) and len(month_first):
        other = f"{days[day_first[0]].strip()!r} on line {line(day_first[0])}"
        raise doubt(month_first[0], f"has the month first, but {other} has the day first.")
    doubtful = np.flatnonzero(dmy & mdy & (read["dmy"] != read["mdy"]))
    if len(doubtful) and not len(day_first) and not len(month_first):
        problem = "can start with the day or with the month, and no other date shows which."
        raise doubt(doubtful[0], problem)
    return "mdy" if len(month_first) else "dmy"


def _is_short(field: str) -> bool:
    return field.isdigit() and len(field) <= 2


def _fields(text: str) -> list[str]:
    text = text.lower().strip("' ")
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return [text.replace(",", ".")]
    return [part for part in re.findall(r"[0-9]+|[^\W\d]+", text) if not _FILLER.fullmatch(part)]


def _own_order(fields: list[str], order: str) -> str:
    """A long year or a month's name shows the order of a date, whatever the column's is."""
    first, second, third = fields
    if len(first) == 4 and first.isdigit():
        return "ymd"
    if first in _MONTHS:
        return "mdy"
    if second in _MONTHS or (order == "ymd" and len(third) == 4):
        return "ymd" if order == "ymd" and len(third) < 4 else "dmy"
    return order


def _day(fields: list[str], order: str, first_year: int) -> datetime.datetime | None:
    try:
        if len(fields) == 1 or (len(fields) == 2 and len(fields[0]) == 8):
            return _compact("".join(fields), order)
        year, month, day = (fields[_own_order(fields, order).index(letter)] for letter in "ymd")
        whole = {2: first_year + (int(year) - first_year) % 100, 4: int(year)}[len(year)]
        return datetime.datetime(whole, _MONTHS.get(month) or int(month), int(day))
    except (ValueError, KeyError, OverflowError):
        return None


def _compact(digits: str, order: str) -> datetime.datetime | None:
    if len(digits.partition(".")[0]) == 5:
        # A spreadsheet's day number, from 1954 to 2064.
        since = datetime.timedelta(seconds=round(float(digits) * 86400))
        return datetime.datetime(1899, 12, 30) + since if 20000 <= since.days < 60000 else None
    if len(digits) not in (8, 10, 12, 14):
        return None
    if len(digits) == 8 and int(digits[4:6]) > 12:
        return _day([digits[:2], digits[2:4], digits[4:]], order, FIRST_YEAR)
    hour, minute, second = (int(digits[at : at + 2] or 0) for at in (8, 10, 12))
    day = datetime.datetime(int(digits[:4]), int(digits[4:6]), int(digits[6:8]))
    return day + datetime.timedelta(hours=hour, minutes=minute, seconds=second)
