"""Handing out a verified assignment, through nbgrader."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from nbgrader.api import Gradebook, MissingEntry

from autograder.authoring.build import Build
from autograder.checks import lesson_file
from autograder.course import Course, notebook
from autograder.course.nbgrader_calls import (
    has_exchange,
    nbgrader_api,
    require_success,
    run_exchange,
)
from ftlib.atomic import write_whole
from ftlib.errors import FileError


def release(course: Course, assignment: str, builds: Sequence[Build]) -> Iterator[str]:
    """Yields a line for the instructor after each step."""
    _require_same_cells(course, assignment, builds)
    if tables := _changed_tables(course, assignment, builds):
        yield (
            f"Mind: the figures in data/ ({', '.join(tables)}) differ from those of the earlier "
            "release. Work done with the old figures will be marked against the new ones. If you "
            "did not mean that, put them back and release again."
        )
    require_success(
        nbgrader_api(course).generate_assignment(assignment), "make the student version"
    )
    folder = Path("release", assignment)
    shutil.make_archive(str(course.root / folder), "zip", course.root / "release", assignment)
    yield f"Student version: {folder}, and {folder}.zip for an LMS."

    guide = course.root / "keys" / assignment / "marking-guide.md"
    guide.parent.mkdir(parents=True, exist_ok=True)
    write_whole(guide, _marking_guide(assignment, builds))
    yield f"Rubrics and model answers for the markers: {guide.relative_to(course.root)}."

    if not has_exchange():
        yield "nbgrader's exchange does not run on Windows: hand out the zip."
        return
    run_exchange(course, assignment, "ReleaseAssignment", "put it in the exchange", force=True)
    yield f"Released {assignment} to the exchange."


def _require_same_cells(course: Course, assignment: str, builds: Sequence[Build]) -> None:
    """nbgrader refuses these changes too, but only after it has deleted the old release."""
    with Gradebook(course.db_url, course.id) as gradebook:
        try:
            known = gradebook.find_assignment(assignment)
        except MissingEntry:
            return
        if not known.submissions:
            return
        before = {nb.name: {cell.name for cell in nb.source_cells} for nb in known.notebooks}
    now = {
        built.name: {
            role["grade_id"]
            for role in map(notebook.role, built.cells)
            if any(role.get(kind) for kind in ("grade", "solution", "locked", "task"))
        }
        for built in builds
    }
    for name in sorted(before.keys() | now.keys()):
        if changed := before.get(name, set()) ^ now.get(name, set()):
            raise FileError(
                course.root / "source" / assignment / f"{name}.ipynb",
                f"cells were added, removed or renamed ({', '.join(sorted(changed))}), but this "
                "assignment has marks already. Text, keys and points may change; put new "
                "exercises in a new assignment.",
            )


def _changed_tables(course: Course, assignment: str, builds: Sequence[Build]) -> list[str]:
    changed = set()
    for built in builds:
        if (key := course.grading_key(assignment, built.name)).exists():
            before = lesson_file.read(key)["tables"]
            changed |= {
                name
                for name, table in built.tables.items()
                for column, values in table.items()
                if column.startswith("number ") and before.get(name, table).get(column) != values
            }
    return sorted(changed)


def _marking_guide(assignment: str, builds: Sequence[Build]) -> str:
    parts = [f"# Marking {assignment}: the written answers"]
    for built in builds:
        for number, cell in enumerate(built.cells):
            role = notebook.role(cell)
            if role.get("grade") and role.get("solution"):
                parts += [
                    f"## {built.name}: {role['grade_id']} ({role['points']:g} points)",
                    built.cells[number - 1]["source"],
                    notebook.solution_of(cell),
                ]
    return "\n\n".join(parts) + "\n"
