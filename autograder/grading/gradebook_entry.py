"""Entering scores in nbgrader's gradebook, and recording what they were given for."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

from nbformat import from_dict
from nbgrader import utils
from nbgrader.api import SubmittedNotebook

from autograder.course import Course, stored
from autograder.course.notebook import is_answer, role
from autograder.runner.graded_notebook import IN_DOUBT, has_tag, read_graded
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton

FORMAT = 2  # format 1 lacks the version
# Fingerprints keep the first version's number, so that an upgrade alone reopens no mark.
_FIRST_VERSION = "0.1.0"


def conditions(skeletons: Sequence[Skeleton], settings: GradingSettings) -> bytes:
    """All that a mark depends on, apart from the submission."""
    limits = (settings.cell_seconds, settings.notebook_seconds, settings.memory_mb)
    text = f"{_FIRST_VERSION} {[float(limit) for limit in limits]}"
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
        self._version = content.get("version", _FIRST_VERSION)
        try:
            self.graded: dict[str, str] = dict(content["graded"])  # a fingerprint by notebook
            self.answers: dict[str, dict[str, str]] = dict(content["answers"])
        except (ValueError, KeyError, TypeError):
            self.graded, self.answers = {}, {}

    @property
    def by_another_version(self) -> bool:
        """Whether the marks were given by another version of this package."""
        return bool(self.graded) and self._version != _installed_version()

    def save(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        content = {"graded": self.graded, "answers": self.answers, "version": _installed_version()}
        stored.save(self._path, content, FORMAT)


@cache
def _installed_version() -> str:
    return version("fault-tree-course")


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
                grade.needs_manual_grade = grade.auto_score is None or has_tag(cell, IN_DOUBT)
            elif before.get(name, answer) != answer or grade.manual_score > grade.max_score:
                grade.needs_manual_grade = True
    stamp.answers[entry.name] = now


def refuse_newer_results(course: Course, assignment: str, students: Iterable[str]) -> None:
    """Call this before grading, which would overwrite what a newer release has written."""
    for student in students:
        Stamp(course, assignment, student)
        for path in (course.root / "autograded" / student / assignment).glob("*.ipynb"):
            read_graded(path)
