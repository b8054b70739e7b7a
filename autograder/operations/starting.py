"""Starting an assignment of the instructor's own."""

import re
import shutil
from pathlib import Path

from autograder import authoring
from autograder.course import Course
from autograder.operations.turn import changing
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError, FileError

_TEMPLATE = Path(authoring.__file__).with_name("first_master")
_LESSON = "first-master"
_NAME = re.compile(r"(?i)(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))[a-z0-9]([\w.-]{0,58}[a-z0-9])?")


def new_assignment(course: Course, assignment: str) -> Path:
    """Make source/ASSIGNMENT/ with a short master that verifies as it is. Returns that file."""
    if not (assignment.isascii() and _NAME.fullmatch(assignment)):
        raise FaultTreeError(
            f"{assignment!r} cannot name an assignment's folder. Use up to 60 letters without "
            "accents, digits and hyphens, as in our-sluice."
        )
    with changing(course):
        # On Windows and macOS, names that differ only in letter case are one folder.
        for used in (*course.source.glob("*"), *course.release.glob("*")):
            if used.name.casefold() == assignment.casefold():
                raise FileError(
                    used, "is there already, and was left as it is. Choose another name."
                )
        draft = course.root / ".new-assignment"
        shutil.rmtree(draft, ignore_errors=True)
        try:
            draft.mkdir()
            for file in (_TEMPLATE / f"{_LESSON}.ipynb", _TEMPLATE / "answer_key.py"):
                text = file.read_text("utf-8").replace(_LESSON, assignment)
                write_whole(draft / file.name.replace(_LESSON, assignment), text)
            course.source.mkdir(exist_ok=True)
            draft.rename(course.source / assignment)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return course.source / assignment / f"{assignment}.ipynb"
