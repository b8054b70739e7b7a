"""Entering in the history what each operation does to the marks, and what happened in between."""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from autograder.course import Course, attempts, history_file, storage, stored
from autograder.course.clock import TIMESTAMP_FILE
from autograder.course.history_file import Moved
from autograder.gradebook import file
from autograder.results import history
from ftlib.errors import FaultTreeError


@contextmanager
def watched(course: Course, why: str) -> Iterator[list[Moved]]:
    """Compare before and after an operation. Afterwards, the list has the marks that it moved."""
    moved: list[Moved] = []
    if not storage.can_write(course):
        yield moved
        return
    running, compared = course.root / ".running.json", course.stamps / "history.json"
    by, stopped = history_file.whoever_runs_this(), stored.load_or_start_again(running)
    known = stored.load_or_start_again(compared) if course.history.exists() else {}
    digests = dict(known)
    if stopped:
        cause = f"{stopped.get('why')} (it was stopped, and this was noticed later)"
        _catch_up(course, digests, str(stopped.get("by")), cause)
    else:
        _catch_up(course, digests, "", "")
    stored.save(running, {"by": by, "why": why})
    is_done = False
    try:
        yield moved
        is_done = True
    finally:
        try:
            moved += _catch_up(course, digests, by, why)
            if is_done and digests != known and course.history.exists():
                stored.save(compared, digests)
            running.unlink(missing_ok=True)
        except (OSError, FaultTreeError) as error:
            if is_done:
                problem = file.explain(error) or error
                print(f"The next command will add this to the history. {problem}", file=sys.stderr)


def _catch_up(course: Course, digests: dict[str, str], by: str, why: str) -> list[Moved]:
    """Reading the marks takes seconds, so it skips each assignment whose digest is the same."""
    marks, moved, recorded = file.mark_digests(course.gradebook), [], None
    for assignment in course.assignments():
        now = _digest(course, assignment, marks.get(assignment, ""))
        if now == digests.get(assignment, ""):
            continue
        recorded = history.as_recorded(course) if recorded is None else recorded
        try:
            entries, found = history.compare(
                course, assignment, recorded.get(assignment, {}), by, why
            )
        except FaultTreeError as error:
            if file.explain(error):
                raise
            continue  # a damaged record of one assignment must not stop the work on another
        history_file.append(course, entries)
        digests[assignment] = now
        moved += found
    return moved


def _digest(course: Course, assignment: str, marks: str) -> str:
    """Of all that the marks depend on. It is empty while nothing is graded or arranged."""
    paths: list[Path] = [attempts.path(course, assignment)]
    if not (marks or paths[0].exists()):
        return ""
    if marks:
        paths = [course.class_list, course.nbgrader_config, course.records / f"{assignment}.json"]
        paths += sorted((course.records / assignment).glob("*.json"))
        students = course.students_in(course.submitted, assignment)
        paths += [course.submitted / name / assignment / TIMESTAMP_FILE for name in students]
    rules = course.table("late"), course.about.timezone
    graded = course.students_in(course.autograded, assignment)
    digest = hashlib.sha256(json.dumps([marks, rules, graded], default=str).encode())
    for path in paths:
        digest.update(os.fsencode(path.relative_to(course.root)))
        with suppress(OSError):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:24]
