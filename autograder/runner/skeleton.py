"""A skeleton is a notebook as it was released. Grading fills it with a student's answers."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from autograder.answer_kinds.sealed_key import Keys
from autograder.answer_kinds.table import StoredKeys, read_key, read_keys
from autograder.checks import lesson_file
from autograder.course import Course, earlier_releases
from autograder.course.earlier_releases import History
from autograder.course.notebook import Cell, explores, is_answer, read_cells, role
from autograder.course.words import quoted
from autograder.gradebook.book import Book
from ftlib.errors import FaultTreeError

_LOADED_LAZILY = {"ftlib.flooding": "ftlib.flooding.incidents"}  # and pandas with it


@dataclass(frozen=True)
class Skeleton:
    name: str
    cells: list[Cell]  # as students got them
    hidden: dict[str, tuple[str, str]]  # each locked cell's source and checksum in the gradebook
    checks: StoredKeys  # the key of each test cell that has one
    grading_file: bytes
    files: dict[str, bytes]  # the other files of the release
    history: History = field(default_factory=History)  # of the earlier releases
    tables: dict[str, Any] = field(default_factory=dict)
    variants: list[dict[str, Any]] = field(default_factory=list)  # as the grading file has them
    variant: int = 0  # the one that `checks` and `grading_file` are of, once it is chosen

    def with_variant(self, number: int) -> "Skeleton":
        if not self.variants:
            return self
        entry = self.variants[number - 1]
        content = {"tables": self.tables, "keys": entry["keys"], "variant": entry["variant"]}
        checks, grading_file = by_test_cell(entry["keys"]), json.dumps(content).encode()
        return replace(self, checks=checks, grading_file=grading_file, variant=number)

    @cached_property
    def sealed_keys(self) -> Keys:
        """The `checks`, by test cell."""
        return read_keys(self.checks)

    @cached_property
    def sandbox_file(self) -> bytes:
        return lesson_file.without_keys(self.grading_file)

    def fingerprint(self, variants: int | None = None) -> bytes:
        """With only the first `variants`, it stays the same when the pool grows."""
        # Not the cells' ids: nbgrader makes new ones for a master that has none.
        cells = [(cell["source"], cell["metadata"]) for cell in self.cells]
        digest = hashlib.sha256(json.dumps([cells, self.hidden], sort_keys=True).encode())
        # Nor what the keys were made from: saving a master again changes no mark.
        keys = json.loads(self.grading_file or "{}") | {"made_from": ""}
        if "variants" in keys:
            keys["variants"] = keys["variants"][:variants]
        for content in (json.dumps(keys).encode(), *self.files.values()):
            digest.update(content)
        return digest.digest()


def skeletons_of(course: Course, book: Book) -> list[Skeleton]:
    """Read the released notebooks of the book's assignment."""
    assignment, known = book.assignment, book.cells()
    course.masters(assignment)
    folder = course.release / assignment
    if not known or not all((folder / f"{name}.ipynb").is_file() for name in known):
        raise FaultTreeError(
            f"{assignment} has no release to grade against. "
            f"Run `ftcourse release {quoted(assignment)}`."
        )
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.suffix != ".ipynb" and _is_material(path.relative_to(folder))
    }
    skeletons, histories = [], earlier_releases.read(course, assignment)
    for name in sorted(known):
        cells = read_cells(folder / f"{name}.ipynb")
        answers = {role(cell)["grade_id"] for cell in cells if is_answer(cell)}
        hidden = {cell: known[name][cell] for cell in known[name] if cell not in answers}
        key, record, content = course.grading_key(assignment, name), dict[str, Any](), b""
        if (folder / lesson_file.FOLDER / key.name).exists():
            if not key.exists():
                raise FaultTreeError(
                    f"{key} is missing. Run `ftcourse release {quoted(assignment)}`."
                )
            record, content = lesson_file.read(key), key.read_bytes()
        checks = by_test_cell(record.get("keys", {}))
        pool = {part: record[part] for part in ("tables", "variants") if part in record}
        history = histories.get(name, History())
        skeletons.append(Skeleton(name, cells, hidden, checks, content, files, history, **pool))
    return skeletons


def libraries(skeletons: Sequence[Skeleton]) -> list[str]:
    """The modules that the released cells import, and so every student's notebook does."""
    cells = [cell for skeleton in skeletons for cell in skeleton.cells if not explores(cell)]
    code = "\n".join(cell["source"] for cell in cells if cell["cell_type"] == "code")
    found = re.findall(r"(?m)^import ([\w.]+)", code)
    for module, names in re.findall(r"(?m)^from ([\w.]+) import ([\w, ]+)", code):
        found.append(module)
        found += [f"{module}.{name.split()[0]}" for name in names.split(",") if name.strip()]
    found += [_LOADED_LAZILY[module] for module in found if module in _LOADED_LAZILY]
    return list(dict.fromkeys(found))


def by_test_cell(keys: StoredKeys) -> StoredKeys:
    """The key of a task that is given has no test cell."""
    return {cell: data for data in keys.values() if (cell := read_key(data).test_cell)}


def _is_material(relative: Path) -> bool:
    return not {lesson_file.FOLDER, "__pycache__", ".ipynb_checkpoints"} & set(relative.parts)
