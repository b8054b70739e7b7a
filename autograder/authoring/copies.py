"""Student and solution copies of a master, made without touching a gradebook."""

import copy

import nbformat
from nbformat import NotebookNode

from autograder.authoring.build import Build
from autograder.course import notebook
from autograder.nbgrader_glue.hooks.release_steps import (
    RELEASE,
    ClearForAssessment,
    SaveMarkingCells,
    WriteLessonFiles,
)
from ftlib.errors import FileError
from ftlib.files.text import read_text


def student_copy(built: Build) -> NotebookNode:
    """The notebook as a practice release has it."""
    nb = nbformat.reads(read_text(built.master), as_version=4)
    resources = {"metadata": {"path": str(built.master.parent), "name": built.name}}
    try:
        for step in RELEASE:
            if step not in (SaveMarkingCells, ClearForAssessment, WriteLessonFiles):
                nb, resources = step().preprocess(nb, resources)
    except (RuntimeError, nbformat.ValidationError) as error:
        problem = f"nbgrader refuses it: {error}. Mend that cell with nbgrader's toolbar."
        raise FileError(built.master, problem) from error
    return nb


def solution_copy(built: Build, student: NotebookNode) -> NotebookNode:
    """The student's notebook, with the master's answers filled in."""
    solved = copy.deepcopy(student)
    for cell, original in zip(solved.cells, built.cells, strict=True):
        if notebook.is_answer(cell):
            cell.source = notebook.solution_of(original)
            if "attachments" in original:
                cell.attachments = nbformat.from_dict(original["attachments"])
    return solved
