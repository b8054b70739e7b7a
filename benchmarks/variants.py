"""Releasing an assignment with variants, and what a student's own and a classmate's solution earn.

    python benchmarks/variants.py [--assignment own-dossier] [--students 60] [--release-only]

The students are synthetic. Each hands in their own solution, and then that of the next student,
with their own id typed in it. Times are given beside those of releasing afsluitdijk-1.
Each is on the class list, so each has a variant of their own.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from autograder.course import Course
from autograder.course.resources import make_course
from autograder.operations.releasing import solved_files
from autograder.results import mark_sheet
from autograder.roster import submissions
from autograder.roster.variants import Allotment

ASSIGNMENTS = ("own-structure", "own-dossier")


def timed(course: Course, *arguments: str) -> str:
    before, began = os.times(), time.monotonic()
    command = [sys.executable, "-m", "autograder", *arguments]
    subprocess.run(command, cwd=course.root, check=True, capture_output=True)
    after = os.times()
    cpu = after.children_user + after.children_system
    cpu -= before.children_user + before.children_system
    return f"{time.monotonic() - began:.1f} s ({cpu:.1f} CPU s)"


def hand_in(
    course: Course, assignment: str, variants: dict[str, int]
) -> tuple[list[float], list[int]]:
    """Each student's share of the automatic points, and the other variant that their work fits."""
    shutil.rmtree(course.root / "submitted", ignore_errors=True)
    for student, number in variants.items():
        files = solved_files(course, assignment, number, json.dumps(student))
        submissions.put(course, student, assignment, files, None)
    print(f"  graded in {timed(course, 'grade', assignment)}")
    sheet = mark_sheet.read(course, assignment)
    most = sum(question.points for question in sheet.questions if not question.by_hand)
    results = {result.team.counts: result for result in sheet.results}
    shares = [results[student].earned / most for student in variants]
    print(
        f"  mean {statistics.mean(shares):.1%}, median {statistics.median(shares):.1%}, "
        f"from {min(shares):.0%} to {max(shares):.0%}"
    )
    return shares, [max(w.fits for w in sheet.work(results[s]).values()) for s in variants]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--assignment", choices=ASSIGNMENTS, default=ASSIGNMENTS[0])
    parser.add_argument("--release-only", action="store_true")
    parser.add_argument("--students", type=int, default=60)
    options = parser.parse_args()
    assignment = options.assignment
    with tempfile.TemporaryDirectory() as scratch:
        make_course(Path(scratch, "course"))
        course = Course(Path(scratch, "course"))
        print(f"Release of afsluitdijk-1: {timed(course, 'release', 'afsluitdijk-1')}")
        students = [f"synthetic{n:04}" for n in range(options.students)]
        (course.root / "class.csv").write_text("\n".join(["username", *students]))
        timed(course, "roster", "class.csv")
        took, given = timed(course, "release", assignment), Allotment.of(course, assignment)
        size = (course.root / "release" / f"{assignment}.zip").stat().st_size
        print(f"Release of {given.count} variants: {took}, {size / 1000:.0f} kB zipped")
        own = [given.number(student) for student in students]
        print(f"{len(students)} students have {len(set(own) - {*given.dealt.repeats})} variants")
        if options.release_only:
            return

        print("Their own solution:")
        _, fits = hand_in(course, assignment, dict(zip(students, own, strict=True)))
        print(f"  flagged: {sum(map(bool, fits))}")
        print("A classmate's solution:")
        copied = own[1:] + own[:1]
        _, fits = hand_in(course, assignment, dict(zip(students, copied, strict=True)))
        traced = sum(fit == copy for fit, copy in zip(fits, copied, strict=True))
        print(f"  of {len(students)}, {traced} were traced to that variant")


if __name__ == "__main__":
    main()
