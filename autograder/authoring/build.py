"""Running a master once, for the keys, figures and text that its copies are made from."""

import hashlib
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.authoring import own_process
from autograder.checks import lesson_file, locks
from autograder.course import SETTINGS_FILE, Course, course_root_of_master, notebook
from autograder.course.notebook import Cell
from ftlib.errors import FileError


@dataclass
class Build:
    master: Path
    cells: list[Cell]  # with the figures filled into their text
    is_lesson: bool = False  # False for an ordinary nbgrader notebook
    tables: dict[str, Any] = field(default_factory=dict)
    keys: dict[str, Any] = field(default_factory=dict)
    pictures: dict[str, str] = field(default_factory=dict)  # SVG files, beside the lesson file
    given: list[float] = field(default_factory=list)
    secret_numbers: dict[str, list[float]] = field(default_factory=dict)
    mistakes: int = 0
    problems: list[list[str]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.master.stem

    def grading_file(self) -> str:
        origin = _state(self.master, settings=False)
        return lesson_file.dumps({"made_from": origin, "tables": self.tables, "keys": self.keys})

    def student_file(self, with_solutions: bool = False) -> str:
        keys = {
            name: {part: value for part, value in key.items() if part != "hidden"}
            for name, key in self.keys.items()
        }
        content = {"tables": self.tables, "keys": keys}
        if with_solutions:
            # Encrypted only so that nobody comes across one by accident.
            content["solutions"] = {n: locks.encrypt(n, s) for n, s in self.solutions().items()}
        return lesson_file.dumps(content)

    def solutions(self) -> dict[str, str]:
        """Each answer cell's content as Markdown, by the answer's name."""
        cells = {notebook.role(c)["grade_id"]: c for c in self.cells if notebook.is_answer(c)}
        texts = {
            name: f"```python\n{notebook.solution_of(cell)}\n```"
            if cell["cell_type"] == "code"
            else notebook.solution_of(cell)
            for name, cell in cells.items()
        }
        return texts | {
            name: texts[key["answer_cell"]]
            for name, key in self.keys.items()
            if key["answer_cell"] in texts
        }


_built: dict[Path, tuple[str, Build]] = {}


def build(master: Path) -> Build:
    """Run a master, unless nothing that it depends on has changed since the last time."""
    master = master.resolve()
    state = _state(master)
    if master not in _built or _built[master][0] != state:
        _built[master] = state, _run(master)
    return _built[master][1]


def build_all(masters: Iterable[Path]) -> list[Build]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(build, masters))


def _run(master: Path) -> Build:
    cells = notebook.read_cells(master)
    _require_sound_roles(master, cells)
    if not any("open_lesson(" in c["source"] for c in cells if c["cell_type"] == "code"):
        return Build(master, cells)
    request = {"name": master.stem, "cells": cells}
    found = own_process.in_own_process(
        "autograder.authoring.gather_keys", request, master.parent, master
    )
    if "error" in found:
        raise FileError(master, found["error"][1], found["error"][0])
    for number, text in found.pop("prose").items():
        cells[int(number)]["source"] = text
    return Build(master, cells, is_lesson=True, **found)


def _require_sound_roles(master: Path, cells: list[Cell]) -> None:
    """Slips that nbgrader would report with a traceback, or would let into the release."""
    seen: set[str] = set()
    for number, cell in enumerate(cells):
        role, source, problem = notebook.role(cell), cell["source"], ""
        name = role.get("grade_id")
        if any(role.get(kind) for kind in ("grade", "solution", "locked", "task")):
            if not name or name in seen:
                problem = "Give this cell an id of its own, in nbgrader's toolbar."
            elif role.get("grade") and not isinstance(role.get("points"), int | float):
                problem = "Give this cell its points, in nbgrader's toolbar."
            seen.add(str(name))
        for words, region, allowed, kind in (
            ("SOLUTION", notebook.SOLUTION, notebook.is_answer(cell), "Autograded answer"),
            ("HIDDEN TESTS", notebook.HIDDEN, bool(role.get("grade")), "Autograder tests"),
        ):
            if f"BEGIN {words}" in source and not allowed:
                problem = f'It has BEGIN {words}, so mark it "{kind}" in nbgrader\'s toolbar.'
            elif any(f"{end} {words}" in region.sub("", source) for end in ("BEGIN", "END")):
                problem = f"Each BEGIN {words} line needs an END {words} line after it."
        if problem:
            raise FileError(master, problem, notebook.place(number, cell))


def changed_since_release(course: Course, assignment: str) -> bool:
    keys = {m: course.grading_key(assignment, m.stem) for m in course.masters(assignment)}
    return any(
        key.exists() and lesson_file.read(key).get("made_from") != _state(master, settings=False)
        for master, key in keys.items()
    )


def _state(master: Path, settings: bool = True) -> str:
    files = [master, *master.parent.glob("*.py")]
    if root := course_root_of_master(master.parent):
        files += root.glob("data/*.*")
        if settings:
            files.append(root / SETTINGS_FILE)
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in sorted(files))).hexdigest()
