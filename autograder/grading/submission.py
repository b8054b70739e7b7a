"""A student's folder: which file is which notebook, and what else is in it. It is only read."""

import hashlib
import json
import math
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from autograder.checks import lesson_file
from autograder.course.notebook import Cell, role
from autograder.course.words import clean, some
from autograder.grading import linked_pictures
from autograder.grading.rebuild import rebuild
from autograder.nbgrader_glue.calls import FileRules
from autograder.roster import filled_in, notebook_files
from autograder.roster.notebook_files import Notebook
from autograder.runner.graded_notebook import Notes
from autograder.runner.skeleton import Skeleton

SHOWN_RIGHT = "shown-right"  # the tag of a check that was right when the student saved it
_CHECK = re.compile(r"""^check\(["'](\w+)["']\)""", re.MULTILINE)
_LITTER = {".ipynb_checkpoints", "__pycache__", "__MACOSX", ".git", "feedback", lesson_file.FOLDER}
_MOST_FILE_BYTES = 50e6


@dataclass
class _File:
    path: Path
    name: str  # within the submission
    cells: list[Cell] | None  # None if it cannot be read
    kernel: str
    side: str

    def __str__(self) -> str:
        return f"`{self.name}` ({self.side} side)" if self.side else f"`{self.name}`"


class Submission:
    def __init__(
        self,
        folder: Path,
        skeletons: Sequence[Skeleton],
        rules: FileRules | None = None,
        unread: Sequence[str] = (),
    ) -> None:
        """`unread` says which of the student's files could not be unpacked or collected."""
        self.folder, self.skeletons = folder, skeletons
        self.variants_of: Callable[[str], list[int]] | None = None  # an id that may be typed
        self._rules, self._unread = rules or FileRules(), unread
        self._paths: list[Path] = []
        for parent, folders, names in os.walk(folder):
            folders[:] = sorted(set(folders) - _LITTER)
            found = (Path(parent, name) for name in sorted(names))
            # A link could point at the masters, or at another student's work.
            self._paths += [path for path in found if path.is_file() and not path.is_symlink()]

    def fingerprint(self) -> bytes:
        digest = hashlib.sha256(clean("".join(self._unread)).encode())
        for path in self._paths:
            digest.update(os.fsencode(path.relative_to(self.folder)))
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.digest()

    def notebook(self, skeleton: Skeleton) -> dict[str, Any]:
        """The released notebook with this student's answers in it, ready to run."""
        chosen, unseen = self._chosen(skeleton), []
        if chosen and chosen.cells:
            given = {cell["source"].strip() for cell in skeleton.cells}
            own = [cell for cell in chosen.cells if cell["source"].strip() not in given]
            unseen = linked_pictures.attach(own, chosen.path.parent, self._paths)
        nb = rebuild(skeleton, chosen.cells if chosen else None)
        _tag_shown_right(skeleton, nb["cells"], (chosen and chosen.cells) or [])
        notes = Notes(nb)
        about_cells, notes.record["notes"] = notes.record["notes"], []
        self._note_choice(skeleton, chosen, notes)
        self._note_files(skeleton, notes)
        notes.record["notes"] += about_cells
        for text in unseen:
            notes.add(text, flag=True)
        return nb

    def files(self, skeleton: Skeleton) -> dict[str, bytes]:
        """The student's files, under those of the release that are not theirs to edit."""
        own = {name: path.read_bytes() for name, path in self._beside(skeleton)[0].items()}
        return own | {
            n: text for n, text in skeleton.files.items() if n not in self._rules.editable
        }

    def _beside(self, skeleton: Skeleton) -> tuple[dict[str, Path], list[str]]:
        """The files beside that notebook as far as the limit goes, and the names of the rest."""
        chosen = self._chosen(skeleton)
        home = chosen.path.parent if chosen else self.folder
        lessons = {file.path for files in self._candidates.values() for file in files}
        others = [
            path
            for path in self._paths
            if path.is_relative_to(home)
            and not (path in lessons or notebook_files.has_notebook_name(path.name))
        ]
        # Windows and macOS see one file in Helper.py and helper.py.
        released = {name.casefold(): name for name in (*skeleton.files, *self._rules.editable)}
        names = {path: path.relative_to(home).as_posix() for path in others}
        files, left_out, room = {}, [], _MOST_FILE_BYTES
        for path in sorted(others, key=lambda path: path.stat().st_size):
            name = released.get(names[path].casefold(), names[path])
            if self._rules.ignores(name) or name != names[path] and home / name in names:
                continue
            if (room := room - max(path.stat().st_size, 4096)) >= 0:
                files[name] = path
            elif name in self._rules.editable or name not in skeleton.files:
                left_out.append(f"`{clean(name)}`")
        return files, left_out

    def _note_files(self, skeleton: Skeleton, notes: Notes) -> None:
        if not self._chosen(skeleton):
            return
        files, left_out = self._beside(skeleton)
        if left_out:
            limit = f"{_MOST_FILE_BYTES / 1e6:g} MB"
            notes.add(
                f"A notebook may use at most {limit} of files. It ran without {some(left_out)}."
            )
        for name, released in skeleton.files.items():
            if name in self._rules.editable and name not in files:
                notes.add(f"`{name}` was not handed in beside the notebook.", flag=True)
            is_given = name.endswith(".py") and name in files and name not in self._rules.editable
            if is_given and files[name].read_bytes().splitlines() != released.splitlines():
                notes.add(f"`{name}` differed from the release. The released one was used.")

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

    def _note_choice(self, skeleton: Skeleton, chosen: _File | None, notes: Notes) -> None:
        candidates, expected = self._candidates.get(skeleton.name, []), f"{skeleton.name}.ipynb"
        if not chosen:
            if any(role(cell).get("points") for cell in skeleton.cells):
                said = " ".join(
                    [f"`{expected}` is not among the files that could be read.", *self._unread]
                )
                missing = f"`{expected}` was not handed in, so it was graded as a blank notebook."
                notes.add(said if self._unread else missing, flag=True)
            return
        if chosen.side:
            notes.add(
                f"`{chosen.name}` has the markers of a merge conflict in it. Each side of the "
                "conflict was read as a notebook of its own.",
                flag=True,
            )
        for file in candidates:
            if (size := file.path.stat().st_size) > notebook_files.MOST_BYTES:
                notes.add(
                    f"{file} is {math.ceil(size / 1e6)} MB, and a notebook may be at most "
                    f"{notebook_files.MOST_BYTES / 1e6:g} MB. It was not read. Clear its outputs "
                    "(Edit > Clear Outputs of All Cells), save it and hand it in again.",
                    flag=True,
                )
        if len(chosen.cells or ()) >= notebook_files.MOST_CELLS:
            limit = f"{notebook_files.MOST_CELLS:,}"
            notes.add(f"Only the first {limit} cells of {chosen} were read.", flag=True)
        if chosen.cells is None:
            if chosen.path.stat().st_size <= notebook_files.MOST_BYTES:
                notes.add(
                    f"{chosen} is damaged or incomplete. It earns no points. Save it again from "
                    "JupyterLab and hand it in again.",
                    flag=True,
                )
        elif len(candidates) > 1:
            notes.add(
                f"Several files could be {skeleton.name}: {', '.join(map(str, candidates))}. "
                f"{chosen} was graded. The file with the most answers filled in counts. If "
                "several have equally many, the one with the original name counts, or else the "
                "last by name.",
                flag=True,
            )
        elif chosen.name != expected:
            notes.add(f"{chosen} was renamed, and was graded as `{expected}`.")
        if chosen.kernel not in ("", "python3"):
            notes.add(
                f"The notebook asks for the kernel `{chosen.kernel}`. The course's kernel was used."
            )

    def _chosen(self, skeleton: Skeleton) -> _File | None:
        def merit(file: _File) -> tuple[bool, int, bool]:
            filled = filled_in.in_cells(file.cells or [], skeleton.cells)
            return file.cells is not None, filled, file.name == f"{skeleton.name}.ipynb"

        candidates = self._candidates.get(skeleton.name, [])
        if len(candidates) == 1:
            return candidates[0]
        return max(reversed(candidates), key=merit, default=None)

    @cached_property
    def _candidates(self) -> dict[str, list[_File]]:
        released = {skeleton.name: skeleton.cells for skeleton in self.skeletons}
        found: dict[str, list[_File]] = {}
        for path in self._paths:
            name = clean(path.relative_to(self.folder).as_posix())
            for nb in _read(path):
                if lesson := notebook_files.lesson_of(name, nb.cells, released):
                    file = _File(path, name, nb.cells, nb.kernel, nb.side)
                    found.setdefault(lesson, []).append(file)
        return found


def _tag_shown_right(skeleton: Skeleton, cells: list[Cell], handed_in: list[Cell]) -> None:
    asked = [_CHECK.findall(cell["source"]) for cell in handed_in if cell["shows_right"]]
    right = {names[0] for names in asked if len(names) == 1}
    for cell in cells:
        key = skeleton.sealed_keys.get(role(cell).get("grade_id", ""))
        if key and key.name in right:
            cell["metadata"]["tags"] = [*cell["metadata"].get("tags", ()), SHOWN_RIGHT]


def _read(path: Path) -> list[Notebook]:
    with path.open("rb") as file:
        if not notebook_files.may_be_notebook(path.name, start := file.read(1000)):
            return []
        if path.stat().st_size > notebook_files.MOST_BYTES:
            return [Notebook(None)]
        return notebook_files.read(path.name, start + file.read())
