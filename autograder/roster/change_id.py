"""Filing a student's work and marks under another id, when it turns out who they are."""

import shutil
from pathlib import Path

from autograder.course import Course
from autograder.gradebook import book
from autograder.nbgrader_glue.calls import remove_folder
from autograder.roster import class_list, submissions
from autograder.roster.records import Record


def change_id(course: Course, assignment: str, record: Record, old: str, new: str) -> bool:
    """Move the work and its marks. If a marker has marked it under both ids, only return False.

    The caller saves `record`. Until then the step can be repeated, so a stopped run loses nothing.
    """
    # Then the work was filed under the wrong student, who stays, and keeps any extension.
    is_listed = any(person.id == old for person in class_list.read(course, assignment))
    with book.opened(course, assignment) as opened:
        if opened.has_manual_marks(old) and opened.has_manual_marks(new):
            return False
        if opened.has_manual_marks(new):
            opened.remove_submission(old)
        elif old in opened.graded_students():
            opened.remove_submission(new)
            opened.give_submission(old, new)
            for source, target in zip(
                *(_made(course, assignment, n) for n in (old, new)), strict=True
            ):
                _replace(source, target)
            opened.commit()
        for path in _made(course, assignment, old):
            _remove(path)
        if not is_listed:
            opened.remove_student_without_work(old)
    submissions.hand_over(course, assignment, old, new)
    for stage in (course.submitted, course.replaced, course.autograded, course.feedback):
        folder = stage / old
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()
    if old in record.uploads:
        record.uploads.setdefault(new, record.uploads.pop(old))
    if old in record.extensions and not is_listed:
        record.extensions.setdefault(new, record.extensions.pop(old))
    record.preferred = [new if name == old else name for name in record.preferred]
    return True


def _made(course: Course, assignment: str, student: str) -> list[Path]:
    """What grading and feedback have made of a submission."""
    folders = [stage / student / assignment for stage in (course.autograded, course.feedback)]
    return [*folders, course.stamps / assignment / f"{student}.json"]


def _replace(source: Path, target: Path) -> None:
    if source.exists():
        _remove(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(source, target)


def _remove(path: Path) -> None:
    if path.is_dir():
        remove_folder(path)
    path.unlink(missing_ok=True)
