"""Grading again: after a change, a kill, or beside another run."""

import contextlib
import json
import subprocess
import time

import nbformat
import psutil
import pytest
from click.testing import CliRunner
from nbgrader.api import Gradebook
from nbgrader.apps import NbGraderAPI
from traitlets.config import Config

from autograder.authoring.build import changed_since_release
from autograder.cli import ftcourse
from autograder.course import Course
from autograder.gradebook import book
from autograder.grading import batch
from autograder.nbconfig import configure
from autograder.operations import grade
from ftlib.errors import FaultTreeError
from tests.autograder.grading.classroom import ASSIGNMENT, A, Work, full_but, marks, set_settings
from tests.support import BIN, run

WRITTEN = "same_cause_reply"


def pending(course):
    with book.copy_of(Course(course), ASSIGNMENT) as copy:
        return batch.waiting(Course(course), copy)


def test_only_what_changed_is_graded_and_a_manual_mark_is_kept(course):
    works = {student: Work(course, student) for student in ("first", "second")}
    home = Course(course)

    def manual(student, **changes):
        with Gradebook(home.db_url) as gradebook:
            grade = gradebook.find_grade(WRITTEN, A, ASSIGNMENT, student)
            for name, value in changes.items():
                setattr(grade, name, value)
            gradebook.db.commit()
            return grade.manual_score, grade.needs_manual_grade

    assert pending(course) == ["first", "second"]
    assert sorted(grade(home, ASSIGNMENT).graded) == ["first", "second"]
    assert grade(home, ASSIGNMENT).unchanged == 2
    for student in works:
        manual(student, manual_score=1.5, needs_manual_grade=False)

    works["second"].answer("p_culvert", "p_culvert = 0.5")
    works["second"].answer(WRITTEN, "On second thoughts…")
    works["second"].save()
    assert grade(home, ASSIGNMENT).graded == ["second"]
    assert len(grade(home, ASSIGNMENT, force=True).graded) == 2
    assert marks(course) == {"first": full_but(), "second": full_but(a_p_culvert=0)}
    assert (manual("first"), manual("second")) == ((1.5, False), (1.5, True))

    manual("first", manual_score=2.5, needs_manual_grade=False)
    (course / "autograded" / "first" / ASSIGNMENT / f"{A}.ipynb").write_text("stock nbgrader's")
    assert grade(home, ASSIGNMENT).graded == ["first"] and manual("first") == (2.5, True)

    key = home.grading_key(ASSIGNMENT, A)
    key.write_text(json.dumps(json.loads(key.read_text("utf-8")) | {"tables": {}}), "utf-8")
    assert pending(course) == ["first", "second"]


@pytest.mark.slow
def test_a_killed_run_loses_nothing_and_two_runs_at_once_finish_it(course):
    students = ["s1", "s2", "s3", "s4"]
    held = [Work(course, student) for student in students][2:]
    for work in held:
        work.add("setup", "import threading; threading.Event().wait()")
        work.save()

    def start():
        command = [BIN / "ftcourse", "grade", ASSIGNMENT]
        return subprocess.Popen(command, cwd=course, stdout=subprocess.PIPE, text=True)

    set_settings(course, workers=2, cell_seconds=100_000, notebook_seconds=1_000_000)
    with start() as first:
        while len(list(course.glob(f".graded/{ASSIGNMENT}/*.json"))) < 2:
            assert first.poll() is None
            time.sleep(0.05)
        children = psutil.Process(first.pid).children(recursive=True)
        first.kill()
    assert children
    for child in children:  # one that outlived its grader would hold this test until its timeout
        with contextlib.suppress(psutil.NoSuchProcess):
            while child.is_running() and child.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.05)
    assert pending(course) == ["s3", "s4"]

    for work in held:
        del work.cells()[work.index("setup") + 1]
        work.save()
    with start() as second, start() as third:
        said = [process.communicate()[0] for process in (second, third)]
    assert (second.returncode, third.returncode) == (0, 0)
    assert sorted(int(text.split()[1]) for text in said) == [0, 2]
    assert marks(course) == dict.fromkeys(students, full_but())


def test_a_fault_with_one_submission_leaves_it_pending_and_grades_the_rest(course, monkeypatch):
    for student in ("first", "second"):
        Work(course, student)
    (course / "autograded").mkdir()
    (course / "autograded" / "first").write_text("a file where a folder belongs")
    (course / "submitted" / "second" / ASSIGNMENT / "timestamp.txt").write_text("some time")
    monkeypatch.chdir(course)
    done = CliRunner().invoke(ftcourse, ["grade", ASSIGNMENT])
    assert done.exit_code == 1 and "first could not be graded" in done.stderr
    assert "time of handing in is not known" in done.stdout
    assert marks(course) == {"second": full_but()}
    assert pending(course) == ["first"]


@pytest.mark.parametrize(
    ("assignment", "settings", "message"),
    [
        ("afsluitdijk-3", {}, "Choose from: basics"),
        ("basics", {}, "ftcourse release basics"),
        (ASSIGNMENT, {"isolation": "yes"}, '"auto", "required" or "off"'),
        (ASSIGNMENT, {"cell_seconds": 0}, "cell_seconds: must be between 1"),
    ],
)
def test_bad_input_names_the_mend(course, assignment, settings, message):
    set_settings(course, **settings)
    with pytest.raises(FaultTreeError, match=message):
        grade(Course(course), assignment)


def test_with_a_slip_in_the_settings_nbgrader_and_formgrader_refuse_to_grade(course):
    Work(course, "first")
    set_settings(course, percent_per_day="ten")
    done = run("nbgrader", "autograde", ASSIGNMENT, cwd=course, status=2)
    assert "percent_per_day" in done.stderr and "Traceback" not in done.stderr
    configure(config := Config(), course)
    assert "percent_per_day" in NbGraderAPI(config=config).autograde(ASSIGNMENT, "first")["error"]
    assert not (course / "autograded").exists()


def test_a_manually_graded_task_waits_for_its_marker_and_keeps_its_scheme(course, monkeypatch):
    role = {"grade": False, "solution": False, "locked": True, "task": True, "schema_version": 3}
    text = "Draw it.\n\n=== BEGIN MARK SCHEME ===\nA secret rubric\n=== END MARK SCHEME ==="
    about = {"nbgrader": role | {"grade_id": "draw", "points": 2}}
    nb = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text, metadata=about)])
    nb.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    (course / "source" / "plain").mkdir()
    nbformat.write(nb, course / "source" / "plain" / "task.ipynb")
    monkeypatch.chdir(course)
    for step in ("release", "grade", "feedback"):
        done = CliRunner().invoke(ftcourse, [step, "plain"], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        if step == "release":
            Work(course, "first", assignment="plain")
    page = (course / "feedback" / "first" / "plain" / "task.html").read_text("utf-8")
    assert "Not graded yet" in page and "secret rubric" not in page


def test_changed_figures_and_misplaced_work_are_pointed_out(course, monkeypatch):
    table = course / "data" / "components.csv"
    table.write_text(table.read_text().replace("2.4e-3", "2.5e-3"))
    (course / "submitted" / "first" / "Afsluitdijk-2").mkdir(parents=True)
    said = []
    grade(Course(course), "afsluitdijk-2", say=said.append)
    assert "Afsluitdijk-2 is not graded" in said[-2] and "data/ has changed" in said[-1]
    monkeypatch.chdir(course)
    warned = CliRunner().invoke(ftcourse, ["release", "afsluitdijk-2"]).output
    assert "(components: Jg from 0.0024 to 0.0025)" in warned
    assert not changed_since_release(Course(course), "afsluitdijk-2")
