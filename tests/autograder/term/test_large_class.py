"""A whole term, against totals that are worked out without the course."""

import pytest

from autograder import operations
from autograder.results import history
from tests.autograder.classroom import ftcourse, rows
from tests.autograder.term.large_class import LargeClass


def test_each_total_of_300_students_equals_one_worked_out_by_itself(tmp_path):
    played = LargeClass(tmp_path / "course").play()
    course = played.course
    said = ftcourse(course.root, "export", "--total")
    table = {row["student_id"]: row for row in rows(course.exports / "total.csv")}
    headers = "student_id name student_number homework exam total grade status resits"
    assert list(table["s000"]) == headers.split()
    assert table.keys() == played.groups.keys() | played.left and len(table) == 304
    for name, row in table.items():
        total, grade = played.expected(name)
        assert (float(row["total"]), float(row["grade"])) == (pytest.approx(total, abs=1e-4), grade)
        assert row["status"] == ("left the course; final" if name in played.left else "final")
    assert len({row["total"] for row in table.values()}) > 30
    assert f"no work from {played.resitters[0]}" in said

    loads = [load for _, seen in played.variants.values() for load in seen.values()]
    assert len(set(loads)) == len(loads) == 61 + 7  # no two teams had the same task
    moved = {n: one.after - one.before for one in played.regrade.moved for n in one.students}
    assert moved == pytest.approx(played.regraded) and min(moved.values()) < 0 < max(moved.values())
    resit = rows(operations.export(course, "exam-resit").file)
    assert [row["student_id"] for row in resit] == sorted(played.resitters)
    for assignment, earned in played.points.items():  # the history adds up to each mark
        standings = history.as_recorded(course)[assignment]
        scores = {name: history.score(standing) for name, standing in standings.items()}
        assert {n: s for n, s in scores.items() if s is not None} == pytest.approx(earned)
