"""Running one student's notebooks as they did: in order, in one folder, and with their variant."""

import threading
from collections.abc import Iterator, Sequence
from typing import Any

from autograder.course.words import points
from autograder.grading import other_variants
from autograder.grading.submission import Submission
from autograder.runner.execute import execute
from autograder.runner.graded_notebook import Notes
from autograder.runner.hosts import Host
from autograder.runner.settings import GradingSettings
from autograder.runner.skeleton import Skeleton

# As shares of the automatic points: what work must earn with another variant, and gain by it.
_FITS, _GAINS = 0.4, 0.2


def run_in_order(
    submission: Submission,
    host: Host,
    settings: GradingSettings,
    stop: threading.Event | None = None,
) -> Iterator[tuple[Skeleton, dict[str, Any]]]:
    """Each released notebook, and that notebook with the student's answers, run and judged."""
    own, notebooks = submission.skeletons, submission.notebook_files()

    def run(skeletons: Sequence[Skeleton]) -> list[dict[str, Any]]:
        done = []
        for number, skeleton in enumerate(skeletons):
            nb, files = submission.notebook(skeleton), submission.files(skeleton) | notebooks
            execute(nb, skeleton, files, host, settings, stop, same_folder=number > 0)
            done.append(nb)
        return done

    graded = run(own)
    varied = [(skeleton, nb) for skeleton, nb in zip(own, graded, strict=True) if skeleton.variant]
    for skeleton, nb in varied:
        Notes(nb).record["variant"] = skeleton.variant
    most = sum(key["points"] for skeleton, _ in varied for key in skeleton.checks.values())
    earned = _earned(own, graded)
    if varied and most - earned >= _GAINS * most > 0:
        tried = {
            number: _earned(own, run([skeleton.with_variant(number) for skeleton in own]))
            for number in other_variants.candidates(submission.folder.name, own, graded)
        }
        best = max(tried, key=tried.__getitem__, default=0)
        if best and tried[best] >= max(_FITS * most, earned + _GAINS * most):
            notes = Notes(varied[0][1])
            notes.record["fits"] = best
            notes.add(
                f"This work was marked against its own variant, {varied[0][0].variant}, and earns "
                f"{points(earned)} of {points(most)} automatic points. It fits variant {best}, "
                f"with which it would earn {points(tried[best])}. The instructor can accept that "
                "variant, as after a mistyped id or a change of group.",
                flag=True,
            )
    yield from zip(own, graded, strict=True)


def _earned(skeletons: Sequence[Skeleton], graded: Sequence[dict[str, Any]]) -> float:
    """In the notebooks that have variants."""
    return sum(
        float(verdict["share"] * skeleton.checks[name]["points"])
        for skeleton, nb in zip(skeletons, graded, strict=True)
        for name, verdict in Notes(nb).record["verdicts"].items()
        if skeleton.variant
    )
