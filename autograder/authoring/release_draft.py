"""Replacing a release whole: its folder, zip, keys, records and rows in the gradebook.

It is made in a draft, with a copy of the gradebook. One step decides: renaming the draft. Before it
the old release stands untouched; after it, any command finishes putting the new one in place.
"""

import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from autograder.course import Course, earlier_releases, lock
from autograder.gradebook import file
from autograder.nbgrader_glue.calls import remove_folder

_HOME, _BEFORE = ".releasing", "before.db"


@contextlib.contextmanager
def draft_of(course: Course, assignment: str) -> Iterator[Course]:
    """Give a course to make the release in. It replaces the real one's unless an error is raised.

    The caller has its turn.
    """
    draft = course.stored_in(course.root / _HOME / "draft" / assignment)
    shutil.rmtree(draft.root, ignore_errors=True)
    try:
        for part, copy in _parts(course, draft, assignment):
            copy.parent.mkdir(parents=True, exist_ok=True)
            if part.exists():
                (shutil.copytree if part.is_dir() else shutil.copy)(part, copy)
        file.copy(course.gradebook, draft.root / _BEFORE)
        shutil.copy(draft.root / _BEFORE, draft.gradebook)
        yield draft
        (course.root / _HOME / "ready").mkdir(exist_ok=True)
        draft.root.rename(course.root / _HOME / "ready" / assignment)
    finally:
        shutil.rmtree(draft.root, ignore_errors=True)
    finish_interrupted(course)


def finish_interrupted(course: Course) -> None:
    """Put each release that is ready in its place. Every step can be done again."""
    waiting = course.root / _HOME / "ready"
    if not any(waiting.glob("*")):
        return
    with lock.held(course):
        for ready in map(course.stored_in, list(waiting.iterdir())):
            if ready.gradebook.exists():
                file.enter_changes(ready.root / _BEFORE, ready.gradebook, course.gradebook)
                ready.gradebook.unlink()
            for part, new in _parts(course, ready, ready.root.name):
                _replace(part, new)
            remove_folder(ready.root)


def _parts(course: Course, draft: Course, assignment: str) -> list[tuple[Path, Path]]:
    parts = (
        course.keys / assignment,
        earlier_releases.path(course, assignment),
        course.dealt_variants(assignment),
        course.release / assignment,
        course.release / f"{assignment}.zip",
    )
    return [(part, draft.root / part.relative_to(course.root)) for part in parts]


def _replace(target: Path, new: Path) -> None:
    if new.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_dir():
            old = new.with_name(f".{new.name}.old")
            shutil.rmtree(old, ignore_errors=True)
            shutil.move(target, old)
        shutil.move(new, target)
