"""The course's nbgrader configuration, so plain nbgrader and Formgrader act as ftcourse does."""

import os
import sys
from pathlib import Path

from traitlets.config import Config

from autograder.course import NOT_RELEASED, Course, clock
from autograder.course.exchange_settings import exchange_root
from autograder.course.literal_names import mend_nbgrader
from autograder.course.release_draft import finish_interrupted
from autograder.roster.late_rule import LateRule
from ftlib.errors import FaultTreeError


def configure(c: Config, root: str | os.PathLike[str]) -> None:
    """Called by the nbgrader_config.py of a course folder."""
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
    from nbconvert.exporters import Exporter
    from nbgrader.converters.base import NbGraderException

    class Refusal(Exporter):
        def __init__(self, **options: object) -> None:
            raise NbGraderException(message)

    c.CourseDirectory.root = str(root)
    c.Course.problem = message  # `load_config` raises it
    for converter in ("GenerateAssignment", "Autograde", "GenerateFeedback"):
        c[converter].exporter_class = Refusal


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
    from autograder.authoring.preprocessors import RELEASE  # heavy: it loads nbgrader

    c.GenerateAssignment.preprocessors = RELEASE
    c.GenerateAssignment.exporter_class = "autograder.authoring.converter.ReleaseExporter"


def configure_grading(c: Config, course: Course) -> None:
    # Classes are given by name, so that other commands need not load them.
    c.Autograde.exporter_class = "autograder.grading.converter.SubmissionExporter"
    c.Autograde.sanitize_preprocessors = []
    c.Autograde.autograde_preprocessors = [
        "autograder.grading.converter.ExecuteAndMark",
        "nbgrader.preprocessors.AssignLatePenalties",
    ]


def configure_results(c: Config, course: Course) -> None:
    LateRule.of(course)  # a slip in the settings should stop a run before it starts
    c.NbGraderAPI.timezone = clock.zone(course).key
    c.AssignLatePenalties.plugin_class = "autograder.grading.late_penalties.LatePenalty"
    c.GenerateFeedback.exporter_class = "autograder.pages.feedback.FeedbackExporter"
    c.GenerateFeedback.preprocessors = []
    c.ExportApp.plugin_class = "autograder.lms.export.MarksExport"
    c.HTMLExporter.preprocessors = ["autograder.pages.formgrader_view.MarkingView"]


def configure_exchange(c: Config, course: Course) -> None:
    c.Exchange.root = str(exchange_root(course))
    c.ExchangeFactory.release_assignment = "autograder.exchange.folder.ReleaseAssignment"
    c.ExchangeFactory.collect = "autograder.exchange.folder.Collect"
    c.ExchangeFactory.release_feedback = "autograder.exchange.folder.ReleaseFeedback"
