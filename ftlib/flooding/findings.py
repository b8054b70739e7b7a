"""From calls and rain to incidents, rates and a fault tree, with checks of the register."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.files.dates import span
from ftlib.files.options import Options
from ftlib.files.tables import read_table
from ftlib.flooding import columns, counting, poisson_check
from ftlib.flooding.calls import Calls
from ftlib.flooding.labels import matching
from ftlib.flooding.period import moment, period_of
from ftlib.flooding.rain import DAY, Rain
from ftlib.flooding.rates import at_least_one, estimates, from_count
from ftlib.flooding.rules import JOIN, NO_PROBLEM, UNKNOWN, labels_in
from ftlib.flooding.times import date_column, read_times
from ftlib.model import OR, House, Node
from ftlib.notation import counted

_TOP = "Flooding in a week"
_UPPER_ONLY = "counted only in the upper estimate"
_CLASS_EDGES = (0, 2, 5, 10, 20, 40, np.inf)
_CLASSES = ("under 2 mm", "2 to 5 mm", "5 to 10 mm", "10 to 20 mm", "20 to 40 mm", "40 mm or more")


class Findings:
    """All of `Incidents` but its report, which needs the tables and plots that are made of this.

    `Incidents` explains the arguments and attributes.
    """

    def __init__(
        self,
        calls: Calls,
        rain: Rain,
        *,
        dry_hours: float | None = None,
        wet_mm: float | None = None,
        lag_hours: float | None = None,
        monday: str = "as-logged",
        start: Any = None,
        end: Any = None,
    ) -> None:
        if not isinstance(calls, Calls) or not isinstance(rain, Rain):
            raise FaultTreeError("Give the results of read_calls and read_rain, in that order.")
        self.register, self.rain, self.monday = calls, rain, monday
        self.dry_hours = rain.dry_hours(dry_hours)
        # People go on calling while the system empties. A daily record is too coarse for a lag.
        default_lag = 0 if rain.is_daily else self.dry_hours
        self.lag_hours = default_lag if lag_hours is None else lag_hours
        self._all_events = rain.events(dry_hours, wet_mm)
        table = calls.table
        if rain.clock:
            hours = table.get("utc_offset")
            table = table.assign(
                date=self._on_rain_clock(table["date"], None if hours is None else 3600 * hours)
            )
        given = [None if d is None else moment(d).normalize() for d in (start, end)]
        dates = pd.concat([table["date"], calls.other_dates])
        self.start, self.end, self._period_notes = period_of(dates, rain, *given)
        self.days = (self.end - self.start).days + 1
        self.weeks = self.days / 7
        inside = (table["date"] >= self.start) & (table["date"] < self.end + DAY)
        self.outside = table[~inside & (table["count"] > 0)]
        table = table[inside & (table["count"] > 0)]
        self._spells = self._spells_of(table["date"].to_numpy())
        self.calls = table.assign(event=(self._spells + 1) // 2 * (self._spells % 2))
        events = self._all_events
        touch = (events["end"] > self.start) & (events["start"] < self.end + DAY)
        self.events = events[touch | events.index.isin(self.calls["event"].unique())]

    def _on_rain_clock(self, moments: pd.Series, offsets: pd.Series | None) -> pd.Series:
        """Times as the rain record has them. A date without a time stays as it is."""
        if not self.rain.clock:
            return moments
        shown = self.rain.clock.shows(
            moments.to_numpy(), None if offsets is None else offsets.to_numpy()
        )
        return moments.where(moments == moments.dt.normalize(), shown)

    def _spells_of(self, moments: np.ndarray) -> np.ndarray:
        """The rain event or dry spell of each moment; see `ftlib.flooding.counting`."""
        return counting.spells_of(
            moments, self._all_events, self.rain.is_daily, self.lag_hours, self.monday
        )

    @cached_property
    def _by_cause(self) -> pd.DataFrame:
        closed = self.monday != "as-logged"
        return counting.by_cause(self.calls, self._spells, self.register.needs_no_rain, closed)

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row per incident. Those that are not `certain` count only in `incidents_max`.

        >>> import ftlib as ft
        >>> ft.flooding.example().table["calls"].tolist()
        [2, 1, 1, 1, 1]
        """
        table = counting.incident_table(self._by_cause, self.calls.get("location"))
        table.insert(5, "rain_mm", table["event"].map(self._all_events["mm"]).fillna(0.0))
        return table

    @cached_property
    def causes(self) -> pd.DataFrame:
        """The ranking: a row per cause, the most frequent first. Probabilities are for a week.

        `incidents` and what follows from it are the lower estimate; `_max` marks the upper.

        >>> import ftlib as ft
        >>> ft.flooding.example().causes["incidents_max"].to_dict()
        {'Gully pot blocked': 3, 'Sewer overloaded': 1, 'cause unknown': 1}
        """
        return counting.cause_table(self.table, self.weeks)

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """The top event in a week, by the lower, middle and upper estimate.

        >>> import ftlib as ft
        >>> ft.flooding.example().estimates["probability"].round(2).to_dict()
        {'lower': 0.74, 'middle': 0.78, 'upper': 0.81}
        """
        certain = int(self.table["certain"].sum())
        return estimates(certain, len(self.table) - certain, self.weeks)

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Each cause's place by the lower, middle and upper estimate. Equal counts share one.

        >>> import ftlib as ft
        >>> ft.flooding.example().ranks["upper"].tolist()
        [1, 2, 2]
        """
        lower, upper = self.causes["incidents"], self.causes["incidents_max"]
        counts = pd.DataFrame({"lower": lower, "middle": (lower + upper) / 2, "upper": upper})
        return counts.rank(method="min", ascending=False).astype(int)

    @property
    def overtakes(self) -> list[tuple[str, str]]:
        """The pairs (a, b) where a has fewer certain incidents than b, but more with the doubtful.

        If there are none, the ranking does not depend on the estimate.

        >>> import ftlib as ft
        >>> ft.flooding.example().overtakes
        []
        """
        names, lower, upper = self.ranks.index, *self.ranks[["lower", "upper"]].to_numpy().T
        pairs = np.argwhere((lower[:, None] < lower) & (upper[:, None] > upper))
        return [(names[later], names[earlier]) for earlier, later in pairs]

    @cached_property
    def consequences(self) -> pd.DataFrame:
        """Incidents by cause (rows) and consequence (columns).

        >>> import ftlib as ft
        >>> ft.flooding.example().consequences["basement"].tolist()
        [1, 1, 0]
        """
        calls = counting.one_row_each(self._by_cause[self._by_cause["certain"]], "consequence")
        calls = calls[calls["consequence"] != ""].drop_duplicates(["cause", "consequence", "spell"])
        table = pd.crosstab(calls["cause"].astype(str), calls["consequence"].astype(str))
        return table.reindex(self.causes.index, fill_value=0)

    def tree(self, consequence: str | None = None, *, doubtful: bool = False) -> Node:
        """Build the fault tree of flooding in one week.

        Args:
            consequence: Count only the incidents with this consequence, such as "basement".
            doubtful: Count the doubtful incidents too, which gives the upper estimate.

        >>> import ftlib as ft
        >>> round(ft.flooding.example().tree("basement").probability(), 2)
        0.49
        """
        counts = self.causes["incidents_max" if doubtful else "incidents"]
        if consequence is not None:
            known = {str(name).casefold(): name for name in self.consequences}
            if doubtful or consequence.casefold() not in known:
                names = ", ".join(map(str, known.values())) or "none in this register"
                raise FaultTreeError(f"Give doubtful=True, or one of the consequences: {names}.")
            counts = self.consequences[known[consequence.casefold()]]
        branches: dict[str, list[Node]] = {}
        for cause, count in counts[counts > 0].items():
            event = from_count(str(cause), count, self.weeks, undeveloped=cause == UNKNOWN)
            branches.setdefault(self.register.groups.get(event.name, event.name), []).append(event)
        inputs = [OR(e, label=group) if len(e) > 1 else e[0] for group, e in branches.items()]
        label = _TOP if consequence is None else f"{_TOP}: {consequence}"
        return OR(inputs or [House("No incident recorded", False)], label=label)

    @property
    def direct_probability(self) -> float:
        """The probability of flooding in a week, with each rain event counted once.

        The tree assumes independent causes, so it counts a storm once for each cause in it.

        >>> import ftlib as ft
        >>> round(ft.flooding.example().direct_probability, 2)
        0.63
        """
        events = self.table.loc[self.table["certain"], "event"]
        return at_least_one((events[events > 0].nunique() + (events == 0).sum()) / self.weeks)

    def weekly(self, cause: str | None = None) -> pd.Series:
        """Count the certain incidents in each whole week: of all causes, or of one `cause`.

        >>> import ftlib as ft
        >>> ft.flooding.example().weekly().tolist()
        [1, 2, 1]
        """
        table = self.table[self.table["certain"]]
        if cause is not None:
            table = table[table["cause"].isin(matching([cause], self.causes.index, "cause"))]
        return poisson_check.weekly_counts(table["first_call"], self.start, self.days)

    def against_poisson(self, cause: str | None = None) -> pd.DataFrame:
        """Do incidents come one at a time, steadily? Tests clustering, season and trend.

        A `p_value` under 0.05 is evidence against the Poisson process that the tree assumes.

        Args:
            cause: Look at this cause alone.

        >>> import ftlib as ft
        >>> ft.flooding.example().against_poisson().at["trend", "verdict"]
        'too few data'
        """
        return poisson_check.against_poisson(self.weekly(cause))

    def against_rain(self) -> pd.DataFrame:
        """Do calls come with rain, and does heavy rain bring more? A row per class of event.

        >>> import ftlib as ft
        >>> ft.flooding.example().against_rain()["calls"].to_dict()
        {'dry weather': 1, 'under 2 mm': 1, '10 to 20 mm': 2, '20 to 40 mm': 1}
        """
        events, calls = self.events, self.calls.groupby("event")["count"].sum()
        first = events["start"].mask(events["start"] < self.start, self.start)
        last = events["end"] + pd.Timedelta(hours=self.lag_hours)
        last = last.mask(last > self.end + DAY, self.end + DAY)
        last = last.mask(last > events["start"].shift(-1), events["start"].shift(-1))
        per_event = pd.DataFrame(
            {
                "events": 1,
                "with_calls": events.index.isin(calls.index),
                "days": np.maximum((last - first).to_numpy() / DAY.to_timedelta64(), 0),
                "calls": calls.reindex(events.index, fill_value=0),
            }
        )
        classes = pd.cut(events["mm"], _CLASS_EDGES, right=False, labels=_CLASSES)
        wet = per_event.groupby(classes, observed=True).sum()
        dry_days = self.days - wet["days"].sum()
        dry = pd.DataFrame([[0, 0, dry_days, calls.get(0, 0)]], ["dry weather"], wet.columns)
        table = pd.concat([dry, wet.set_axis(wet.index.astype(str))]).rename_axis("rain")
        table["calls_per_day"] = table["calls"] / table["days"].where(table["days"] > 0)
        table["calls_per_event"] = table["calls"] / table["events"].where(table["events"] > 0)
        return table

    def against_model(
        self, floods: str | os.PathLike[str] | Iterable[Any], date_order: str | None = None
    ) -> pd.DataFrame:
        """Was each flood that a sewer model predicts also reported? A table, with a row per flood.

        Args:
            floods: A list of dates, or a file with a column of them.
            date_order: "dmy", "mdy" or "ymd", for dates such as 1-2-2024 in that file.

        >>> import ftlib as ft
        >>> ft.flooding.example().against_model(["2024-01-10"])["verdict"].tolist()
        ['reported']
        """
        if isinstance(floods, str | os.PathLike):
            aliases = (*columns.DATES, "start", "begin")
            table = read_table(floods, aliases, options=Options({"date_order": date_order}))
            times, column = read_times(table, aliases, once=False), date_column(table)
            for line in times.index[times["at"].isna()]:
                problem = f"{table.frame.at[line, column]!r} is not a date like 2024-01-31."
                raise table.error(line, column, problem)
            dates = self._on_rain_clock(times["at"], times.get("offset"))
        else:
            dates = pd.Series([moment(date) for date in floods], dtype="datetime64[s]")
        spells = self._spells_of(dates.to_numpy())
        real = (self.calls["cause"] != NO_PROBLEM).to_numpy()
        calls = self.calls[real].assign(spell=self._spells[real])
        grouped = calls[calls["spell"].isin(spells)].groupby("spell")
        causes = {spell: JOIN.join(labels_in(rows["cause"])) for spell, rows in grouped}
        counts = grouped["count"].sum().reindex(spells, fill_value=0).to_numpy()
        inside = ((dates >= self.start) & (dates < self.end + DAY)).to_numpy()
        usable = inside & (spells % 2 == 1)
        verdicts = ["outside the period", "no rain recorded", "reported"]
        return pd.DataFrame(
            {
                "date": dates.to_numpy(),
                "verdict": np.select([~inside, ~usable, counts > 0], verdicts, "not reported"),
                "rain_mm": self.events["mm"].reindex((spells + 1) // 2 * usable).to_numpy(),
                "calls": counts * usable,
                "causes": np.where(usable, [causes.get(spell, "") for spell in spells], ""),
            }
        )

    def summary(self) -> dict[str, Any]:
        """Give the main figures of `ftlib incidents --json`. Probabilities are the lower estimate.

        >>> import ftlib as ft
        >>> ft.flooding.example().summary()["rain_events"]
        3
        """
        keys = ["calls", "incidents", "incidents_max", "rate_per_week", "probability"]
        return {
            "days": self.days,
            "rain_events": len(self.events),
            "calls": int(self.calls["count"].sum()),
            "top_probability": float(self.estimates["probability"]["lower"]),
            "causes": self.causes[keys].to_dict("index"),
        }

    @property
    def notes(self) -> list[str]:
        """What was left out or is in doubt.

        >>> import ftlib as ft
        >>> ft.flooding.example().notes[-1]
        '1 call with no mention of flooding, counted only in the upper estimate.'
        """
        notes = self._left_out_notes() + self._period_notes + self._weekend_notes()
        return notes + self._zone_notes() + [f"Warning: {text}" for text in self._mismatches()]

    def _left_out_notes(self) -> list[str]:
        """How many calls count less than fully, and why."""
        calls, notes, rows = self.calls, [], self._by_cause
        explained = np.zeros(len(calls), bool)
        explained[rows["row"][rows["cause"].isin(self.register.needs_no_rain)]] = True
        counts = calls["count"].to_numpy()
        for left_out, words in (
            (self.outside["count"], "outside the period or the rain record, and left out"),
            (counts[calls["cause"] == UNKNOWN], f"without a cause, kept as {UNKNOWN!r}"),
            (counts[calls["cause"] == NO_PROBLEM], f"with {NO_PROBLEM}, left out of the tree"),
            (counts[(calls["event"] == 0) & ~explained], f"in dry weather, {_UPPER_ONLY}"),
            (counts[~calls["flooding"]], f"with no mention of flooding, {_UPPER_ONLY}"),
        ):
            if len(left_out):
                notes.append(f"{counted(left_out.sum(), 'call')} {words}.")
        if missing := int(self.rain.daily[self.start : self.end].isna().sum()):
            notes.append(f"{counted(missing, 'day')} in the period without rain data.")
        return notes

    def _zone_notes(self) -> list[str]:
        """Two files in different zones can be compared only if both say theirs."""
        calls, clock = self.register.table, self.rain.clock
        shifted = self.rain.receipt and self.rain.receipt.assumed["shift_hours"].value
        if shifted or not columns.has_times(calls["date"]) or not (clock or "utc_offset" in calls):
            return []
        if clock and "utc_offset" in calls:
            moved = (self.calls["date"] != calls["date"][self.calls.index]).any()
            return ["The calls' times were converted to the rain record's zone."] * int(moved)
        has, lacks = ("rain record", "register") if clock else ("register", "rain record")
        flag = f"read_{'calls' if clock else 'rain'}(zone=...)"
        return [
            f"The {has} has a time zone and the {lacks} has none, so their times were compared as "
            f"written. If they are in different zones, give that of the {lacks} with {flag}."
        ]

    def _mismatches(self) -> list[str]:
        """Signs that the two files are not of one time and place."""
        dates, counts = self.register.table["date"], self.register.table["count"]
        measured = self.rain.daily.dropna().index.to_numpy().astype("datetime64[D]")
        covered = counts[
            np.isin(
                dates.to_numpy().astype("datetime64[D]").view(np.int64), measured.view(np.int64)
            )
        ].sum()
        if covered < counts.sum() / 2:
            return [
                f"Only {covered:,} of the {counted(counts.sum(), 'call')} fall on a day with rain "
                f"data. The calls run from {span(dates)}, and the rain record from "
                f"{span(self.rain.daily.index.to_series())}."
            ]
        check = self.against_rain()
        (dry_calls, dry_days), (wet_calls, wet_days) = (
            part[["calls", "days"]].sum() for part in (check[:1], check[1:])
        )
        if dry_calls >= 20 and wet_days and wet_calls / wet_days <= dry_calls / max(dry_days, 1):
            return [
                "Calls come no more often with rain than in dry weather. Check that both files are "
                "of the same place, and how their dates and zones were read."
            ]
        return []

    def _weekend_notes(self) -> list[str]:
        """Signs that the weekend's calls are logged on Monday."""
        counts = self.calls["count"]
        if counts.sum() < 100 or self.monday != "as-logged" or self.days < 21:
            return []
        dates = self.calls["date"].to_numpy().astype("datetime64[D]")
        weekend = counts[(dates.astype(int) - 2) % 7 < 2].sum() / counts.sum()
        note = (
            f"Only {weekend:.0%} of the calls are dated in a weekend. If those are logged on "
            'Monday, use monday="if-dry".'
        )
        return [note] if weekend < 0.05 else []

    def __repr__(self) -> str:
        headline = (
            f"{counted(self.causes['incidents'].sum(), 'incident')} from "
            f"{counted(self.calls['count'].sum(), 'call')} and "
            f"{counted(len(self.events), 'rain event')}, {self.start:%Y-%m-%d} to "
            f"{self.end:%Y-%m-%d} ({counted(self.days, 'day')})."
        )
        return "\n".join([headline, *self.notes])
