"""Proving that an assignment is fit to release."""

import contextlib
import math
import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from autograder.authoring import helper_files
from autograder.authoring.build import Build, build_all
from autograder.authoring.rubric_text import in_words
from autograder.authoring.tasks import Outline, points_of
from autograder.course import notebook
from autograder.course.settings import GradingSettings
from autograder.course.words import counted
from autograder.nbgrader_glue.release_steps import solution_copy, student_copy
from autograder.runner.execute import execute
from autograder.runner.hosts import PlainHost
from autograder.runner.skeleton import Skeleton, by_test_cell
from ftlib.errors import FaultTreeError, FileError

_MOST_LISTED = 10
# It is the instructor's own code, and the pictures are run too.
_GENEROUS = GradingSettings(cell_seconds=600, notebook_seconds=1200, memory_mb=100_000)
_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", "{}")
_NUMBER = re.compile(
    r"(?<![\w.])(\d+\.\d+)(?:[eE]([-+]?\d+)|\s*(?:×|·|\\times|\\cdot)\s*10\^?(-?\d+))?"
)
# Shorter lines, such as "return total", turn up by chance.
_TELLING_LENGTH = 20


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
        heading = f"{source.name} cannot be released yet:"
        raise FaultTreeError("\n- ".join([heading, *lines[:_MOST_LISTED], *more]))
    return builds


def summary(built: Build) -> str:
    tests = [cell for cell in built.cells if notebook.is_test(cell)]
    points = sum(notebook.role(cell)["points"] for cell in tests)
    pool = f", in each of {counted(len(built.variants), 'variant')}" if built.variants else ""
    mistakes = counted(built.mistakes, "known mistake")
    proved = (
        f"{built.name}{pool}: solutions score {points:g} of {points:g} automatic points, blank "
        f"answers 0; {mistakes} recognised; no answer is given away."
    )
    return "\n  - ".join([proved, *(note for _, note in built.notes)])


def task_list(built: Build) -> Iterator[str]:
    """A line for each answer that students must give, under the name that course.toml takes."""
    outline = Outline.of(built.name, built.cells)
    headers = {part: parts[0].header for parts in outline.numbered for part in parts}
    for task in outline.tasks:
        header = task.question and headers.get(task.question)
        title = header["name"] + header["title"] if header else ""
        for name, cells in task.graded.items():
            points = in_words(sum(points_of(built.cells[number]) for number in cells))
            yield f"    {name:<20} {points:<11} {title}".rstrip()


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
            (built.master, built.place(number), cell.source)
            for number, cell in enumerate(student.cells)
        ]
    released = "".join(cell.source for student in students for cell in student.cells)
    for name in handout:
        if is_in_model_answers_only(name, builds, released):
            advice = "Paste the picture into that cell instead, and remove this file."
            problem = (
                "Only a model answer uses this picture, but students would get the file too. "
                f"{advice}"
            )
            yield FileError(source / name, problem)
    for path, place, text in texts:
        for leak in leaks(text, builds):
            yield FileError(path, f"{leak} Students would see that. Change or remove it.", place)


def _trial_run(built: Build, nb: Any, handout: dict[str, bytes], solved: bool) -> list[FileError]:
    checks = by_test_cell(built.keys)
    # An ordinary nbgrader test is graded with its hidden part put back.
    cells = [
        original
        if notebook.is_test(cell) and notebook.role(cell)["grade_id"] not in checks
        else cell
        for cell, original in zip(nb.cells, built.cells, strict=True)
    ]
    skeleton = Skeleton(built.name, cells, {}, checks, built.grading_file().encode(), {})
    shares, errors = mark_copy(skeleton, handout)

    who = "With the solutions filled in" if solved else "With no answers filled in"
    problems = {}
    for number, share in shares.items():
        if share != solved:
            advice = (
                "Correct the solution or its key."
                if solved
                else "Change it so that it fails on a blank answer."
            )
            problems[number] = f"{who}, this test gives {share:.0%} of its points. {advice}"
    for number, error in errors.items():
        cell = cells[number]
        # nbgrader's own stub raises, and so do its tests on a blank answer.
        may_fail = notebook.is_test(cell) or notebook.is_given(cell)
        if solved or not (may_fail or error.startswith("NotImplementedError")):
            advice = (
                "It must not use anything that is hidden from students."
                if solved
                else "It must also run while an answer is still `...`."
            )
            if error.startswith("Undecided"):
                advice = "If that output is intended, catch it with contextlib.redirect_stderr."
            problems[number] = f"{who}, this cell fails with {error.rstrip('.')}. {advice}"
    return [FileError(built.master, text, built.place(number)) for number, text in problems.items()]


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


def readable_parts(built: Build) -> str:
    """Gather what can be read in the lesson file without offering an answer."""
    return "\n".join(text for key in built.sealed_keys.values() for text in (key.title, *key.hints))


def is_in_model_answers_only(file: str, assignment: Sequence[Build], released: str) -> bool:
    """Tell whether a written answer links to this file, and no cell that students get does."""
    link = re.compile(rf"""(\]\(<?|src=["'])(\./)?{re.escape(file)}[>)"' ]""")
    cells = (cell for built in assignment for cell in built.cells if notebook.is_answer(cell))
    linked = any(link.search(unquote(cell["source"])) for cell in cells)
    return linked and file not in unquote(released)


def leaks(text: str, assignment: Sequence[Build]) -> Iterator[str]:
    """Name each secret of the assignment that stands in `text`."""
    squeezed, written = _squeeze(text), list(_written_numbers(text))
    given = [number for built in assignment for number in _given_numbers(built)]
    for built in assignment:
        for what, line in _secret_lines(built):
            if _squeeze(line) in squeezed:
                yield f"It shows a line of {what} in {built.name}: {line[:60]!r}."
        for name, values in built.secret_numbers.items():
            for spelling, number, digits in written:
                if _rounds_to(values, number, digits) and not _rounds_to(given, number, digits):
                    yield f"It shows {spelling}, which is the answer `{name}` of {built.name}."


def _secret_lines(built: Build) -> Iterator[tuple[str, str]]:
    for cell in built.cells:
        name = notebook.role(cell).get("grade_id")
        if notebook.is_answer(cell):
            regions = [m[2] for m in notebook.SOLUTION.finditer(cell["source"])] or [cell["source"]]
            what, lines = f"the solution `{name}`", "\n".join(regions).splitlines()
        else:
            hidden = "\n".join(m[2] for m in notebook.HIDDEN.finditer(cell["source"]))
            tests = re.findall(r"^.*(?:\bassert\b|\.key\(|\.mistake\(\S).*$", hidden, re.MULTILINE)
            what, lines = f"the hidden test `{name}`", tests
        for line in lines:
            code = (line.partition("  #")[0] if cell["cell_type"] == "code" else line).strip()
            routine = code.startswith(("#", "import ", "from ", "def ", "for "))
            if len(_squeeze(code)) >= _TELLING_LENGTH and not routine:
                yield what, code


def _given_numbers(built: Build) -> Iterator[float]:
    yield from built.given
    for table in built.tables.values():
        for label, column in table.items():
            if label.startswith("number "):
                yield from (value for value in column.values() if value is not None)


def _written_numbers(text: str) -> Iterator[tuple[str, float, int]]:
    for found in _NUMBER.finditer(text.translate(_PLAIN_DIGITS)):
        digits = len(found[1].replace(".", "").lstrip("0"))
        if digits >= 2:
            yield found[0], float(f"{found[1]}e{found[2] or found[3] or 0}"), digits


def _rounds_to(values: Sequence[float], number: float, digits: int) -> bool:
    return any(math.isclose(float(f"{v:.{digits}g}"), number, rel_tol=1e-9) for v in values)


def _squeeze(text: str) -> str:
    return "".join(text.split()).replace("'", '"')
