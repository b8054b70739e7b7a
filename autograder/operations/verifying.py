"""Proving that an assignment is fit to release."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from pathlib import Path
from typing import Any

from autograder.authoring import helper_files
from autograder.authoring.build import Build, build_all
from autograder.authoring.leaks import is_in_model_answers_only, leaks, readable_parts
from autograder.course import notebook
from autograder.course.settings import GradingSettings
from autograder.course.words import counted
from autograder.nbgrader_glue.release_steps import solution_copy, student_copy
from autograder.runner.execute import execute
from autograder.runner.hosts import PlainHost
from autograder.runner.skeleton import Skeleton
from ftlib.errors import FaultTreeError, FileError

_MOST_LISTED = 10
# It is the instructor's own code, and the pictures are run too.
_GENEROUS = GradingSettings(cell_seconds=600, notebook_seconds=1200, memory_mb=100_000)


def verify(masters: Sequence[Path]) -> list[Build]:
    """Run one assignment's masters and their copies. Raises one error that lists what is wrong."""
    source = masters[0].parent
    rules = helper_files.rules_for(source)
    builds = build_all(masters, rules)
    students = [student_copy(built) for built in builds]
    problems = [FileError(b.master, text, place) for b in builds for place, text in b.problems]
    handouts = {solved: helper_files.handout(source, rules, solved) for solved in (False, True)}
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


def _leaks(
    builds: list[Build], students: list[Any], handout: dict[str, bytes]
) -> Iterator[FileError]:
    source = builds[0].master.parent
    texts: list[tuple[Path, str | None, str]] = [
        (source / name, None, content.decode(errors="replace"))
        for name, content in handout.items()
        if Path(name).suffix in (".py", ".md", ".txt", ".html", ".bak")
    ]
    for built, student in zip(builds, students, strict=True):
        texts.append((built.master, "hints", readable_parts(built)))
        texts += [
            (built.master, notebook.place(number, cell), cell.source)
            for number, cell in enumerate(student.cells)
        ]
    released = "".join(cell.source for student in students for cell in student.cells)
    for name in handout:
        if is_in_model_answers_only(name, builds, released):
            mend = "Paste the picture into that cell instead, and remove this file."
            problem = f"Only a model answer shows it, but students would get it too. {mend}"
            yield FileError(source / name, problem)
    for path, place, text in texts:
        for leak in leaks(text, builds):
            yield FileError(path, f"{leak} Students would read that: reword or remove it.", place)


def _trial_run(built: Build, nb: Any, handout: dict[str, bytes], solved: bool) -> list[FileError]:
    checks = {key.test_cell: built.keys[name] for name, key in built.sealed_keys.items()}
    # An ordinary nbgrader test is graded with its hidden part put back.
    cells = [
        original
        if notebook.is_test(cell) and notebook.role(cell)["grade_id"] not in checks
        else cell
        for cell, original in zip(nb.cells, built.cells, strict=True)
    ]
    skeleton = Skeleton(built.name, cells, {}, checks, built.grading_file().encode(), {})
    shares, errors = mark_copy(skeleton, handout)

    who = "With the solutions filled in" if solved else "In an untouched release"
    problems = {}
    for number, share in shares.items():
        if share != solved:
            mend = "Make solution and key agree." if solved else "Make it fail on a blank answer."
            problems[number] = f"{who}, this test gives {share:.0%} of its points. {mend}"
    for number, error in errors.items():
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


def mark_copy(copy: Skeleton, files: dict[str, bytes]) -> tuple[dict[int, float], dict[int, str]]:
    """Run and mark a copy as grading would: each test's share and each error, by cell number."""
    cells = deepcopy(copy.cells)
    for cell in filter(notebook.is_test, cells):  # one without points must pass as well
        cell["metadata"]["nbgrader"]["points"] = notebook.role(cell)["points"] or 1
    with contextlib.closing(PlainHost()) as host:
        execute({"metadata": {}, "cells": cells}, copy, files, host, _GENEROUS, explore=True)
    shares, errors = {}, {}
    for number, cell in enumerate(cells):
        last = (cell.get("outputs") or [{}])[-1]
        if last.get("output_type") == "error":
            errors[number] = f"{last['ename']}: {last['evalue']}"
        if notebook.is_test(cell):
            score = 0 if number in errors else float(last["data"]["text/plain"])
            shares[number] = round(score / notebook.role(cell)["points"], 3)
    return shares, errors
