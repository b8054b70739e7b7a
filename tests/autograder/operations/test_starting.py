"""`ftcourse new`."""

import json

import pytest

from autograder import operations
from autograder.course import Course
from autograder.course.resources import make_course
from autograder.results import mark_sheet
from ftlib import FaultTreeError
from tests.autograder.authoring.masters import command, edit


def test_a_new_assignment_is_released_and_graded_and_copying_does_not_pay(tmp_path):
    make_course(tmp_path)
    assert "our-sluice.ipynb" in command(tmp_path, "new", "our-sluice")
    said = command(tmp_path, "release", "our-sluice", "--variants", 9)
    assert "in each of 9 variants: solutions score 8 of 8" in said and "  - " not in said
    lesson = json.loads((tmp_path / "release/our-sluice/lesson-data/our-sluice.json").read_bytes())
    assert lesson["assessed"] and lesson["variants"][0]["keys"]["p_flood"]["typed"]
    for student in ("ann", "bob"):
        folder = f"submitted/{student}/our-sluice"
        command(tmp_path, "solution", "our-sluice", "--for", student, "--to", folder)
    code = "p_flood = variant.p_storm * station.probability()"
    edit(tmp_path / "submitted/bob/our-sluice/our-sluice.ipynb", p_flood=code)
    command(tmp_path, "grade", "our-sluice")
    sheet = mark_sheet.read(Course(tmp_path), "our-sluice")
    assert [result.score for result in sheet.results] == [8, 5] and sheet.max_score == 10
    assert [item.points for item in sheet.rubrics["our-sluice", "advice"].items] == [1, 1]


@pytest.mark.parametrize("name", ["basics", "BASICS", "", "a b", "../x", "a+b", "é", "nul", "x."])
def test_a_name_that_is_taken_or_unfit_changes_nothing(tmp_path, name):
    make_course(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.glob("**/*.ipynb")}
    with pytest.raises(FaultTreeError, match="there already|cannot name"):
        operations.new_assignment(Course(tmp_path), name)
    assert {path: path.read_bytes() for path in tmp_path.glob("**/*.ipynb")} == before
