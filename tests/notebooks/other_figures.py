"""Tables as a lecturer may edit them, and a master's run on them without a process of its own."""

import contextlib
import csv
import io
import os
import random
import shutil
from dataclasses import dataclass
from unittest import mock

from autograder.authoring import gather_keys
from autograder.authoring.build import Build
from autograder.course import notebook, resources
from autograder.operations.verifying import leaks, readable_parts
from ftlib import FaultTreeError

# By what factor a figure changes at most, and the share of the figures that do.
CHANGES = [(1.25, 1), (2, 0.4), (4, 0.2), (30, 0.15)]


def shipped():
    """Each cell of each table, by (table, row, column)."""
    tables = {}
    for path in sorted((resources.TEMPLATE / "data").glob("*.csv")):
        head, *rows = csv.reader(path.read_text("utf-8").splitlines())
        for row in rows:
            for column, text in zip(head, row, strict=True):
                tables[path.stem, row[0], column] = text
                with contextlib.suppress(ValueError):
                    if column != head[0]:
                        tables[path.stem, row[0], column] = float(text)
    return tables


def random_tables(seed):
    """Other figures, each within the range that its table allows."""
    dice, tables = random.Random(seed), shipped()
    factor, share = CHANGES[seed % len(CHANGES)]
    for place, old in tables.items():
        if isinstance(old, float) and dice.random() < share:
            new = old * factor ** dice.uniform(-1, 1)
            if not 0 < old < 1:
                tables[place] = round(new) or old
            else:  # a probability: its odds change
                tables[place] = float(f"{new / (1 - old + new):.2g}")
    for symbol, count in column(tables, "flooding_causes", "incidents").items():
        margin = "flooding_causes", symbol, "margin"
        tables[margin] = min(tables[margin], count)
    weights = column(tables, "storm_levels", "weight")
    for storm, weight in weights.items():
        tables["storm_levels", storm, "weight"] = weight / sum(weights.values())
    for table, row, lowest, highest in [
        ("storm_figures", "sections", 2, 100),
        ("assumptions", "error_factor", 1.1, 100),
    ]:
        tables[table, row, "value"] = min(max(tables[table, row, "value"], lowest), highest)
    return tables


def column(tables, table, name):
    return {row: value for (t, row, c), value in tables.items() if (t, c) == (table, name)}


def write_course(root, tables):
    (root / "data").mkdir(parents=True, exist_ok=True)
    shutil.copy(resources.TEMPLATE / "course.toml", root)
    files = {}
    for (table, row, name), value in tables.items():
        files.setdefault(table, {}).setdefault(row, {})[name] = value
    for table, rows in files.items():
        with (root / "data" / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
            head = next(iter(rows.values()))
            csv.writer(file).writerows([head, *(row.values() for row in rows.values())])


@dataclass
class Run:
    refusal: str = ""
    text: str = ""  # with the model answers, the hints and all that a check can say
    variables: dict | None = None
    built: Build | None = None


def run(lesson, tables, root):
    """Only an assumption may stop the master. It must then have no problem, and leak nothing."""
    (master,) = resources.MASTERS.glob(f"*/{lesson}.ipynb")
    write_course(root, tables)
    folder = root / "source" / master.parent.name
    folder.mkdir(parents=True, exist_ok=True)
    cells, variables = notebook.read_cells(master), {}
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
        mock.patch.dict(os.environ, NBGRADER_EXECUTION="autograde"),
        mock.patch.multiple(gather_keys.own_process, run_cells=_run_cells, failure=str),
    ):
        found = gather_keys.work({"name": lesson, "cells": cells}, variables)
    if "error" in found:
        assert found["error"][1].startswith("This lesson assumes that"), found["error"]
        return Run(refusal=found["error"][1])
    prose = found.pop("prose")
    built = Build(master, cells, **found)
    assert not built.problems, built.problems
    given = [text for number, text in prose.items() if not notebook.is_answer(cells[number])]
    leaked = list(leaks("\n".join([*given, readable_parts(built)]), [built]))
    assert not leaked, leaked
    keys = variables["check"].declared.values()
    said = [known.verdict.message for key in keys for known in key.foreseen]
    return Run("", "\n".join([*prose.values(), readable_parts(built), *said]), variables, built)


def _run_cells(cells, variables):
    for number, cell in enumerate(cells):
        if cell["cell_type"] == "code":
            try:
                exec(cell["source"], variables)
            except FaultTreeError as error:
                yield number, error
            else:
                yield number, ""
