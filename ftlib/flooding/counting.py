"""Giving each call to a spell, grouping calls into incidents, and counting those by cause.

Spells are numbered in time: rain event n is spell 2n − 1, and the dry spell after it is 2n.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError
from ftlib.flooding.rates import amount, at_least_one, rate_interval
from ftlib.flooding.rules import JOIN, NO_PROBLEM

MONDAY = ("as-logged", "if-dry", "weekend")

_DAY, _SECOND = np.timedelta64(1, "D"), np.timedelta64(1, "s")


def spells_of(
    moments: np.ndarray, events: pd.DataFrame, daily: bool, lag_hours: float, monday: str
) -> np.ndarray:
    """Find the spell of each moment. `events` are all those of the rain record, in order."""
    if monday not in MONDAY:
        raise FaultTreeError(f"monday= is one of {', '.join(MONDAY)}; not {monday!r}.")
    if amount(lag_hours, "The lag") > 24 * 365:
        raise FaultTreeError(f"A lag of {lag_hours:g} hours is over a year. Give a day or two.")
    starts = events["start"].to_numpy().astype("datetime64[s]")
    never = np.datetime64("0001-01-01", "s")
    ends = np.r_[never, events["end"].to_numpy().astype("datetime64[s]")]
    days, codes = moments.astype("datetime64[D]"), np.arange(len(moments))
    if daily:  # then all calls of a day are alike
        codes, distinct = pd.factorize(days.view(np.int64))
        moments = days = distinct.view(days.dtype)
    # A call without a time, or against daily rain, may have come at any moment of its day.
    whole_day = daily | (moments == days)
    earliest = np.where(whole_day, days, moments)
    latest = np.where(whole_day, days + _DAY - _SECOND, moments)
    event = np.searchsorted(starts, latest, side="right")
    wet = earliest < ends[event] + round(lag_hours * 3600) * _SECOND
    if monday != "as-logged":
        before = np.searchsorted(starts, days.astype("datetime64[s]"))
        is_monday = days.astype(int) % 7 == 4  # day 0 was a Thursday
        moved = is_monday & (ends[before] > days - 2 * _DAY) & (~wet | (monday == "weekend"))
        event, wet = np.where(moved, before, event), wet | moved
    return (2 * event - wet)[codes]


def by_cause(
    calls: pd.DataFrame, spells: np.ndarray, needs_no_rain: Collection[str], weekend_closed: bool
) -> pd.DataFrame:
    """A row for each cause of each call. Rows with one cause and one `spell` are one incident.

    For a cause that needs no rain, the spell is the run of days on which it is reported.
    """
    calls = calls.drop(columns=["text", "location"], errors="ignore")
    calls = one_row_each(calls.assign(spell=spells, row=np.arange(len(calls))), "cause")
    if NO_PROBLEM in calls["cause"].cat.categories:
        calls = calls[calls["cause"] != NO_PROBLEM]
    spells, explained = calls["spell"].to_numpy().copy(), calls["event"].to_numpy() > 0
    for cause in needs_no_rain:
        own = (calls["cause"] == cause).to_numpy()
        spells[own] = _runs_of_days(calls["date"].to_numpy()[own], weekend_closed)
        explained |= own
    return calls.assign(spell=spells, certain=calls["flooding"] & explained)


def incident_table(calls: pd.DataFrame, locations: pd.Series | None) -> pd.DataFrame:
    """A row per incident, in order of time, from the result of `by_cause`."""
    causes = calls["cause"].cat
    keys = calls["spell"].to_numpy(np.int64) * len(causes.categories) + causes.codes.to_numpy()
    incident, keys = pd.factorize(keys, sort=True)
    # As categories, the numbers need not be grouped again.
    numbers = pd.Categorical.from_codes(incident, pd.RangeIndex(len(keys)))
    table = calls.groupby(pd.CategoricalIndex(numbers), observed=False).agg(
        first_call=("date", "min"),
        event=("event", "max"),
        calls=("count", "sum"),
        certain=("certain", "any"),
    )
    table.insert(0, "cause", causes.categories[keys % max(len(causes.categories), 1)].astype(str))
    if locations is not None:
        # A place is flooded only if its call says so.
        places = _places(locations)[calls["row"].to_numpy()]
        flooded = calls["flooding"].to_numpy() & (places != 0)
        # The incident takes the low bits of the place's hash, so that one number stands for both.
        low = np.uint64((1 << len(keys).bit_length()) - 1)
        pairs = pd.unique((places & ~low | incident.astype(np.uint64))[flooded])
        table["locations"] = np.bincount((pairs & low).astype(np.intp), minlength=len(keys))
    return table.sort_values("first_call", kind="stable", ignore_index=True)


def cause_table(table: pd.DataFrame, weeks: float) -> pd.DataFrame:
    """A row per cause, from the result of `incident_table`."""
    causes = table.groupby("cause").agg(
        calls=("calls", "sum"), incidents=("certain", "sum"), incidents_max=("calls", "size")
    )
    causes = causes.astype(int)
    counts = causes["incidents"].to_numpy()
    causes["rate_per_week"] = counts / weeks
    causes["rate_low"], causes["rate_high"] = rate_interval(counts, weeks)
    causes["probability"] = at_least_one(counts / weeks)
    most = causes["incidents_max"].to_numpy()
    causes["probability_max"] = at_least_one(most / weeks)
    # Under an OR gate, every occurrence of a cause is a failure.
    causes["contribution"] = causes["probability"] / (at_least_one(counts.sum() / weeks) or 1)
    if "locations" in table:
        places = table[table["certain"]].groupby("cause")["locations"].mean()
        causes["locations_per_incident"] = places
    causes["probability_middle"] = at_least_one((counts + most) / 2 / weeks)
    order = ["incidents", "incidents_max", "calls"]
    return causes.sort_values(order, ascending=False, kind="stable")


def one_row_each(calls: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each label of a call that has several."""
    labels = [label.split(JOIN) for label in calls[column].cat.categories]
    sizes = np.array([len(parts) for parts in labels], dtype=np.intp)
    codes = calls[column].cat.codes.to_numpy()
    own = sizes[codes]
    rows = np.repeat(np.arange(len(calls)), own)
    # From the position of a new row to that of its label among all labels.
    shift = np.cumsum(sizes)[codes] - np.cumsum(own)
    flat = pd.Categorical([label for parts in labels for label in parts])
    return calls.take(rows).assign(**{column: flat.take(np.arange(len(rows)) + shift[rows])})


def _runs_of_days(moments: np.ndarray, weekend_closed: bool) -> np.ndarray:
    """For each moment, the number of its run of consecutive days."""
    days = moments.astype("datetime64[D]")
    if weekend_closed:  # Friday's incident goes on in the calls that are logged on Monday
        days = np.busday_count(np.datetime64("1970-01-01"), days)
    distinct, day_of = np.unique(days.astype(np.int64), return_inverse=True)
    return np.cumsum(np.diff(distinct, prepend=distinct[:1]) > 1)[day_of]


def _places(locations: pd.Series) -> np.ndarray:
    """A hash for each place, whatever its case and spacing; 0 where none is given."""
    found = [np.empty(0, np.int64)]
    # One long text is many times quicker than many short ones. No cell holds a NUL.
    for part in np.array_split(locations.to_numpy(), len(locations) // 20_000 + 1):
        joined = "\0".join(part.tolist()).casefold().encode(errors="replace")
        places = joined.translate(None, b" \t\n").split(b"\0")
        found.append(np.fromiter(map(hash, places), np.int64, len(part)))
    return np.concatenate(found).view(np.uint64)
