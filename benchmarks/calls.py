"""A million calls, from the file to the ranking, against pandas.read_csv with date parsing."""

import statistics
import subprocess
import sys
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
ROUNDS = 5
DAYS = pd.date_range("2010-01-01", "2019-12-31")
ISO, DUTCH = "%Y-%m-%d %H:%M:%S", "%d-%m-%Y %H:%M"
CAUSES = ["Gully pot", "Manifold", "No outflow", "Sewer blocked", "Gully pot; Manifold", ""]
OPENINGS = ["Street flooded", "Water in the basement", "Straat staat blank", "No flooding yet"]
FINDINGS = ["gully blocked", "kolk niet verstopt", "sewer overloaded", "caller will ring back"]
# name: date format, separator, and what differs between texts, if the causes are free text
REGISTERS = {
    "cause column, ISO dates": (ISO, ",", ""),
    "cause column, Dutch dates": (DUTCH, ";", ""),
    "free text, every text different": (ISO, ",", "numbers"),
    "free text, every clause different": (ISO, ",", "words"),
}
# Linux's own count of the most memory that a process has had, in kB.
PEAK = """
import re, sys
sys.path.insert(0, sys.argv[1])
from calls import Path, rank
import scipy.special
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
before = peak()
rank(*map(Path, sys.argv[2:]))
print(peak() - before)
"""


def write_register(path: Path, size: int, dates: str, separator: str, differing: str) -> None:
    """A synthetic register, in no order."""
    random = np.random.default_rng(size)
    moments = DAYS[0] + pd.to_timedelta(random.integers(0, len(DAYS) * 86400, size), unit="s")
    streets = pd.Series(random.integers(0, 2000, size)).map("Street {}".format)
    numbers = pd.Series(random.integers(1, 300, size)).astype(str)
    table = pd.DataFrame({"id": range(size), "date": moments, "address": streets + " " + numbers})
    if differing:
        openings, findings = (pd.Series(random.choice(c, size)) for c in (OPENINGS, FINDINGS))
        near, job = " near " + table["address"], ". Job " + table["id"].astype(str)
        if differing == "words":
            words = ["".join(row) for row in random.choice(list("aeioubdklmnprst"), (20_000, 6))]
            near, job = (
                " " + pd.Series(random.choice(words, size)) + " " + random.choice(words, size)
                for _ in range(2)
            )
        table["description"] = openings + near + ", " + findings + job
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


def memory_per_byte(calls: Path, rain: Path) -> str:
    """The most memory that the work takes in a new process, over the size of the register."""
    if sys.platform != "linux":
        return ""
    command = [sys.executable, "-c", PEAK, Path(__file__).parent, calls, rain]
    return f"{1024 * int(subprocess.check_output(command)) / calls.stat().st_size:.1f}"


def main() -> None:
    print("| Register | Calls | pandas, s | ftlib, s | Ratio | Memory over file size |")
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        calls, rain = Path(folder, "calls.csv"), Path(folder, "rain.csv")
        mm = np.random.default_rng(0).exponential(4, (2, len(DAYS))).round(1)
        pd.DataFrame({"date": DAYS, "rain_mm": mm[0] * (mm[1] > 3)}).to_csv(rain, index=False)
        for name, (dates, separator, differing) in REGISTERS.items():
            for size in SIZES:
                write_register(calls, size, dates, separator, differing)
                peer = partial(
                    pd.read_csv, calls, sep=separator, parse_dates=["date"], date_format=dates
                )
                times = [
                    (seconds(peer), seconds(partial(rank, calls, rain))) for _ in range(ROUNDS)
                ]
                theirs, ours = map(statistics.median, zip(*times, strict=True))
                print(
                    f"| {name} | {size:,} | {theirs:.2f} | {ours:.2f} | {ours / theirs:.1f} "
                    f"| {memory_per_byte(calls, rain)} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
