"""A master's tasks as its cells lay them out: each question's text, answer cells and points."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from autograder.course import notebook
from autograder.course.notebook import Cell

WORDS = "Task|Question|Exercise|Problem|Opgave|Opdracht|Vraag"
POINTS = re.compile(r" ?\((?P<points>\d+(?:[.,]\d+)?) (?:points?|marks?|pts?)\)")
HEADER = re.compile(
    rf"(?m)^(?:\*\*|#{{1,6}} +)(?P<name>(?P<word>{WORDS})"
    r" (?P<number>\d+))(?!\w|\.\d)(?P<title>(?:(?!\*\*).)*).*"
)
LETTER = re.compile(r"(?m)^\*\*(?P<letter>[a-z])\.\*\* ?")
_BOX = re.compile(r"(?s)<div [^>]*>.*?</div>")
_HEADING = re.compile(r"(?m)^#{1,6} .*\n?")
_KEY = re.compile(r"""\.key\(\s*["'](\w+)["']""")


@dataclass(eq=False)
class Question:
    """The text that sets a task, or a lettered part of one. The rest of its cell is teaching."""

    cell: int
    start: int
    text: str

    @property
    def header(self) -> re.Match[str] | None:
        return HEADER.search(self.text)


@dataclass(eq=False)
class Task:
    """A question with all that answers it. Usually that is one answer, with one test."""

    question: Question | None
    cells: list[int] = field(default_factory=list)  # its answers and tests
    graded: dict[str, list[int]] = field(default_factory=dict)  # cells with points, by answer name


@dataclass
class Outline:
    name: str
    cells: list[Cell]
    tasks: list[Task]
    numbered: list[list[Question]]  # each numbered task's text, with that of its further parts

    @classmethod
    def of(cls, name: str, cells: list[Cell]) -> "Outline":
        marked = [q for number, cell in enumerate(cells) for q in _questions(number, cell)]
        numbered: list[list[Question]] = []
        for question in marked:
            if question.header:
                numbered.append([question])
            elif numbered:
                numbered[-1].append(question)
        outline = cls(name, cells, _tasks(cells, marked), numbered)
        # "**Task 2** is the hardest" only speaks of a task that is set elsewhere.
        names = [header["name"] for header in outline.headers]
        outline.numbered = [
            parts
            for parts, own in zip(numbered, names, strict=True)
            if outline.tasks_of(parts) or names.count(own) == 1
        ]
        return outline

    @property
    def headers(self) -> list[re.Match[str]]:
        """One for each of `numbered`."""
        return [header for parts in self.numbered if (header := parts[0].header)]

    def tasks_of(self, questions: list[Question]) -> list[Task]:
        return [task for task in self.tasks if task.question in questions]


def points_of(cell: Cell) -> float:
    role = notebook.role(cell)
    return float(role.get("points", 0)) if role.get("grade") or role.get("task") else 0.0


def is_text(cell: Cell) -> bool:
    return cell["cell_type"] == "markdown" and not notebook.is_answer(cell)


def _questions(number: int, cell: Cell) -> Iterator[Question]:
    """Those with a number or a letter: a box, or else all from that line to the next number."""
    text, end = cell["source"] if is_text(cell) else "", 0
    headers = [found.start() for found in HEADER.finditer(text)]
    for at in sorted(headers + [found.start() for found in LETTER.finditer(text)]):
        if at >= end:
            box = next((box for box in _BOX.finditer(text) if box.start() < at < box.end()), None)
            start, end = (
                box.span() if box else (at, min(n for n in [*headers, len(text)] if n > at))
            )
            yield Question(number, start, text[start:end])


def _tasks(cells: list[Cell], marked: list[Question]) -> list[Task]:
    tasks: list[Task] = []
    answer = ""
    for number, cell in enumerate(cells):
        role = notebook.role(cell)
        if role.get("solution") or role.get("task"):
            answer, after = role.get("grade_id", ""), tasks[-1].cells[-1] if tasks else -1
            above = range(after + 1, number + 1) if not role.get("task") else [number]
            if (question := _question_in(cells, above, marked)) or not tasks:
                tasks.append(Task(question))
        elif not role.get("grade"):
            continue
        elif not tasks:
            tasks.append(Task(None))
        tasks[-1].cells.append(number)
        if role.get("grade") or role.get("task"):
            key = _KEY.search(cell["source"]) if notebook.is_test(cell) else None
            name = key[1] if key else answer or role.get("grade_id", "")
            tasks[-1].graded.setdefault(name, []).append(number)
    return tasks


def _question_in(
    cells: list[Cell], above: range | list[int], marked: list[Question]
) -> Question | None:
    """The last numbered or lettered one; or else the last text, without its headings."""
    if found := [question for question in marked if question.cell in above]:
        return found[-1]
    if not (texts := [number for number in above if is_text(cells[number])]):
        return None
    text = cells[texts[-1]]["source"]
    start = max((heading.end() for heading in _HEADING.finditer(text)), default=0)
    return Question(texts[-1], start, text[start:])
