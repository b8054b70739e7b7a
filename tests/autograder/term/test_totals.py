"""Weights, grade scales, and excuses in `export --total`."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest

from autograder import operations
from autograder.course import Course
from autograder.course.total_rule import TotalRule
from ftlib import FaultTreeError
from tests.autograder.classroom import ftcourse, rows
from tests.autograder.roster.term import OPEN, PAST


def set_total(term, text):
    file = term.course.settings_file
    before = file.read_text("utf-8").partition("\n[total]")[0]
    file.write_text(f"{before}\n[total]\n{text}\n", "utf-8")
    term.course = Course(term.root)


def totals(term, column="total", **options):
    file = operations.export_total(term.course, **options).file
    return {row["student_id"]: row[column] for row in rows(file)}


@pytest.mark.parametrize(
    ("rounding", "mode"), [("nearest", ROUND_HALF_UP), ("down", ROUND_FLOOR), ("up", ROUND_CEILING)]
)
def test_grades_round_as_decimal_numbers_do(rounding, mode):
    for step in ("0.1", "0.5", "1"):
        rule = TotalRule(step=float(step), rounding=rounding)
        for hundredths in range(100, 1001):  # each grade from 1.00 to 10.00, before rounding
            steps = (Decimal(hundredths) / 100 / Decimal(step)).quantize(1, mode)
            assert rule.grade(Fraction(hundredths - 100, 9)) == float(steps * Decimal(step))
    assert TotalRule(scale="percent", step=1).grade(Fraction(109, 2)) == 55
    own = TotalRule(scale={"F": 0, "A": 85, "B": 55.1})
    assert [own.grade(Fraction(n, 10)) for n in (0, 550, 551, 849, 850)] == list("FFBBA")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("weights = { past = 1, opne = 2 }", 1, "no assignment 'opne'. Did you mean 'open'"),
        ("[total.weights]\npast = 1\n# why\nopen = -1", 4, "0 or more"),
        ('weights.past = 1\nweights.open = "3"', 2, "must get a number"),
        ('step = 1\nweights = [\n"past",\n]', 2, "a weight by assignment"),
        ("weights = { past = 0 }", 1, "all weights are 0"),
        ("weights = { past = nan }", 1, "must get a number"),
        ("weight = { past = 1 }", 1, "Did you mean weights"),
        ('step = 1\nscale = "us"', 2, '"dutch", "percent"'),
        ("scale = { A = 80, B = 60 }", 1, "must start at 0"),
        ("scale = { A = 80, B = 80, F = 0 }", 1, "both start at 80"),
        ("scale = { 5.5 = 50, 1 = 0 }", 1, "in quotes"),
        ("scale = { A = 80, F = 0 }\nstep = 1", 2, "not used with your own table"),
        ("step = 0.3", 1, "such as 0.1"),
        ("step = 0", 1, "such as 0.1"),
        ('rounding = ["up"]', 1, '"nearest"'),
        ('resit = "first"', 1, '"best" or "last"'),
        ("resit_cap = 600", 1, "from 0 to 100"),
        ("resit_cap = 5.5", 1, "the grade 5.5 is 50."),
        ("scale = { A = 8.5, B = 7, F = 0 }", 1, "8.5 looks like a grade"),
    ],
)
def test_a_bad_setting_gets_its_line(tmp_path, text, line, words):
    for name in (PAST, OPEN):
        (tmp_path / "source" / name).mkdir(parents=True)
        (tmp_path / "source" / name / "a.ipynb").touch()
    for newline in ("\n", "\r\n"):
        (tmp_path / "course.toml").write_text(f"# weights\n[total]\n{text}", newline=newline)
        with pytest.raises(FaultTreeError, match=f"toml, line {line + 2}, .*{re.escape(words)}"):
            operations.export_total(Course(tmp_path))


def test_open_marks_are_refused_unless_provisional(term):
    assert "weights = { open = 1, past = 1 }" in ftcourse(term.root, "export", "--total", status=2)
    set_total(term, "weights = { past = 3, open = 1 }")
    said = ftcourse(term.root, "export", "--total", status=2)
    assert "open, not due yet: 5 students (dee, eve" in said
    assert not (term.course.exports / "total.csv").exists()
    status = totals(term, "status", provisional=True)
    assert (status["ann"], status["dee"]) == ("final", "open: open (not due yet)")
    assert totals(term, provisional=True)["dee"] == "56.25"

    operations.excuse(term.course, OPEN, ["B", "fay@example.org", "GUS", "hal"])
    assert [totals(term)[name] for name in ("ann", "dee", "hal")] == ["87.5", "75", "0"]
    assert totals(term, OPEN)["dee"] == "excused"
    operations.excuse(term.course, PAST, "hal")
    assert (totals(term)["hal"], totals(term, "status")["hal"]) == ("", "excused from everything")
    assert "counts again" in ftcourse(term.root, "excuse", OPEN, "dee", "--undo")
    assert "1 student (dee)" in ftcourse(term.root, "export", "--total", status=2)
    assert "Did you mean 'eve'" in ftcourse(term.root, "excuse", OPEN, "dee", "evee", status=2)
    assert totals(term, OPEN, provisional=True)["dee"] == "0"

    set_total(term, "weights = { past = 1, basics = 1, open = 0 }")
    assert totals(term, "status", provisional=True)["dee"] == "open: basics (not released)"
    assert "no total changes" in ftcourse(term.root, "excuse", OPEN, "ann")
    assert "Did you mean past?" in ftcourse(term.root, "excuse", "Pasts", "ann", status=2)
    assert "give --total" in ftcourse(term.root, "export", "total", status=2)


def test_each_lms_gets_the_total_and_the_grade(term):
    del term.groups["bob"]
    term.enrol()
    set_total(term, "weights = { past = 1 }\nstep = 0.5")
    files = {n: operations.export_total(term.course, n).file for n in ("brightspace", "canvas")}
    dee = next(row for row in rows(files["brightspace"]) if row["Username"] == "dee")
    assert list(dee.values())[2:] == ["75", "8", "#"] and "grade Points Grade" in dee
    most, *students = rows(files["canvas"])
    assert (most["Student"], most["total"], most["grade"]) == ("Points Possible", "100", "10")
    assert len(students) == 7 and totals(term, "status")["bob"] == "left the course; final"
    set_total(term, 'weights = { past = 1 }\nscale = { "=A" = 90, B = 75, F = 0 }')
    moodle = rows(operations.export_total(term.course, "Moodle").file)
    assert [row["grade"] for row in moodle] == ["'=A", "'=A", "B", "B", "F", "F", "F"]
    assert "grade Text Grade" in rows(operations.export_total(term.course, "brightspace").file)[0]
