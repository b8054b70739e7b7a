"""Filing a student's work and marks under another id, when it turns out who they are."""

import shutil
from pathlib import Path

from nbgrader.api import Gradebook, SubmittedAssignment
from nbgrader.utils import rmtree

from autograder.course import Course
from autograder.roster import class_list, submissions
from autograder.roster.records import Record


def change_id(course: Course, assignment: str, record: Record, old: str, new: str) -> bool:
    """Returns False, and changes nothing, if a marker has marked the work under both ids.

    The caller saves `record`. Until then the step can be repeated, so a stopped run loses nothing.
    """
    # Then the work was filed under the wrong student, who stays, and keeps any extension.
    is_listed = any(person.id == old for person in class_list.read(course, assignment))
    with Gradebook(course.db_url, course.id) as gradebook:
        entries = {s.student_id: s for s in gradebook.assignment_submissions(assignment)}
        if all(name in entries and _has_been_marked(entries[name]) for name in (old, new)):
            return False
        if old in entries:
            keep_old = new not in entries or not _has_been_marked(entries[new])
            if (dropped := new if keep_old else old) in entries:
                gradebook.remove_submission(assignment, dropped)
            if keep_old:
                entries[old].student = gradebook.update_or_create_student(new)
                for source, target in zip(
                    *(_made(course, assignment, n) for n in (old, new)), strict=True
                ):
                    _replace(source, target)
            gradebook.db.commit()
        for path in _made(course, assignment, old):
            _remove(path)
        student = next((s for s in gradebook.students if s.id == old), None)
        if student and not student.submissions and not is_listed:
            gradebook.remove_student(old)
    submissions.hand_over(course, assignment, old, new)
    for stage in ("submitted", "replaced", "autograded", "feedback"):
        folder = course.root / stage / old
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()
    if old in record.uploads:
        record.uploads.setdefault(new, record.uploads.pop(old))
    if old in record.extensions and not is_listed:
        record.extensions.setdefault(new, record.extensions.pop(old))
    record.preferred = [new if name == old else name for name in record.preferred]
    return True


def _has_been_marked(submission: SubmittedAssignment) -> bool:
    return any(
        any(grade.manual_score is not None or grade.extra_credit for grade in notebook.grades)
        or any(comment.manual_comment for comment in notebook.comments)
        for notebook in submission.notebooks
    )


def _made(course: Course, assignment: str, student: str) -> list[Path]:
    """What grading and feedback have made of a submission."""
    folders = [course.root / stage / student / assignment for stage in ("autograded", "feedback")]
    return [*folders, course.root / ".graded" / assignment / f"{student}.json"]


def _replace(source: Path, target: Path) -> None:
    if source.exists():
        _remove(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(source, target)


def _remove(path: Path) -> None:
    if path.is_dir():
        rmtree(str(path))  # nbgrader leaves its files read-only
    path.unlink(missing_ok=True)
