"""The hooks that make `nbgrader autograde` and Formgrader grade as `ftcourse grade` does."""

import contextlib
import warnings
from datetime import datetime, timedelta
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.plugins import LateSubmissionPlugin
from nbgrader.preprocessors import NbGraderPreprocessor

from autograder.course import Course, clock, lock
from autograder.course.folder import Folders
from autograder.course.settings import LateRule
from autograder.gradebook import book
from autograder.grading.adjustments import enter_extensions
from autograder.grading.batch import Batch
from autograder.grading.gradebook_entry import Stamp, refuse_newer_results, scores_in
from autograder.grading.in_order import run_in_order
from autograder.grading.submission import Submission
from autograder.nbgrader_glue.hooks.exporter import CourseExporter, course_of
from autograder.roster import teams
from autograder.runner.graded_notebook import Notes
from autograder.runner.hosts import isolation_warning

Resources = dict[str, Any]


class SubmissionExporter(CourseExporter):
    """Reads each notebook of the release out of a submission, whatever its name, and runs it.

    nbgrader has listed the submitted files by now. That list is replaced by the released names.
    """

    def convert(self) -> None:
        converter, course = self.converter, self.course
        folders = converter.coursedir
        assignment = folders.assignment_id
        with book.opened(course_of(folders), assignment) as opened:
            self._batch = batch = Batch(course, opened, converter.config)
        students = [name for name in batch.students if fnmatchcase(name, folders.student_id)]
        refuse_newer_results(course, assignment, students)
        # nbgrader's own way of adding a submission causes this, harmlessly.
        warnings.filterwarnings("ignore", "Object of type <Submitted.* not in session")
        if warning := isolation_warning(course, batch.settings):
            converter.log.warning(warning)
        self.submission: Submission | None = None
        names = [s.name for s in batch.skeletons if Path(s.name).match(folders.notebook_id)]
        submitted = [Folders(folders.root).submitted / name / assignment for name in students]
        converter.assignments = {
            str(folder): [str(folder / f"{name}.ipynb") for name in names] for folder in submitted
        }
        with contextlib.closing(batch.new_host()) as self.host:
            super().convert()

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        path = Path(filename)
        if path.parents[2].name == self.course.submitted.name:
            if not self.submission or self.submission.folder != path.parent:
                # All at once, also if one notebook is asked for: it may need what the others left.
                submission, self.fingerprint = self._batch.submissions.open(path.parent)
                with lock.let_go(self.course):
                    done = run_in_order(submission, self.host, self._batch.settings)
                    self._graded = {skeleton.name: nb for skeleton, nb in done}
                self.submission = submission
            nb = nbformat.from_dict(self._graded[path.stem])
            return self.from_notebook_node(nb, resources, **options)
        return super().from_filename(filename, resources, **options)


class ExecuteAndMark(NbGraderPreprocessor):
    """In place of nbgrader's Execute and SaveAutoGrades: it enters the scores of that run."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        run: Any = self.parent
        about = resources["nbgrader"]
        name, assignment, student = about["notebook"], about["assignment"], about["student"]
        for text in Notes(nb).flagged():
            self.log.warning("%s, %s: %s", student, name, text)
        stamp = Stamp(run.course, assignment, student)
        with book.opened(course_of(run.converter.coursedir), assignment) as opened:
            for mark in opened.enter(student, {name: scores_in(name, nb, stamp)}):
                self.log.warning("Changed: %s", mark)
        stamp.graded[name] = run.fingerprint
        stamp.save()
        return nbformat.from_dict(nb), resources


class LatePenalty(LateSubmissionPlugin):
    """The rule under [late] in course.toml, as nbgrader's plugin."""

    due: datetime | None = None  # of the submission at hand, which nbgrader does not pass

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float:
        course = Course(self.config.CourseDirectory.root)
        if gradebook := getattr(self.parent, "gradebook", None):  # nbgrader knows no extensions
            opened = book.Book(gradebook, self.parent.assignment_id)
            enter_extensions(opened, teams.everyone(course, opened))
            times = opened.times()[student_id]
            total_seconds_late, self.due = times.seconds_late, times.due
        late = timedelta(seconds=total_seconds_late)
        change = clock.change_between(course, self.due, self.due + late) if self.due else 0
        return round(score * LateRule.of(course).share(total_seconds_late, change), 4)
