"""The scores that grading enters in the gradebook, and a record of what they were given for."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.metadata import version
from typing import Any

from autograder.course import Course, stored
from autograder.course.notebook import is_answer, role
from autograder.course.settings import GradingSettings
from autograder.gradebook.book import Scores
from autograder.nbgrader_glue.calls import is_untouched, points_of
from autograder.runner.graded_notebook import IN_DOUBT, has_tag, read_graded
from autograder.runner.skeleton import Skeleton

FORMAT = 3  # format 1 lacks the version, and format 2 the rules
# Raise this when an answer gets another mark from the same key. The version does not tell that
# to those who upgrade between releases.
RULES = 2
# Fingerprints keep the first version's number, so that an upgrade alone reopens no mark.
_FIRST_VERSION = "0.1.0"


def conditions(
    skeletons: Sequence[Skeleton], settings: GradingSettings, variants: int | None = None
) -> bytes:
    """All that a mark depends on, apart from the submission and any later `variants`."""
    limits = (settings.cell_seconds, settings.notebook_seconds, settings.memory_mb)
    text = f"{_FIRST_VERSION} {[float(limit) for limit in limits]}"
    return b"".join([text.encode(), *(skeleton.fingerprint(variants) for skeleton in skeletons)])


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


class Stamp:
    """A fingerprint of what one student was graded on, to tell whether that has changed.

    It is kept outside autograded/, which nbgrader empties. If it is lost, grading is repeated.
    """

    def __init__(self, course: Course, assignment: str, student: str) -> None:
        self._path = course.stamps / assignment / f"{student}.json"
        content = stored.load_or_start_again(self._path, FORMAT)
        self._version = content.get("version", _FIRST_VERSION)
        self._rules = content.get("rules", 1)
        try:
            self.graded: dict[str, str] = dict(content["graded"])  # a fingerprint by notebook
            self.answers: dict[str, dict[str, str]] = dict(content["answers"])
        except (ValueError, KeyError, TypeError):
            self.graded, self.answers = {}, {}

    @property
    def by_another_version(self) -> bool:
        """Whether the marks were given by another version of this package, or by other rules."""
        return bool(self.graded) and (self._version, self._rules) != (_installed_version(), RULES)

    def save(self) -> None:
        content = {"graded": self.graded, "answers": self.answers, "version": _installed_version()}
        stored.save(self._path, content | {"rules": RULES}, FORMAT)


@cache
def _installed_version() -> str:
    return version("fault-tree-course")


def scores_in(notebook: str, nb: dict[str, Any], stamp: Stamp) -> Scores:
    """Read a graded notebook's scores, and note its answers in the stamp.

    The caller saves the stamp, after the gradebook.
    """
    scores, before, now, answer = Scores(), stamp.answers.get(notebook, {}), {}, ""
    for cell in filter(role, nb["cells"]):
        name = role(cell).get("grade_id", "")
        if is_answer(cell):
            answer, scores.blank[name] = digest(cell["source"].encode()), is_untouched(cell)
        if role(cell).get("task"):  # its work may stand anywhere in the notebook
            answer = digest("".join(other["source"] for other in nb["cells"]).encode())
        if role(cell).get("grade") or role(cell).get("task"):
            now[name], scores.points[name] = answer, points_of(cell)
        if has_tag(cell, IN_DOUBT):
            scores.in_doubt.add(name)
    scores.changed = {name for name in now if before.get(name, now[name]) != now[name]}
    stamp.answers[notebook] = now
    return scores


def refuse_newer_results(course: Course, assignment: str, students: Iterable[str]) -> None:
    """Call this before grading, which would overwrite what a newer release has written."""
    for student in students:
        Stamp(course, assignment, student)
        for path in (course.autograded / student / assignment).glob("*.ipynb"):
            read_graded(path)
