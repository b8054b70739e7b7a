"""Running a master, for the keys, figures and text that its copies are made from."""

import hashlib
import os
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from autograder.answer_kinds.sealed_key import Keys
from autograder.answer_kinds.table import StoredKeys, read_keys
from autograder.authoring import autotests, helper_files, own_process, variant_draws
from autograder.authoring.markers import require_sound_markers, require_sound_roles, upgrade_roles
from autograder.checks import lesson_file
from autograder.course import Course, notebook
from autograder.course.folder import SETTINGS_FILE, Folders, course_root_of_master
from autograder.course.notebook import Cell
from autograder.judging import locks
from autograder.nbgrader_glue.calls import FileRules
from ftlib.errors import FileError

# What a file manager, an office program or an editor leaves beside the files that it has seen.
_LITTER = re.compile(r"(?i)^[.~#]|~$|\.(tmp|bak|swp|lock)$|^(thumbs\.db|desktop\.ini)$")


@dataclass
class Build:
    """Of a master with `variants`, the cells and keys are those of one of them: `variant`."""

    master: Path
    cells: list[Cell]  # with the figures filled into their text
    is_lesson: bool = False  # False for an ordinary nbgrader notebook
    tables: dict[str, Any] = field(default_factory=dict)
    keys: StoredKeys = field(default_factory=dict)
    given: list[float] = field(default_factory=list)
    secret_numbers: dict[str, list[float]] = field(default_factory=dict)
    mistakes: int = 0
    problems: list[list[str]] = field(default_factory=list)
    pictures: dict[str, str] = field(default_factory=dict)  # SVG files, beside the lesson file
    variant: dict[str, Any] | None = None  # its number, and what it gives the student
    variants: list[dict[str, Any]] = field(default_factory=list)  # as the grading file has them

    @property
    def name(self) -> str:
        return self.master.stem

    @cached_property
    def sealed_keys(self) -> Keys:
        return read_keys(self.keys)

    def for_variant(self, entry: dict[str, Any]) -> "Build":
        cells = [
            cell
            | {"source": entry["cells"].get(notebook.role(cell).get("grade_id"), cell["source"])}
            for cell in self.cells
        ]
        return replace(self, cells=cells, keys=entry["keys"], variant=entry["variant"])

    def grading_file(self) -> str:
        content = {"made_from": _state(self.master), "tables": self.tables, "keys": self.keys}
        pool = {"variant": self.variant, "variants": self.variants} if self.variants else {}
        return lesson_file.dumps(content | pool)

    def student_file(self, with_solutions: bool = False, *, assessed: bool = False) -> str:
        content = {"tables": self.tables} | self._checks(with_solutions, assessed)
        if assessed:
            content["assessed"] = True
        if self.variants:
            content["assignment"] = self.master.parent.name
            content["variants"] = [
                entry["variant"] | self.for_variant(entry)._checks(with_solutions, assessed)
                for entry in self.variants
            ]
        return lesson_file.dumps(content)

    def _checks(self, with_solutions: bool, assessed: bool) -> dict[str, Any]:
        content: dict[str, Any] = {
            "keys": {
                name: (key.form_class.of(key) if assessed else key.for_students()).to_data()
                for name, key in self.sealed_keys.items()
            }
        }
        if with_solutions and not assessed:
            # Encrypted only so that nobody comes across one by accident.
            content["solutions"] = {n: locks.encrypt(n, s) for n, s in self.solutions().items()}
        return content

    def solutions(self) -> dict[str, str]:
        """Each answer cell's content as Markdown, by the answer's name."""
        cells = {notebook.role(c)["grade_id"]: c for c in self.cells if notebook.is_answer(c)}
        texts = {
            name: f"```python\n{notebook.solution_of(cell)}\n```"
            if cell["cell_type"] == "code"
            else notebook.with_pictures(notebook.solution_of(cell), cell)
            for name, cell in cells.items()
        }
        return texts | {
            name: texts[key.answer_cell]
            for name, key in self.sealed_keys.items()
            if key.answer_cell in texts
        }


_built: dict[Path, tuple[object, Build]] = {}


def build(master: Path) -> Build:
    """Run a master, unless nothing that it depends on has changed since the last time."""
    master = master.resolve()
    cells = notebook.read_cells(master)
    pool = variant_draws.options_for(master.parent) if notebook.has_variants(cells) else None
    state = _state(master, settings=True), pool and (pool.seed, pool.variants)
    if master not in _built or _built[master][0] != state:
        _built[master] = state, _run(master, cells, pool.variants if pool else 0)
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


def _run(master: Path, cells: list[Cell], variants: int) -> Build:
    upgrade_roles(master, cells)
    require_sound_roles(master, cells)
    autotests.write_out(master, cells)
    if not any("open_lesson(" in c["source"] for c in cells if c["cell_type"] == "code"):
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


def _state(master: Path, settings: bool = False) -> str:
    files = [master, *master.parent.glob("*.py"), *master.parent.glob(autotests.TEMPLATES)]
    if root := course_root_of_master(master.parent):
        files += [*Folders(root).data.glob("*.*"), *root.glob(autotests.TEMPLATES)]
        if settings:
            files.append(root / SETTINGS_FILE)
    files = [path for path in files if path.is_file() and not _LITTER.search(path.name)]
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in sorted(files))).hexdigest()
