"""Entering scores in nbgrader's gradebook, and recording what they were given for."""

import hashlib
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from typing import Any

from nbformat import from_dict
from nbgrader import utils
from nbgrader.api import SubmittedNotebook

from autograder.course import Course, stored
from autograder.course.notebook import is_answer, role
from autograder.runner.graded_notebook import read_graded
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton

FORMAT = 1


def conditions(skeletons: Sequence[Skeleton], settings: GradingSettings) -> bytes:
    """All that a mark depends on, apart from the submission."""
    limits = (settings.cell_seconds, settings.notebook_seconds, settings.memory_mb)
    text = f"{version('fault-tree-course')} {[float(limit) for limit in limits]}"
    return b"".join([text.encode(), *(skeleton.fingerprint() for skeleton in skeletons)])


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


class Stamp:
    """A fingerprint of what one student was graded on, to tell whether that has changed.

    It is kept outside autograded/, which nbgrader empties. If it is lost, grading is repeated.
    """

    def __init__(self, course: Course, assignment: str, student: str) -> None:
        self._path = course.root / ".graded" / assignment / f"{student}.json"
        content = stored.load_or_start_again(self._path, FORMAT)
        try:
            self.graded: dict[str, str] = dict(content["graded"])  # a fingerprint by notebook
            self.answers: dict[str, dict[str, str]] = dict(content["answers"])
        except (ValueError, KeyError, TypeError):
            self.graded, self.answers = {}, {}

    def save(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        stored.save(self._path, {"graded": self.graded, "answers": self.answers}, FORMAT)


def enter_marks(entry: SubmittedNotebook, nb: dict[str, Any], stamp: Stamp) -> None:
    """As nbgrader's SaveAutoGrades, but a manual mark stays settled while its answer is the same.

    The caller commits the gradebook, and then saves the stamp.
    """
    grades = {grade.name: grade for grade in entry.grades}
    comments = {comment.name: comment for comment in entry.comments}
    before, now, answer = stamp.answers.get(entry.name, {}), {}, ""
    for cell in map(from_dict, filter(role, nb["cells"])):
        name = role(cell).get("grade_id", "")
        if is_answer(cell):
            answer = digest(cell.source.encode())
            untouched = utils.compute_checksum(cell) == role(cell).get("checksum")
            comments[name].auto_comment = "No response." if untouched else None
        if utils.is_task(cell):  # its work may stand anywhere in the notebook
            answer = digest("".join(other["source"] for other in nb["cells"]).encode())
        if name in grades:
            grade, now[name] = grades[name], answer
            grade.auto_score = utils.determine_grade(cell)[0] if utils.is_grade(cell) else None
            if grade.manual_score is None:
                grade.needs_manual_grade = grade.auto_score is None
            elif before.get(name, answer) != answer or grade.manual_score > grade.max_score:
                grade.needs_manual_grade = True
    stamp.answers[entry.name] = now


def refuse_newer_results(course: Course, assignment: str, students: Iterable[str]) -> None:
    """Call this before grading, which would overwrite what a newer release has written."""
    for student in students:
        Stamp(course, assignment, student)
        for path in (course.root / "autograded" / student / assignment).glob("*.ipynb"):
            read_graded(path)
