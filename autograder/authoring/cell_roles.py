"""Slips in a master's cells that nbgrader would report with a traceback, or would let through."""

from pathlib import Path

from autograder.course import notebook
from autograder.course.notebook import Cell
from ftlib.errors import FileError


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
        for words, region, allowed, kind in (
            ("SOLUTION", notebook.SOLUTION, notebook.is_answer(cell), "Autograded answer"),
            ("HIDDEN TESTS", notebook.HIDDEN, bool(role.get("grade")), "Autograder tests"),
        ):
            if f"BEGIN {words}" in source and not allowed:
                problem = f'It has BEGIN {words}, so mark it "{kind}" in nbgrader\'s toolbar.'
            elif any(f"{end} {words}" in region.sub("", source) for end in ("BEGIN", "END")):
                problem = f"Each BEGIN {words} line needs an END {words} line after it."
        is_needed = name or (cell["cell_type"] == "code" and not notebook.explores(cell))
        if notebook.is_for_practice(cell) and is_needed:
            problem = (
                f"An assessed release leaves out a cell with the tag `{notebook.PRACTICE}`, so "
                "give it only to text and `explore` cells that have no role in nbgrader's toolbar."
            )
        if problem:
            raise FileError(master, problem, notebook.place(number, cell))
