"""Formgrader's marking page: with the rubric and the student's trees, and safe to open."""

from importlib.resources import files
from typing import Any

from jinja2 import ChoiceLoader, DictLoader
from markupsafe import escape
from nbconvert.preprocessors import Preprocessor
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from autograder.checks import display
from autograder.course import Course, notebook
from autograder.gradebook import book
from autograder.grading.marking_guide import model_answers
from autograder.pages import markup, shown_answers
from autograder.pages.variant_view import VariantView
from autograder.results.questions import TASK_BOX
from autograder.roster import teams
from autograder.runner.graded_notebook import work_in

Resources = dict[str, Any]


class MarkingView(Preprocessor):
    """Changes only what Formgrader shows, and no file.

    Formgrader would put a student's HTML, scripts and all, in a page that can change marks.
    """

    def __call__(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        if "submission_id" not in resources:
            return nb, resources  # some other export to HTML
        self._stay_offline(self.parent)
        course, assignment = Course(self.config.CourseDirectory.root), resources["assignment_id"]
        work, rubrics = work_in(nb), model_answers(course, assignment, resources["notebook_id"])
        notes = [_group_note(course, assignment, resources["student"]), *(t for t, _ in work.notes)]
        cells = [_box("warning", display.rich_text(note)) for note in notes if note]
        if variant := VariantView.of(course, assignment, resources["notebook_id"], work):
            cells.append(new_markdown_cell(_block(variant.given, "")))
        teaching = _teaching(course, assignment, resources["notebook_id"])
        for cell in nb.cells:
            name = notebook.role(cell).get("grade_id", "")
            if not name and (notebook.explores(cell) or cell.source in teaching):
                continue
            if cell.cell_type == "code":
                cell.outputs = [_plain(output) for output in cell.outputs]
            else:
                cell.cell_type, cell.source = "markdown", _prose(cell)
            if verdict := work.verdicts.get(name):
                cell.source = f'check("{name.removesuffix("-test")}")'
                shown = display.as_html(verdict) + _pictures(
                    [markup.image(verdict.picture)] if verdict.picture else []
                )
                shown += _of_variant(variant, name) if variant else ""
                cell.outputs = [new_output("display_data", {"text/html": shown})]
            cells.append(cell)
            if name in rubrics and variant:
                given = _folded("This student's variant", variant.given)
                cells.append(_box("success", markup.markdown(variant.model_text(name))))
                cells.append(new_markdown_cell(_block(given, "")))
            elif name in rubrics:
                cells.append(_box("success", markup.markdown(rubrics[name])))
        nb.cells = cells
        nb.metadata.pop("widgets", None)
        return nb, resources

    def _stay_offline(self, exporter: Any) -> None:
        templates = exporter.environment
        if templates.loader is not getattr(self, "_loader", None):
            head = (files("autograder.pages") / "templates/marking_head.html").read_text("utf-8")
            self._loader = ChoiceLoader([DictLoader({"mathjax.html.j2": head}), templates.loader])
            templates.loader = self._loader


def _group_note(course: Course, assignment: str, student: str) -> str:
    with book.opened(course, assignment) as opened:
        everyone = teams.everyone(course, opened)
    team = next(team for team in everyone if student in team.handed_in)
    if team.counts != student:
        return "This submission needs no marks: another of the same group counts in its place."
    return f"These marks count for {len(team.members)} students." if len(team.members) > 1 else ""


def _of_variant(variant: VariantView, test_cell: str) -> str:
    """What goes under a verdict: the counter-example, and this variant's own model answer."""
    shown = ""
    if picture := variant.counter_example(test_cell):
        shown += _folded("The structure in that situation", _pictures([markup.image(picture)]))
    if tree := variant.model_tree(test_cell):
        shown += _folded("The model tree of this variant", _pictures([markup.image(tree)]))
    if value := variant.model_value(test_cell):
        shown += f"<p>Model answer of this variant: <code>{escape(value)}</code></p>"
    return shown


def _folded(title: str, content: str) -> str:
    summary = f'<summary style="display: list-item; cursor: pointer">{title}</summary>'
    return f"<details>{summary}{content}</details>"


def _teaching(course: Course, assignment: str, name: str) -> set[str]:
    """The cells that a marker can do without, in a lesson that sets its tasks in boxes."""
    path = course.release / assignment / f"{name}.ipynb"
    cells = notebook.read_cells(path) if path.exists() else []
    rest = [cell for cell in cells if not TASK_BOX.search(cell["source"])]
    return {cell["source"] for cell in rest} if len(rest) < len(cells) else set()


def _prose(cell: NotebookNode) -> str:
    task = None if notebook.is_answer(cell) else TASK_BOX.search(cell.source)
    shown = str(markup.markdown(task[1] if task else cell.source))
    return _block(shown + _pictures(shown_answers.pasted(cell)), "alert alert-info" if task else "")


def _plain(output: NotebookNode) -> NotebookNode:
    if "data" not in output:
        return output
    if address := shown_answers.picture(output.data):
        return new_output("display_data", {"text/html": _pictures([address])})
    if text := shown_answers.markdown_of(output.data):
        return new_output("display_data", {"text/html": _block(markup.markdown(text), "")})
    return new_output("display_data", {"text/plain": str(output.data.get("text/plain", ""))})


def _pictures(addresses: list[str]) -> str:
    return "".join(f'<img src="{escape(a)}" alt="">' for a in addresses)


def _box(kind: str, content: str) -> NotebookNode:
    return new_markdown_cell(_block(content, f"alert alert-{kind}"))


def _block(content: str, classes: str) -> str:
    """On one line, so that Formgrader's Markdown leaves the HTML alone."""
    line = str(content).replace("\n", "&#10;").replace("\r", "").replace("$", "&#36;")
    return f'<div class="{classes}">{line}</div>'
