"""What an assignment's earlier releases held: students may still have those notebooks."""

import hashlib
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from autograder.course import Course, stored
from autograder.course.notebook import Cell, is_answer, role

FORMAT = 1


@dataclass
class History:
    """Of one notebook."""

    texts: list[str] = field(default_factory=list)  # the `signature` of each text cell
    added: list[str] = field(default_factory=list)  # the answer cells that came in a later release
    answers: list[str] = field(default_factory=list)
    # What markers gave for questions that were dropped: by cell, by student, by column.
    dropped_marks: dict[str, dict[str, dict[str, Any]]] = field(default_factory=dict)

    def note(self, cells: Iterable[Cell]) -> None:
        """Take in the cells of one more release."""
        cells = list(cells)
        answers = [role(cell)["grade_id"] for cell in cells if is_answer(cell)]
        if self.answers:
            self.added += [name for name in answers if name not in self.answers]
        self.answers = list(dict.fromkeys(self.answers + answers))
        texts = [signature(cell) for cell in cells if cell["cell_type"] != "code"]
        self.texts = list(dict.fromkeys(self.texts + texts))


def signature(cell: Cell) -> str:
    """A written answer is known by its id, whatever the student wrote; other text by its words."""
    text = role(cell)["grade_id"] if is_answer(cell) else cell["source"].strip()
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def read(course: Course, assignment: str) -> dict[str, History]:
    """By notebook."""
    try:
        record = stored.load(path(course, assignment), FORMAT).get("notebooks", {})
        return {name: History(**fields) for name, fields in record.items()}
    except (TypeError, AttributeError) as error:
        raise stored.damaged(path(course, assignment)) from error


def save(course: Course, assignment: str, histories: dict[str, History]) -> None:
    record = {"notebooks": {name: asdict(history) for name, history in histories.items()}}
    stored.save(path(course, assignment), record, FORMAT)


def note(course: Course, assignment: str, name: str, cells: Iterable[Cell]) -> None:
    histories = read(course, assignment)
    histories.setdefault(name, History()).note(cells)
    save(course, assignment, histories)


def path(course: Course, assignment: str) -> Path:
    return course.records / assignment / "earlier.json"
