"""Proving that an assignment is fit to release."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from autograder.authoring import helper_files, trial_run
from autograder.authoring.build import Build, build_all
from autograder.authoring.copies import solution_copy, student_copy
from autograder.authoring.leaks import is_in_model_answers_only, leaks, readable_parts
from autograder.checks import lesson_file
from autograder.course import notebook
from autograder.course.words import counted
from ftlib.errors import FaultTreeError, FileError

_MOST_LISTED = 10


def verify(masters: Sequence[Path]) -> list[Build]:
    """Run one assignment's masters and their copies. Raises one error that lists what is wrong."""
    source = masters[0].parent
    rules = helper_files.rules_for(source)
    builds = build_all(masters, rules)
    students = [student_copy(built) for built in builds]
    problems = [FileError(b.master, text, place) for b in builds for place, text in b.problems]
    with tempfile.TemporaryDirectory() as scratch:
        handouts = {False: Path(scratch, "blank"), True: Path(scratch, "solved")}
        for solved, handout in handouts.items():
            handout.mkdir()
            for name, content in helper_files.handout(source, rules, solved).items():
                (handout / name).parent.mkdir(parents=True, exist_ok=True)
                (handout / name).write_bytes(content)
        problems += _leaks(builds, students, handouts[False])
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            runs = [
                pool.submit(_trial_run, built, nb, handouts[solved], solved)
                for built, student in zip(builds, students, strict=True)
                for nb, solved in ((solution_copy(built, student), True), (student, False))
            ]
            problems += [problem for run in runs for problem in run.result()]
    if problems:
        lines = list(dict.fromkeys(map(str, problems)))
        more = [f"… and {len(lines) - _MOST_LISTED} more."] if lines[_MOST_LISTED:] else []
        heading = f"{source.name} is not fit to release:"
        raise FaultTreeError("\n- ".join([heading, *lines[:_MOST_LISTED], *more]))
    return builds


def summary(built: Build) -> str:
    tests = [cell for cell in built.cells if notebook.is_test(cell)]
    points = sum(notebook.role(cell)["points"] for cell in tests)
    pool = f", in each of {counted(len(built.variants), 'variant')}" if built.variants else ""
    return (
        f"{built.name}{pool}: solutions score {points:g} of {points:g} automatic points, blanks 0; "
        f"{built.mistakes} known mistakes recognised; no leak found."
    )


def _leaks(builds: list[Build], students: list[Any], handout: Path) -> Iterator[FileError]:
    source = builds[0].master.parent
    texts: list[tuple[Path, str | None, str]] = [
        (source / path.relative_to(handout), None, path.read_text("utf-8", errors="replace"))
        for path in handout.rglob("*")
        if path.suffix in (".py", ".md", ".txt", ".html", ".bak")
    ]
    for built, student in zip(builds, students, strict=True):
        texts.append((built.master, "hints", readable_parts(built)))
        texts += [
            (built.master, notebook.place(number, cell), cell.source)
            for number, cell in enumerate(student.cells)
        ]
    released = "".join(cell.source for student in students for cell in student.cells)
    for path in handout.rglob("*"):
        if is_in_model_answers_only(path.relative_to(handout).as_posix(), builds, released):
            mend = "Paste the picture into that cell instead, and remove this file."
            problem = f"Only a model answer shows it, but students would get it too. {mend}"
            yield FileError(source / path.relative_to(handout), problem)
    for path, place, text in texts:
        for leak in leaks(text, builds):
            yield FileError(path, f"{leak} Students would read that: reword or remove it.", place)


def _trial_run(built: Build, nb: Any, handout: Path, solved: bool) -> list[FileError]:
    folder = handout.with_name(f"{built.name}-{solved}")
    shutil.copytree(handout, folder)
    (folder / lesson_file.FOLDER).mkdir(exist_ok=True)
    (folder / lesson_file.FOLDER / f"{built.name}.json").write_text(built.grading_file(), "utf-8")
    checks = {key["test_cell"]: name for name, key in built.keys.items()}
    # An ordinary nbgrader test is graded with its hidden part put back.
    cells = [
        original
        if notebook.is_test(cell) and notebook.role(cell)["grade_id"] not in checks
        else cell
        for cell, original in zip(nb.cells, built.cells, strict=True)
    ]
    request = {"name": built.name, "cells": cells, "checks": checks}
    found = trial_run.work(request, folder)

    who = "With the solutions filled in" if solved else "In an untouched release"
    problems = {}
    for number, share in found["shares"].items():
        if share != solved:
            mend = "Make solution and key agree." if solved else "Make it fail on a blank answer."
            problems[number] = f"{who}, this test gives {share:.0%} of its points. {mend}"
    for number, error in found["errors"].items():
        cell = cells[number]
        # nbgrader's own stub raises, and so do its tests on a blank answer.
        if solved or not (notebook.is_test(cell) or error.startswith("NotImplementedError")):
            mend = "It may not use what is hidden." if solved else "It must cope with `...`."
            if error.startswith("Undecided"):
                mend = "If that is as it should be, catch it with contextlib.redirect_stderr."
            problems[number] = f"{who}, this cell fails with {error.rstrip('.')}. {mend}"
    return [
        FileError(built.master, text, notebook.place(number, cells[number]))
        for number, text in problems.items()
    ]
