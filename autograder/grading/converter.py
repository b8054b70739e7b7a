"""The hooks that make `nbgrader autograde` and Formgrader grade as `ftcourse grade` does."""

import warnings
import weakref
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import nbformat
from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters.base import NbGraderException
from nbgrader.preprocessors import NbGraderPreprocessor

from autograder.course import Course
from autograder.course.file_rules import FileRules
from autograder.grading.gradebook_entry import (
    Stamp,
    enter_marks,
    refuse_newer_results,
)
from autograder.grading.in_order import run_in_order
from autograder.grading.own_variant import Submissions
from autograder.grading.submission import Submission
from autograder.runner.graded_notebook import Notes
from autograder.runner.hosts import isolation_warning, make_host
from autograder.runner.settings import grading_settings
from autograder.runner.skeleton import libraries, read_skeletons
from ftlib.errors import FaultTreeError

Resources = dict[str, Any]


class SubmissionExporter(NotebookExporter):
    """Reads each notebook of the release out of a submission, whatever its name, and runs it.

    nbgrader makes it after listing the submitted files and before it looks at them, which is the
    moment to replace that list by the released names.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        converter: Any = self.parent
        folders = converter.coursedir
        self.course = Course(folders.root)
        everyone = self.course.students_in("submitted", folders.assignment_id)
        students = [name for name in everyone if fnmatchcase(name, folders.student_id)]
        submitted = [Path(folders.root, "submitted", s, folders.assignment_id) for s in students]
        try:
            rules = FileRules.of(self.course, folders.assignment_id, converter.config)
            refuse_newer_results(self.course, folders.assignment_id, students)
            self.settings = grading_settings(self.course)
            with Gradebook(folders.db_url, folders.course_id) as gradebook:
                skeletons = read_skeletons(self.course, folders.assignment_id, gradebook)
            self._submissions = Submissions(
                self.course, folders.assignment_id, skeletons, self.settings, rules
            )
            self.host = make_host(self.course, self.settings)
        except FaultTreeError as error:
            converter.log.error(str(error))
            raise NbGraderException(str(error)) from error
        # nbgrader's own way of adding a submission causes this, harmlessly.
        warnings.filterwarnings("ignore", "Object of type <Submitted.* not in session")
        weakref.finalize(self, self.host.close)
        if warning := isolation_warning(self.course, self.settings):
            converter.log.warning(warning)
        self.skeletons = {skeleton.name: skeleton for skeleton in skeletons}
        self.submission: Submission | None = None
        self.host.libraries = libraries(skeletons)
        names = [name for name in self.skeletons if Path(name).match(folders.notebook_id)]
        converter.assignments = {
            str(folder): [str(folder / f"{name}.ipynb") for name in names] for folder in submitted
        }

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        path = Path(filename)
        if path.parents[2].name == "submitted":
            if not self.submission or self.submission.folder != path.parent:
                # All at once, also if one notebook is asked for: it may need what the others left.
                submission, self.fingerprint = self._submissions.open(path.parent)
                done = run_in_order(submission, self.host, self.settings)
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
        with Gradebook(about["db_url"]) as gradebook:
            enter_marks(gradebook.find_submission_notebook(name, assignment, student), nb, stamp)
            gradebook.db.commit()
        stamp.graded[name] = run.fingerprint
        stamp.save()
        return nbformat.from_dict(nb), resources
