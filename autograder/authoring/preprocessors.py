"""The steps that `nbgrader generate_assignment` takes with a lesson, beside its own."""

import copy
import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader import preprocessors as nbgrader
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import compute_checksum

from autograder.authoring.build import Build, build
from autograder.checks import lesson_file
from autograder.checks.test_cell import test_source
from autograder.course import Course, notebook
from ftlib.atomic import write_whole

Resources = dict[str, Any]
TEXT_STUB = "*Double-click here and write your answer.*"


def _build_of(resources: Resources) -> Build:
    return build(Path(resources["metadata"]["path"], f"{resources['metadata']['name']}.ipynb"))


def _key_of(cell: NotebookNode, resources: Resources, part: str) -> dict[str, Any] | None:
    cell_id = notebook.role(cell).get("grade_id")
    return next((key for key in _build_of(resources).keys.values() if key[part] == cell_id), None)


class FillInFigures(nbgrader.NbGraderPreprocessor):
    """Replace each {{ expression }} in the text by its value."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        for cell, filled in zip(nb.cells, _build_of(resources).cells, strict=True):
            cell.source = filled["source"]
        return nb, resources


class StubSolutions(nbgrader.ClearSolutions):
    """Leave `...` where nbgrader would raise an error, so an untouched lesson runs to its end."""

    code_stub: Any

    def preprocess_cell(
        self, cell: NotebookNode, resources: Resources, cell_index: int
    ) -> tuple[NotebookNode, Resources]:
        usual, self.text_stub = self.code_stub, TEXT_STUB
        if key := _key_of(cell, resources, "answer_cell"):
            self.code_stub = {"python": _stub(cell.source, key["name"])}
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

    def preprocess_cell(
        self, cell: NotebookNode, resources: Resources, cell_index: int
    ) -> tuple[NotebookNode, Resources]:
        saved = cell
        if key := _key_of(cell, resources, "test_cell"):
            saved = copy.deepcopy(cell)
            saved.source = test_source(self.notebook_id, key["name"])
            saved.metadata.nbgrader["checksum"] = compute_checksum(saved)
        super().preprocess_cell(saved, resources, cell_index)
        return cell, resources


class WriteLessonFiles(nbgrader.NbGraderPreprocessor):
    """Put the sealed key beside the released notebook, and the grader's copy in keys/."""

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        built, assignment = _build_of(resources), resources["nbgrader"]["assignment"]
        if built.is_lesson:
            folders = CourseDirectory(config=self.config)
            release = Path(folders.format_path(folders.release_directory, ".", assignment))
            key = Course(folders.root).grading_key(assignment, built.name)
            for path, content in (
                (release / lesson_file.FOLDER / key.name, built.student_file()),
                (key, built.grading_file()),
                *((release / lesson_file.FOLDER / n, svg) for n, svg in built.pictures.items()),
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
    nbgrader.ComputeChecksums,
    nbgrader.CheckCellMetadata,
    WriteLessonFiles,
]
