"""Running one student's notebooks as they did: in order, and in one folder."""

import threading
from collections.abc import Iterator
from typing import Any

from autograder.grading.submission import Submission
from autograder.runner.execute import execute
from autograder.runner.hosts import Host
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton


def run_in_order(
    submission: Submission,
    host: Host,
    settings: GradingSettings,
    stop: threading.Event | None = None,
) -> Iterator[tuple[Skeleton, dict[str, Any]]]:
    """Each released notebook, and that notebook with the student's answers, run and judged."""
    notebooks = submission.notebook_files()
    for number, skeleton in enumerate(submission.skeletons):
        nb, files = submission.notebook(skeleton), submission.files(skeleton) | notebooks
        execute(nb, skeleton, files, host, settings, stop, same_folder=number > 0)
        yield skeleton, nb
