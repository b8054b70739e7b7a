"""The solved assignment, as a student with a given variant would hand it in."""

import json
from pathlib import Path
from typing import Any

from autograder.authoring import helper_files
from autograder.authoring.build import build
from autograder.authoring.variant_draws import released_variants
from autograder.course import Course, notebook
from autograder.course.words import not_released, quoted
from ftlib.errors import FaultTreeError


def solved_files(
    course: Course, assignment: str, variant: int = 1, argument: str = ""
) -> dict[str, bytes]:
    """The release's files by relative path, with the model answers in its notebooks.

    `argument` is the code that goes between the brackets of check.variant(…).
    """
    masters, release = course.masters(assignment), course.release / assignment
    if not all((release / master.name).is_file() for master in masters):
        raise not_released(assignment)
    paths = filter(Path.is_file, sorted(release.rglob("*")))
    files = {path.relative_to(release).as_posix(): path.read_bytes() for path in paths}
    if (rules := helper_files.rules_for(masters[0].parent)).editable:
        solved = helper_files.handout(masters[0].parent, rules, solved=True)
        files |= {name: solved[name] for name in solved.keys() & rules.editable}
    for master in masters:
        nb = json.loads(files[master.name]) | {"cells": notebook.read_cells(release / master.name)}
        models = model_answers(course, master, variant)
        for cell in filter(notebook.is_answer, nb["cells"]):
            if (model := models.get(notebook.role(cell)["grade_id"])) is None:
                problem = f"{master.name} has lost a question since it was released."
                raise FaultTreeError(f"{problem} Run `ftcourse release {quoted(assignment)}`.")
            cell["source"] = notebook.solution_of(model)
            if "attachments" in model:
                cell["attachments"] = model["attachments"]
        notebook.fill_in_id(nb["cells"], argument or f"number={variant}")
        files[master.name] = (json.dumps(nb, indent=1, ensure_ascii=False) + "\n").encode()
    return files


def model_answers(course: Course, master: Path, variant: int) -> dict[str, Any]:
    """The answer cells by id. Those of a variant are the released ones, which grading goes by."""
    pool = released_variants(course, master.parent.name, master.stem)
    cells = notebook.read_cells(master) if pool else build(master).cells
    answers = {notebook.role(cell)["grade_id"]: cell for cell in cells if notebook.is_answer(cell)}
    own = pool[variant - 1]["cells"] if pool else {}
    return answers | {name: answers.get(name, {}) | {"source": own[name]} for name in own}
