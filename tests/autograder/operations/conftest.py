import shutil
from datetime import datetime

import pytest
from nbformat.v4 import new_code_cell

from autograder import operations
from autograder.course import Course
from tests.autograder.authoring.masters import exercise, setup, write_master, written

DRAW = """def draw_variant(random):
    return {"p_jam": random.randint(11, 99) / 1000}
"""


@pytest.fixture(scope="session")
def quiz_once(made_once):
    def make(folder):
        cells = [setup(), new_code_cell('variant = check.variant("")', id="variant")]
        cells += [*exercise("p", "p = 2 * variant.p_jam"), *written("why", "Because.")]
        master = write_master(folder, cells)
        master.with_name("answer_key.py").write_text(DRAW, "utf-8")
        (folder / "class.csv").write_text("username\nann\nbob\ncas\n")
        with (folder / "course.toml").open("a") as settings:
            settings.write("[total]\nweights = { quiz = 1 }\n")
        course = Course(folder)
        operations.enrol(course, folder / "class.csv")
        operations.release(course, "quiz", variants=2)
        operations.set_due(course, "quiz", datetime(2026, 3, 6))
        for student in ("ann", "bob"):
            operations.write_solution(course, "quiz", course.submitted / student / "quiz", student)
        operations.grade(course, "quiz")

    return made_once("quiz", make)


@pytest.fixture
def quiz(quiz_once, tmp_path):
    """A course with one short assignment, which ann and bob have handed in and cas has not."""
    return Course(shutil.copytree(quiz_once, tmp_path / "quiz"))
