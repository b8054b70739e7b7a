"""Time zones: as files write them, and how times of one file compare with those of another.

An offset is the number of seconds by which a time is ahead of UTC.
"""

import re
from contextlib import suppress
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from ftlib.errors import FaultTreeError

# In hours. CST, IST and the like are used in several parts of the world; these are the usual ones.
_NAMES = {
    **{"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1},
    **{"cet": 1, "met": 1, "mez": 1, "cest": 2, "mest": 2, "mesz": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
WRITTEN = rf"(?:{'|'.join(_NAMES)})?\s*(?:[-+]\d\d?(?::?\d\d)?)?"
_PARTS = re.compile(r"([a-z]*)\s*(?:([-+])(\d\d?):?(\d\d)?)?")
# In a header, "wet", "west" and "met" are words.
_IN_HEADER = re.compile(
    rf"(?<![a-z])(?!wet|west|met|est\b|z|ut\b)(?=[a-z]){WRITTEN}(?<=\w)(?![a-z])"
)
# Between them, these have the nights on which most of the world's clocks go back.
_WITH_SUMMER_TIME = (
    *("Europe/London", "Europe/Amsterdam", "Europe/Athens", "America/New_York"),
    *("America/Santiago", "Australia/Sydney", "Pacific/Auckland"),
)


class Clock(NamedTuple):
    """The clock of a record: it has `offsets[i]` from the moment `since[i]`, in UTC.

    A `steady` record keeps its times in standard time all year, so that no hour comes twice.
    """

    since: np.ndarray
    offsets: np.ndarray
    steady: bool

    @classmethod
    def of(cls, moments: np.ndarray, offsets: np.ndarray) -> "Clock":
        known = ~np.isnat(moments)
        utc, offsets = (moments - _as_time(offsets))[known], offsets[known]
        order = np.argsort(utc, kind="stable")
        changes = order[np.r_[True, np.diff(offsets[order]) != 0]]
        daily = pd.Index(np.unique(moments[known]).astype("datetime64[D]")).is_unique
        return cls(utc[changes], offsets[changes], not daily)

    def shows(self, moments: np.ndarray, offsets: np.ndarray | None) -> np.ndarray:
        """These times on this clock. Without `offsets`, they are written as the record's were."""
        standard = _as_time(self.offsets.min())
        if offsets is None:
            offsets = self._at(moments - standard)
        utc = moments - _as_time(offsets)
        return utc + (standard if self.steady else _as_time(self._at(utc)))

    def _at(self, utc: np.ndarray) -> np.ndarray:
        return self.offsets[np.maximum(np.searchsorted(self.since, utc, "right") - 1, 0)]


def offset_of(text: str) -> float:
    """The offset of "Z", "CEST", "+02:00" or "UTC-5"; NaN for any other text."""
    found = _PARTS.fullmatch(text.strip().lower().replace("−", "-"))
    if not found or not (found[1] in _NAMES if found[1] else found[2]):
        return np.nan
    if not found[2]:
        return 3600 * _NAMES[found[1]]
    return int(f"{found[2]}1") * (3600 * int(found[3]) + 60 * int(found[4] or 0))


def zone_in(header: str) -> str:
    """The zone that a header such as "time (UTC)" names, or ""."""
    for name in re.findall(r"[A-Z][a-z]+/[A-Z]\w+", header):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(name).key
    found = _IN_HEADER.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())
    return found[0].upper() if found else ""


def offsets_in(zone: str, moments: pd.Series) -> np.ndarray:
    """The offset of each local time in `zone`; NaN for a time that its clocks skip.

    Of a time that they show twice, the earlier row is in summer time.
    """
    if abs(offset := offset_of(zone)) <= 14 * 3600:
        return np.full(len(moments), offset)
    times, named = pd.DatetimeIndex(moments), _named(zone)
    first = np.ones(len(times), bool)
    unclear = may_come_twice(moments, zone)
    newest_first = np.sign(np.diff(times.dropna().to_numpy()).astype(np.int64)).sum() < 0
    first[unclear] = ~times[unclear].duplicated("last" if newest_first else "first")
    utc = times.tz_localize(named, ambiguous=first, nonexistent="NaT").tz_convert(None)
    return (times - utc).total_seconds().to_numpy(copy=True)


def may_come_twice(moments: pd.Series, zone: str = "") -> np.ndarray:
    """Which local times lie in an hour that clocks repeat, in `zone` or else in any usual one."""
    times, found = pd.DatetimeIndex(moments), np.zeros(len(moments), bool)
    for name in [zone] if zone else _WITH_SUMMER_TIME:
        if np.isnan(offset_of(name)):
            found |= times.tz_localize(_named(name), "NaT", "shift_forward").isna()
    return found & times.notna()


def written(offset: float) -> str:
    """As "UTC" or "UTC+05:30"."""
    hours, minutes = divmod(round(abs(offset) / 60), 60)
    return f"UTC{'-' if offset < 0 else '+'}{hours:02}:{minutes:02}" if offset else "UTC"


def _named(zone: str) -> ZoneInfo:
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(zone)
    for name in sorted(available_timezones()):
        if zone.replace(" ", "_").casefold() in (
            name.casefold(),
            name.rpartition("/")[2].casefold(),
        ):
            return ZoneInfo(name)
    raise FaultTreeError(
        f'{zone!r} is not a time zone. Write zone="UTC", zone="+01:00" or zone="Europe/Amsterdam".'
    )


def _as_time(offsets: np.ndarray) -> np.ndarray:
    return offsets.astype("timedelta64[s]")
