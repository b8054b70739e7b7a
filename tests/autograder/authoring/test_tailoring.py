"""Dropping tasks and changing their points, in course.toml."""

import json
import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.api import Gradebook

from autograder.authoring import rubric_text
from autograder.authoring.build import build, changed_since_release
from autograder.authoring.task_settings import plans_around
from autograder.checks.tables import Tables
from autograder.course import Course, notebook
from autograder.results import mark_sheet
from ftlib import FaultTreeError
from tests.autograder.authoring.masters import (
    answer,
    checked,
    command,
    edit,
    exercise,
    role,
    setup,
    write_master,
    written,
)

RUBRIC = "Because.\n\n**Rubric.** 1 point: a cause. 2 points: a measure. -1 point: no units."


def asked(text, cells):
    cells[0].source = text
    return cells


def quiz():
    return [
        setup(),
        *asked("**Task 1 · First** (1 point)\n\nGive `a`.", exercise("a", "a = 0.25")),
        *asked("## Aside\n\n**Task 2 · Extra** (1 point)\n\nGive `x`.", exercise("x", "x = 7.5")),
        *asked(
            "## On\n\n**Task 3 · Twice** (2 points)\n\nDouble the result of task 1.",
            exercise("b", "# Twice the first.\nb = 2 * a", "key.follows(lambda a: 2 * a)", 2),
        ),
        *asked(
            "**Task 4 · Thrice** (1 point)\n\nUse task 3.",
            exercise("c", "c = 3 * b", 'key.follows(lambda b: 3 * b)\nkey.hint("See task 3.")'),
        ),
        *asked(
            "**Task 5 · Why?** (3 points)\n\nExplain tasks 1 and 4, and tasks 3 to 4."
            "<!-- if x --> Use `x`.<!-- end -->\n\n"
            "*Marked by hand: 1 point for a cause; 2 for a measure.*",
            written("why", RUBRIC, 3),
        ),
    ]


def set_tasks(course, text, assignment="quiz"):
    (course / "course.toml").write_text(f"[assignments.{assignment}]\n{text}\n", "utf-8")


def text_of(cells):
    return "\n".join(cell["source"] for cell in cells)


def points_of(course):
    results = mark_sheet.read(Course(course), "quiz").results
    return {r.team.name: {cell: p for (_, cell), p in r.points.items()} for r in results}


def hand_in(course, student, **answers):
    path = course / "submitted" / student / "quiz" / "quiz.ipynb"
    path.parent.mkdir(parents=True)
    path.write_bytes((course / "release/quiz/quiz.ipynb").read_bytes())
    edit(path, **answers)


def test_a_release_follows_the_settings_and_earlier_work_keeps_its_marks(tmp_path):
    master = write_master(course := tmp_path / "course", quiz())
    before = master.read_bytes()
    command(course, "release", "quiz")
    hand_in(course, "ann", a="a = 0.25", b="b = 0.6", c="c = 1.8", why="Synthetic.")
    command(course, "grade", "quiz")
    with Gradebook(Course(course).db_url) as gradebook:
        grade = gradebook.find_grade("why", "quiz", "quiz", "ann")
        grade.manual_score, grade.needs_manual_grade = 2, False
        gradebook.db.commit()

    set_tasks(course, 'drop = ["x", "b"]\npoints = { c = 4, "quiz/why" = 10 }')
    assert changed_since_release(Course(course), "quiz")
    said = command(course, "release", "quiz")
    assert not changed_since_release(Course(course), "quiz") and master.read_bytes() == before
    assert "`x` is left out." in said and "`b` is given as a worked example" in said
    assert "`why` of quiz goes from 3 to 10 points. Its 1 mark by hand" in said
    text = text_of(notebook.read_cells(course / "release/quiz/quiz.ipynb"))
    assert re.findall(r"(?m)^(?:\*\*|## ).*", text) == [
        "**Task 1 · First** (1 point)",
        "## On",
        "**Worked example · Twice**",
        "**Task 2 · Thrice** (4 points)",
        "**Task 3 · Why?** (10 points)",
    ]
    assert "Use the example “Twice”." in text and "<!--" not in text and "`x`" not in text
    assert "Explain tasks 1 and 2, and the example “Twice” to task 2.\n" in text
    assert "3.33 points for a cause; 6.67 for a measure" in text
    assert 'with check.given("b"):\n    b = 2 * a' in text and "7.5" not in text
    lesson = json.loads((course / "release/quiz/lesson-data/quiz.json").read_text("utf-8"))
    assert list(lesson["keys"]) == ["a", "b", "c"]
    assert lesson["keys"]["c"]["hints"] == ["See the example “Twice”."]
    guide = (course / "keys/quiz/marking-guide.md").read_text("utf-8")
    assert [points for _, points in rubric_text.split_rubric(guide)[1]] == [3.33, 6.67, -3.33]

    # Ann's step is from her own `b`. Bob's is from the given one, which comes from his `a`.
    hand_in(course, "bob", a="a = 0.3", c="c = 3 * b")
    hand_in(course, "cas", c="c = 1.5")
    command(course, "grade", "quiz")
    assert points_of(course) == {
        "ann": {"a-test": 1, "c-test": 2, "why": 2},
        "bob": {"a-test": 0, "c-test": 2, "why": 0},
        "cas": {"a-test": 0, "c-test": 4, "why": 0},
    }
    assert mark_sheet.read(Course(course), "quiz").results[0].status == "1 answer not marked"
    command(course, "feedback", "quiz")
    page = next((course / "feedback/ann/quiz").glob("*.html")).read_text("utf-8")
    assert "has the earlier mark" in page and "<code>b</code> was dropped" in page
    command(course, "solution", "quiz", "--to", "solved")


def test_numbers_points_and_rubric_also_follow_an_edit_of_the_master(tmp_path):
    cells = quiz()
    del cells[4:7]
    cells[-1].metadata.nbgrader.points = 6
    built = build(write_master(tmp_path, cells))
    text = text_of(built.cells)
    assert re.findall(r"Task (\d).*\((\d) point", text) == [*zip("1234", "1216", strict=True)]
    assert "2 points: a cause. 4 points: a measure." in text and "4 for a measure" in text
    assert "adds up to 3, but the question has 6" in built.notes[0][1] and not built.problems
    assert "text for `x` is left out" in str(built.notes) and "numbered 1, 2, 3, 4" in str(
        built.notes
    )

    cells[-2].source += " Compare with task 2."
    ((place, problem),) = build(write_master(tmp_path, cells)).problems
    assert place == "cell 11" and "speaks of task 2, which quiz no longer has" in problem


def test_an_ordinary_notebook_changes_only_if_it_has_settings(tmp_path):
    cells = [
        new_markdown_cell("### Question 1 (1 point)\nGive `n`."),
        answer("n", "n = 4"),
        checked("n", "assert n == 4"),
        new_markdown_cell("### Question 3 (5 points)\nGive `m`."),
        answer("m", "m = n + 1"),
        checked("m", "assert m > n"),
        checked("m2", "assert m == 5", 3),
        new_markdown_cell("Draw it.", metadata=role("drawing", task=True, locked=True, points=2)),
    ]
    master = write_master(tmp_path, cells)
    assert text_of(build(master).cells) == text_of(cells)
    set_tasks(tmp_path, 'drop = ["n", "drawing"]\npoints = { m = 2 }')
    said = command(tmp_path, "verify", "quiz", "--tasks")
    assert "solutions score 2 of 2" in said and re.search(r"\n +m +2 points +Question 1", said)
    cells = build(master).cells
    assert [notebook.role(cell).get("points") for cell in cells] == [None] * 4 + [0.5, 1.5]
    assert cells[1]["source"] == "n = 4" and "### Question 1 (2 points)" in cells[2]["source"]


def test_a_variants_task_is_given_in_each_variant_and_the_variants_stay(tmp_path):
    cells = [
        setup(),
        new_code_cell('variant = check.variant("")'),
        *exercise("a", "a = variant.secret"),
        *exercise("b", "b = a / 2", "key.follows(lambda a: a / 2)"),
        *exercise("c", "c = variant.n / 3"),
    ]
    master = write_master(tmp_path, cells)
    draw = 'def draw_variant(random):\n    return {"n": random.random(), "secret": random.random()}'
    (master.parent / "answer_key.py").write_text(draw)
    command(tmp_path, "release", "quiz", "--variants", 3)
    set_tasks(tmp_path, 'drop = ["a", "c"]')
    assert "differ" not in command(tmp_path, "release", "quiz")
    for student in ("ann", "bob", "cas"):
        hand_in(tmp_path, student, b="b = a / 2")
    command(tmp_path, "grade", "quiz")
    assert list(points_of(tmp_path).values()) == [{"b-test": 1}] * 3


@pytest.mark.parametrize(
    ("assignment", "settings", "message"),
    [
        (
            "qiuz",
            'drop = ["a"]',
            r"\[assignments.qiuz\].*no assignment 'qiuz'. Did you mean 'quiz'",
        ),
        ("quiz", 'drops = ["a"]', "no setting 'drops'. Did you mean drop"),
        ("quiz", 'drop = "a"', r"drop: must be a list"),
        ("quiz", 'drop = ["whi"]', r"drop: no task has the answer 'whi'.*Did you mean 'why'"),
        ("quiz", "drop = [2]", "must be a list of answer names"),
        ("quiz", 'drop = ["a", "x", "b", "c", "why"]', "leaves no task"),
        ("quiz", "points = 3", "points: must give the points by answer name"),
        ("quiz", "points = { a = -1 }", "a must get a number from 0"),
        ("quiz", "points = { a = nan }", "a must get a number from 0"),
        ("quiz", 'points = { a = "2" }', "a must get a number from 0"),
        ("quiz", 'drop = ["x"]\npoints = { x = 2 }', "'x' is dropped"),
        ("quiz", '[hub]\ndrop = ["a"]', r"\[hub\] drop: belongs under a line \[assignments"),
        ("afsluitdijk-1", 'drop = ["p_culvert"]', 'Write "1a-culvert/p_culvert" or "1b-'),
    ],
)
def test_a_bad_setting_is_named(tmp_path, assignment, settings, message):
    master = write_master(tmp_path, quiz())
    set_tasks(tmp_path, settings, assignment)
    master = next((tmp_path / "source" / assignment).glob("*.ipynb"), master)
    with pytest.raises(FaultTreeError, match=f"course.toml.*{message}"):
        plans_around(master.resolve())


def test_answers_to_one_question_are_dropped_together(tmp_path):
    master = write_master(tmp_path, [*quiz(), *exercise("y", "y = 1"), *exercise("z", "z = 2")[1:]])
    set_tasks(tmp_path, 'drop = ["y"]')
    with pytest.raises(FaultTreeError, match="'y' and 'z' answer one question"):
        plans_around(master.resolve())


@pytest.mark.parametrize(
    ("own", "new"),
    [
        ("Task 2, Task 2, Task 5", [1, 2, 3]),
        ("Task 1, Task 2, Task 1, Task 2", [1, 2, 1, 2]),
        ("Task 1, Question 1, Task 2, Question 3", [1, 1, 2, 2]),
        ("Task 0, Task 1", [0, 1]),
    ],
)
def test_only_gaps_and_repeats_change_a_masters_numbers(tmp_path, own, new):
    cells = [setup(), new_markdown_cell("**Task 2** is the hardest.")] * ("Task 2" in own)
    for n, header in enumerate(own.split(", ")):
        cells += asked(f"**{header}**", exercise(f"x{n}", "1"))
    master = write_master(tmp_path, cells).resolve()
    assert plans_around(master)[master].numbers == new


def test_another_lesson_follows_the_new_numbers(tmp_path):
    write_master(tmp_path, quiz(), lesson="1-quiz")
    later = [setup("2-more"), new_markdown_cell("Look at task 4 of lesson 1, and task 4.")]
    master = write_master(tmp_path, later, "more", "2-more")
    set_tasks(tmp_path, 'drop = ["x"]')
    assert build(master).cells[1]["source"] == "Look at task 3 of lesson 1, and task 4."


@pytest.mark.parametrize("points", [0.5, 1, 7, 10])
def test_a_scaled_rubric_adds_up(points):
    for form in (" 1 point: x.", "\n- X (1 point)"):
        scaled = rubric_text.scaled(f"It is 1 point: off.\n\nRubric:{form * 3}", points / 3)
        assert rubric_text.total(scaled) == points and scaled.startswith("It is 1 point: off.")


@pytest.mark.parametrize("written", ["10.000", "1.250"])
def test_a_figure_that_may_have_a_thousands_sign_is_asked_about(tmp_path, written):
    (tmp_path / "norm.csv").write_text(f"name,value\nyears,{written}\nshare,0.040\nk,1.645\n")
    rows = Tables(tmp_path).read("norm", by="name")
    assert (rows.number("share", "value"), rows.number("k", "value")) == (0.04, 1.645)
    with pytest.raises(FaultTreeError, match=f"line 2.*Write {written.replace('.', '')} or"):
        rows.number("years", "value")
