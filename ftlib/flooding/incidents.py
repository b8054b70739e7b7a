"""From calls and rain to incidents, rates and a fault tree."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.flooding import validation
from ftlib.flooding.calls import Calls
from ftlib.flooding.columns import counted
from ftlib.flooding.rain import DAY, Rain
from ftlib.flooding.rates import at_least_one, from_count, rate_interval
from ftlib.flooding.rules import JOIN, NO_PROBLEM, UNKNOWN
from ftlib.flooding.spells import spells_of
from ftlib.model import OR, House, Node

_TOP = "Flooding in a week"


class Incidents:
    r"""The incidents in a register of calls, with their rates and their fault tree.

    An incident is one cause in one rain event, however many people call about it.

    Args:
        calls: The result of `read_calls`.
        rain: The result of `read_rain`.
        dry_hours: The dry gap that ends a rain event; see `Rain.events`.
        wet_mm: The least rain that counts as wet; see `Rain.events`.
        lag_hours: A call this long after a rain event still belongs to it. By default the dry
            gap, or 0 for daily rain.
        monday: When Monday's calls go to the weekend's rain: "as-logged" (never), "if-dry" or
            "weekend" (always).
        start: The first day of the period, as "2024-01-31". By default that of the first call.
        end: The last day of the period. By default that of the last call.

    Attributes:
        calls: The calls in the period, each with the number of its rain `event` (0 if dry).
        outside: The other calls.
        events: The rain events in the period.
        days: The length of the period, which `weeks` has in weeks.

    >>> from pathlib import Path
    >>> from ftlib import flooding
    >>> _ = Path("example-rain.csv").write_text("date,mm\n2024-01-13,12\n2024-01-14,3\n")
    >>> _ = Path("example-calls.csv").write_text("date,cause\n2024-01-13,Gully\n2024-01-14,Gully\n")
    >>> calls = flooding.read_calls("example-calls.csv")
    >>> found = flooding.Incidents(calls, flooding.read_rain("example-rain.csv"))
    >>> found.causes["incidents"].to_dict()  # two calls, in one rain event
    {'Gully': 1}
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
        self.start, self.end = _period(table["date"], rain, start, end)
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

    def _spells_of(self, moments: np.ndarray) -> np.ndarray:
        """The rain event or dry spell of each moment; see `ftlib.flooding.spells`."""
        return spells_of(moments, self._all_events, self.rain.is_daily, self.lag_hours, self.monday)

    @cached_property
    def _by_cause(self) -> pd.DataFrame:
        """A row for each cause of each call."""
        calls = self.calls.drop(columns=["text", "location"], errors="ignore")
        certain = calls["flooding"] & (calls["event"] > 0)
        calls = calls.assign(spell=self._spells, certain=certain, row=np.arange(len(calls)))
        calls = _one_row_each(calls, "cause")
        return calls[calls["cause"] != NO_PROBLEM]

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row per incident. Those that are not `certain` count only in `incidents_max`."""
        calls = self._by_cause
        grouped = calls.groupby(["spell", "cause"], observed=True)
        table = grouped.agg(
            first_call=("date", "min"),
            event=("event", "first"),
            calls=("count", "sum"),
            certain=("certain", "any"),
        )
        table["rain_mm"] = table["event"].map(self._all_events["mm"]).fillna(0.0)
        if "location" in self.calls:
            # A place is flooded only if its call says so.
            places = _places(self.calls["location"])[calls["row"].to_numpy()]
            flooded = calls["flooding"].to_numpy() & (places >= 0)
            size = places.max(initial=0) + 1
            pairs = pd.unique((grouped.ngroup().to_numpy() * size + places)[flooded])
            table["locations"] = np.bincount(pairs // size, minlength=len(table))
        return table.reset_index("cause").reset_index(drop=True).astype({"cause": str})

    @cached_property
    def causes(self) -> pd.DataFrame:
        """The ranking: a row per cause, the most frequent first. Probabilities are for a week."""
        table = self.table
        causes = table.groupby("cause").agg(
            calls=("calls", "sum"), incidents=("certain", "sum"), incidents_max=("calls", "size")
        )
        causes = causes.astype(int)
        counts = causes["incidents"].to_numpy()
        causes["rate_per_week"] = counts / self.weeks
        causes["rate_low"], causes["rate_high"] = rate_interval(counts, self.weeks)
        causes["probability"] = at_least_one(counts / self.weeks)
        causes["probability_max"] = at_least_one(causes["incidents_max"].to_numpy() / self.weeks)
        # Under an OR gate, every occurrence of a cause is a failure.
        causes["contribution"] = causes["probability"] / (at_least_one(self._rate(counts)) or 1)
        if "locations" in table:
            places = table[table["certain"]].groupby("cause")["locations"].mean()
            causes["locations_per_incident"] = places
        order = ["incidents", "incidents_max", "calls"]
        return causes.sort_values(order, ascending=False, kind="stable")

    @cached_property
    def consequences(self) -> pd.DataFrame:
        """Incidents by cause (rows) and consequence (columns)."""
        calls = _one_row_each(self._by_cause[self._by_cause["certain"]], "consequence")
        calls = calls[calls["consequence"] != ""].drop_duplicates(["cause", "consequence", "spell"])
        table = pd.crosstab(calls["cause"].astype(str), calls["consequence"].astype(str))
        return table.reindex(self.causes.index, fill_value=0)

    def tree(self, consequence: str | None = None, *, doubtful: bool = False) -> Node:
        """The fault tree of flooding in one week.

        Args:
            consequence: Count only the incidents with this consequence, such as "basement".
            doubtful: Count the doubtful incidents too, which gives the upper estimate.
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

        The tree takes causes as independent, so it counts a storm once for each cause in it.
        """
        events = self.table.loc[self.table["certain"], "event"].nunique()
        return at_least_one(events / self.weeks)

    def against_rain(self) -> pd.DataFrame:
        """Do calls come with rain, and does heavy rain bring more? A row per class of event."""
        return validation.against_rain(self)

    def against_model(
        self, floods: str | os.PathLike[str] | Iterable[Any], date_order: str | None = None
    ) -> pd.DataFrame:
        """Was each flood that a sewer model predicts also reported? A table, with a row per flood.

        Args:
            floods: A list of dates, or a file with a column of them.
            date_order: "dmy", "mdy" or "ymd", for dates such as 1-2-2024 in that file.
        """
        return validation.against_model(self, floods, date_order)

    def summary(self) -> dict[str, Any]:
        """The figures that `ftlib incidents --json` prints."""
        keys = ["calls", "incidents", "incidents_max", "rate_per_week", "probability"]
        return {
            "days": self.days,
            "rain_events": len(self.events),
            "calls": int(self.calls["count"].sum()),
            "top_probability": at_least_one(self._rate(self.causes["incidents"].to_numpy())),
            "causes": self.causes[keys].to_dict("index"),
        }

    @property
    def notes(self) -> list[str]:
        """What was left out or is in doubt."""
        calls, notes = self.calls, []
        for rows, words in (
            (self.outside, "outside the period or the rain record, and left out"),
            (calls[calls["cause"] == UNKNOWN], f"without a cause, kept as {UNKNOWN!r}"),
            (calls[calls["cause"] == NO_PROBLEM], f"with {NO_PROBLEM}, left out of the tree"),
            (calls[calls["event"] == 0], "in dry weather, counted only in the upper estimate"),
            (calls[~calls["flooding"]], "without a word of flooding, likewise only in the upper"),
        ):
            if len(rows):
                notes.append(f"{counted(rows['count'].sum(), 'call')} {words}.")
        if missing := int(self.rain.daily[self.start : self.end].isna().sum()):
            notes.append(f"{counted(missing, 'day')} in the period without rain data.")
        return notes + validation.warnings(self)

    def save_report(self, path: str | os.PathLike[str], floods: pd.DataFrame | None = None) -> None:
        """Write the results as one HTML page, which opens without a network.

        Args:
            path: The file to write.
            floods: The result of `against_model`, to include that check.
        """
        from ftlib.flooding.report import save_report  # loads the drawing code

        save_report(self, path, floods)

    def _rate(self, counts: np.ndarray) -> float:
        return float(counts.sum()) / self.weeks

    def __repr__(self) -> str:
        headline = (
            f"{counted(self.causes['incidents'].sum(), 'incident')} from "
            f"{counted(self.calls['count'].sum(), 'call')} and "
            f"{counted(len(self.events), 'rain event')}, {self.start:%Y-%m-%d} to "
            f"{self.end:%Y-%m-%d} ({counted(self.days, 'day')})."
        )
        return "\n".join([headline, *self.notes])


def _period(dates: pd.Series, rain: Rain, start: Any, end: Any) -> tuple[pd.Timestamp, ...]:
    first, last = _day(start, dates.min()), _day(end, dates.max())
    if first > last:
        raise FaultTreeError(f"The period starts on {first:%Y-%m-%d}, after its end. Swap them.")
    if first > rain.last or last < rain.first:
        raise FaultTreeError(
            f"The calls run from {first:%Y-%m-%d} to {last:%Y-%m-%d}, and the rain record from "
            f"{rain.first:%Y-%m-%d} to {rain.last:%Y-%m-%d}. Use a record of the same years."
        )
    return max(first, rain.first), min(last, rain.last)


def _day(given: Any, default: pd.Timestamp) -> pd.Timestamp:
    return (default if given is None else validation.moment(given)).normalize()


def _one_row_each(calls: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each label of a call that has several."""
    labels = [label.split(JOIN) for label in calls[column].cat.categories]
    sizes = np.array([len(parts) for parts in labels])
    codes = calls[column].cat.codes.to_numpy()
    rows = np.repeat(np.arange(len(calls)), sizes[codes])
    within = np.arange(len(rows)) - (np.cumsum(sizes[codes]) - sizes[codes])[rows]
    flat = pd.Categorical([label for parts in labels for label in parts])
    return calls.take(rows).assign(
        **{column: flat.take((np.cumsum(sizes) - sizes)[codes[rows]] + within)}
    )


def _places(locations: pd.Series) -> np.ndarray:
    """A number for each place, whatever its case and spacing; −1 where none is given."""
    # One long text is many times quicker than a million short ones. No cell holds a NUL.
    joined = "\0".join([*locations.to_numpy(), ""]).casefold()
    for space in " \t\n":
        joined = joined.replace(space, "")
    codes = pd.factorize(np.array(joined.split("\0"), dtype=object))[0]
    return np.where(codes == codes[-1], -1, codes)[:-1]  # the last is the empty text
