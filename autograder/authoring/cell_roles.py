"""Slips in a master's cells that nbgrader would report with a traceback, or would let through."""

from pathlib import Path

from autograder.authoring import markers
from autograder.course import notebook
from autograder.course.notebook import Cell
from autograder.nbgrader_glue.calls import upgraded_metadata
from ftlib.errors import FileError

_SCHEMA = 3  # the version of nbgrader's metadata that it writes today


def require_sound_markers(master: Path, cells: list[Cell]) -> None:
    for number, cell in enumerate(cells):
        if found := markers.slip(cell["source"], cell["cell_type"] == "code"):
            raise FileError(master, found[1], f"{notebook.place(number, cell)}, line {found[0]}")


def upgrade_roles(master: Path, cells: list[Cell]) -> None:
    """As `nbgrader update` does, but in `cells` alone: the master is left as it is."""
    for number, cell in enumerate(cells):
        version = notebook.role(cell).get("schema_version", 0)
        if "nbgrader" in cell["metadata"] and version != _SCHEMA:
            try:
                if version not in range(_SCHEMA):
                    raise ValueError(f"version {version!r} is unknown")
                cell["metadata"] = upgraded_metadata(cell)
            except (ValueError, TypeError) as error:
                problem = (
                    f"nbgrader cannot read this cell's role ({error}). Set it again in nbgrader's "
                    "toolbar, or upgrade nbgrader if a newer one wrote it."
                )
                raise FileError(master, problem, notebook.place(number, cell)) from error


def require_sound_roles(master: Path, cells: list[Cell]) -> None:
    seen: set[str] = set()
    for number, cell in enumerate(cells):
        role, source, problem = notebook.role(cell), cell["source"], ""
        name = role.get("grade_id")
        if any(role.get(kind) for kind in ("grade", "solution", "locked", "task")):
            if not name or name in seen:
                problem = "Give this cell an id of its own, in nbgrader's toolbar."
            elif role.get("grade") and not isinstance(role.get("points"), int | float):
                problem = "Give this cell its points, in nbgrader's toolbar."
            elif notebook.has_variants([cell]):
                problem = (
                    "Students type their id in this cell. Give it no role in nbgrader's toolbar."
                )
            seen.add(str(name))
        for words, allowed, kind in (
            ("SOLUTION", notebook.is_answer(cell), "Autograded answer"),
            ("HIDDEN TESTS", role.get("grade"), "Autograder tests"),
            ("MARK SCHEME", role.get("task"), "Manually graded task"),
        ):
            if f"BEGIN {words}" in source and not allowed:
                problem = f'It has BEGIN {words}, so mark it "{kind}" in nbgrader\'s toolbar.'
        is_needed = name or (cell["cell_type"] == "code" and not notebook.explores(cell))
        if notebook.is_for_practice(cell) and is_needed:
            problem = (
                f"An assessed release leaves out a cell with the tag `{notebook.PRACTICE}`, so "
                "give it only to text and `explore` cells that have no role in nbgrader's toolbar."
            )
        if problem:
            raise FileError(master, problem, notebook.place(number, cell))
