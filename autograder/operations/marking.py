"""Giving marks: by grading, and by a marker."""

import contextlib
import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path

from autograder.authoring.build import changed_since_release
from autograder.course import Course, history_file, lock
from autograder.course.words import counted, quoted, some
from autograder.gradebook import book, file, written
from autograder.gradebook.book import Place
from autograder.grading import adjustments, marking_guide
from autograder.grading.batch import Batch, Summary
from autograder.grading.gradebook_entry import Stamp, refuse_newer_results
from autograder.grading.manual_marks import QuestionMarks
from autograder.operations.turn import as_list, changing
from autograder.results import history
from autograder.roster import keeping
from autograder.roster.teams import Team, not_named
from autograder.runner.hosts import isolation_warning
from ftlib.errors import FaultTreeError
from ftlib.values import suggestion

MARKER_SECONDS = 20  # then the page says why it cannot save, and keeps what was entered


def grade(
    course: Course,
    assignment: str,
    force: bool = False,
    *,
    students: Collection[str] = (),
    why: str = "",
    say: Callable[[str], None] = print,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Summary:
    """Grade what is new or changed, or with `force` everything; of all students, or of some.

    `say` gets the warnings and each changed mark, and `progress` how many are done of how many.
    """
    course.masters(assignment)
    students = as_list(students)
    turn = changing(course, f"ftcourse grade{' --force' * force}", why)
    with turn as moved, book.opened(course, assignment) as opened:
        batch = Batch(course, opened)
        if warning := isolation_warning(course, batch.settings):
            say(warning)
        if unknown := sorted(set(students) - set(batch.students)):
            hint = suggestion(unknown[0], batch.students) or (
                f"Run `ftcourse collect {quoted(assignment)}` first."
            )
            raise FaultTreeError(f"There is no submitted/{unknown[0]}/{assignment}. {hint}")
        for path in _misplaced(course, assignment):
            say(f"{path} is not graded. Move it to submitted/STUDENT/{assignment}/.")
        if changed_since_release(course, assignment):
            say(
                "A master or a file in data/ has changed since the release. To use that change, "
                f"run `ftcourse release {quoted(assignment)}`."
            )
        chosen = [student for student in batch.students if not students or student in students]
        if skipped := [student for student in chosen if student in batch.excluded]:
            say(
                f"Not graded, because of student_id_exclude in nbgrader_config.py: {some(skipped)}."
            )
            chosen = [student for student in chosen if student not in skipped]
        refuse_newer_results(course, assignment, chosen)
        keeping.record(course, assignment)
        for student in chosen if force else ():
            # Forgotten first, so that a forced run that is stopped also goes on from there.
            stamp = Stamp(course, assignment, student)
            stamp.graded.clear()
            stamp.save()
        waiting = [student for student in batch.pending() if student in chosen]
        summary = batch.run(waiting, progress, say)
        summary.unchanged = len(chosen) - len(waiting)
        if earlier := sum(Stamp(course, assignment, s).by_another_version for s in chosen):
            say(
                f"Another version of fault-tree-course graded {counted(earlier, 'submission')}. "
                "Those marks stay as they are. This version may grade some answers differently. "
                f"To grade everyone in the same way, run `ftcourse grade {quoted(assignment)} "
                "--force`."
            )
        for remark in not_named(assignment, prepare_marking(course, assignment)):
            say(remark)
    summary.moved = [one for one in moved if one.assignment == assignment]
    return summary


def prepare_marking(course: Course, assignment: str) -> list[Team]:
    """Work the groups, extensions and late penalties into the gradebook. Returns the teams.

    It needs no turn, so that a marker can start during a grading run.
    """
    course.masters(assignment)
    with lock.held(course), book.opened(course, assignment) as opened:
        return adjustments.adjust(course, opened)


@contextlib.contextmanager
def mark_question(
    course: Course, assignment: str, question: Place, most: float, teams: Mapping[str, Team]
) -> Iterator[QuestionMarks]:
    """Open one written question. All changes are saved together at the end, or after an error none.

    `teams` has each team under the student whose submission counts.
    """
    with lock.held(course, MARKER_SECONDS):
        with file.transaction(course.gradebook) as db:
            found = written.answers(db, assignment, question)
            answers = [
                a for a in found if a.student in teams and (not a.blank or a.mark is not None)
            ]
            # Not by name, and in another order for each question: nobody is always marked last.
            answers.sort(key=lambda a: hashlib.sha256(f"{question}{a.student}".encode()).digest())
            stored = written.read_rubric(db, assignment, question)
            rubric = marking_guide.in_force(course, assignment, question, stored)
            others = [answer for answer in found if answer.student not in teams]
            marks = QuestionMarks(db, answers, rubric, most, teams, others)
            yield marks
            written.save_rubric(db, assignment, question, marks.rubric)
        by, entries = history_file.whoever_runs_this(), []
        for student, before, after, why in marks.changes:
            if (team := teams.get(student)) and not team.is_staff:
                ids = [member.id for member in team.members]
                changes = {history.label(question): [history.shown(before), history.shown(after)]}
                entries.append(history_file.Entry(assignment, ids, changes, by, why))
        with contextlib.suppress(OSError):  # the marks are saved, and the next command notices them
            history_file.append(course, entries)


def _misplaced(course: Course, assignment: str) -> list[Path]:
    """Notebooks and folders that were copied into submitted/ by hand, but not quite right."""
    return [
        path.relative_to(course.root)
        for path in sorted(course.submitted.glob("*/*"))
        if path.suffix == ".ipynb"
        or path.name != assignment
        and path.name.casefold() == assignment.casefold()
    ]
