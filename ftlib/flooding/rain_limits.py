"""How much rain there can be: checks of a record against the world's extremes."""

import numpy as np
import pandas as pd

from ftlib.files.receipt import Tally
from ftlib.files.units import YEAR
from ftlib.flooding.columns import some, written

# The most rain ever measured at one place, in mm by hours. docs/files.md has the sources.
_RECORDS = {1 / 60: 38, 0.25: 198, 1: 305, 12: 1144, 24: 1825, 48: 2493, 72: 3930, 96: 4936}
_RECORDS[YEAR] = 26_470
WETTEST_MEAN_MM = 12_000
_USUAL_YEAR_MM = (120, 4500)
_HOUR = pd.Timedelta(hours=1)


def beyond_record(mm: pd.Series, step: pd.Timedelta) -> tuple[pd.Series, list[Tally]]:
    """`mm`, without what no gauge has ever caught in one `step`; and those for the receipt."""
    beyond = mm[mm > _record(step)]
    what = f"over the world record of {_record(step):,} mm in one step"
    return mm.mask(mm > _record(step)), [Tally(len(beyond), what, _largest(beyond))][: len(beyond)]


def unlikely(mm: pd.Series, step: pd.Timedelta) -> list[str]:
    """What is hard to believe in a record: in one step, in any longer time, and in a year."""
    warnings = []
    extreme = mm[(mm > _record(step) / 4) | (mm.round(2) == 99.9)]
    if len(extreme):
        listed = some(_largest(extreme), len(extreme))
        warnings.append(f"Kept, but extreme, so check for a code or an error: {listed}.")
    for hours, record in _RECORDS.items():
        if hours * _HOUR > step and mm.sum() > record:
            sums = mm.rolling(hours * _HOUR).sum()
            if sums.max() > record:
                time = f"{hours / 24:g} days" if hours > 24 else f"{hours:g} hours"
                time = f"{60 * hours:g} minutes" if hours <= 1 else time
                end = written(sums.nlargest(1).index[0])
                warnings.append(
                    f"{sums.max():,.0f} mm falls in the {time} up to {end}. The "
                    f"world record is {record:,} mm. Is the unit right? Do the readings overlap?"
                )
                break
    return warnings + _unlikely_total(mm.resample("D").sum(min_count=1).dropna())


def _unlikely_total(daily: pd.Series) -> list[str]:
    yearly = daily.mean() * 365.25
    # A shorter record may lie in a monsoon or in a dry season.
    least, most = _USUAL_YEAR_MM if len(daily) >= 330 else (0, WETTEST_MEAN_MM)
    if len(daily) < 28 or least <= yearly <= most:
        return []
    note = f"This record makes {yearly:,.0f} mm a year. Is the unit right?"
    if yearly > WETTEST_MEAN_MM:
        note += " No place on earth has that much in a mean year. Do the readings overlap?"
    return [note]


def _record(duration: pd.Timedelta) -> int:
    hours, amounts = np.log(list(_RECORDS)), np.log(list(_RECORDS.values()))
    return round(float(np.exp(np.interp(np.log(duration / _HOUR), hours, amounts))))


def _largest(mm: pd.Series) -> list[str]:
    largest = mm.nlargest(3)
    return [
        f"{amount:,.1f} mm on {written(at)}"
        for at, amount in zip(largest.index, largest, strict=True)
    ]
