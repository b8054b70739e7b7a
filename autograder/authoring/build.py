"""Running a master, for the keys, figures and text that its copies are made from."""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from autograder.authoring import autotests, helper_files, own_process, variant_draws
from autograder.authoring.built import Build
from autograder.authoring.markers import require_sound_markers, require_sound_roles, upgrade_roles
from autograder.authoring.tailoring import tailored
from autograder.authoring.task_mentions import with_new_numbers
from autograder.authoring.task_settings import plans_around
from autograder.checks import lesson_file
from autograder.course import Course, notebook
from autograder.course.folder import SETTINGS_FILE, Folders, course_root_of_master
from autograder.course.notebook import Cell
from autograder.course.settings import settings_name
from autograder.nbgrader_glue.calls import FileRules
from ftlib.errors import FileError

# What a file manager, an office program or an editor leaves beside the files that it has seen.
_LITTER = re.compile(r"(?i)^[.~#]|~$|\.(tmp|bak|swp|lock)$|^(thumbs\.db|desktop\.ini)$")


_built: dict[Path, tuple[object, Build]] = {}


def build(master: Path) -> Build:
    """Run a master, unless nothing that it depends on has changed since the last time."""
    master = master.resolve()
    cells = notebook.read_cells(master)
    pool = variant_draws.options_for(master.parent) if notebook.has_variants(cells) else None
    state = _state(master, settings=True), pool and (pool.seed, pool.variants)
    if master not in _built or _built[master][0] != state:
        _built[master] = state, _as_set(master, cells, pool.variants if pool else 0)
    return _built[master][1]


def build_all(masters: Iterable[Path], rules: FileRules | None = None) -> list[Build]:
    """For students' copies, so it refuses what would leave a solution or a hidden test in one."""
    masters = list(masters)
    for master in masters:
        require_sound_markers(master, notebook.read_cells(master))
    for folder in dict.fromkeys(master.parent for master in masters):
        helper_files.handout(folder, rules or helper_files.rules_for(folder))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(build, masters))


def _as_set(master: Path, cells: list[Cell], variants: int) -> Build:
    """Run the whole master, and then give it the tasks and points that course.toml asks for."""
    plans = plans_around(master)
    plan, all_plans = plans[master], list(plans.values())
    if plan.has_settings or _is_lesson(cells):  # before the run, since keys speak of tasks too
        cells = [c | {"source": with_new_numbers(c["source"], plan, all_plans)} for c in cells]
    built = tailored(_run(master, cells, variants), plan, all_plans)
    return replace(built, made_from=_state(master))


def _is_lesson(cells: list[Cell]) -> bool:
    return any("open_lesson(" in cell["source"] for cell in cells if cell["cell_type"] == "code")


def _run(master: Path, cells: list[Cell], variants: int) -> Build:
    upgrade_roles(master, cells)
    require_sound_roles(master, cells)
    autotests.write_out(master, cells)
    if not _is_lesson(cells):
        return Build(master, cells)
    notebook.fill_in_id(cells, '""')  # the instructor may have typed one, to look at a variant
    request = {"name": master.stem, "cells": cells}
    if variants:
        found = variant_draws.gather(master, request, variants)
    else:
        module = "autograder.authoring.gather_keys"
        found = own_process.in_own_process(module, request, master.parent, master)
    if "error" in found:
        raise FileError(master, found["error"][1], found["error"][0])
    for number, text in found.pop("prose").items():
        cells[int(number)]["source"] = text
    return Build(master, cells, is_lesson=True, **found)


def changed_since_release(course: Course, assignment: str) -> bool:
    keys = {m: course.grading_key(assignment, m.stem) for m in course.masters(assignment)}
    return any(
        key.exists() and lesson_file.read(key).get("made_from") != _state(master)
        for master, key in keys.items()
    )


def _task_settings(course: Course, assignment: str) -> object:
    return course.table("assignments").get(settings_name(course, assignment))


def _state(master: Path, settings: bool = False) -> str:
    files = [master, *master.parent.glob("*.py"), *master.parent.glob(autotests.TEMPLATES)]
    tasks = []
    if root := course_root_of_master(master.parent):
        files += [*Folders(root).data.glob("*.*"), *root.glob(autotests.TEMPLATES)]
        if settings:
            files.append(root / SETTINGS_FILE)
        elif own := _task_settings(Course(root), master.parent.name):
            tasks = [json.dumps(own, sort_keys=True, default=str).encode()]
    files = [path for path in files if path.is_file() and not _LITTER.search(path.name)]
    contents = [path.read_bytes() for path in sorted(files)]
    return hashlib.sha256(b"\0".join(contents + tasks)).hexdigest()
