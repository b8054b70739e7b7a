"""Who takes a resit, which attempt counts, and work that is handed in for the wrong one."""

import json
import re

import nbformat

from autograder import operations
from autograder.course import notebook
from autograder.course.attempts import notice
from autograder.results import questions
from autograder.roster.which_attempt import OtherAttempt
from tests.autograder.authoring.masters import edit
from tests.autograder.classroom import ftcourse, mark, page_of, rows, words, zipped
from tests.autograder.roster.term import ON_TIME, PAST
from tests.autograder.term.test_totals import set_total, totals

RESIT = f"{PAST}-resit"


def test_a_resit_is_for_the_named_alone_and_counts_as_course_toml_says(term):
    set_total(term, "weights = { past = 1 }\n[assignments.past]\npoints = { why = 2, p = 1 }")
    said = ftcourse(term.root, "resit", PAST, "dee", "fay", "--why", "Ill")
    assert f"{RESIT} is for 2 students: dee, fay" in said and "The best attempt counts" in said
    assert totals(term, "status", provisional=True)["fay"] == f"open: {RESIT} (nothing collected)"
    assert totals(term, "status", provisional=True)["eve"] == "final"
    before = ftcourse(term.root, "variants", RESIT)
    operations.resit(term.course, PAST, ["eve", "gus"])
    after = dict(re.findall(r"(?m)^(\w+): (variant \d+)", ftcourse(term.root, "variants", RESIT)))
    assert len(set(after.values())) == 4 and f"dee: {after['dee']}\n" in before

    for name in ("dee", "fay", "ann", "eve"):  # ann is not named, and eve's notebook is blank
        folder = term.course.submitted / name / RESIT
        operations.write_solution(term.course, RESIT, folder, name)
    (folder / "past.ipynb").write_bytes((term.course.release / RESIT / "past.ipynb").read_bytes())
    edit(term.course.submitted / "ann" / RESIT / "past.ipynb", p="p = 7")
    for command in ("grade", "export"):
        assert "The work of ann does not count" in ftcourse(term.root, command, RESIT)
    status = " ".join(ftcourse(term.root, "status", RESIT).split())
    assert "Collected 3 of 4" in status
    assert "Ann Synthetic: not named for this resit" in status and "To mark 2 answers" in status
    ftcourse(term.root, "feedback", RESIT)
    assert "This work does not count" in words(page_of(term.root, "ann", RESIT))
    assert "The best attempt counts" in words(page_of(term.root, "dee", RESIT))
    assert "not named for this resit" in ftcourse(term.root, "history", "ann")
    assert "1 answer not marked" in totals(term, "status", provisional=True)["dee"]
    for name, points in (("dee", 0.5), ("fay", 2)):
        mark(term.root, name, PAST, "why", points, assignment=RESIT)
    names = ["ann", "dee", "eve", "fay", "gus"]
    for rule, expected in (
        ("", "100 75 75 100 0"),
        ('resit = "last"', "100 50 75 100 0"),
        ("resit_cap = 60", "100 75 75 60 0"),
    ):
        set_total(term, f"weights = {{ past = 1 }}\n{rule}")
        assert list(map(totals(term).get, names)) == expected.split()
    assert "changes the mark of fay. " in ftcourse(term.root, "export", "--total")
    assert totals(term, "resits")["fay"] == "past: first attempt 0 %, resit 100 %"
    last = ftcourse(term.root, "history", "fay").rpartition("\n\n")[2]
    assert "100 -> 60" in last and "at most 60 %" in last and "now: 60 % (first attempt 0" in last
    canvas = rows(operations.export(term.course, RESIT, "canvas").file)
    assert [row["SIS Login ID"] for row in canvas[1:]] == names[1:]

    term.ids["fay"] = "fay2"
    term.enrol()
    assert totals(term)["fay2"] == "60"
    assert "kept, but no longer counts" in ftcourse(term.root, "resit", PAST, "fay2", "--undo")
    assert totals(term)["fay2"] == "0"
    assert "is a resit" in ftcourse(term.root, "excuse", RESIT, "dee", status=2)
    set_total(term, "weights = { past = 1, past-resit = 1 }")
    assert "has the weight of past" in ftcourse(term.root, "export", "--total", status=2)


def test_a_resit_that_fails_leaves_nothing_and_overwrites_nothing(term):
    assert "not released" in ftcourse(term.root, "resit", "basics", "dee", status=2)
    assert "no student 'zed'" in ftcourse(term.root, "resit", PAST, "dee", "zed", status=2)
    (term.course.source / PAST / "answer_key.py").write_text("def draw_variant(random): 1 / 0")
    assert "ZeroDivisionError" in ftcourse(term.root, "resit", PAST, "dee", status=2)
    assert not list(term.root.rglob("*resit*"))
    (term.course.source / RESIT).mkdir()
    assert "an assignment of its own" in ftcourse(term.root, "resit", PAST, "dee", status=2)


def test_work_for_the_wrong_attempt_is_refused_or_its_mark_stays_open(term):
    set_total(term, "weights = { past = 1 }")
    operations.resit(term.course, PAST, ["dee", "fay", "gus"])
    released = [term.course.release / name / "past.ipynb" for name in (PAST, RESIT)]
    first, again = (notebook.read_cells(path)[0]["source"] for path in released)
    assert "resit" not in first and "type **your own**" in again

    def collect(assignment, status=0, **made_for):
        work = {f"{name}/past.ipynb": term.work(a, name, ON_TIME) for name, a in made_for.items()}
        (term.root / "work.zip").write_bytes(zipped(work))
        return ftcourse(term.root, "collect", assignment, "work.zip", status=status)

    before = term.marks()
    assert f"of {RESIT} rather than past" in collect(PAST, 2, dee=RESIT)
    assert f"of past rather than {RESIT}" in collect(RESIT, 2, dee=PAST, fay=PAST, gus=RESIT)
    assert term.marks() == before and not term.course.students_in(term.course.submitted, RESIT)
    assert "open (not final) for 1 student" in collect(RESIT, dee=PAST, fay=RESIT, gus=RESIT)
    assert "open (not final) for 2 students" in collect(PAST, hal=PAST, fay=RESIT)
    status = totals(term, "status", provisional=True)
    assert status["dee"] == f"open: {RESIT} (notebook of another attempt)"
    assert status["gus"].startswith("open: past (notebook of another attempt)")
    operations.decide(term.course, RESIT, settle=["dee"])
    assert "not graded yet" in totals(term, "status", provisional=True)["dee"]

    def made_for(assignment, text, encoding="utf-8"):
        content = json.dumps({"cells": [{"source": text}]}).encode(encoding)
        return OtherAttempt(term.course, assignment).in_files({"copy.ipynb": content})

    assert made_for(PAST, notice(1, True), "utf-16") == RESIT
    assert made_for(PAST, notice(7, True)) == made_for(RESIT, notice(1, True)) == ""
    edit(term.course.source / RESIT / "past.ipynb", variant="pass")  # now an earlier one will do
    assert made_for(RESIT, "Improved.") == ""


def test_the_notice_does_not_hide_a_lessons_title(term):
    master = term.course.source / PAST / "past.ipynb"
    content = nbformat.read(master, 4)
    content.cells.insert(0, nbformat.v4.new_markdown_cell("# The sluice"))
    nbformat.write(content, master)
    operations.resit(term.course, PAST, "dee")
    assert [lesson.title for lesson in questions.lessons(term.course, RESIT)] == ["The sluice"]


def test_a_student_who_is_named_after_the_due_date_is_pointed_out(term):
    assert "its own due date" in ftcourse(term.root, "resit", PAST, "dee")
    operations.set_due(term.course, RESIT, "2026-04-01")
    assert "does not wait for fay. " in ftcourse(term.root, "resit", PAST, "fay")
    operations.resit(term.course, PAST, ["dee", "fay"], undo=True)
    assert re.search(r"Resit for +nobody\n*$", ftcourse(term.root, "status", RESIT))
