"""Can the register be trusted? Calls against rain, and against a sewer model."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files.tables import read_table
from ftlib.flooding import columns
from ftlib.flooding.rain import DAY
from ftlib.flooding.rules import JOIN, NO_PROBLEM, UNKNOWN
from ftlib.notation import counted

if TYPE_CHECKING:
    from ftlib.flooding.incidents import Incidents

_CLASS_EDGES = (0, 2, 5, 10, 20, 40, np.inf)
_CLASSES = ("under 2 mm", "2 to 5 mm", "5 to 10 mm", "10 to 20 mm", "20 to 40 mm", "40 mm or more")


def against_rain(found: Incidents) -> pd.DataFrame:
    events, calls = found.events, found.calls.groupby("event")["count"].sum()
    first = events["start"].mask(events["start"] < found.start, found.start)
    last = events["end"] + pd.Timedelta(hours=found.lag_hours)
    last = last.mask(last > found.end + DAY, found.end + DAY)
    last = last.mask(last > events["start"].shift(-1), events["start"].shift(-1))
    per_event = pd.DataFrame(
        {
            "rain": pd.cut(events["mm"], _CLASS_EDGES, right=False, labels=_CLASSES),
            "days": np.maximum((last - first).to_numpy() / DAY.to_timedelta64(), 0),
            "calls": calls.reindex(events.index, fill_value=0),
        }
    )
    table = (
        per_event.assign(reported=per_event["calls"] > 0)
        .groupby("rain", observed=True)
        .agg(
            events=("days", "size"),
            with_calls=("reported", "sum"),
            days=("days", "sum"),
            calls=("calls", "sum"),
        )
    )
    dry = pd.DataFrame(
        [[0, 0, found.days - table["days"].sum(), calls.get(0, 0)]], ["dry weather"], table.columns
    )
    table = pd.concat([dry, table.set_axis(table.index.astype(str))]).rename_axis("rain")
    table["calls_per_day"] = table["calls"] / table["days"].where(table["days"] > 0)
    table["calls_per_event"] = table["calls"] / table["events"].where(table["events"] > 0)
    return table


def against_model(
    found: Incidents, floods: str | os.PathLike[str] | Iterable[Any], date_order: str | None
) -> pd.DataFrame:
    if isinstance(floods, str | os.PathLike):
        aliases = (*columns.DATES, "start", "begin")
        table = read_table(floods, aliases)
        dates, column = columns.read_dates(table, aliases, None, date_order)
        for line, problem in columns.unread_rows(table, [(dates.isna(), column, "")]).items():
            raise table.error(int(str(line)), column, f"{problem}is no date. Write 2024-01-31.")
    else:
        dates = pd.Series([moment(date) for date in floods], dtype="datetime64[s]")
    spells = found._spells_of(dates.to_numpy())
    real = (found.calls["cause"] != NO_PROBLEM).to_numpy()
    calls = found.calls[real].assign(spell=found._spells[real])
    grouped = calls[calls["spell"].isin(spells)].groupby("spell")
    causes = {
        spell: JOIN.join(sorted({c for cell in rows["cause"].unique() for c in cell.split(JOIN)}))
        for spell, rows in grouped
    }
    counts = grouped["count"].sum().reindex(spells, fill_value=0).to_numpy()
    inside = ((dates >= found.start) & (dates < found.end + DAY)).to_numpy()
    usable = inside & (spells % 2 == 1)
    verdicts = ["outside the period", "no rain recorded", "reported"]
    return pd.DataFrame(
        {
            "date": dates.to_numpy(),
            "verdict": np.select([~inside, ~usable, counts > 0], verdicts, "not reported"),
            "rain_mm": found.events["mm"].reindex((spells + 1) // 2 * usable).to_numpy(),
            "calls": counts * usable,
            "causes": np.where(usable, [causes.get(spell, "") for spell in spells], ""),
        }
    )


def left_out(found: Incidents) -> list[str]:
    """How many calls count less than fully, and why."""
    calls, notes, rows = found.calls, [], found._by_cause
    explained = calls.index.isin(rows.index[rows["cause"].isin(found.register.needs_no_rain)])
    dry = calls[(calls["event"] == 0) & ~explained]
    for rows, words in (
        (found.outside, "outside the period or the rain record, and left out"),
        (calls[calls["cause"] == UNKNOWN], f"without a cause, kept as {UNKNOWN!r}"),
        (calls[calls["cause"] == NO_PROBLEM], f"with {NO_PROBLEM}, left out of the tree"),
        (dry, "in dry weather, counted only in the upper estimate"),
        (calls[~calls["flooding"]], "without a word of flooding, likewise only in the upper"),
    ):
        if len(rows):
            notes.append(f"{counted(rows['count'].sum(), 'call')} {words}.")
    if missing := int(found.rain.daily[found.start : found.end].isna().sum()):
        notes.append(f"{counted(missing, 'day')} in the period without rain data.")
    return notes


def warnings(found: Incidents) -> list[str]:
    """Signs in the dates that the register is not what the method takes it for."""
    calls = found.calls
    notes: list[str] = []
    total = calls["count"].sum()
    if total < 100:
        return notes
    dates = calls["date"].to_numpy().astype("datetime64[D]")
    weekend = calls["count"][(dates.astype(int) - 2) % 7 < 2].sum() / total
    if weekend < 0.05 and found.monday == "as-logged" and found.days >= 21:
        notes.append(
            f"Only {weekend:.0%} of the calls are dated in a weekend. If those are logged on "
            'Monday, use monday="if-dry".'
        )
    return notes


def moment(value: Any) -> pd.Timestamp:
    """A date given as an option. Text must be ISO, which cannot be taken in two ways."""
    try:
        if isinstance(value, str):
            value = datetime.datetime.fromisoformat(value)
        if isinstance(value, datetime.date | np.datetime64) and not pd.isna(value):
            return pd.Timestamp(value).tz_localize(None)
    except ValueError:
        pass
    raise FaultTreeError(f"{value!r} is not a date. Write it as 2024-01-31.")
