"""Adding and dropping questions in a gradebook that has marks, which nbgrader refuses to do."""

from typing import Any

from nbgrader.api import (
    Comment,
    Grade,
    Gradebook,
    GradeCell,
    MissingEntry,
    Notebook,
    SolutionCell,
    SourceCell,
    TaskCell,
)

from autograder.course import Course, earlier_releases
from autograder.course.earlier_releases import History

Cells = dict[str, dict[str, Any]]  # nbgrader's facts about each cell, by its id

# The rows that each submission has for a kind of cell, and what a marker enters in them.
_ROWS: dict[Any, tuple[Any, ...]] = {
    GradeCell: (Grade,),
    SolutionCell: (Comment,),
    TaskCell: (Grade, Comment),
    SourceCell: (),
}
_BY_HAND: dict[Any, tuple[str, ...]] = {
    Grade: ("manual_score", "extra_credit"),
    Comment: ("manual_comment",),
}


def follow_release(
    course: Course, gradebook: Gradebook, assignment: str, name: str, cells: list[Cells]
) -> None:
    """Give a notebook that has marks the new release's grade, solution, task and source `cells`."""
    try:
        notebook = gradebook.find_notebook(name, assignment)
    except MissingEntry:
        return
    if notebook.submissions:
        histories = earlier_releases.read(course, assignment)
        wanted = dict(zip(_ROWS, cells, strict=True))
        _reopen_rescaled(gradebook, notebook, wanted)
        match_cells(gradebook, notebook, wanted, histories.setdefault(name, History()))
        earlier_releases.save(course, assignment, histories)
        gradebook.db.commit()


def match_cells(
    gradebook: Gradebook, notebook: Notebook, wanted: dict[Any, Cells], history: History
) -> None:
    """Give the notebook just the `wanted` cells, by nbgrader's class. The caller commits.

    What markers entered for a dropped question goes into `history`, and returns with the question.
    """
    present = {
        GradeCell: notebook.grade_cells,
        SolutionCell: notebook.solution_cells,
        TaskCell: notebook.task_cells,
        SourceCell: notebook.source_cells,
    }
    names = {kind: {cell.name for cell in cells} for kind, cells in present.items()}
    for kind, cells in present.items():
        for cell in [cell for cell in cells if cell.name not in wanted[kind]]:
            _drop(gradebook, cell, history)
    for kind, cells in wanted.items():
        for name in cells.keys() - names[kind]:
            cell = kind(name=name, notebook_id=notebook.id, **cells[name])
            gradebook.db.add(cell)
            gradebook.db.flush()
            _add_rows(gradebook, notebook, cell, history)


def _reopen_rescaled(gradebook: Gradebook, notebook: Notebook, wanted: dict[Any, Cells]) -> None:
    """A marker's 2 out of 2 is no 2 out of 5. It is kept, but waits for them again."""
    for cell in notebook.grade_cells + notebook.task_cells:
        now = wanted[type(cell)].get(cell.name)
        if now and float(now["max_score"]) != cell.max_score:
            for grade in gradebook.db.query(Grade).filter(Grade.cell_id == cell.id):
                grade.needs_manual_grade |= bool(grade.manual_score)


def _drop(gradebook: Gradebook, cell: Any, history: History) -> None:
    for table in _ROWS[type(cell)]:
        for row in gradebook.db.query(table).filter(table.cell_id == cell.id).all():
            entered = {column: getattr(row, column) for column in _BY_HAND[table]}
            if any(value is not None for value in entered.values()):
                by_student = history.dropped_marks.setdefault(cell.name, {})
                by_student.setdefault(row.student.id, {}).update(entered)
            gradebook.db.delete(row)
    gradebook.db.delete(cell)
    gradebook.db.flush()


def _add_rows(gradebook: Gradebook, notebook: Notebook, cell: Any, history: History) -> None:
    for submission in notebook.submissions:
        before = history.dropped_marks.get(cell.name, {}).get(submission.student.id, {})
        for table in _ROWS[type(cell)]:
            entered = {column: before.pop(column, None) for column in _BY_HAND[table]}
            row = table(cell_id=cell.id, notebook_id=submission.id, **entered)
            if table is Grade:
                row.needs_manual_grade = row.manual_score is None
            gradebook.db.add(row)
