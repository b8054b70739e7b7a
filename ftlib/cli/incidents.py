"""Rank the causes of flooding, from a call register and a rain record."""

from __future__ import annotations

import argparse
import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ftlib import flooding
from ftlib.atomic import write_whole
from ftlib.cli import rain as rain_command
from ftlib.cli.rain import print_notes, save_csv
from ftlib.cli.reading import RECORD, TIME_ROLES, add_flags, flags_in_errors, given
from ftlib.errors import FileError
from ftlib.files.options import as_flags
from ftlib.files.receipt import title
from ftlib.values import printable

if TYPE_CHECKING:
    import pandas as pd

_READING = (
    *("cause_column", "consequence_column", "location_column", "category_column"),
    *("text_column", "count_column", "only", "needs_no_rain", *RECORD),
)
_ROLES = f"{TIME_ROLES}, cause, text, consequence, location, category, count, case"
_SETTINGS = ("dry_hours", "wet_mm", "lag_hours", "monday", "start", "end")
_RANKED = 25


class _WriteRules(argparse.Action):
    """Like --help, this needs none of the other arguments."""

    def __call__(self, parser: Any, args: Any, path: Any, option: str | None = None) -> None:
        from ftlib.flooding.rules_file import STARTER_FILE

        try:
            if Path(path).exists():
                raise FileError(path, "exists, and may hold your own rules. Choose another name.")
            write_whole(path, STARTER_FILE.read_bytes())
        except FileError as error:
            parser.exit(2, f"{error}\n")
        print(f"Wrote the starter rules to {path}. Edit them, and pass them with --rules.")
        parser.exit()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("calls", metavar="CALLS", help="the call register, as CSV or xlsx")
    parser.add_argument(
        "--rain", metavar="FILE", required=True, help="the rain record: KNMI, NOAA, CSV or xlsx"
    )
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON; notes go to stderr")
    add("--report", metavar="OUT.html", help="write a report that opens offline")
    add("--table", metavar="OUT.csv", help="write a row per incident")
    add("--unknown", metavar="OUT.csv", help="write the calls that got no cause")
    add(
        "--write-rules",
        metavar="OUT.csv",
        action=_WriteRules,
        help="write the starter keyword rules, for you to edit, and stop",
    )
    add = parser.add_argument_group("the register").add_argument
    add("--rules", metavar="FILE", help="keyword rules that give each call a cause")
    column = partial(add, metavar="C")
    column(
        "--cause-column",
        help="the column with the causes; with --rules, the column that the rules read",
    )
    column("--consequence-column", help="the column with the consequences")
    column("--location-column", help="the column with the addresses")
    column("--category-column", help="the column with the categories for --only")
    for flag, value, what in (
        ("--text-column", "C", "a column with free text"),
        ("--count-column", "C", "a column with the number of calls that each row stands for"),
        ("--only", "CATEGORY", "keep only the calls of this category; * stands for any letters"),
        ("--needs-no-rain", "CAUSE", "count this cause in dry weather too"),
    ):
        add(flag, metavar=value, action="append", help=f"{what} (can be repeated)")
    add_flags(add, RECORD, _ROLES)
    add("--start", metavar="DATE", help="first day of the period, as 2024-01-31")
    add("--end", metavar="DATE", help="last day of the period")
    add(
        "--lag-hours",
        type=float,
        metavar="H",
        help="a call up to H hours after a rain event belongs to that event",
    )
    add(
        "--monday",
        choices=("as-logged", "if-dry", "weekend"),
        default="as-logged",
        help="whether Monday's calls belong to the weekend's rain: never (as-logged, the default), "
        "if Monday is dry (if-dry), or always (weekend)",
    )
    add(
        "--modelled",
        metavar="FILE",
        help="a file with the dates of modelled floods, to compare with the calls",
    )
    rain_command.add_rain_arguments(parser, "rain-")


def run(args: argparse.Namespace) -> None:
    rain_command.check_outputs(
        [args.report, args.table, args.unknown], [args.calls, args.rain, args.rules, args.modelled]
    )
    rain = rain_command.read(args, "rain-")
    with flags_in_errors():
        calls = flooding.read_calls(args.calls, args.rules, **given(args, _READING))
        found = flooding.Incidents(calls, rain, **{key: getattr(args, key) for key in _SETTINGS})
        floods = found.against_model(args.modelled, args.date_order) if args.modelled else None
    if args.report:
        found.save_report(args.report, floods)
    if args.table:
        save_csv(found.table, args.table, index=False)
    if args.unknown:
        save_csv(calls.unknown, args.unknown)
    print_notes(title(args.rain), rain.notes, args.json, "rain-")
    print_notes(f"How {args.calls} was read.", calls.notes, args.json)
    print_notes("The calls against the rain.", found.notes, args.json)
    if args.json:
        print(json.dumps(_figures(found, floods), indent=2))
        return
    _print_ranking(found)
    if not (args.start or args.end) and (rain.first < found.start or found.end < rain.last):
        print(
            "The period runs from the first call to the last. For a longer one, give --start and "
            "--end."
        )
    _print_checks(found, floods)
    for path in filter(None, (args.report, args.table, args.unknown)):
        print(f"Wrote {path}")


def _figures(found: flooding.Incidents, floods: pd.DataFrame | None) -> dict[str, Any]:
    figures, check = found.summary(), found.against_poisson()
    figures["estimates"] = found.estimates["probability"].to_dict()
    figures["ranks"] = found.ranks.to_dict("index")
    figures["ranking_depends_on_estimate"] = bool(found.overtakes)
    figures["poisson"] = check.astype(object).where(check.notna(), None).to_dict("index")
    if floods is not None:
        figures["modelled"] = floods["verdict"].value_counts().to_dict()
    calls, rain = found.register.receipt, found.rain.receipt
    figures["receipts"] = {
        "calls": calls and calls.as_dict(),
        "rain": rain and rain.as_dict("rain-"),
    }
    figures["notes"] = list(map(as_flags, found.notes))
    return figures


def _print_ranking(found: flooding.Incidents) -> None:
    from ftlib.flooding import display  # loads pandas, which --help does not need

    print(f"\n{found.start:%Y-%m-%d} to {found.end:%Y-%m-%d}: {display.extent(found)}\n")
    _print_table(display.ranking(found).head(_RANKED))
    if len(found.causes) > _RANKED:
        print(f"and {len(found.causes) - _RANKED} more; --json or --report lists all")
    print("\nP: the probability in a week. The lower, middle and upper estimate count none, half")
    print("  and all of the doubtful incidents. Rate and share are lower estimates.")
    print(
        "Share: the share of the flooded weeks in which the cause occurs. A week can have\n  "
        "several causes, so the shares can add up to more than 100 %."
    )
    _print_wrapped(display.robustness(found))
    lower, middle, upper = found.estimates["probability"]
    print(f"\nProbability of flooding in a week: {lower:.3f} (lower estimate)", end="")
    print(f", {middle:.3f} (middle), {upper:.3f} (upper)")
    if len(found.causes) > 1:
        direct = found.direct_probability
        print(f"With each rain event counted once, whatever its causes: {direct:.3f} (lower)")


def _print_checks(found: flooding.Incidents, floods: pd.DataFrame | None) -> None:
    from ftlib.flooding.display import poisson_advice, rain_check, unknown_texts

    print(
        "\nDo incidents come one at a time and at a steady rate, as these probabilities assume?\n"
    )
    check = found.against_poisson()
    for name, p, verdict, finding in check.itertuples():
        evidence = f" (p = {p:.3f}). {finding}" if finding else "."
        _print_wrapped(f"{name.capitalize()}: {verdict}{evidence}")
    _print_wrapped(as_flags(poisson_advice(check)))
    print("\nDoes more rain give more calls?\n")
    _print_table(rain_check(found))
    if floods is not None:
        counts = floods["verdict"].value_counts()
        print("\nModelled floods: " + ", ".join(f"{n} {verdict}" for verdict, n in counts.items()))
        for date, verdict in floods[floods["verdict"] != "reported"].iloc[:10, :2].to_numpy(object):
            print(f"  {date:%Y-%m-%d}  {verdict}")
    unknown = unknown_texts(found.register)
    if len(unknown) and "text" in found.calls:
        print("\nThe most common calls without a cause (--unknown OUT.csv lists all)")
        for text, count in unknown["Calls"].head(5).items():
            print(f"{count:>7,}  {printable(str(text))[:90]}")


def _print_wrapped(text: str) -> None:
    if text:
        print(rain_command.wrapped(text))


def _print_table(table: pd.DataFrame) -> None:
    rows = [[table.index.name, *table.columns], *table.itertuples()]
    cells = [[printable(str(cell))[:40] for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for first, *rest in cells:
        print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ")
