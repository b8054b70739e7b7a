"""Running a student's copy from top to bottom, and marking it as grading would."""

import contextlib
import copy
from pathlib import Path
from typing import Any

from autograder.checks import lesson_file
from autograder.course import notebook
from autograder.runner.execute import execute
from autograder.runner.hosts import PlainHost
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton

# It is the instructor's own code, and the pictures are run too.
_GENEROUS = GradingSettings(cell_seconds=600, notebook_seconds=1200, memory_mb=100_000)


def work(request: dict[str, Any], folder: Path = Path()) -> dict[str, Any]:
    """The share of the points that each test cell earns, and the errors, by cell number.

    `folder` has the files that go with the notebook, and its keys in lesson-data/.
    """
    name, cells = request["name"], copy.deepcopy(request["cells"])
    key_file = folder / lesson_file.FOLDER / f"{name}.json"
    keys = lesson_file.read(key_file)["keys"]
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and path != key_file
    }
    checks = {cell_id: keys[answer] for cell_id, answer in request["checks"].items()}
    skeleton = Skeleton(name, request["cells"], {}, checks, key_file.read_bytes(), {})
    for cell in filter(notebook.is_test, cells):  # one without points must pass as well
        cell["metadata"]["nbgrader"]["points"] = notebook.role(cell)["points"] or 1
    with contextlib.closing(PlainHost()) as host:
        execute({"metadata": {}, "cells": cells}, skeleton, files, host, _GENEROUS, explore=True)
    shares, errors = {}, {}
    for number, cell in enumerate(cells):
        last = (cell.get("outputs") or [{}])[-1]
        if last.get("output_type") == "error":
            errors[number] = f"{last['ename']}: {last['evalue']}"
        if notebook.is_test(cell):
            score = 0 if number in errors else float(last["data"]["text/plain"])
            shares[number] = round(score / notebook.role(cell)["points"], 3)
    return {"shares": shares, "errors": errors}
