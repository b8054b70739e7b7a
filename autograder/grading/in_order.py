"""Running one student's notebooks as they did: in order, in one folder, and with their variant."""

import json
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from autograder.checks.variant import number_for
from autograder.course.notebook import VARIANT_CALL, is_answer
from autograder.course.settings import GradingSettings
from autograder.course.words import points
from autograder.grading.submission import Submission
from autograder.judging.answer_data import from_data
from autograder.runner.execute import execute
from autograder.runner.graded_notebook import OWN, Notes, has_tag
from autograder.runner.hosts import Host
from autograder.runner.skeleton import Skeleton
from ftlib import Node

# As shares of the automatic points: what work must earn with another variant, and gain by it.
_FITS, _GAINS = 0.4, 0.2
_MOST_TRIED, _MOST_CHARACTERS = 3, 50_000
_LITERAL = re.compile(r""""([^"\n]*)"|'([^'\n]*)'|(?<![\w.])(\d*\.?\d+(?:[eE][-+]?\d+)?)""")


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
    most = sum(key.points for skeleton, _ in varied for key in skeleton.sealed_keys.values())
    earned = _earned(own, graded)
    if varied and most - earned >= _GAINS * most > 0:
        tried = {
            number: _earned(own, run([skeleton.with_variant(number) for skeleton in own]))
            for number in candidates(submission.folder.name, own, graded, submission.variants_of)
        }
        best = max(tried, key=tried.__getitem__, default=0)
        if best and tried[best] >= max(_FITS * most, earned + _GAINS * most):
            notes = Notes(varied[0][1])
            notes.record["fits"] = best
            notes.add(
                f"This work was graded with its assigned variant, number {varied[0][0].variant}, "
                f"and earns {points(earned)} of {points(most)} automatic points. It fits variant "
                f"{best}, with which it would earn {points(tried[best])}. The instructor can "
                "accept that variant, for example if the id was typed wrongly or the group has "
                "changed.",
                flag=True,
            )
    yield from zip(own, graded, strict=True)


def _earned(skeletons: Sequence[Skeleton], graded: Sequence[dict[str, Any]]) -> float:
    """In the notebooks that have variants."""
    return sum(
        float(verdict["share"] * skeleton.sealed_keys[name].points)
        for skeleton, nb in zip(skeletons, graded, strict=True)
        for name, verdict in Notes(nb).record["verdicts"].items()
        if skeleton.variant
    )


def candidates(
    assignment: str,
    skeletons: Sequence[Skeleton],
    notebooks: Sequence[dict[str, Any]],
    variants_of: Callable[[str], list[int]] | None = None,
) -> list[int]:
    """Pick other variants to try: that of a typed id, and those more like the work than its own.

    An answer runs only with its own variant's givens, and trying every variant would take minutes.
    """
    pools = [skeleton.variants for skeleton in skeletons if skeleton.variants]
    own, count = max(skeleton.variant for skeleton in skeletons), len(pools[0])
    cells = (cell for nb in notebooks for cell in nb["cells"] if cell["cell_type"] == "code")
    written = (cell["source"] for cell in cells if is_answer(cell) or has_tag(cell, OWN))
    code = "\n".join(written)[:_MOST_CHARACTERS]
    variants_of = variants_of or (lambda name: [number_for(name, assignment, count)])
    calls = [call[2] for call in VARIANT_CALL.finditer(code)]
    typed = _typed(calls[-1], variants_of) if calls else []

    expected = {
        number: frozenset().union(
            *(_signs(answer) for pool in pools for answer in pool[number - 1]["answers"].values())
        )
        for number in range(1, count + 1)
    }
    found = set(_literals(code)) & frozenset().union(*expected.values())
    likeness = {n: len(found & signs) / (len(found | signs) or 1) for n, signs in expected.items()}
    # A tie counts, since two structures may have parts of just the same names.
    alike = [n for n in expected if n != own and likeness[n] >= max(likeness[own], 0.01)]
    alike.sort(key=lambda number: -likeness[number])
    numbers = [*typed, *alike[:_MOST_TRIED]]
    return [n for n in dict.fromkeys(numbers) if n != own and 1 <= n <= count]


def _typed(argument: str, variants_of: Callable[[str], list[int]]) -> list[int]:
    if by_number := re.fullmatch(r"\s*number\s*=\s*(\d{1,6})\s*", argument):
        return [int(by_number[1])]
    text = argument.rpartition("=")[2].strip("\"' ")
    return variants_of(text) if text else []


def _literals(code: str) -> Iterator[str]:
    for double, single, number in _LITERAL.findall(code):
        yield _rounded(float(number)) if number else double or single


@lru_cache(maxsize=32_768)
def _signs(answer: str) -> frozenset[str]:
    """The names and numbers that an answer, given as JSON, would be written with."""
    return frozenset(_parts(from_data(json.loads(answer))))


def _parts(value: Any) -> Iterator[str]:
    if isinstance(value, Node):
        yield from value.events()
    elif isinstance(value, dict | list | tuple | set | frozenset):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from _parts(entry)
    elif isinstance(value, int | float):
        yield _rounded(value)
    else:
        yield str(value)


def _rounded(number: float) -> str:
    return f"{number:.1e}"
