"""Having a group's written answers marked once, even if several members handed in."""

from nbgrader.api import Assignment, SubmittedNotebook

from autograder.course import Course
from autograder.roster.teams import Team
from autograder.runner.graded_notebook import read_work


def settle(course: Course, assignment: Assignment, everyone: list[Team]) -> None:
    """Have Formgrader ask for marks only on the submission that counts.

    Where the marker has met the very same answer in another member's submission, that mark and
    comment carry over.
    """
    graded = {submission.student_id: submission for submission in assignment.submissions}
    for team in everyone:
        notebooks = [
            nb for name in team.handed_in if name in graded for nb in graded[name].notebooks
        ]
        counting = [nb for nb in notebooks if nb.assignment.student_id == team.counts]
        for notebook in counting:
            for other in notebooks:
                if other is not notebook and other.notebook_id == notebook.notebook_id:
                    _carry_over(course, other, notebook)
        for notebook in notebooks:
            for grade in notebook.grades:
                if grade.auto_score is None and grade.manual_score is None:
                    grade.needs_manual_grade = notebook in counting


def _carry_over(course: Course, source: SubmittedNotebook, target: SubmittedNotebook) -> None:
    theirs, ours = (
        read_work(course, nb.assignment.name, nb.assignment.student_id, nb.name)
        for nb in (source, target)
    )
    same = {name for name in ours.cells if ours.source(name) == theirs.source(name)}
    marks = {g.name: g for g in source.grades if g.name in same and g.manual_score is not None}
    for grade in target.grades:
        if grade.name in marks and grade.manual_score is None and grade.auto_score is None:
            grade.manual_score = marks[grade.name].manual_score
            grade.extra_credit = marks[grade.name].extra_credit
            grade.needs_manual_grade = marks[grade.name].needs_manual_grade
    comments = {c.name: c.manual_comment for c in source.comments if c.name in same}
    for comment in target.comments:
        if comment.manual_comment is None:
            comment.manual_comment = comments.get(comment.name)
