"""The moment of each row of a record: its date, its time of day and its zone."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files import dates, numbers, zones
from ftlib.files.dates import Dates
from ftlib.files.header import fold, without_unit
from ftlib.files.options import spelled
from ftlib.files.table import Table
from ftlib.files.units import depths_in
from ftlib.flooding.columns import has_times
from ftlib.notation import counted

ROLES = ("date", "year", "month", "day", "time", "minute", "offset")
TIMES = ("time", "tijd", "tijdstip", "uhrzeit", "zeit", "heure", "hora", "time of day", "hhmm")
# The ways to write a time of day, with a pattern for the headers that say so.
TIME_FORMS = {
    "clock": "",
    "hour": r"^(hh|h|hr|hour(oftheday|ofday)?|uur|stunde)$",
    "minute": r"^(minut|minuut|min(ofday)?$)",
    "second": r"^second",
    "hhmm": "hhmm",
    "fraction": "fraction",
}

_PARTS = {
    "year": ("year", "jaar"),
    "month": ("month", "maand"),
    "day": ("day", "dag", "date", "datum"),
}
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_DATE_WORD, _TIME_WORD = "date|datum", "time|tijdstip|tijd|zeit"
# Of several dates of a call, that on which it came in.
_OPENED = re.compile(r"open|creat|request|receiv|report|meld|ontvang", re.IGNORECASE)
_ZONE = re.compile(r"(utc|gmt|tz|timezone)offset|offsetfrom(utc|gmt)|time?zone|tijdzone|^tz(cd)?$")
_DAY = 86400


def read_times(table: Table, aliases: Sequence[str], *, once: bool, zone: str = "") -> pd.DataFrame:
    """For each row, the moment as written (`at`, or NaT), and its `offset` from UTC if known.

    `once` is for a record that has each moment once. `zone` is the one that its source always uses.
    """
    table.options.require_among("time_as", TIME_FORMS)
    found = _days(table, aliases)
    if table.options.column("time") or not has_times(found.moments):
        found = _with_times(table, found, once)
    times = pd.DataFrame({"at": found.moments})
    if (offsets := _offsets(table, found, zone)) is not None:
        times["offset"] = pd.Series(offsets, times.index).ffill().bfill().fillna(0)
    later = times["at"][times["at"].to_numpy() > np.datetime64("now") + np.timedelta64(2, "D")]
    if len(later):
        table.receipt.warnings.append(
            f"Dates in the future ({dates.span(later)}): {counted(len(later), 'row')}, first on "
            f"{table.place(later.index[0])}. Check those dates, and how they were read."
        )
    for column in () if once else _date_columns(table, f"{_DATE_WORD}|{_TIME_WORD}"):
        table.receipt.unused[column] = f"other dates [{table.options.column_flag('date')}]"
    return times


def date_column(table: Table) -> str:
    """The header of the column that the dates were read from."""
    return table.receipt.columns["date"].value


def headers(table: Table) -> str:
    """The headers of the date and the time together, which may name a zone or a step's end."""
    roles = table.receipt.columns
    return " ".join(roles[role].value for role in ("date", "time") if role in roles)


def _days(table: Table, aliases: Sequence[str]) -> Dates:
    column = table.role("date", aliases)
    found = _read(table, column) if column else None
    by_parts = any(map(table.options.column, _PARTS))
    if not table.options.column("date") and (
        by_parts or not found or found.moments.isna().mean() > 0.5
    ):
        flags = map(table.options.column_flag, _PARTS)
        parts = [
            table.find(_PARTS[r], table.options.column(r), False, flag=f)
            for r, f in zip(_PARTS, flags, strict=True)
        ]
        if all(parts):
            joined = table.frame[parts[0]].str.cat(table.frame[parts[1:]], sep="-")
            column = table.use("date", " + ".join(parts))
            table.frame[column] = joined.str.replace(r"[.,]0+\b", "", regex=True)
            found = _read(table, column, "ymd")
        elif dated := _date_columns(table):
            usual = [c for c in dated if fold(without_unit(c)) in (*TIMES, *_PARTS["day"])]
            opened = list(filter(_OPENED.search, dated))
            found = _read(table, column := table.one_of("date", usual or opened or dated))
    found = found or _read(table, column := table.role("date", aliases, required=True))
    if found.moments.isna().mean() > 0.5:
        line = found.moments.index[found.moments.isna()][0]
        problem = (
            f"most cells of this column are no dates, such as {table.frame.at[line, column]!r}. "
            "Write dates as 2024-01-31, or name another column with date_column=."
        )
        raise table.error(line, column, problem)
    return found


def _read(table: Table, column: str, order: str | None = None) -> Dates:
    """A record does not lie in the future, so two digits stand for this year or an earlier one."""
    order, given = order or table.options.get("date_order"), table.options.get("first_year")
    if given is not None and given not in range(1800, 2101):
        raise FaultTreeError(f"first_year= is a year from 1800 to 2100, not {given!r}.")
    today = datetime.date.today().year
    found = table.read_dates(column, order, first := given or today - 99)
    if found.short_years:
        years = set(found.moments.dt.year.dropna())
        if not given and {first, today} <= years:
            start = max(year for year in range(first, today + 1) if year - 1 not in years)
            spans = {y: table.read_dates(column, order, y).moments for y in (start - 100, start)}
            readings = {spelled("first_year=", y): f"gives {dates.span(spans[y])}" for y in spans}
            line = found.moments.sort_values().index[0]
            raise table.ask("its years can lie in two centuries.", readings, line, column)
        table.assume("first_year", first, f"two-digit years from {first} to {first + 99}")
    table.assume("date_order", found.order, _ORDERS[found.order])
    return found


def _date_columns(table: Table, about: str = "") -> list[str]:
    """The spare columns that hold dates, of those whose header matches `about`."""
    found = []
    for column in (c for c in table.spare() if re.search(about, c, re.IGNORECASE)):
        cells = table.frame[column].head(200)
        # Five digits may be a spreadsheet's day number, but sooner a postcode or a call's number.
        cells = cells[(cells != "") & ~cells.str.fullmatch(r"\d{5}([.,]\d+)?")]
        readings = (dates.parse(cells, order).notna() for order in dates.ORDERS)
        if len(cells) and any(is_date.mean() > 0.8 for is_date in readings):
            found.append(column)
    return found


def _with_times(table: Table, days: Dates, once: bool) -> Dates:
    """The dates with the times of day from another column, if the table has one."""
    if table.options.column("time") is None:
        for column in () if table.options.column("date") else _date_columns(table, _TIME_WORD):
            if timed := _if_same_days(table, column, days.moments):
                table.use("date", column)
                return timed
        column = _time_column(table, once and not days.moments.dropna().is_unique)
    else:
        column = table.role("time", ())
    if not column:
        return days
    forms, (codes, texts) = _time_forms(table, column), pd.factorize(table.frame[column].to_numpy())
    if not forms:
        problem = "has no times of day. Write them as 14:05, or name another column."
        raise table.error(table.frame.index[0], column, problem)
    readings = {
        form: f"gives times from {_clock(np.nanmin(seconds))} to {_clock(np.nanmax(seconds))}"
        for form, seconds in forms.items()
    }
    form = table.choose("time_as", readings, "its times can be read in several ways.", 0, column)
    table.assume("time_as", form, "" if form == "clock" else f"times as {form} of the day")
    seconds = forms[form][codes]
    if form == "hour" and (minutes := table.role("minute", ("minute", "minuut", "minutes"))):
        values = table.numbers(minutes, ".", lenient=True)
        seconds += 60 * values.where(values.between(0, 59)).to_numpy()
    # A call without a time still has its day.
    seconds = (seconds if once else np.nan_to_num(seconds)).round().astype("timedelta64[s]")
    offsets = dates.clocks(texts)[1][codes]
    moments = days.moments.dt.normalize() + seconds
    return days._replace(moments=moments, offsets=None if np.isnan(offsets).all() else offsets)


def _if_same_days(table: Table, column: str, days: pd.Series) -> Dates | None:
    """The moments in `column`, if it gives the same days with their times."""
    first, sample = int(days.min().year), table.frame[column].head(200)
    for order in dates.ORDERS:
        if (dates.read(sample, order, first).moments.dt.normalize() == days.head(200)).mean() > 0.8:
            found = table.read_dates(column, order, first)
            if (found.moments.dt.normalize() == days).mean() > 0.95 and has_times(found.moments):
                return found._replace(moments=found.moments.fillna(days))
    return None


def _time_column(table: Table, needed: bool) -> str:
    """The column whose header says that it is the time; or any that can be, if one is `needed`."""
    beside = re.sub(_DATE_WORD, f"({_TIME_WORD})", fold(date_column(table)))
    named, others = [], []
    for column in (c for c in table.spare() if not depths_in(c)):
        header = fold(re.sub(zones.zone_in(column), "", without_unit(column), flags=re.IGNORECASE))
        says_form = any(pattern and re.search(pattern, header) for pattern in TIME_FORMS.values())
        may_be = says_form or header in TIMES or re.search(_TIME_WORD, header)
        if may_be or table.frame[column].head(200).str.contains(":").any():
            forms = _time_forms(table, column)
            is_clock = list(forms) in (["clock"], ["hhmm"]) and (
                header in TIMES or re.fullmatch(beside, header)
            )
            if forms and (is_clock or (says_form and (needed or not header.startswith("sec")))):
                named.append(column)
            elif forms and (may_be or "clock" in forms):
                others.append(column)
    if named:
        # Beside hours, a column of minutes has those of the hour.
        return table.use("time", min(named, key=lambda c: fold(c).startswith(("min", "sec"))))
    if needed:
        return table.one_of("time", others)
    flag = table.options.column_flag("time")
    table.receipt.unused |= dict.fromkeys(others, f"which may be the time of day [{flag}]")
    return ""


def _time_forms(table: Table, column: str) -> dict[str, np.ndarray]:
    """The likeliest forms of a column of times, each with the seconds of its distinct cells."""
    codes, texts = pd.factorize(table.frame[column].to_numpy())
    plain = pd.Series(texts, dtype=object).str.replace(r"(?i) *(utc|gmt|z)$", "", regex=True)
    values = numbers.parse(plain, ".", None).to_numpy()
    forms = {
        "clock": np.where(texts == "", np.nan, dates.clocks(texts)[0]),
        "hour": 3600 * values,
        "minute": 60 * values,
        "second": values,
        "hhmm": np.where(values % 100 < 60, 3600 * (values // 100) + 60 * (values % 100), np.nan),
        "fraction": _DAY * values,
    }
    forms = {form: np.where((s >= 0) & (s <= _DAY), s, np.nan) for form, s in forms.items()}
    filled = np.bincount(codes) * (texts != "")

    def likelihood(form: str) -> tuple[float, ...]:
        """It reads most cells, the header names it, it spans the day, and its steps are even."""
        known = np.unique(forms[form][~np.isnan(forms[form])].round())
        said = bool(TIME_FORMS[form] and re.search(TIME_FORMS[form], fold(column)))
        said = said or (form == "hhmm" and any(plain.str.fullmatch(r"0\d{3}")))
        share = round(filled[~np.isnan(forms[form])].sum() / filled.sum(), 1)
        spans = len(known) and np.ptp(known) > _DAY / 2
        return share, said, spans, -len(set(np.diff(known))), form == "clock"

    given = table.options.get("time_as")
    ranks = {form: likelihood(form) for form in ([given] if given else forms) if filled.any()}
    best = [form for form in ranks if ranks[form] == max(ranks.values()) and ranks[form][0] > 0.5]
    different = {forms[form].tobytes(): form for form in reversed(best)}
    return {form: forms[form] for form in best if form in different.values()}


def _clock(seconds: float) -> str:
    return f"{int(seconds) // 3600:02}:{int(seconds) // 60 % 60:02}"


def _offsets(table: Table, found: Dates, usual: str) -> np.ndarray | None:
    offsets, why = found.offsets, "as the cells say"
    if offsets is None and (offsets := _offset_column(table, found.moments)) is not None:
        why = "as its column says"
    named = {"as given": table.options.get("zone")}
    if offsets is None:
        in_header = zones.zone_in(headers(table))
        named |= {"as the header says": in_header, "as usual for this source": usual}
    stated = np.empty(0) if offsets is None else np.sort(pd.unique(offsets[~np.isnan(offsets)]))
    zone = " and ".join(map(zones.written, stated if len(stated) < 4 else stated[[0, -1]]))
    if reason := next((reason for reason in named if named[reason]), ""):
        why = f"{reason}, though the file says {zone}" if zone else reason
        zone = str(named[reason])
        offsets = zones.offsets_in(zone, found.moments)
        skipped = found.moments.notna() & np.isnan(offsets)
        if skipped.any() and has_times(found.moments):
            table.receipt.warnings.append(
                f"Clocks in {zone} skip the time on {table.place(skipped.idxmax())}. If the file "
                'keeps to winter time all year, give that offset, as in zone="+01:00".'
            )
        twice = found.moments[zones.may_come_twice(found.moments, zone)]
        if len(single := twice.drop_duplicates(keep=False)) and has_times(found.moments):
            table.notes.append(
                f"In the hour that comes twice, and taken as the first: "
                f"{counted(len(single), 'row')}, such as {table.place(single.index[0])}."
            )
    above = [
        cell
        for cell in re.split(r"[,;\t\n]", table.preamble)
        if cell and zones.zone_in(cell) == cell
    ]
    table.assume(
        "zone",
        zone if zone and " and " not in zone else None,
        f"in {zone}, {why}" if zone else "no time zone",
    )
    if above and not zone and has_times(found.moments):
        table.notes.append(
            f"Above the header stands {above[0]}. If the times are in that zone, give zone=."
        )
    return offsets


def _offset_column(table: Table, moments: pd.Series) -> np.ndarray | None:
    """From a column that has "+01:00", "CEST", "Europe/Amsterdam", or hours, minutes or seconds."""
    spare = [c for c in table.spare() if _ZONE.search(fold(c)) or "offset" in c.lower()]
    for column in (
        [table.role("offset", ())] if table.options.column("offset") is not None else spare
    ):
        if not column:
            return None
        cells, offsets = table.frame[column], np.full(len(moments), np.nan)
        counts = table.numbers(column, ".", lenient=True).to_numpy()
        # A plain "offset" may be a gauge's own, and +0100 is no number.
        if (_ZONE.search(fold(column)) or table.options.column("offset")) and not cells.str.match(
            r"[-+]\d{4}$"
        ).any():
            largest = np.abs(np.nan_to_num(counts)).max()
            offsets = counts * (3600 if largest <= 14 else 60 if largest <= 14 * 60 else 1)
        for text in [text for text in cells.unique() if re.search(r"[^\d.,+-]|^[-+]\d{4}$", text)][
            :40
        ]:
            with suppress(FaultTreeError):
                offsets[cells == text] = zones.offsets_in(text, moments[cells == text])
        if np.isnan(offsets).mean() < 0.5:
            table.use("offset", column)
            return offsets
        flag = table.options.column_flag("offset")
        table.receipt.unused[column] = f"which may be the time zone [{flag}, zone=]"
    return None
