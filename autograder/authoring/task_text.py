"""Keeping a lesson's text true to its tasks: their numbers, letters, points and rubrics."""

import re
from collections.abc import Collection, Iterator
from string import ascii_lowercase

from autograder.authoring import rubric_text
from autograder.authoring.tasks import HEADER, LETTER, POINTS, Outline, Question, Task, points_of
from autograder.course.notebook import Cell

_GIVEN = "*You do not have to do this task. It is done for you below, and has no points.*"
_OPENING = re.compile(r"\s*(<div [^>]*>\s*)?((#+ .*|\*\*.*\*\*[^\n\w]*)\n\s*)?")  # a box, a title
_LAST_HEADING = re.compile(r"(?:^|\n)(#{2,6}) [^\n]*\s*\Z")


class TaskText:
    """Rewrites the questions of an outline, whose cells have their new points already."""

    def __init__(self, outline: Outline, given: Collection[Task], gone: Collection[Task]) -> None:
        self._outline, self._given, self._gone = outline, given, gone
        self._new: dict[Question, str] = {}

    def follow_points(self, task: Task, rubric_factor: float) -> None:
        """Of an unnumbered question, or a part of a task. `number` sets those of a header."""
        if not (question := task.question):
            return
        text = self._new.get(question, question.text)
        if rubric_factor != 1:
            text = rubric_text.scaled_announcement(text, rubric_factor)
        start = header.end() if (header := HEADER.search(text)) else 0
        is_all_said = header and POINTS.search(header[0]) and not LETTER.search(text)
        if len(POINTS.findall(text[start:])) == 1 and not is_all_said:
            text = text[:start] + _with_points(text[start:], self._points([task]))
        self._new[question] = text

    def number(self, parts: list[Question], number: int | None) -> None:
        """Put the header on the first of the parts that are left, and letter those anew."""
        header, tasks = parts[0].header, self._outline.tasks_of(parts)
        left = [part for part in parts if part not in [task.question for task in self._gone]]
        if not (header and left):
            return
        name = "Worked example" if number is None else f"{header['word']} {number}"
        line = header[0].replace(header["name"], name, 1)
        line = _with_points(line, self._points(tasks)) if tasks else line
        letters = iter(ascii_lowercase if len(left) > 1 else "")
        for part in left:
            text = self._new.get(part, part.text)
            if part.header:
                text = HEADER.sub(lambda _: line, text, count=1)
            elif part is left[0]:
                text = LETTER.sub(lambda found: f"{line}\n\n{found[0]}", text, count=1)
            if left != parts:
                text = LETTER.sub(lambda _: _lead(next(letters, "")), text, count=1)
            self._new[part] = text

    def sources(self) -> dict[int, str]:
        """Give the new text of each cell that has a question."""
        for task in self._outline.tasks:
            if task.question and task in self._gone:
                self._new[task.question] = ""
            elif task.question and task in self._given:
                text = self._new.get(task.question, task.question.text)
                self._new[task.question] = _as_given(text)
        sources = {q.cell: str(self._outline.cells[q.cell]["source"]) for q in self._new}
        for question in sorted(self._new, key=lambda question: -question.start):
            text, end = sources[question.cell], question.start + len(question.text)
            sources[question.cell] = text[: question.start] + self._new[question] + text[end:]
        return sources

    def _points(self, tasks: list[Task]) -> float | None:
        """None if all these tasks are dropped."""
        kept = [task for task in tasks if task not in self._given and task not in self._gone]
        cells = [self._outline.cells[number] for task in kept for number in task.cells]
        return sum(map(points_of, cells)) if kept else None


def without_bare_headings(cells: list[Cell], touched: Collection[int]) -> Iterator[Cell]:
    """Leave out a heading of a `touched` cell that has nothing under it, and then an empty cell."""
    for number, cell in enumerate(cells):
        text = cell["source"]
        if number in touched:
            below = next((c for c in cells[number + 1 :] if c["source"].strip()), None)
            level = re.match(r"#+(?= )", below["source"]) if below else None
            while (heading := _LAST_HEADING.search(text)) and (
                not below or (level and below["cell_type"] != "code" and level[0] <= heading[1])
            ):
                text = text[: heading.start()]
            text = text.strip()
        yield cell | {"source": text}


def _with_points(text: str, points: float | None) -> str:
    def said(found: re.Match[str]) -> str:
        space = found[0].partition("(")[0]
        if points is None:
            return ""
        is_right = float(found["points"].replace(",", ".")) == points
        return found[0] if is_right else f"{space}({rubric_text.in_words(points)})"

    return POINTS.sub(said, text, count=1)


def _lead(letter: str) -> str:
    return f"**{letter}.** " if letter else ""


def _as_given(text: str) -> str:
    """Say so before the question, so that nobody starts on it."""
    lead = LETTER.search(text) or _OPENING.match(text)
    at = lead.end() if lead else 0
    return f"{text[:at]}{_GIVEN}\n\n{text[at:]}"
