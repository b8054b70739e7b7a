"""An assignment's pool of variants, drawn by `draw_variant(random)` in its answer_key.py."""

import hashlib
import math
import os
import random
import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from autograder.authoring import own_process
from autograder.checks import lesson_file
from autograder.checks.variant import Deal
from autograder.course import Course, notebook, release_options
from autograder.course.folder import Folders, course_root_of_master
from autograder.course.release_options import ReleaseOptions
from ftlib import FaultTreeError

KEY_MODULE = "answer_key.py"
# The masters in the package belong to no course, so their few variants are public.
_SELF_STUDY = ReleaseOptions(variants=4, seed="self-study")
_WORTH_A_PROCESS = 10  # variants
_MOST_IN_A_PROCESS = 250  # so that its time limit holds for a pool of any size
_DIFFERS = (
    "This differs between variants, but all students get the same text. Show it from a code cell "
    "instead."
)


def options_for(folder: Path) -> ReleaseOptions:
    """The size and the seed of the pool, for the masters in this folder."""
    root = course_root_of_master(folder)
    if root is None or folder.parent.parent != root:
        return _SELF_STUDY
    return release_options.with_seed(Course(root), folder.name)


def released_variants(course: Course, assignment: str, name: str = "*") -> list[dict[str, Any]]:
    """The pool as grading has it, for one notebook or for the first that has one."""
    files = sorted((course.keys / assignment).glob("*.json"))
    pools = (lesson_file.read(file).get("variants") for file in files if name in ("*", file.stem))
    return next(filter(None, pools), [])


def released_deal(folder: Path) -> Deal | None:
    """Who has which variant of the masters in this folder, as their release tells it."""
    release = Folders(folder.parent.parent).release / folder.name
    contents = map(lesson_file.read, sorted((release / lesson_file.FOLDER).glob("*.json")))
    return next((Deal(folder.name, **c["deal"]) for c in contents if "deal" in c), None)


def draw(folder: Path, seed: str, number: int) -> dict[str, Any]:
    """Each variant has random numbers of its own, which say nothing about the seed."""
    path = folder / KEY_MODULE
    # Read each time, so that an edit counts at once in a master that is open.
    module = runpy.run_path(str(path)) if path.is_file() else {}
    own = random.Random(hashlib.sha256(f"{seed}/{number}".encode()).digest())
    given = module["draw_variant"](own) if "draw_variant" in module else None
    if not isinstance(given, dict):
        raise FaultTreeError(
            f"check.variant needs a function draw_variant(random) in {KEY_MODULE}, beside this "
            'master. It returns a dictionary, such as {"p_jam": random.uniform(0.001, 0.01)}.'
        )
    return given


def gather(master: Path, request: dict[str, Any], count: int) -> dict[str, Any]:
    """What `gather_keys` finds for the first variant, with the whole pool under "variants"."""
    workers = max(1, min(os.cpu_count() or 1, count // _WORTH_A_PROCESS))
    shares = workers * math.ceil(count / workers / _MOST_IN_A_PROCESS)

    def share_of(share: int) -> Any:
        own = request | {"numbers": list(range(1 + share, count + 1, shares))}
        module = "autograder.authoring.variant_runs"
        return own_process.in_own_process(module, own, master.parent, master)

    with ThreadPoolExecutor(workers) as pool:
        runs = [run for share in pool.map(share_of, range(shares)) for run in share]
    runs.sort(key=lambda run: run["number"])
    for run in runs:
        if "error" in run:
            return {"error": [f"variant {run['number']}, {run['error'][0]}", run["error"][1]]}
    return _joined(runs, request["cells"])


def _joined(runs: list[dict[str, Any]], cells: list[notebook.Cell]) -> dict[str, Any]:
    first, variants = runs[0], []
    problems: dict[tuple[str, str], int] = {}  # each with the first variant that has it
    for run in runs:
        number, answers = run.pop("number"), {}
        for index, cell in enumerate(cells):
            text = run["prose"].get(str(index), cell["source"])
            if notebook.is_answer(cell):
                answers[notebook.role(cell)["grade_id"]] = text
            elif text != first["prose"].get(str(index), text):
                run["problems"].append([notebook.place(index, cell), _DIFFERS])
        if run["pictures"] != first["pictures"]:
            run["problems"].append(["a picture in the text", _DIFFERS])
        if run["keys"].keys() != first["keys"].keys():
            run["problems"].append(["keys", "Every variant must have the same answers to give."])
        for place, problem in run["problems"]:
            problems.setdefault((place, problem), number)
        for name, table in run["tables"].items():
            first["tables"].setdefault(name, {}).update(table)
        variants.append(
            {"variant": run["variant"], "keys": run["keys"], "cells": answers}
            | {"answers": run.pop("answers")}
        )
    # A number in the common text that is the answer of one variant only is there by chance.
    common = {
        name: values
        for name, values in first["secret_numbers"].items()
        if all(run["secret_numbers"].get(name) == values for run in runs)
    }
    listed = [[f"variant {number}, {place}", text] for (place, text), number in problems.items()]
    first["notes"] = list({note[0]: note for run in runs for note in run["notes"]}.values())
    return first | {"variants": variants, "secret_numbers": common, "problems": listed}
