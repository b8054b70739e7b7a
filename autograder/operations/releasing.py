"""Handing out an assignment, through nbgrader, and writing its solution."""

import json
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from autograder.authoring import helper_files, release_changes
from autograder.authoring.build import Build, build
from autograder.authoring.variant_draws import released_variants
from autograder.checks import lesson_file
from autograder.course import Course, lock, notebook, release_options, storage
from autograder.course.history_file import moved_in_words
from autograder.course.settings import exchange_root
from autograder.course.words import not_released, quoted
from autograder.exchange import parcel
from autograder.exchange.store import Store
from autograder.nbgrader_glue import calls
from autograder.operations.turn import changing
from autograder.operations.verifying import summary, verify
from autograder.roster import dealing
from autograder.roster.variants import Allotment, Dealt
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError, FileError, FilePath


@dataclass(frozen=True)
class Released:
    assignment: str
    assessed: bool
    individual: bool
    in_exchange: bool


@dataclass(frozen=True)
class Solution:
    variant: int  # 0 if the assignment has none
    team: str = ""
    listed: bool = True  # False if the class list does not have that team


def release(
    course: Course,
    assignment: str,
    *,
    assessed: bool | None = None,
    individual: bool | None = None,
    variants: int | None = None,
    reshuffle: bool = False,
    say: Callable[[str], None] = print,
) -> Released:
    """Verify an assignment and hand it out. An option that is None stays as it was last time.

    Each team keeps its variant, unless you `reshuffle`. `say` gets what was verified, and the
    warnings about an earlier release.
    """
    masters = course.masters(assignment)
    with changing(course, "ftcourse release") as moved:
        choose(course, assignment, assessed, individual, variants)
        dealing.make_room(course, assignment, reshuffle)
        with lock.let_go(course):
            builds = verify(masters)
        for built in builds:
            say(summary(built))
        released = hand_out(course, assignment, builds, say)
        if reshuffle and (dealt := dealing.for_release(course, assignment, builds, afresh=True)):
            dealt.save(course, assignment)
            publish_variants(course, assignment)
            say("The variants are dealt again. Students must get the assignment again.")
        for remark in dealing.remarks(course, assignment):
            say(remark)
    for line in moved_in_words(moved):
        say(line)
    return released


def publish_variants(course: Course, assignment: str) -> None:
    """Let the release, also in the exchange, tell who has which variant."""
    if not (dealt := Dealt.read(course, assignment)):
        return
    dealing.publish(course, assignment, dealt)
    out = Store(exchange_root(course), course.id).outbound / assignment
    for path in (course.release / assignment / lesson_file.FOLDER).glob("*.json"):
        copy = out / lesson_file.FOLDER / path.name
        if copy.is_file() and copy.read_bytes() != path.read_bytes():
            write_whole(copy, path.read_bytes(), follow_links=False)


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
        raise FileError(course.source / assignment, f"{problem} Rename this folder.")
    options = release_options.read(course, assignment)
    if variants is not None:
        if not release_options.has_variants(course, assignment):
            raise FaultTreeError(
                f"{assignment} has no variants. docs/variants.md says how to add them."
            )
        dealing.require_size(course, assignment, variants)
    given = {"assessed": assessed, "individual": individual, "variants": variants}
    chosen: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if chosen:
        release_options.save(course, assignment, options := replace(options, **chosen))
    if variants is not None:  # after saving, since --individual changes the teams
        shared = variants < len(Allotment(course, assignment, 0).teams())
        release_options.save(course, assignment, replace(options, shared=shared))


def hand_out(
    course: Course, assignment: str, builds: Sequence[Build], say: Callable[[str], None]
) -> Released:
    """Make the student version of verified masters, and put it in the exchange."""
    with changing(course, "ftcourse release"):
        assessed = release_options.is_assessed(course, assignment)
        for warning in release_changes.warnings(course, assignment, builds, assessed):
            say(warning)
        made = calls.nbgrader_api(course).generate_assignment(assignment)
        calls.require_success(made, "make the student version")
        if calls.has_exchange():
            what = "put it in the exchange"
            calls.run_exchange(course, assignment, "ReleaseAssignment", what, force=True)
        individual = release_options.read(course, assignment).individual
    return Released(assignment, assessed, individual, calls.has_exchange())


def write_solution(
    course: Course, assignment: str, folder: FilePath, student: str | None = None
) -> Solution:
    """Write the released assignment with its model answers: of this student's variant, or of 1."""
    course.masters(assignment)
    folder = Path(folder)
    if student is not None and not student.strip():
        raise FaultTreeError("--for needs a student's id or a group's name.")
    if any(map(folder.resolve().is_relative_to, storage.handed_out(course))):
        raise FileError(
            folder, "is in a folder that students may get to see. Choose a folder elsewhere."
        )
    if file := next((parent for parent in folder.parents if parent.is_file()), None):
        raise FileError(file, "is a file, so no folder can be made in it. Choose another place.")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise FileError(folder, "is in use. Choose a new folder, so that no work is overwritten.")
    given = Allotment.of(course, assignment)
    solution, argument = Solution(min(given.count, 1)), ""
    if given.count and student:
        listed = given.knows(student) or not given.people
        solution = Solution(given.number(student), given.team_id(student), listed)
        if solution.variant == given.drawn(solution.team):
            argument = json.dumps(solution.team, ensure_ascii=False)
    files = solved_files(course, assignment, solution.variant or 1, argument)
    existed = folder.exists()
    try:
        parcel.write(files, folder)
    except OSError:
        for made in list(folder.iterdir()) if existed else [folder]:
            if made.is_file():
                made.unlink()
            shutil.rmtree(made, ignore_errors=True)
        raise
    return solution


def solved_files(
    course: Course, assignment: str, variant: int = 1, argument: str = ""
) -> dict[str, bytes]:
    """Read the release's files by relative path, with the model answers in its notebooks.

    `argument` is the code that goes between the brackets of check.variant(…).
    """
    masters, release = course.masters(assignment), course.release / assignment
    if not all((release / master.name).is_file() for master in masters):
        raise not_released(assignment)
    files = parcel.read(release)
    if (rules := helper_files.rules_for(masters[0].parent)).editable:
        solved = helper_files.handout(masters[0].parent, rules, solved=True)
        files |= {name: solved[name] for name in solved.keys() & rules.editable}
    for master in masters:
        nb = json.loads(files[master.name]) | {"cells": notebook.read_cells(release / master.name)}
        models = model_answers(course, master, variant)
        for cell in filter(notebook.is_answer, nb["cells"]):
            if (model := models.get(notebook.role(cell)["grade_id"])) is None:
                problem = f"A question was removed from {master.name} after the release."
                raise FaultTreeError(f"{problem} Run `ftcourse release {quoted(assignment)}`.")
            cell["source"] = notebook.solution_of(model)
            if "attachments" in model:
                cell["attachments"] = model["attachments"]
        notebook.fill_in_id(nb["cells"], argument or f"number={variant}")
        files[master.name] = (json.dumps(nb, indent=1, ensure_ascii=False) + "\n").encode()
    return files


def model_answers(course: Course, master: Path, variant: int) -> dict[str, Any]:
    """Give the answer cells by id. A variant's are the released ones, which grading goes by."""
    pool = released_variants(course, master.parent.name, master.stem)
    cells = notebook.read_cells(master) if pool else build(master).cells
    answers = {notebook.role(cell)["grade_id"]: cell for cell in cells if notebook.is_answer(cell)}
    own = pool[variant - 1]["cells"] if pool else {}
    return answers | {name: answers.get(name, {}) | {"source": own[name]} for name in own}
