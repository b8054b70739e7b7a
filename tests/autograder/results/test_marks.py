"""Groups, late work and a mended key, as they show in the exported marks."""

import shutil
from datetime import datetime, timedelta

import pytest

from autograder.course import Course
from autograder.course.settings import LateRule
from autograder.nbgrader_glue.calls import nbgrader_api
from autograder.results import mark_sheet
from tests.autograder.classroom import (
    COUNTS_FOR,
    ONE,
    TWO,
    enrol,
    expected,
    exported,
    ftcourse,
    gradebook,
    mark,
    mark_all,
    page_of,
    rewrite,
    words,
)


def scores(course, column="score", assignment=ONE):
    return {name: float(row[column]) for name, row in exported(course, assignment).items()}


@pytest.mark.parametrize("assignment", [ONE, TWO])
def test_every_member_has_the_marks_of_the_submission_that_counts(graded, assignment):
    wanted = {
        name: sum(expected(graded, by, assignment).points.values())
        for name, by in COUNTS_FOR.items()
    }
    assert scores(graded, assignment=assignment) == wanted | {"fay": 0}


def test_of_two_submissions_the_last_on_time_counts_unless_one_is_preferred(graded):
    assert expected(graded, "cas").total != expected(graded, "dee").total
    for due, counts in (("13:00:01", "cas"), ("13:00:02", "dee"), ("12:00", "dee")):
        ftcourse(graded, "due", ONE, "2026-03-06", due)
        row = exported(graded)["dee"]
        assert row["submitted_by"] == counts
        assert float(row["raw_score"]) == expected(graded, counts).total
    assert "cas counts" in ftcourse(graded, "collect", ONE, "--prefer", "cas")
    assert exported(graded)["dee"]["submitted_by"] == "cas"
    assert "cas, dee handed" not in ftcourse(graded, "collect", ONE, "--prefer", "bob", status=2)


def test_a_group_is_marked_once(graded):
    def asks(student):
        ftcourse(graded, "status", ONE)
        with gradebook(graded) as book:
            return book.find_submission(ONE, student).needs_manual_grade

    assert asks("dee") and not asks("cas")
    given = mark_all(graded, "dee")
    assert not asks("dee")
    assert scores(graded)["cas"] == expected(graded, "dee").total + given


def test_a_mark_carries_over_to_the_same_answer_from_another_member(graded):
    work = graded / "submitted" / "ann" / ONE
    for notebook, cell in expected(graded, "ann").written:
        mark(graded, "ann", notebook, cell, 1.5, "Well put.")
    (same, changed, *_) = expected(graded, "ann").written
    again = shutil.copytree(work, graded / "submitted" / "bob" / ONE)
    (again / "timestamp.txt").write_text("2026-03-06 14:00:00 UTC")
    rewrite(again / f"{changed[0]}.ipynb", **{changed[1]: "Second thoughts."})
    assert exported(graded)["ann"]["status"] == "not graded yet"
    ftcourse(graded, "grade", ONE)
    row = exported(graded)["ann"]
    assert (row["submitted_by"], row["/".join(same)]) == ("bob", "1.5")
    assert (row["needs_manual_grade"], row["/".join(changed)]) == ("/".join(changed), "")


def test_someone_who_left_the_list_keeps_their_marks(graded):
    enrol(graded, "Username\nann\n")
    assert scores(graded)["eve"] == expected(graded, "eve").total


@pytest.mark.parametrize(
    ("late", "share"),
    [(0, 0), (15 * 60, 0), (15 * 60 + 1, 0.25), (86400, 0.25), (86401, 0.5), (9 * 86400, 1)],
)
def test_the_late_rule(late, share):
    assert LateRule(percent_per_day=25, grace_minutes=15).share(late) == share


def test_a_penalty_covers_manual_marks_and_an_extension_lifts_it(graded):
    assert "Thu 5 Mar 2026, 12:00 CET" in ftcourse(graded, "due", ONE, "5 March 2026 12:00")
    earned = expected(graded, "ann").total + mark_all(graded, "ann")
    assert scores(graded)["bob"] == pytest.approx(0.8 * earned)  # 25 hours: two days have begun
    with gradebook(graded) as book:
        assert book.find_assignment(ONE).duedate == datetime(2026, 3, 5, 11)
        assert book.find_submission(ONE, "ann").late_submission_penalty == pytest.approx(
            0.2 * earned
        )
    assert "Extension for Group A" in ftcourse(graded, "due", ONE, "2026-03-06", "--for", "bob")
    assert scores(graded)["ann"] == earned
    assert scores(graded)["eve"] == pytest.approx(0.8 * expected(graded, "eve").total)
    with gradebook(graded) as book:
        assert book.find_submission(ONE, "ann").extension == timedelta(hours=36, seconds=-1)
    ftcourse(graded, "due", ONE, "--for", "a", "--clear")
    assert scores(graded)["ann"] == pytest.approx(0.8 * earned)
    ftcourse(graded, "due", ONE, "--clear")
    assert set(scores(graded, "late_submission_penalty").values()) == {0}


def test_formgrader_s_autograde_knows_of_an_extension_given_beforehand(graded):
    ftcourse(graded, "due", TWO, "2026-03-01")
    ftcourse(graded, "due", TWO, "2026-03-05", "--for", "fay@example.org")
    best = max(COUNTS_FOR.values(), key=lambda name: expected(graded, name, TWO).total)
    shutil.copytree(graded / "submitted" / best / TWO, graded / "submitted" / "fay" / TWO)
    assert nbgrader_api(Course(graded)).autograde(TWO, "fay")["success"]
    with gradebook(graded) as book:
        penalty = book.find_submission(TWO, "fay").late_submission_penalty
    assert penalty == pytest.approx(0.1 * expected(graded, best, TWO).total) and penalty > 0


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("2026-07-01 17:00", "Wed 1 Jul 2026, 17:00 CEST"),
        ("2026-07-01T17:00Z", "Wed 1 Jul 2026, 19:00 CEST"),
        ("2026-07-01 17:00 -04:00", "Wed 1 Jul 2026, 23:00 CEST"),
        ("13-1-2026 5:00 pm", "Tue 13 Jan 2026, 17:00 CET"),
        ("1 mei 2026", "Fri 1 May 2026, 23:59 CEST"),
        ("2026-07-01 24u00", "Thu 2 Jul 2026, 00:00 CEST"),
    ],
)
def test_due_dates_as_people_type_them(course, text, shown):
    assert shown in ftcourse(course, "due", ONE, text)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["3/4/2026"], "day or with the month"),
        (["soon"], "cannot be read"),
        (["2026-07-01 17:00 EST"], "cannot be read"),
        (["2026-07-01", "--for", "nobody"], "no student or group 'nobody'"),
        (["2026-07-01", "--for", "ann"], "no due date to extend"),
    ],
)
def test_a_doubtful_due_date_is_refused(enrolled, arguments, message):
    assert message in ftcourse(enrolled, "due", ONE, *arguments, status=2)
    assert "no due date" in ftcourse(enrolled, "due", ONE)


@pytest.mark.parametrize(
    ("old", "new"), [("Europe/Amsterdam", "Europe/Delft"), ("per_day = 10.0", "per_day = 110")]
)
def test_a_slip_in_the_settings_is_named(course, old, new):
    settings = course / "course.toml"
    settings.write_text(settings.read_text("utf-8").replace(old, new), "utf-8")
    assert "course.toml, line " in ftcourse(course, "status", status=2)


def test_mending_a_key_and_a_typo_keeps_manual_marks_and_comments(graded):
    rewrite(
        graded / "submitted" / "ann" / TWO / "2-design.ipynb",
        most_influential='most_influential = "Cc"',
        defence="Synthetic answer.",
    )
    ftcourse(graded, "grade", TWO)
    mark(graded, "ann", "2-design", "defence", 2.5, "Name the assumption.", TWO)
    before = exported(graded, TWO)["bob"]
    assert (before["2-design/most_influential"], before["status"]) == ("0", "marked")

    master = graded / "source" / TWO / "2-design.ipynb"
    text = master.read_text("utf-8")
    mended = text.replace(
        "elif symbol != most_influential:", "elif symbol not in (most_influential, 'Cc'):"
    )
    mended = mended.replace(
        '"key.options(case.components)', "\"key.also('Cc'); key.options(case.components)"
    )
    master.write_text(mended.replace('"# 2 ', '"# Mended 2 '), "utf-8")
    ftcourse(graded, "release", TWO)
    assert exported(graded, TWO)["bob"]["status"] == "changed since grading"
    ftcourse(graded, "grade", TWO)

    after = exported(graded, TWO)["bob"]
    assert (after["2-design/most_influential"], after["2-design/defence"]) == ("2", "2.5")
    assert (float(after["score"]) - float(before["score"]), after["status"]) == (2, "marked")
    ftcourse(graded, "feedback", TWO)
    page = words(page_of(graded, "bob", TWO))
    assert "Name the assumption." in page and "Mended 2" in page


def test_reading_marks_writes_nothing(graded):
    ftcourse(graded, "due", ONE, "2026-03-05 17:00")
    mark_all(graded, "ann")  # the stored penalties are now out of date
    before = (graded / "gradebook.db").read_bytes()
    ftcourse(graded, "status")
    ftcourse(graded, "report", ONE)
    read = {r.team.counts: r.penalty for r in mark_sheet.read(Course(graded), ONE).results}
    assert (graded / "gradebook.db").read_bytes() == before
    assert read["ann"] == pytest.approx(scores(graded, "late_submission_penalty")["ann"]) != 0


def test_late_days_go_by_the_courses_clock(graded):
    def share(due, handed_in):
        (graded / "submitted" / "eve" / ONE / "timestamp.txt").write_text(handed_in)
        with gradebook(graded) as book:
            book.find_submission(ONE, "eve").timestamp = datetime.fromisoformat(handed_in)
            book.db.commit()
        ftcourse(graded, "due", ONE, due)
        return scores(graded, "late_submission_penalty")["eve"] / expected(graded, "eve").total

    # 17:00 and 17:01 on the next day, after 25 hours in autumn and 23 in spring.
    for due, same_time in (
        ("2026-10-24 17:00", "2026-10-25 16"),
        ("2026-03-28 17:00", "2026-03-29 15"),
    ):
        assert share(due, f"{same_time}:00") == pytest.approx(0.1, abs=1e-3)
        assert share(due, f"{same_time}:01") == pytest.approx(0.2, abs=1e-3)
    assert LateRule().days(30 * 60, clock_change=-3600) == 1
