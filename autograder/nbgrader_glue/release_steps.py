"""What `nbgrader generate_assignment` does to a lesson, and copies made by the same steps."""

import copy
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode, from_dict
from nbgrader import preprocessors as nbgrader
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import compute_checksum

from autograder.answer_kinds.sealed_key import SealedKey
from autograder.authoring import markers
from autograder.authoring.build import Build, build
from autograder.checks import lesson_file
from autograder.checks.test_cell import test_source
from autograder.course import Course, attempts, earlier_releases, notebook
from autograder.course.release_options import has_variants, is_assessed
from autograder.gradebook import changed_questions
from ftlib.atomic import write_whole
from ftlib.errors import FileError
from ftlib.files.text import read_text

Resources = dict[str, Any]
TEXT_STUB = "*Double-click here and write your answer.*"
TEST_STUB = "# This answer is tested after you hand it in."


def _build_of(resources: Resources) -> Build:
    return build(Path(resources["metadata"]["path"], f"{resources['metadata']['name']}.ipynb"))


def _course(step: nbgrader.NbGraderPreprocessor) -> Course:
    return Course(CourseDirectory(config=step.config).root)


def _destination(step: nbgrader.NbGraderPreprocessor, resources: Resources) -> Course:
    """Where a step writes: in the draft that `ReleaseExporter` has made."""
    return resources.get("draft") or _course(step)


def _key_of(cell: NotebookNode, resources: Resources, part: str) -> SealedKey | None:
    cell_id = notebook.role(cell).get("grade_id")
    keys = _build_of(resources).sealed_keys.values()
    return next((key for key in keys if getattr(key, part) == cell_id), None)


class FillInFigures(nbgrader.NbGraderPreprocessor):
    """Replace each {{ expression }} in the text by its value, and bring old metadata up to date.

    Tasks and points become as course.toml has them.
    """

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        built = _build_of(resources)
        nb.cells = [nb.cells[number] for number in built.numbers]
        for cell, filled in zip(nb.cells, built.cells, strict=True):
            cell.source, cell.metadata = filled["source"], from_dict(filled["metadata"])
        return nb, resources


class StubSolutions(nbgrader.ClearSolutions):
    """Leave `...` where nbgrader would raise an error, so an untouched lesson runs to its end."""

    code_stub: Any

    def preprocess_cell(
        self, cell: NotebookNode, resources: Resources, cell_index: int
    ) -> tuple[NotebookNode, Resources]:
        usual, self.text_stub = self.code_stub, TEXT_STUB
        if key := _key_of(cell, resources, "answer_cell"):
            self.code_stub = {"python": _stub(cell.source, key.name)}
        try:
            return super().preprocess_cell(cell, resources, cell_index)
        finally:
            self.code_stub = usual


def _stub(source: str, name: str) -> str:
    region = notebook.SOLUTION.search(source)
    scaffold = notebook.SOLUTION.sub("", source) if region else ""
    if region and region[1] and re.search(r"^def ", scaffold, re.MULTILINE):
        return "return ...  # replace the dots by your answer"
    if ".result_of(" in scaffold:
        return f"# Or type the number yourself, as in: {name} = 5.7e-2"
    if re.search(rf"^{re.escape(name)}\s*=", scaffold, re.MULTILINE):
        return "...  # your code goes here"
    return f"{name} = ...  # replace the dots by your answer"


class SaveMarkingCells(nbgrader.SaveCells):
    """Keep each check in the gradebook in the form that gives marks, and without its key."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        self._destination = _destination(self, resources)
        return super().preprocess(nb, resources)

    def preprocess_cell(
        self, cell: NotebookNode, resources: Resources, cell_index: int
    ) -> tuple[NotebookNode, Resources]:
        saved = cell
        if key := _key_of(cell, resources, "test_cell"):
            saved = copy.deepcopy(cell)
            saved.source = test_source(self.notebook_id, key.name)
            saved.metadata.nbgrader["checksum"] = compute_checksum(saved)
        super().preprocess_cell(saved, resources, cell_index)
        return cell, resources

    def _create_notebook(self, nb: NotebookNode) -> None:
        cells = [self.new_grade_cells, self.new_solution_cells]
        cells += [self.new_task_cells, self.new_source_cells]
        names = self.assignment_id, self.notebook_id
        changed_questions.follow_release(self._destination, self.gradebook, *names, cells)
        super()._create_notebook(nb)


class ClearLeftovers(nbgrader.NbGraderPreprocessor):
    """A picture that was pasted into a model answer, and the saved state of a master's widgets."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        nb.metadata.pop("widgets", None)
        for cell in nb.cells:
            pasted = cell.pop("attachments", {})
            shown = unquote(cell.source)
            if kept := {name: pasted[name] for name in pasted if f"attachment:{name}" in shown}:
                cell["attachments"] = kept
        return nb, resources


class ClearForAssessment(nbgrader.NbGraderPreprocessor):
    """Leave out what tells a student whether an answer is right. The gradebook has the tests."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        if is_assessed(_course(self), resources["nbgrader"]["assignment"]):
            nb.cells = [cell for cell in nb.cells if not notebook.is_for_practice(cell)]
            for cell in filter(notebook.is_test, nb.cells):
                if not _key_of(cell, resources, "test_cell"):
                    imports = re.findall(r"(?m)^(?:from \S+ )?import [\w., ]+$", cell.source)
                    cell.source = "\n".join([*imports, TEST_STUB])
        return nb, resources


class NoteResit(nbgrader.NbGraderPreprocessor):
    """Tell the student, and later `collect`, that this is not the first attempt's notebook."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        course, assignment = _course(self), resources["nbgrader"]["assignment"]
        if earlier := attempts.all_of(course, assignment).index(assignment):
            text = attempts.notice(earlier, has_variants(course, assignment))
            fixed = {"editable": False, "deletable": False, "tags": [notebook.RESIT_NOTICE]}
            cell = {"cell_type": "markdown", "metadata": fixed, "source": text}
            cell |= {"id": notebook.RESIT_NOTICE} if nb.nbformat_minor >= 5 else {}
            nb.cells.insert(0, from_dict(cell))
        return nb, resources


class WriteLessonFiles(nbgrader.NbGraderPreprocessor):
    """Put the sealed key beside the released notebook, and the grader's copy in keys/."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        built, assignment = _build_of(resources), resources["nbgrader"]["assignment"]
        for number, cell in enumerate(nb.cells):
            if marker := markers.first_marker(cell.source):
                problem = (
                    f"Its {marker[1]} region was not removed. Undo the change to nbgrader's "
                    "delimiters or preprocessors in nbgrader_config.py."
                )
                raise FileError(built.master, problem, notebook.place(number, cell))
        course, assessed = _destination(self, resources), is_assessed(_course(self), assignment)
        release = course.release / assignment
        earlier_releases.note(course, assignment, built.name, nb.cells)
        if built.is_lesson:
            key, beside = course.grading_key(assignment, built.name), release / lesson_file.FOLDER
            text = unquote("".join(cell.source for cell in nb.cells))
            for path, content in (
                (beside / key.name, built.student_file(assessed=assessed)),
                (key, built.grading_file()),
                *((beside / name, svg) for name, svg in built.pictures.items() if name in text),
            ):
                path.parent.mkdir(parents=True, exist_ok=True)
                write_whole(path, content)
        return nb, resources


RELEASE = [
    FillInFigures,
    nbgrader.IncludeHeaderFooter,
    nbgrader.LockCells,
    StubSolutions,
    nbgrader.ClearOutput,
    nbgrader.CheckCellMetadata,
    nbgrader.ComputeChecksums,
    SaveMarkingCells,
    nbgrader.ClearHiddenTests,
    nbgrader.ClearMarkScheme,
    ClearLeftovers,
    ClearForAssessment,
    nbgrader.ComputeChecksums,
    nbgrader.CheckCellMetadata,
    NoteResit,
    WriteLessonFiles,
]


def student_copy(built: Build) -> NotebookNode:
    """Make the notebook as a practice release has it."""
    nb = nbformat.reads(read_text(built.master), as_version=4)
    resources = {"metadata": {"path": str(built.master.parent), "name": built.name}}
    try:
        for step in RELEASE:
            if step not in (SaveMarkingCells, ClearForAssessment, NoteResit, WriteLessonFiles):
                nb, resources = step().preprocess(nb, resources)
    except (RuntimeError, nbformat.ValidationError) as error:
        problem = f"nbgrader refuses it: {error}. Correct that cell with nbgrader's toolbar."
        raise FileError(built.master, problem) from error
    return nb


def solution_copy(built: Build, student: NotebookNode) -> NotebookNode:
    """Fill the student's notebook with the master's answers."""
    solved = copy.deepcopy(student)
    for cell, original in zip(solved.cells, built.cells, strict=True):
        if notebook.is_answer(cell):
            cell.source = notebook.solution_of(original)
            if "attachments" in original:
                cell.attachments = nbformat.from_dict(original["attachments"])
    return solved
