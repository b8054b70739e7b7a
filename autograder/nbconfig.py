"""The course's nbgrader configuration, so plain nbgrader and Formgrader act as ftcourse does."""

import os
import sys
from pathlib import Path

from traitlets.config import Config

from autograder.authoring.release_draft import finish_interrupted
from autograder.course import Course, clock
from autograder.course.folder import NOT_RELEASED
from autograder.course.settings import LateRule, exchange_root
from autograder.nbgrader_glue.hooks.literal_names import mend_nbgrader
from ftlib.errors import FaultTreeError

__all__ = ["configure"]

_HOOKS = "autograder.nbgrader_glue.hooks"


def configure(c: Config, root: str | os.PathLike[str]) -> None:
    """Fill in nbgrader's configuration. The nbgrader_config.py of a course folder calls this."""
    try:
        _configure(c, Course(root))
    except FaultTreeError as error:
        # nbgrader would log the error and go on with its defaults: other marks, and no sandbox.
        if "nbgrader" in (Path(sys.argv[0]).stem, Path(sys.argv[0]).parent.name):
            print(f"nbgrader: {error}", file=sys.stderr)
            raise SystemExit(2) from error
        _refuse_to_convert(c, root, str(error))


def _refuse_to_convert(c: Config, root: str | os.PathLike[str], message: str) -> None:
    """Formgrader's server must live on, so that the setting can be mended in it."""
    from autograder.nbgrader_glue.hooks.exporter import refusing  # heavy: it loads nbgrader

    c.CourseDirectory.root = str(root)
    c.Course.problem = message  # `load_config` raises it
    for converter in ("GenerateAssignment", "Autograde", "GenerateFeedback"):
        c[converter].exporter_class = refusing(message)


def _configure(c: Config, course: Course) -> None:
    finish_interrupted(course)
    mend_nbgrader(course)
    c.CourseDirectory.root = str(course.root)
    c.CourseDirectory.course_id = course.id
    c.CourseDirectory.db_url = course.db_url
    c.CourseDirectory.ignore = list(NOT_RELEASED)
    for part in (configure_release, configure_grading, configure_results, configure_exchange):
        part(c, course)


def configure_release(c: Config, course: Course) -> None:
    from autograder.nbgrader_glue.release_steps import RELEASE

    c.GenerateAssignment.preprocessors = RELEASE
    c.GenerateAssignment.exporter_class = f"{_HOOKS}.release.ReleaseExporter"


def configure_grading(c: Config, course: Course) -> None:
    # Classes are given by name, so that other commands need not load them.
    c.Autograde.exporter_class = f"{_HOOKS}.autograde.SubmissionExporter"
    c.Autograde.sanitize_preprocessors = []
    c.Autograde.autograde_preprocessors = [
        f"{_HOOKS}.autograde.ExecuteAndMark",
        "nbgrader.preprocessors.AssignLatePenalties",
    ]


def configure_results(c: Config, course: Course) -> None:
    LateRule.of(course)  # a slip in the settings should stop a run before it starts
    c.NbGraderAPI.timezone = clock.zone(course).key
    if "nbgrader.server_extensions.formgrader" in sys.modules:
        from autograder.nbgrader_glue.hooks.formgrader_due import mend_formgrader  # heavy

        mend_formgrader()
    c.AssignLatePenalties.plugin_class = f"{_HOOKS}.autograde.LatePenalty"
    c.GenerateFeedback.exporter_class = f"{_HOOKS}.results.FeedbackExporter"
    c.GenerateFeedback.preprocessors = []
    c.ExportApp.plugin_class = f"{_HOOKS}.results.MarksExport"
    c.HTMLExporter.preprocessors = [f"{_HOOKS}.formgrader_view.MarkingView"]


def configure_exchange(c: Config, course: Course) -> None:
    c.Exchange.root = str(exchange_root(course))
    c.ExchangeFactory.release_assignment = f"{_HOOKS}.exchange_folder.ReleaseAssignment"
    c.ExchangeFactory.collect = f"{_HOOKS}.exchange_folder.Collect"
    c.ExchangeFactory.release_feedback = f"{_HOOKS}.exchange_folder.ReleaseFeedback"
