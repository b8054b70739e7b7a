"""An assignment's questions in order, read from the released notebooks."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from autograder.answer_kinds.table import read_keys
from autograder.checks import lesson_file
from autograder.course import Course, notebook
from autograder.course.words import not_released

# A lesson sets its task in a box; the text around it is teaching.
TASK_BOX = re.compile(r"<div [^>]*>(.*?)</div>", re.DOTALL)


@dataclass(frozen=True)
class Question:
    notebook: str
    cell: str  # nbgrader's id of the cell that has the points
    title: str
    points: float
    text: str  # as the student read it, in Markdown
    answers: tuple[str, ...]  # the ids of its answer cells
    by_hand: bool
    visible_test: str  # of an ordinary nbgrader test

    @property
    def place(self) -> tuple[str, str]:
        return self.notebook, self.cell

    @property
    def label(self) -> str:
        return f"{self.notebook}/{self.cell.removesuffix('-test')}"


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str  # with the notebook's name, if another lesson has the same heading
    questions: list[Question]


def lessons(course: Course, assignment: str) -> list[Lesson]:
    found = []
    for path in sorted((course.release / assignment).glob("*.ipynb")):
        cells = [c for c in notebook.read_cells(path) if not notebook.is_resit_notice(c)]
        prose = "\n".join(cell["source"] for cell in cells if cell["cell_type"] == "markdown")
        heading = re.match(r"\s*# (.+)", prose)
        key_file = course.grading_key(assignment, path.stem)
        keys = read_keys(lesson_file.read(key_file)["keys"]) if key_file.exists() else {}
        titles = {key.test_cell: key.title for key in keys.values()}
        questions = _questions(path.stem, cells, titles)
        found.append(Lesson(path.stem, heading[1] if heading else path.stem, questions))
    if not found:
        raise not_released(assignment)
    uses = Counter(lesson.title for lesson in found)
    return [
        replace(lesson, title=f"{lesson.title} ({lesson.name})")
        if uses[lesson.title] > 1
        else lesson
        for lesson in found
    ]


def _questions(name: str, cells: list[notebook.Cell], titles: dict[str, str]) -> list[Question]:
    questions, text = [], ""
    answers: list[str] = []
    for cell in cells:
        role = notebook.role(cell)
        if role.get("solution"):
            answers.append(role["grade_id"])
        elif cell["cell_type"] == "markdown" and (role.get("task") or not answers):
            text = cell["source"]
        if role.get("grade") or role.get("task"):
            cell_id, by_hand = role["grade_id"], not notebook.is_test(cell)
            box = TASK_BOX.search(text)
            text = (box[1] if box else text).strip()
            lead = re.match(r"\*\*(?:Task \w+ · )?(.+?)\*\*", text)
            title = titles.get(cell_id) or (lead[1] if lead else cell_id)
            shown = "" if by_hand or cell_id in titles else cell["source"].strip()
            points = float(role.get("points", 0))
            questions.append(
                Question(name, cell_id, title, points, text, tuple(answers), by_hand, shown)
            )
            text, answers = "", []
    return questions
