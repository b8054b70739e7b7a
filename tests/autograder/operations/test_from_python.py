"""Operations as a script calls them."""

import os
import re
from datetime import UTC, date, datetime

import pytest

from autograder import operations
from autograder.course import Course
from ftlib import FaultTreeError
from tests.autograder.authoring.masters import setup, write_master
from tests.autograder.classroom import ONE, exported, ftcourse, gradebook, zipped
from tests.support import ROOT


def test_the_manuals_script_takes_a_late_hand_in_to_an_export(graded, monkeypatch, capsys):
    page = (ROOT / "docs/public.md").read_text("utf-8")
    (script,) = re.findall(r"(?s)<!-- example: operations -->\n```text\n(.*?)```", page)
    ftcourse(graded, "due", ONE, "2026-03-01")
    work = {f"fay/{p.name}": p.read_bytes() for p in graded.glob(f"submitted/eve/{ONE}/*.ipynb")}
    (graded / "download.zip").write_bytes(zipped(work))
    monkeypatch.chdir(graded)
    exec(script, {})
    assert capsys.readouterr().out.split() == ["['fay']", str(graded / f"exports/{ONE}-canvas.csv")]
    marks = exported(graded)
    assert marks["bob"]["duedate"] == "2026-03-09 17:00:00+01:00"
    assert marks["fay"]["raw_score"] == marks["eve"]["raw_score"] != "0"
    assert list(graded.glob(f"feedback/fay/{ONE}/*.html"))


def test_a_script_needs_no_activated_environment(tmp_path, monkeypatch):
    write_master(tmp_path, [setup()])
    (tmp_path / "class.csv").write_text("username\nann\n")
    monkeypatch.setenv("PATH", os.fspath(tmp_path))
    assert operations.enrol(course := Course(tmp_path), tmp_path / "class.csv").applied
    assert course.gradebook.exists()
    scripts = os.get_exec_path()[0]
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{scripts}")
    operations.enrol(course, tmp_path / "class.csv")
    assert os.get_exec_path()[0] == scripts


@pytest.mark.parametrize("in_formgrader", [False, True])
def test_a_due_date_can_be_removed_while_someone_has_an_extension(quiz, in_formgrader):
    (quiz.submitted / "bob/quiz/timestamp.txt").write_text("2026-03-20 12:00:00.000000 UTC")
    operations.grade(quiz, "quiz")
    operations.set_due(quiz, "quiz", datetime(2026, 3, 9), ["bob"])
    assert operations.export(quiz, "quiz").sheet.results[1].score == 0
    if in_formgrader:
        with gradebook(quiz.root) as book:
            book.update_or_create_assignment("quiz", duedate=None)
    else:
        assert operations.set_due(quiz, "quiz", None).due is None
    assert operations.export(quiz, "quiz").sheet.results[1].score == 1


@pytest.mark.parametrize(
    ("given", "utc"),
    [
        (datetime(2026, 3, 9, 17), datetime(2026, 3, 9, 16)),
        (datetime(2026, 3, 9, 17, tzinfo=UTC), datetime(2026, 3, 9, 17)),
        (datetime(2026, 3, 9, 17, 0, 0, 123456, UTC), datetime(2026, 3, 9, 17)),
        (date(2026, 3, 9), datetime(2026, 3, 9, 22, 59, 59)),
        ("9 March 2026 17:00", datetime(2026, 3, 9, 16)),
    ],
)
def test_a_date_in_any_form_and_one_name_without_a_list(quiz, given, utc):
    assert operations.set_due(quiz, "quiz", given, "bob").extensions == [("bob", utc)]


def test_text_serves_as_a_path_and_a_slip_is_explained(quiz, tmp_path):
    course = operations.find_course(str(quiz.source))
    assert operations.export(course, "quiz", "Canvas", str(tmp_path / "marks.csv")).file.is_file()
    assert operations.write_solution(course, "quiz", str(tmp_path / "solved")).variant == 1
    assert operations.decide(course, "quiz", settle="cas").settled[0].name == "cas"
    assert operations.grade(course, "quiz", students="ann").unchanged == 1
    with pytest.raises(FaultTreeError, match="Choose from: plain, brightspace"):
        operations.export(course, "quiz", "blackboard")
    with pytest.raises(FaultTreeError, match="no student or group ''"):
        operations.set_due(course, "quiz", None, "")
