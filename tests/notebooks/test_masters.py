"""What holds for every master."""

import json
import re

import nbformat
import pytest

from autograder.authoring.build import build
from autograder.course import notebook, resources
from autograder.operations.verifying import verify
from tests.notebooks.learner import Learner

MASTERS = sorted(resources.MASTERS.glob("*/*.ipynb"))
ASSIGNMENTS = sorted({master.parent for master in MASTERS})
each_master = pytest.mark.parametrize("master", MASTERS, ids=lambda path: path.stem)
PRACTICE = "2c-practice"  # it has no tasks
LESSONS = [master for master in MASTERS if master.stem != PRACTICE]
each_lesson = pytest.mark.parametrize("master", LESSONS, ids=lambda path: path.stem)


@pytest.mark.parametrize("folder", ASSIGNMENTS, ids=lambda path: path.name)
def test_solutions_score_full_blanks_zero_and_mistakes_are_recognised(folder):
    builds = verify(sorted(folder.glob("*.ipynb")))
    assert all(built.keys and built.mistakes for built in builds if built.name != PRACTICE)


@each_master
def test_a_master_is_a_valid_notebook_without_outputs(master):
    nb = nbformat.read(master, 4)
    nbformat.validate(nb)
    assert not any(cell.get("outputs") for cell in nb.cells)


@each_master
def test_cells_are_named_after_their_answer_and_each_has_hints(master):
    for name, key in build(master).sealed_keys.items():
        assert (key.answer_cell, key.test_cell) == (name, f"{name}-test")
        assert key.hints


@each_master
def test_a_blank_is_not_attempted(master):
    for name in build(master).keys:
        assert Learner(master.stem).tries(name, "...").outcome == "blank"


@each_lesson
def test_a_lesson_has_a_written_question_with_a_rubric(master):
    written = [
        c for c in build(master).cells if notebook.is_answer(c) and notebook.role(c)["grade"]
    ]
    assert written and all("Rubric" in cell["source"] for cell in written)


@each_lesson
def test_a_students_lesson_file_can_be_read_for_no_message_or_hidden_input(master):
    text = build(master).student_file()
    assert not any("hidden" in key for key in json.loads(text)["keys"].values())
    source = "\n".join(cell["source"] for cell in build(master).cells)
    titles = re.findall(r'\.mistake\(\s*"([^"]{12,})"', source)
    assert titles and not [title for title in titles if title in text]


def test_pasting_the_three_numbers_earns_at_most_a_quarter():
    points = [
        (name, key.points)
        for master in (resources.MASTERS / "afsluitdijk-1").glob("*.ipynb")
        for name, key in build(master).sealed_keys.items()
    ]
    pasted = sum(p for name, p in points if name in ("p_both_gates", "p_culvert", "p_system"))
    assert 0 < pasted <= sum(p for _, p in points) / 4
