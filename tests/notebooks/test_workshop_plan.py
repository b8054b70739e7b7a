"""The workshop as a whole: its length, its links, and what it leaves unsaid before a task."""

import re

import pytest

from autograder.authoring.build import build
from autograder.course import notebook, resources
from tests.notebooks.test_pace import words

WORKSHOP = ["1a-culvert", "1b-bernoulli", "1c-system", "2-design"]
MASTERS = {master.stem: master for master in resources.MASTERS.glob("*/*.ipynb")}
# docs/instructor.md states this way of counting.
WORDS_A_MINUTE = 120
GUESS, WIDGET, SHORT_TASK, WRITTEN = 1, 3, 4, 8
LONG_TASKS = {"culvert": 8, "bernoulli": 8, "system": 15, "after": 8}
STILL = ("two_trees", "event_tree", "summary", "design_summary", "offers")


def minutes(cell):
    source = cell["source"]
    if notebook.is_answer(cell) and ".result_of(" not in source:
        name = notebook.role(cell)["grade_id"]
        return WRITTEN if cell["cell_type"] == "markdown" else LONG_TASKS.get(name, SHORT_TASK)
    if notebook.explores(cell):
        shown = re.search(r"show\.(\w+)|$", source)[1]
        return 0 if shown in STILL else GUESS if shown == "guess" else WIDGET
    return words(source) / WORDS_A_MINUTE if cell["cell_type"] == "markdown" else 0


@pytest.mark.parametrize("lesson", ["0-gates", *WORKSHOP, "3b-shared-load"])
def test_a_lesson_takes_as_long_as_it_says(lesson):
    cells = build(MASTERS[lesson]).cells
    stated = int(re.search(r"about (\d+) minutes", cells[0]["source"])[1])
    assert stated - 5 < sum(map(minutes, cells)) <= stated


@pytest.mark.parametrize("lesson", WORKSHOP)
def test_the_manuals_plan_has_time_for_all_but_the_widgets_and_written_answers(lesson):
    manual = (resources.MASTERS.parent / "docs" / "instructor.md").read_text("utf-8")
    planned = int(re.search(rf"\| (\d+) \| `{lesson}` \|", manual)[1])
    needed = sum(
        minutes(cell)
        for cell in build(MASTERS[lesson]).cells
        if not (notebook.explores(cell) and minutes(cell) == WIDGET)
        and not (notebook.is_answer(cell) and cell["cell_type"] == "markdown")
    )
    assert needed <= planned


@pytest.mark.parametrize("lesson", ["0-gates", *WORKSHOP, "3b-shared-load"])
def test_every_guess_has_a_place_to_enter_it(lesson):
    cells = notebook.read_cells(MASTERS[lesson])
    asked = [n for n, cell in enumerate(cells) if "Guess first" in cell["source"]]
    assert asked and all(cells[n + 1]["source"].startswith("show.guess(") for n in asked)
