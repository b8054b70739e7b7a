"""`ftcourse grade`, with isolation, against nbgrader's own autograder, on a synthetic class.

Stock nbgrader starts a Jupyter kernel for each notebook, and judges in it. It is spared the
pictures and widgets, as ours is. The marks of every run are compared with what the class was made
to score.

With --against, the peer is another version of this package instead.
"""

import argparse
import contextlib
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
import psutil
from nbgrader.api import Gradebook

from autograder.checks.lesson_file import FOLDER_VARIABLE
from autograder.course import Course
from autograder.course.notebook import explores
from autograder.demo.synthetic import Expected, write_submissions
from autograder.operations import grade

ASSIGNMENT = "afsluitdijk-1"
STOCK = 'c = get_config()\nc.CourseDirectory.course_id = "fault-trees"\n'


def measure(command: list[str], folder: Path, **variables: str) -> tuple[float, float]:
    """Seconds, and the peak memory of all its processes in MB, with shared pages counted once."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    began, peak = time.perf_counter(), 0
    quiet = subprocess.DEVNULL
    environment = os.environ | variables | {"PATH": path}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=quiet, stderr=quiet) as run:
        while run.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [top := psutil.Process(run.pid), *top.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
            with contextlib.suppress(subprocess.TimeoutExpired):
                run.wait(0.5)
    assert run.returncode == 0, f"{command} failed in {folder}"
    return time.perf_counter() - began, peak / 2**20


def agreeing(folder: Path, expected: list[Expected]) -> int:
    with Gradebook(Course(folder).db_url) as gradebook:
        return sum(
            all(
                gradebook.find_grade(cell, notebook, ASSIGNMENT, one.student).auto_score == points
                for (notebook, cell), points in one.points.items()
            )
            for one in expected
        )


def make_stock(folder: Path) -> None:
    (folder / "nbgrader_config.py").write_text(STOCK)
    for path in folder.glob("submitted/*/*/*.ipynb"):
        nb = nbformat.read(path, 4)
        nb.cells = [cell for cell in nb.cells if not explores(cell)]
        nbformat.write(nb, path)


def against(other: Path, released: Path, students: int) -> None:
    """Time both on copies of one class, in turns. Then let ours go over what the other graded."""
    expected = write_submissions(Course(released), ASSIGNMENT, students)
    programs = {"The other": str(other.absolute()), "This one": "ftcourse"}
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in programs}
    for turn in range(5):
        for name, program in programs.items():
            folder = shutil.copytree(released, released.with_name(f"{name} {turn}"))
            times[name].append(measure([program, "grade", ASSIGNMENT], folder))
            assert agreeing(folder, expected) == students, name
    print("| Version | Median | Range | Memory |\n| :-- | --: | --: | --: |")
    for name, runs in times.items():
        seconds, memory = zip(*runs, strict=True)
        spread = f"{min(seconds):.1f} to {max(seconds):.1f} s"
        print(f"| {name} | {statistics.median(seconds):.1f} s | {spread} | {max(memory):.0f} MB |")
    again = grade(Course(released.with_name("The other 0")), ASSIGNMENT).graded
    print(f"Of the other's {students} submissions, this version grades {len(again)} again.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=60)
    parser.add_argument("--large", type=int, default=300)
    parser.add_argument("--against", type=Path, help="the `ftcourse` program of another version")
    options = parser.parse_args()
    ours, theirs = ["ftcourse", "grade", ASSIGNMENT], ["nbgrader", "autograde", ASSIGNMENT]
    runs = [
        ("`ftcourse grade`", ours, options.students),
        ("`ftcourse grade`", ours, options.large),
        ("`nbgrader autograde`, in the course folder", theirs, options.students),
        ("`nbgrader autograde`, stock", theirs, options.students),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        released = Path(scratch, "released")
        measure(["ftcourse", "init", str(released)], Path(scratch))
        settings = released / "course.toml"
        settings.write_text(settings.read_text().replace('= "auto"', '= "required"'))
        measure(["ftcourse", "release", ASSIGNMENT], released)
        if options.against:
            against(options.against, released, options.students)
            return
        print("| Command | Submissions | Time | Each, against the first | Memory | Right marks |")
        print("| :-- | --: | --: | --: | --: | --: |")
        first = 0.0
        for number, (name, command, count) in enumerate(runs):
            folder = shutil.copytree(released, Path(scratch, str(number)))
            expected, variables = write_submissions(Course(folder), ASSIGNMENT, count), {}
            if name.endswith("stock"):
                make_stock(folder)
                variables = {FOLDER_VARIABLE: str(folder / "keys" / ASSIGNMENT)}
            seconds, memory = measure(command, folder, **variables)
            first = first or seconds / count
            print(
                f"| {name} | {count} | {seconds:.0f} s | {seconds / count / first:.1f} × "
                f"| {memory:.0f} MB | {agreeing(folder, expected)} of {count} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
