"""`export --total` for a synthetic term, beside one plain export for each assignment in it.

    python benchmarks/totals.py [--students 300] [--runs 3]

It is the term of tests/autograder/term. Commands are timed whole, and again in one process, where
starting Python and nbgrader does not count.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.autograder.classroom import ftcourse
from tests.autograder.term.large_class import LargeClass
from tests.support import run

TARGET = 2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    def seconds(export: Callable[[str], object], argument: str) -> float:
        times = []
        for _ in range(options.runs):
            began = time.perf_counter()
            export(argument)
            times.append(time.perf_counter() - began)
        return statistics.median(times)

    with tempfile.TemporaryDirectory() as scratch:
        term = LargeClass(root := Path(scratch, "course"), options.students).play()
        ways = {
            "As commands": lambda argument: run("ftcourse", "export", argument, cwd=root),
            "In one process": lambda argument: ftcourse(root, "export", argument),
        }
        print(f"| | `export --total` | A plain export of each | Ratio (target under {TARGET}) |")
        print("| :-- | --: | --: | --: |")
        for way, export in ways.items():
            peer = sum(seconds(export, assignment) for assignment in term.points)
            ours = seconds(export, "--total")
            print(f"| {way} | {ours:.2f} s | {peer:.2f} s | {ours / peer:.2f} |")


if __name__ == "__main__":
    main()
