"""What a lesson's set-up cell calls: it puts the checks together for one notebook."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

from autograder.checks import lesson_file
from autograder.checks.counterexample import Situation
from autograder.checks.lesson import Lesson
from autograder.checks.tables import Tables
from autograder.course import course_root_of_master
from autograder.study import progress_file
from autograder.widgets import AnswerBuilders
from ftlib import Node


def open_lesson(name: str) -> Any:
    """The checks of this lesson, for the calling notebook's variables."""
    answers = sys._getframe(1).f_globals
    lesson = _lesson(name, answers)
    lesson.offer_builder = AnswerBuilders(answers).show
    lesson.usual_viewer = _culvert_view
    return lesson


def _lesson(name: str, answers: dict[str, Any]) -> Lesson:
    path = lesson_file.locate(name)
    if not path.exists() and (root := course_root_of_master(Path.cwd())):
        from autograder.authoring.master_lesson import MasterLesson  # heavy: it loads numpy

        return MasterLesson(name, root, answers)
    content = lesson_file.read(path)
    self_study = "solutions" in content
    return Lesson(
        name,
        Tables(noted=content["tables"]),
        answers,
        keys=content["keys"],
        solutions=content.get("solutions"),
        record=partial(progress_file.record, path.parents[2], name) if self_study else None,
    )


def _culvert_view(tree: Node, situation: Situation) -> Any:
    """Handed in here, so that notebooks of any release get it without a call of their own."""
    from autograder.cases.afsluitdijk.show.wiring import show_me  # heavy: it draws

    return show_me(tree, situation)
