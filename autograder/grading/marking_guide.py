"""Writing and reading the model answers and rubrics that a release puts in keys/."""

import re
from collections.abc import Sequence

from autograder.authoring.build import Build
from autograder.authoring.rubric_text import split_rubric
from autograder.course import Course
from autograder.course.notebook import role
from autograder.gradebook.written import Rubric
from ftlib.files.text import read_text

_HEADING = re.compile(r"^## (.+): (\S+) \(\S+ points\)$", re.MULTILINE)
_EACH_ITS_OWN = "*This is variant 1. `ftcourse mark` shows each answer beside that of its variant.*"


def text_of(assignment: str, builds: Sequence[Build]) -> str:
    parts = [f"# Marking {assignment}: the written answers"]
    for built in builds:
        for number, cell in enumerate(built.cells):
            about = role(cell)
            if about.get("grade") and about.get("solution"):
                parts += [
                    f"## {built.name}: {about['grade_id']} ({about['points']:g} points)",
                    built.cells[number - 1]["source"],
                    _EACH_ITS_OWN if built.variants else "",
                    built.solutions()[about["grade_id"]],
                ]
    return "\n\n".join(filter(None, parts)) + "\n"


def model_answers(course: Course, assignment: str, notebook: str) -> dict[str, str]:
    """Each written question's part of the guide, from its model answer on, by the cell's id."""
    guide = course.marking_guide(assignment)
    parts = _HEADING.split(read_text(guide))[1:] if guide.exists() else []
    return {
        cell: text.rpartition("</div>")[2]
        for lesson, cell, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True)
        if lesson == notebook
    }


def in_force(course: Course, assignment: str, question: tuple[str, str], stored: Rubric) -> Rubric:
    """Give a question's `stored` rubric the master's items, if it has not been used or changed."""
    model = model_answers(course, assignment, question[0]).get(question[1], "")
    stored.start_from(split_rubric(model)[1])
    return stored
