"""How many of an assignment's answers a hand-in has filled in. It says nothing of being right."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from autograder.course import Course
from autograder.course.notebook import Cell, is_answer, read_cells, role
from autograder.course.words import counted
from autograder.roster import notebook_files

_STUB = re.compile(r"(\w+ *= *|return +)?\.\.\.")
NOT_WORK = {".ipynb_checkpoints", "__MACOSX", ".git", "feedback"}


class Count(NamedTuple):
    filled: int
    total: int

    def __str__(self) -> str:
        return f"{self.filled} of {counted(self.total, 'answer')} filled in"


def in_submission(course: Course, assignment: str, student: str) -> Count:
    return in_folder(course.submitted / student / assignment, course.release / assignment)


def in_folder(folder: Path, release: Path) -> Count:
    """Of the hand-in in `folder`, for the assignment as it was released in `release`."""
    return _total(by_lesson_in_folder(folder, release), release)


def in_files(files: Mapping[str, bytes], release: Path) -> Count:
    return _total(by_lesson(files, release), release)


def by_lesson_in_folder(folder: Path, release: Path) -> Mapping[str, int]:
    return _in_folder(folder, _state(folder), release, _state(release))


def by_lesson(files: Mapping[str, bytes], release: Path) -> Mapping[str, int]:
    """The number of answers filled in, for each lesson that has a readable notebook in `files`."""
    released, best = _released(release, _state(release)), dict[str, int]()
    for name, content in files.items():
        for notebook in notebook_files.read(name, content):
            lesson = notebook_files.lesson_of(name, notebook.cells, released)
            if lesson and notebook.cells is not None:
                best[lesson] = max(best.get(lesson, 0), in_cells(notebook.cells, released[lesson]))
    return best


def is_in_each_lesson(filled: Mapping[str, int], release: Path) -> bool:
    """Whether each lesson that asks for answers has at least one."""
    released = _released(release, _state(release))
    return all(filled.get(name) for name in released if any(map(_is_to_fill_in, released[name])))


def _total(filled: Mapping[str, int], release: Path) -> Count:
    released = _released(release, _state(release))
    total = sum(_is_to_fill_in(cell) for cells in released.values() for cell in cells)
    return Count(sum(filled.values()), total)


def in_cells(cells: Sequence[Cell], released: Sequence[Cell]) -> int:
    answers = {role(cell)["grade_id"]: cell for cell in released if _is_to_fill_in(cell)}
    given = {line for cell in released for line in _lines(cell)}
    changed = [cell for cell in cells if not _lines(cell) <= given]
    if not any(map(role, cells)):  # an editor has dropped the metadata
        return min(len(changed), len(answers))
    filled = set()
    for cell in cells:
        name = role(cell).get("grade_id")
        if name in answers and not _lines(cell) <= _lines(answers[name]):
            filled.add(name)
    for cell in changed:
        if not role(cell).get("solution"):
            filled |= {name for name in answers if defines(cell, name)}
    return len(filled)


def _is_to_fill_in(released: Cell) -> bool:
    """Not one that takes over the result of an earlier lesson, and is complete as it stands."""
    return is_answer(released) and ".result_of(" not in released["source"]


def defines(cell: Cell, name: str) -> bool:
    """Whether a code cell gives `name` a value, other than the three dots of a blank."""
    name = re.escape(name)
    pattern = rf"(\w+, *)*{name}(, *\w+)* *(:[^=]+)?=(?!=)|def {name}\(|(from|import) .*\b{name}$"
    return cell["cell_type"] == "code" and any(re.match(pattern, line) for line in _lines(cell))


def _lines(cell: Cell) -> set[str]:
    """What a cell says, without its comments and blanks. A hash in a string may cut a line."""
    lines = "".join(cell["source"]).splitlines()
    if cell["cell_type"] == "code":
        lines = [line.partition("#")[0] for line in lines]
    stripped = {line.strip() for line in lines}
    return {line for line in stripped if line and not _STUB.fullmatch(line.split("  #")[0])}


_State = tuple[tuple[str, int, int], ...]


def _state(folder: Path) -> _State:
    """Each file with its size and time, which tell whether a remembered count still holds."""
    paths = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    found = {path.relative_to(folder).as_posix(): path.stat() for path in paths}
    return tuple(
        (name, about.st_size, about.st_mtime_ns)
        for name, about in sorted(found.items())
        if NOT_WORK.isdisjoint(name.split("/")) and about.st_size <= notebook_files.MOST_BYTES
    )


@lru_cache(maxsize=20_000)  # the hub asks at each look at the Assignment List
def _in_folder(
    folder: Path, state: _State, release: Path, release_state: _State
) -> Mapping[str, int]:
    files = {}
    for name, _, _ in state:
        with (folder / name).open("rb") as file:
            if notebook_files.may_be_notebook(name, start := file.read(1000)):
                files[name] = start + file.read()
    return by_lesson(files, release)


@lru_cache(maxsize=32)
def _released(release: Path, state: _State) -> dict[str, list[Cell]]:
    return {path.stem: read_cells(path) for path in sorted(release.glob("*.ipynb"))}
