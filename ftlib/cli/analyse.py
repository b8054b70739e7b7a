"""Calculate a fault tree from Open-PSA MEF files, a Galileo file or a table.

On a small tree, most of the time goes into imports, so each option loads only what it needs.
"""

from __future__ import annotations

import argparse
import math
import os
import re
import warnings
from typing import TYPE_CHECKING, Any

from ftlib.cli.reading import TABLE, add_flags, flags_in_errors, given
from ftlib.engine import limits
from ftlib.errors import FaultTreeError, FileError, FileWarning
from ftlib.files import load_with_receipts
from ftlib.files.formats import ending_of
from ftlib.files.options import as_flags
from ftlib.model import Node

if TYPE_CHECKING:
    from ftlib.files.receipt import Receipt

_READING = (*TABLE, "decimal", "unit", "rates")
_ROLES = "name, gate, inputs, parent, probability, rate, unit, label, kind, k, error-factor"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    formats = (
        "the tree: Open-PSA MEF, Galileo (.dft), or a table with the columns name, gate, inputs "
        "and probability"
    )
    add("files", nargs="+", metavar="FILE", help=formats)
    add("--json", action="store_true", help="print JSON")
    add(
        "--cut-sets",
        type=_count,
        metavar="N",
        help="count the minimal cut sets, and list the N most probable",
    )
    add("--importance", action="store_true", help="give each event's importance measures")
    add(
        "--uncertainty",
        type=_count,
        metavar="N",
        help="take N random samples from the events' distributions",
    )
    add("--seed", type=_count, default=0, help="the random seed for --uncertainty (default: 0)")
    add("--draw", metavar="OUT", help="save a drawing of the tree as .svg, .png or .pdf")
    add("--depth", type=_count, metavar="N", help="for --draw: show only the top N levels")
    paper = 'for --draw: divide the tree over pages, such as A4, A3, Letter or "A4 landscape"'
    add("--page", metavar="PAPER", help=paper)
    add("--top", metavar="GATE", help="the gate to use as the top event")
    add(
        "--mission-time",
        type=float,
        default=8760,
        metavar="H",
        help="the time over which a rate gives a probability, in hours (default: 8760)",
    )
    limit = (
        "the most nodes that the calculation's decision diagram may have (default: "
        f"{limits.node_limit})"
    )
    add("--node-limit", type=_count, default=limits.node_limit, metavar="N", help=limit)
    add = parser.add_argument_group("a table").add_argument
    add("--rates", action="store_true", help="figures with a period are rates: convert them")
    add("--unit", metavar="PERIOD", help='the period of the figures, such as "per year"')
    add_flags(add, ("decimal", *TABLE), _ROLES)


def run(args: argparse.Namespace) -> None:
    if args.draw is not None and ending_of(args.draw) not in ("svg", "png", "pdf"):
        raise FileError(
            args.draw,
            "is not the name of a picture file. Use a name that ends in .svg, .png or .pdf.",
        )
    if args.page is not None:
        from ftlib.drawing.paper import paper_sizes

        if args.draw is None:
            raise FaultTreeError("--page is for a drawing. Add one, as in --draw tree.pdf.")
        paper_sizes(args.draw, args.page)  # to find a mistake before a long calculation
    before = limits.set_node_limit(args.node_limit)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", FileWarning)
            with limits.long_work():
                with flags_in_errors():
                    reading = given(args, _READING)
                    tree, receipts = load_with_receipts(
                        args.files, args.top, args.mission_time, reading
                    )
                summary, results = _analyse(tree, args)
            if args.draw:
                files = tree.draw(depth=args.depth)._save(args.draw, args.page)
                if len(files) > 1:
                    summary["pages"] = list(map(str, files))
        if notes := list(dict.fromkeys(as_flags(str(warning.message)) for warning in caught)):
            summary["notes"] = notes
        with limits.long_work():
            output = (_json if args.json else _text)(summary, results, receipts)
    except FileError:
        raise
    except FaultTreeError as error:
        raise FileError(args.files[0], str(error)) from None
    finally:
        limits.set_node_limit(before)
    print(output)


def _analyse(tree: Node, args: argparse.Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    events = tree.events().values()
    causes = sum(event.is_common_cause for event in events)
    summary = {
        "top": tree.name or args.top or os.path.basename(args.files[0]),  # noqa: PTH119
        "probability": tree.probability(),
        "basic_events": len(events) - causes,
    }
    if causes:
        summary["common_causes"] = causes
    results: dict[str, Any] = {}
    if args.cut_sets is not None:
        results["cut_sets"] = tree.cut_sets(args.cut_sets)
    if args.importance:
        from ftlib.influence import importance

        results["importance"] = importance(tree)
    if args.uncertainty is not None:
        from ftlib.sampling import uncertainty  # loads numpy

        if all(event.distribution is None for event in events):
            raise FaultTreeError(
                "no event has a distribution, so there is nothing to sample. Add a distribution "
                "such as <lognormal-deviate>, or in a table the column 'error factor'."
            )
        results["uncertainty"] = uncertainty(tree, samples=args.uncertainty, seed=args.seed)
    return summary, results


def _text(summary: dict[str, Any], results: dict[str, Any], receipts: list[Receipt]) -> str:
    lines = [
        f"Top event:      {summary['top']}",
        f"Probability:    {summary['probability']:.10g}",
        f"Basic events:   {summary['basic_events']:,}",
    ]
    if "common_causes" in summary:
        lines.append(f"Common causes:  {summary['common_causes']:,}")
    if pages := summary.get("pages"):
        lines.append(f"Pages:          {pages[0]} to {pages[-1]}")
    lines += [f"Note:           {note}" for note in summary.get("notes", ())]
    for receipt in receipts:
        from ftlib.files.receipt import choices, title

        lines += ["", title(receipt.path)]
        lines += [f"  {as_flags(line)}" for line in choices(receipt)]
    text = "\n".join(lines)
    for result in results.values():
        from ftlib.display import full_text  # loads html

        text += f"\n\n{full_text(result)}"
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)  # a name must not steer the terminal


def _json(summary: dict[str, Any], results: dict[str, Any], receipts: list[Receipt]) -> str:
    import json

    report = dict(summary)
    if receipts:
        report["receipts"] = [receipt.as_dict() for receipt in receipts]
    if "cut_sets" in results:
        listed = results["cut_sets"][:]
        report["cut_set_count"] = results["cut_sets"].count
        report["cut_sets"] = [sorted(cut_set) for cut_set in listed]
        report["cut_set_probabilities"] = [cut_set.probability for cut_set in listed]
    if "importance" in results:
        report["importance"] = {
            name: {key: _json_number(value) for key, value in measures._asdict().items()}
            for name, measures in results["importance"].items()
        }
    if found := results.get("uncertainty"):
        report["uncertainty"] = {
            "samples": len(found.samples),
            "clipped": found.clipped,
            "mean": found.mean,
            "quantiles": {str(q): found.quantile(q) for q in (0.05, 0.5, 0.95)},
        }
    return json.dumps(report, indent=2, allow_nan=False)


def _json_number(value: float) -> float | str | None:
    return value if math.isfinite(value) else None if math.isnan(value) else str(value)


def _count(text: str) -> int:
    digits = text.replace("_", "")
    if not digits.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number of 0 or more, not {text!r}")
    return int(digits)
