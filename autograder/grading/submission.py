"""A student's folder: which file is which notebook, and what else is in it. It is only read."""

import hashlib
import json
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from autograder.checks import lesson_file
from autograder.course.notebook import Cell, is_answer, role
from autograder.course.words import clean
from autograder.grading.rebuild import rebuild
from autograder.runner.graded_notebook import Notes
from autograder.runner.skeleton import Skeleton
from ftlib.errors import FileError
from ftlib.files.text import decode

_NOTEBOOK = re.compile(r"\.ipynb(\.(json|txt))?$", re.IGNORECASE)  # browsers add those endings
_LITTER = {".ipynb_checkpoints", "__pycache__", "__MACOSX", ".git", "feedback", lesson_file.FOLDER}
_MOST_NOTEBOOK_BYTES, _MOST_FILE_BYTES, _MOST_CELLS = 200e6, 50e6, 2000


@dataclass
class _File:
    path: Path
    cells: list[Cell] | None  # None if it cannot be read
    kernel: str = ""


class Submission:
    def __init__(self, folder: Path, skeletons: Sequence[Skeleton]) -> None:
        self.folder, self.skeletons = folder, skeletons
        self._paths: list[Path] = []
        for parent, folders, names in os.walk(folder):
            folders[:] = sorted(set(folders) - _LITTER)
            found = (Path(parent, name) for name in sorted(names))
            # A link could point at the masters, or at another student's work.
            self._paths += [path for path in found if path.is_file() and not path.is_symlink()]

    def fingerprint(self) -> bytes:
        digest = hashlib.sha256()
        for path in self._paths:
            digest.update(os.fsencode(path.relative_to(self.folder)))
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.digest()

    def notebook(self, skeleton: Skeleton) -> dict[str, Any]:
        """The released notebook with this student's answers in it, ready to run."""
        candidates = self._candidates.get(skeleton.name, [])
        chosen = self._chosen(skeleton)
        nb = rebuild(skeleton, chosen.cells if chosen else None)
        notes, expected = Notes(nb), f"{skeleton.name}.ipynb"
        about_cells, notes.record["notes"] = notes.record["notes"], []
        if not chosen:
            notes.add(f"`{expected}` was not handed in, so it earns no points.", flag=True)
        elif chosen.cells is None:
            notes.add(
                f"`{self._name(chosen)}` is not a whole notebook: it is cut off, damaged or far "
                "too large. It earns no points. Save it again from JupyterLab and hand it in anew.",
                flag=True,
            )
        elif len(candidates) > 1:
            notes.add(
                f"Several files could be {skeleton.name}: "
                f"{', '.join(f'`{self._name(file)}`' for file in candidates)}. "
                f"`{self._name(chosen)}` was graded. The rule: the one with most answers filled "
                "in counts; if that is a tie, the one with the original name, or else the last.",
                flag=True,
            )
        elif self._name(chosen) != expected:
            notes.add(f"`{self._name(chosen)}` was renamed, and was graded as `{expected}`.")
        if chosen and chosen.kernel not in ("", "python3"):
            notes.add(f"The notebook asks for the kernel `{chosen.kernel}`. The course's was used.")
        notes.record["notes"] += about_cells
        return nb

    def files(self, skeleton: Skeleton) -> dict[str, bytes]:
        """What lies beside that notebook, as far as the limit goes, under the release's files."""
        chosen = self._chosen(skeleton)
        home = chosen.path.parent if chosen else self.folder
        others = [p for p in self._paths if p.is_relative_to(home) and not _NOTEBOOK.search(p.name)]
        files, room = {}, _MOST_FILE_BYTES
        for path in sorted(others, key=lambda path: path.stat().st_size):
            if (room := room - max(path.stat().st_size, 4096)) >= 0:
                files[path.relative_to(home).as_posix()] = path.read_bytes()
        return files | skeleton.files

    def notebook_files(self) -> dict[str, bytes]:
        """The code of each handed-in notebook, under its own name, for `%run` to find."""
        files = {}
        for file in (file for found in self._candidates.values() for file in found):
            blank: Cell = {"metadata": {}, "outputs": [], "execution_count": None}
            cells = [
                blank | {"cell_type": "code", "source": cell["source"]}
                for cell in file.cells or ()
                if cell["cell_type"] == "code"
            ]
            nb = {"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells}
            files[clean(file.path.name)] = json.dumps(nb).encode()
        return {name: text for name, text in files.items() if len(text) < _MOST_FILE_BYTES / 10}

    def _name(self, file: _File) -> str:
        return clean(file.path.relative_to(self.folder).as_posix())

    def _chosen(self, skeleton: Skeleton) -> _File | None:
        released = {cell["source"].strip() for cell in skeleton.cells}
        answers = sum(map(is_answer, skeleton.cells))

        def merit(file: _File) -> tuple[bool, int, bool]:
            changed = [cell for cell in file.cells or () if cell["source"].strip() not in released]
            named = {role(cell)["grade_id"] for cell in changed if role(cell).get("solution")}
            bare = not any(map(role, file.cells or ()))
            filled = min(len(changed), answers) if bare else len(named)
            return file.cells is not None, filled, self._name(file) == f"{skeleton.name}.ipynb"

        return max(reversed(self._candidates.get(skeleton.name, [])), key=merit, default=None)

    @cached_property
    def _candidates(self) -> dict[str, list[_File]]:
        found: dict[str, list[_File]] = {}
        for path in self._paths:
            if _NOTEBOOK.search(path.name) and not path.name.startswith("._"):
                file = _read(path)
                likeness, name = max((_likeness(file, s), s.name) for s in self.skeletons)
                if any(likeness):
                    found.setdefault(name, []).append(file)
        return found


def _likeness(file: _File, skeleton: Skeleton) -> tuple[bool, int, int]:
    """What is in a file counts before its name."""
    cells = file.cells or []
    opens = any(f'open_lesson("{skeleton.name}")' in cell["source"] for cell in cells)
    wanted, stem = (re.sub(r"[\W_]", "", n.casefold()) for n in (skeleton.name, file.path.name))
    ids = {role(cell).get("grade_id") for cell in skeleton.cells} - {None}
    shared = len(ids & {role(cell).get("grade_id") for cell in cells})
    return opens, len(wanted) if wanted in stem else 0, shared if shared > len(ids) / 2 else 0


def _read(path: Path) -> _File:
    if path.stat().st_size > _MOST_NOTEBOOK_BYTES:
        return _File(path, None)
    try:
        nb = json.loads(decode(path.read_bytes(), path), strict=False)
        cells = [_plain(cell) for cell in nb["cells"][:_MOST_CELLS] if isinstance(cell, dict)]
    except (FileError, ValueError, KeyError, TypeError, RecursionError):
        return _File(path, None)
    return _File(path, cells, clean(_within(nb, "metadata", "kernelspec").get("name", ""))[:60])


def _plain(cell: dict[str, Any]) -> Cell:
    """No more of a cell than is needed to recognise it, in a form that can be relied on."""
    source, said = cell.get("source") or "", _within(cell, "metadata", "nbgrader")
    source = "".join(map(str, source)) if isinstance(source, list) else source
    known = {"grade_id": clean(said.get("grade_id")), "solution": bool(said.get("solution"))}
    pictures = {
        clean(name): {kind: "".join(map(clean, content[kind]))}
        for name, content in _within(cell, "attachments").items()
        for kind in ("image/png", "image/jpeg")
        if isinstance(content, dict) and isinstance(content.get(kind), str | list)
    }
    count = cell.get("execution_count")
    return {
        "execution_count": count if type(count) is int and 0 < count < 100_000 else None,
        "cell_type": "code" if cell.get("cell_type") == "code" else "markdown",
        "id": clean(cell.get("id")),
        "source": clean(source).replace("\r\n", "\n"),
        "metadata": {"nbgrader": known} if said.get("grade_id") else {},
        "attachments": pictures,
    }


def _within(table: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        table = table.get(key) if isinstance(table, dict) else None
    return table if isinstance(table, dict) else {}
