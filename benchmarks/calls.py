"""A million calls, from the file to the ranking, against pandas.read_csv with date parsing."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ftlib.flooding.calls import read_calls
from ftlib.flooding.incidents import Incidents
from ftlib.flooding.rain_file import read_rain

SIZES = (250_000, 500_000, 1_000_000)
ROUNDS = 3
DAYS = pd.date_range("2010-01-01", "2019-12-31")
ISO, DUTCH = "%Y-%m-%d %H:%M:%S", "%d-%m-%Y %H:%M"
CAUSES = ["Gully pot", "Manifold", "No outflow", "Sewer blocked", "Gully pot; Manifold", ""]
OPENINGS = ["Street flooded", "Water in the basement", "Straat staat blank", "No flooding yet"]
FINDINGS = ["gully blocked", "kolk niet verstopt", "sewer overloaded", "caller will ring back"]
# name: date format, separator, whether the causes are free text
REGISTERS = {
    "cause column, ISO dates": (ISO, ",", False),
    "cause column, Dutch dates": (DUTCH, ";", False),
    "free text, every text different": (ISO, ",", True),
}


def write_register(path: Path, size: int, dates: str, separator: str, free_text: bool) -> None:
    """A synthetic register, in no order."""
    random = np.random.default_rng(size)
    moments = DAYS[0] + pd.to_timedelta(random.integers(0, len(DAYS) * 86400, size), unit="s")
    streets = pd.Series(random.integers(0, 2000, size)).map("Street {}".format)
    numbers = pd.Series(random.integers(1, 300, size)).astype(str)
    table = pd.DataFrame({"id": range(size), "date": moments, "address": streets + " " + numbers})
    if free_text:
        table["description"] = (
            pd.Series(random.choice(OPENINGS, size))
            + (" near " + table["address"] + ", ")
            + pd.Series(random.choice(FINDINGS, size))
            + (". Job " + table["id"].astype(str))
        )
    else:
        table["cause"] = random.choice(CAUSES, size)
        table["consequence"] = random.choice(["building", "basement", "public area"], size)
    table.to_csv(path, sep=separator, date_format=dates, index=False)


def rank(calls: Path, rain: Path) -> None:
    found = Incidents(read_calls(calls), read_rain(rain))
    assert found.summary()["calls"] in SIZES and found.notes


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    print("| Register | Calls | pandas, s | ftlib, s | Ratio | ftlib, s per million |")
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        calls, rain = Path(folder, "calls.csv"), Path(folder, "rain.csv")
        mm = np.random.default_rng(0).exponential(4, (2, len(DAYS))).round(1)
        pd.DataFrame({"date": DAYS, "rain_mm": mm[0] * (mm[1] > 3)}).to_csv(rain, index=False)
        for name, (dates, separator, free_text) in REGISTERS.items():
            for size in SIZES:
                write_register(calls, size, dates, separator, free_text)
                peer = partial(
                    pd.read_csv, calls, sep=separator, parse_dates=["date"], date_format=dates
                )
                times = [
                    (seconds(peer), seconds(partial(rank, calls, rain))) for _ in range(ROUNDS)
                ]
                theirs, ours = map(statistics.median, zip(*times, strict=True))
                print(
                    f"| {name} | {size:,} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} "
                    f"| {ours / size * 1e6:.1f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
