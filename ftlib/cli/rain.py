"""Split a rain record into independent events."""

from __future__ import annotations

import argparse
import json
import re
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ftlib import flooding
from ftlib.atomic import write_whole
from ftlib.cli.reading import RECORD, TIME_ROLES, add_flags, flags_in_errors, given
from ftlib.errors import FileError
from ftlib.files.options import as_flags
from ftlib.files.receipt import title as receipt_title
from ftlib.spreadsheet import FORMULA
from ftlib.values import printable

if TYPE_CHECKING:
    import pandas as pd

_OWN = (
    *("unit", "station", "amount_column", "decimal", "overlap", "reset", "shift_hours", "stamp"),
    *("missing", "keep"),
)
_ROLES = f"{TIME_ROLES}, amount, unit, station, quantity, quality, total, days"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rain", metavar="FILE", help="the rain record: KNMI, NOAA, CSV or xlsx")
    parser.add_argument("--json", action="store_true", help="print JSON; notes go to stderr")
    parser.add_argument("--events", metavar="OUT.csv", help="write the list of events")
    add_rain_arguments(parser, "")


def add_rain_arguments(parser: argparse.ArgumentParser, prefix: str) -> None:
    add = parser.add_argument_group("the rain record").add_argument
    add("--unit", help="such as mm, cm, inch, 0.1mm or mm/h, if the file does not give it")
    add("--station", help="the station to use, if the file has several")
    add(
        "--dry-hours",
        type=float,
        metavar="H",
        help="the dry hours that end a rain event (default: 24 for daily data, otherwise 10)",
    )
    add(
        "--wet-mm",
        type=float,
        metavar="MM",
        help="the least rain that counts as wet (default: 0.1 for daily data)",
    )
    add(
        "--shift-hours",
        type=float,
        default=0,
        metavar="H",
        help="add H hours to all times in the record",
    )
    add("--amount-column", metavar="C", help="the column with the amounts of rain")
    add(
        "--overlap",
        choices=("drop", "subtract", "add"),
        help="for readings that overlap: drop the extra ones, subtract running totals, or add all",
    )
    add(
        "--reset",
        choices=("hourly", "daily", "weekly", "monthly", "falls", "never"),
        help="when a running total starts again; falls: wherever it falls by half",
    )
    add("--stamp", choices=("start", "end"), help="which end of its step a reading is timed at")
    for flag, what in (
        ("--missing", "a further cell that marks a missing value, also in the column of quality"),
        ("--keep", "an amount, a date or a GHCN flag to use although it looks wrong"),
    ):
        add(flag, action="append", metavar="CELL", help=f"{what} (can be repeated)")
    add_flags(add, ("decimal", *RECORD), _ROLES, prefix)


def run(args: argparse.Namespace) -> None:
    check_outputs([args.events], [args.rain])
    rain = read(args, "")
    figures = rain.summary(args.dry_hours, args.wet_mm)
    events = rain.events(args.dry_hours, args.wet_mm)
    if args.events:
        save_csv(events, args.events)
    print_notes(receipt_title(args.rain), rain.notes, args.json)
    if args.json:
        print(json.dumps(figures | {"receipt": rain.receipt and rain.receipt.as_dict()}, indent=2))
        return
    print(f"\nRain from {rain.first:%Y-%m-%d} to {rain.last:%Y-%m-%d}")
    for key, value in figures.items():
        print(f"  {key.replace('_', ' '):<14}{round(value, 1):>10,}")
    if len(events):
        print(f"\nThe largest events (with a dry gap of {rain.dry_hours(args.dry_hours):g} h)")
    for start, end, mm in events.nlargest(5, "mm")[["start", "end", "mm"]].to_numpy(object):
        hours = (end - start).total_seconds() / 3600
        lasted = f"{hours / 24:g} d" if rain.is_daily else f"{hours:.3g} h"
        print(f"  {str(start)[: 10 if rain.is_daily else 16]}{mm:>9.1f} mm in {lasted}")


def read(args: argparse.Namespace, prefix: str) -> flooding.Rain:
    with flags_in_errors(prefix):
        return flooding.read_rain(args.rain, **given(args, (*_OWN, *RECORD), prefix))


def print_notes(title: str, notes: Iterable[str], beside_json: bool, prefix: str = "") -> None:
    # A flag stays on one line with its value.
    notes = (
        re.sub(r"\[--[^]]*\]", lambda m: m[0].replace(" ", "\u2800"), as_flags(n, prefix))
        for n in notes
    )
    lines = [wrapped(note, indent="  ").replace("\u2800", " ") for note in notes]
    if lines:
        print(printable(title), *lines, sep="\n", file=sys.stderr if beside_json else sys.stdout)


def wrapped(text: str, indent: str = "") -> str:
    """Break text into printable lines, of which all but the first are indented further."""
    wrapper = textwrap.TextWrapper(100, indent, indent + "  ", break_on_hyphens=False)
    return wrapper.fill(printable(text))


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Refuse, before any work, to write over an input or into a folder that is not there."""
    taken = [Path(name) for name in inputs if name and Path(name).exists()]
    paths = [Path(name) for name in outputs if name]
    for path in paths:
        if [other.resolve() for other in paths].count(path.resolve()) > 1:
            raise FileError(path, "is given for two output files. Give each a different name.")
        if path.exists() and any(map(path.samefile, taken)):
            raise FileError(
                path, "is also an input, and would be overwritten. Choose another name."
            )
        if path.is_dir() or not path.parent.is_dir():
            raise FileError(path, "cannot be written. Name a file in a folder that exists.")


def save_csv(table: pd.DataFrame, path: str, index: bool = True) -> None:
    """A CSV that Excel opens with its accents, and in which no text runs as a formula."""
    table = table.copy()
    for name in table.select_dtypes(exclude=["number", "datetime", "bool"]):
        table[name] = table[name].astype(str).str.replace(FORMULA, "'", regex=True)
    write_whole(path, "\ufeff" + table.to_csv(index=index, lineterminator="\n"))
