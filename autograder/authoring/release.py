"""Handing out a verified assignment, through nbgrader."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from autograder.authoring import release_changes
from autograder.authoring.build import Build
from autograder.authoring.preprocessors import is_assessed
from autograder.authoring.variant_draws import released_variants
from autograder.course import Course, notebook, release_options
from autograder.course.nbgrader_calls import (
    has_exchange,
    nbgrader_api,
    require_success,
    run_exchange,
)
from ftlib.errors import FaultTreeError, FileError


def choose(
    course: Course,
    assignment: str,
    assessed: bool | None = None,
    individual: bool | None = None,
    variants: int | None = None,
) -> None:
    """Remember the choices that are given. Do so before verifying, which may fail: the next try,
    without `--assessed`, must not hand out the keys."""
    if "+" in assignment or assignment != assignment.strip():
        problem = "nbgrader allows no + in an assignment's name, and no space at either end."
        raise FileError(course.root / "source" / assignment, f"{problem} Rename this folder.")
    options = release_options.read(course, assignment)
    if variants is not None:
        if not any(
            notebook.has_variants(notebook.read_cells(m)) for m in course.masters(assignment)
        ):
            raise FaultTreeError(
                f"{assignment} has no variants. docs/variants.md says how to add them."
            )
        released = len(released_variants(course, assignment))
        if released not in (0, variants) and course.students_in("submitted", assignment):
            raise FaultTreeError(
                f"Work on the {released} variants of {assignment} has been handed in, and another "
                "number would give everyone another variant. Leave out --variants."
            )
    given = {"assessed": assessed, "individual": individual, "variants": variants}
    chosen: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if chosen:
        release_options.save(course, assignment, replace(options, **chosen))


def release(course: Course, assignment: str, builds: Sequence[Build]) -> Iterator[str]:
    """Yields a line for the instructor after each step."""
    assessed = is_assessed(course, assignment)
    yield from release_changes.warnings(course, assignment, builds, assessed)
    require_success(
        nbgrader_api(course).generate_assignment(assignment), "make the student version"
    )
    folder = Path("release", assignment)
    yield f"Student version: {folder}, and {folder}.zip for an LMS."
    if assessed:
        yield "It is assessed: it holds no key or hint, and its checks look at the form only."
    if release_options.read(course, assignment).individual:
        yield "Each student works alone on it, and gets a mark of their own."

    guide = Path("keys", assignment, "marking-guide.md")
    yield f"Rubrics and model answers for the markers: {guide}."

    if not has_exchange():
        yield "nbgrader's exchange does not run on Windows: hand out the zip."
        return
    run_exchange(course, assignment, "ReleaseAssignment", "put it in the exchange", force=True)
    yield f"Released {assignment} to the exchange."
