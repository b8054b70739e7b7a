"""What a lesson's set-up cell calls: it puts the checks together for one notebook."""

import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any

from autograder.checks import display, lesson_file
from autograder.checks.lesson import Lesson
from autograder.checks.tables import Tables
from autograder.checks.tree_task import TreeTask
from autograder.checks.variant import Pool
from autograder.course.folder import course_root_of_master
from autograder.course.settings import URL_VARIABLE
from autograder.judging.counterexample import CounterExample
from autograder.learning import progress_file
from autograder.learning.skill_log import SkillLog
from autograder.widgets.workbench.offer import AnswerBenches, can_show_widgets
from ftlib import FaultTreeError, Node


def open_lesson(name: str) -> Any:
    """The checks of this lesson, for the calling notebook's variables."""
    answers = sys._getframe(1).f_globals
    lesson = _lesson(name, answers)
    lesson.workbench = partial(_show_workbench, AnswerBenches(answers), answers)
    lesson.usual_viewer = _culvert_view
    return lesson


def _lesson(name: str, answers: dict[str, Any]) -> Lesson:
    path = lesson_file.locate(name)
    if not path.exists() and (root := course_root_of_master(Path.cwd())):
        from autograder.authoring.master_lesson import MasterLesson  # heavy: it loads numpy

        return MasterLesson(name, root, answers)
    content = lesson_file.read(path)

    def record(answer: str, outcome: str) -> None:
        progress_file.record(path.parents[2], name, answer, outcome, lesson.source_of(answer))

    lesson = Lesson(
        name,
        Tables(noted=content["tables"]),
        answers,
        keys=content["keys"],
        solutions=content.get("solutions"),
        record=record if "solutions" in content else None,  # in self-study
    )
    log = SkillLog.beside(path.parents[1], name)
    lesson.on_verdict, lesson.on_solution = log.count, log.note_shown
    lesson.pool = pool = Pool.of(content, _hub_id)
    if pool:
        pool.ask, pool.warn = lambda: _hub_team(pool.assignment).get("variant"), display.warn
    return lesson


def _hub_id(assignment: str) -> str:
    """Who is logged in; on the course's own hub, their group if they have one."""
    return str(_hub_team(assignment)["id"])


def _hub_team(assignment: str) -> dict[str, Any]:
    if not os.environ.get(URL_VARIABLE):
        return {"id": os.environ.get("JUPYTERHUB_USER", "")}
    from autograder.exchange import remote  # heavy

    try:
        return dict(json.loads(remote.call("teams", assignment)))
    except FaultTreeError as error:
        raise FaultTreeError(
            f"{error} Or type your id, or your group's name, between the quotes in this cell."
        ) from error


def _show_workbench(benches: AnswerBenches, answers: dict[str, Any], task: TreeTask) -> bool:
    if not can_show_widgets():
        return False
    from IPython.display import display as show

    from autograder.cases.scenes import own_view, scene_of, takes_own_events  # heavy: it draws

    benches.show(task.name, task, scene_of(task), takes_own_events(task))
    if (view := own_view(task, answers.get(task.name))) is not None:
        show(view)
    return True


def _culvert_view(tree: Node, situation: CounterExample) -> Any:
    """Handed in here, so that notebooks of any release get it without a call of their own."""
    from autograder.cases.afsluitdijk.show.wiring import show_me  # heavy: it draws

    return show_me(tree, situation)
