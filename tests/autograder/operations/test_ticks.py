"""Rubric ticks belong to a mark, whoever it is filed under."""

import json
import sqlite3
from contextlib import closing

import pytest

from autograder.gradebook import book
from autograder.operations.marking import mark_question
from autograder.pages import report
from autograder.results import mark_sheet
from tests.autograder.classroom import words

WHY = "quiz", "why"


def opened(course, *students):
    return mark_question(course, "quiz", WHY, 2, dict.fromkeys(students))


def give(course, **met):
    with opened(course, *met) as marks:
        for text in ("First", "Second")[len(marks.rubric.items) :]:
            marks.change_item(None, text, 1)
        for answer in marks.answers:
            marks.give(answer, met[answer.student])
            marks.confirm(answer, "")


def marks_after_repricing(course, *counting):
    """Item 1 becomes worth 0.5. Gives each mark, with the items that explain it."""
    with opened(course, *counting) as marks:
        marks.change_item(1, "First", 0.5)
    with opened(course, "ann", "bob", "cas") as marks:
        return {a.student: (a.mark, (t := marks.ticks(a)) and t.met) for a in marks.answers}


def sql(course, query, *values):
    with closing(sqlite3.connect(course.gradebook)) as db, db:
        db.execute(query, values)


def store_in_format_1(course, **met):
    """As f708d9f did. Each name is the id that a student had when they got one point."""
    ticks = {
        name: {"met": [item], "missed": [3 - item], "score": 1.0, "own_score": False}
        for name, item in met.items()
    }
    items = [{"id": n, "text": f"Item {n}", "points": 1.0} for n in (1, 2)]
    content = {"items": items, "ticks": ticks, "edited": True, "last_id": 2, "held": {}}
    sql(course, "update ftcourse_rubric set format = 1, content = ?", json.dumps(content))


@pytest.fixture
def course(quiz):
    """With answers that are not blank."""
    sql(quiz, "update grade set auto_score = null")
    return quiz


@pytest.mark.parametrize("old", [False, True])
def test_ticks_follow_a_swap_of_ids(course, old):
    give(course, ann=[1], bob=[2])
    if old:
        store_in_format_1(course, ann=1, bob=2)
    with book.opened(course, "quiz") as gradebook:
        for pair in (("ann", "spare"), ("bob", "ann"), ("spare", "bob")):
            gradebook.give_submission(*pair)
        gradebook.commit()
    assert marks_after_repricing(course, "ann", "bob") == {"ann": (1, [2]), "bob": (0.5, [1])}


@pytest.mark.parametrize("old", [False, True])
def test_ticks_go_with_a_removed_submission(course, old):
    give(course, ann=[1], bob=[2])
    if old:
        store_in_format_1(course, ann=1, bob=2)
    with book.opened(course, "quiz") as gradebook:
        gradebook.remove_submission("ann")
        gradebook.enter("ann", {})
    sql(course, "update grade set manual_score = 1")  # as typed in Formgrader
    assert marks_after_repricing(course, "ann", "bob") == {"ann": (1, None), "bob": (1, [2])}


def test_ticks_are_carried_over_and_a_mark_that_does_not_count_follows_too(course):
    give(course, ann=[1])
    with book.opened(course, "quiz") as gradebook:
        gradebook.carry_over("ann", "bob", lambda notebook: {"why"})
        gradebook.commit()
    assert marks_after_repricing(course, "bob") == {"ann": (0.5, [1]), "bob": (0.5, [1])}


def test_the_report_lists_a_mark_from_when_the_question_was_worth_less(course):
    give(course, bob=[1, 2])
    with mark_question(course, "quiz", WHY, 1, {"ann": None}) as marks:
        marks.give(marks.answers[0], [1, 2])
    shown = words(report.page(mark_sheet.read(course, "quiz")))
    assert "of ann is not the sum of its items" in shown and "of bob is not" not in shown


def test_a_mark_that_format_1_carried_over_finds_its_ticks(course):
    give(course, ann=[1], bob=[1])
    store_in_format_1(course, ann=1)
    with book.opened(course, "quiz") as gradebook:
        gradebook.carry_over("ann", "bob", lambda notebook: set())
        gradebook.commit()
    assert marks_after_repricing(course, "bob")["bob"] == (0.5, [1])


@pytest.mark.parametrize(
    ("stored", "ann", "bob"),
    [
        ({"was-ann": 1, "bob": 2}, (0.5, [1]), (1, [2])),
        ({"was-ann": 1, "was-bob": 1}, (0.5, [1]), (0.5, [1])),
        ({"was-ann": 1, "was-bob": 2}, (1, None), (1, None)),  # whose are which?
        ({"was-ann": 1}, (1, None), (1, None)),  # which mark was typed?
    ],
)
def test_ticks_that_format_1_left_behind_return_if_there_is_no_doubt(course, stored, ann, bob):
    give(course, ann=[1], bob=[1])
    store_in_format_1(course, **stored)
    assert marks_after_repricing(course, "ann", "bob") == {"ann": ann, "bob": bob}


def test_the_marks_follow_the_removal_of_an_item(course):
    give(course, ann=[1, 2], bob=[2])
    with opened(course, "ann", "bob") as marks:
        assert marks.change_item(1, "", 1) == (1, 1)
    with opened(course, "ann", "bob") as marks:
        assert [item.text for item in marks.rubric.items] == ["Second"]
        assert [answer.mark for answer in marks.answers] == [1, 1]
