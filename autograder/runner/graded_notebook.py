"""A notebook in autograded/: its answers, its verdicts, and notes on what went wrong in it."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.course import Course
from autograder.course.notebook import Cell, is_answer, is_test, role
from autograder.course.stored import require_format
from autograder.judging.verdict import HEADINGS, Verdict

FORMAT = 1
MISSING = "missing"  # the tag of an answer cell that the student's notebook does not have
OWN = "own"  # the tag of a cell that the student added
IN_DOUBT = "in-doubt"  # the tag of a test cell whose outcome a marker must decide


class Notes:
    """Kept in an autograded notebook's metadata, beside its verdicts."""

    def __init__(self, nb: dict[str, Any]) -> None:
        empty = {"format": FORMAT, "notes": [], "verdicts": {}}
        self.record: dict[str, Any] = nb["metadata"].setdefault("ftcourse", empty)

    def add(self, text: str, flag: bool = False) -> None:
        """A `flag` asks the instructor to have a look."""
        note = {"text": text, "flag": flag}
        if note not in self.record["notes"]:
            self.record["notes"].append(note)

    def flagged(self) -> list[str]:
        return [note["text"] for note in self.record["notes"] if note["flag"]]


def has_tag(cell: Cell, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", ())


def cell_in_words(cell: Cell) -> str:
    name = role(cell).get("grade_id")
    if is_answer(cell):
        return f"The answer cell `{name}`"
    if is_test(cell):
        return f"The check `{name}`"
    if name:
        return f"The given cell `{name}`"
    start = cell["source"].strip().partition("\n")[0].replace("`", "'")
    if len(start) > 40:
        start = f"{start[:40]}…"
    return f"The cell that starts with `{start}`"


_TEXTS = ("name", "title", "message", "mistake", "example", "answer", "picture")


@dataclass
class Work:
    """What feedback and marking read from a graded notebook."""

    cells: dict[str, Cell] = field(default_factory=dict)  # by nbgrader's id
    notes: list[tuple[str, bool]] = field(default_factory=list)  # a mishap; whether it needs a look
    verdicts: dict[str, Verdict] = field(default_factory=dict)  # by the test cell's id
    own: list[Cell] = field(default_factory=list)  # the cells that the student added
    variant: int = 0  # the one that it was marked against, if the notebook has variants
    fits: int = 0  # another one, with which it would earn far more

    def source(self, name: str) -> str:
        return "".join(self.cells.get(name, {}).get("source", ""))

    def outputs(self, name: str) -> list[dict[str, Any]]:
        return list(self.cells.get(name, {}).get("outputs", []))


def read_work(course: Course, assignment: str, student: str, name: str) -> Work:
    path = course.autograded / student / assignment / f"{name}.ipynb"
    if content := read_graded(path):
        return work_in(content)
    return Work(notes=[("The graded copy of this notebook is missing or damaged.", True)])


def read_graded(path: Path) -> dict[str, Any] | None:
    """None if it is missing or damaged. One from a newer release is an error."""
    try:
        content: dict[str, Any] = json.loads(path.read_bytes())
        version = content["metadata"].get("ftcourse", {}).get("format", FORMAT)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    require_format(path, version, FORMAT)
    return content


def work_in(content: dict[str, Any]) -> Work:
    ours = content["metadata"].get("ftcourse", {})
    cells = {role(cell).get("grade_id", ""): cell for cell in content["cells"]}
    return Work(
        {name: cell for name, cell in cells.items() if name},
        [(str(note["text"]), bool(note.get("flag"))) for note in ours.get("notes", [])],
        {name: _verdict(given) for name, given in ours.get("verdicts", {}).items()},
        [cell for cell in content["cells"] if has_tag(cell, OWN)],
        variant=ours.get("variant", 0),
        fits=ours.get("fits", 0),
    )


def _verdict(given: dict[str, Any]) -> Verdict:
    texts: dict[str, Any] = {p: given[p] for p in _TEXTS if isinstance(given.get(p), str)}
    outcome = next((known for known in HEADINGS if known == given.get("outcome")), None)
    detail = given["detail"] if isinstance(given.get("detail"), dict) else {}
    path = given.get("path")
    is_path = isinstance(path, list) and all(type(position) is int for position in path)
    return Verdict(outcome or "wrong", detail=detail, path=path if is_path else None, **texts)
