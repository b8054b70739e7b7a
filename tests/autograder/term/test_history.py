"""Each change to a mark is entered once, with who and why, and no entry is ever changed."""

import errno
import re

import pytest

from autograder import operations
from autograder.course import history_file
from autograder.operations import watching
from tests.autograder.authoring.masters import edit
from tests.autograder.classroom import ftcourse, mark
from tests.autograder.roster.term import PAST


def entries(term, student):
    """The entries as they are printed, without their times."""
    blocks = ftcourse(term.root, "history", student).split("\n\n")[1:]
    return [" ".join(block.partition("  ")[2].split()) for block in blocks]


def test_each_way_of_changing_a_mark_adds_an_entry(term, monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_USER", "tess")
    said, stored = [ftcourse(term.root, "history", "eve")], [term.course.history.read_bytes()]

    def added():
        said.append(ftcourse(term.root, "history", term.id("eve")))
        stored.append(term.course.history.read_bytes())
        earlier, now = (text.partition("\n")[2] for text in said[-2:])
        assert now.startswith(earlier) and stored[-1].startswith(stored[-2])
        return " ".join(now.removeprefix(earlier).split())

    assert re.search(r"\d{4}, \d\d:\d\d CES?T  past: no mark -> 0.9\n", said[0])
    assert "by the rubric (Worth 1.5)" in said[0] and "past: 2.4 -> 2.25" in said[0]
    ftcourse(term.root, "grade", PAST, "--force")
    assert added() == ""
    ftcourse(term.root, "due", PAST, "2026-04-01", "--for", "B", "--why", "Lab\nclosed")
    assert re.search(r"2.25 -> 2.5 \(\+0.25\) By: tess.* an extension .*: Lab closed", added())
    term.price(PAST, 1, 1.25)
    assert "2.5 -> 2.25 (-0.25) By: tess. Why: The rubric's item" in added()
    mark(term.root, "dee", PAST, "why", 2, assignment=PAST)
    assert "2.25 -> 3 (+0.75) By: not known. Why: Changed outside ftcourse" in added()
    mark(term.root, "dee", PAST, "why", 0, assignment=PAST)  # and a marker goes over it at once
    term.tick(PAST, "dee", [2])
    assert re.search(r"3 -> 1 .*outside.* 1 -> 1.5 .*marking page", added())

    corrected = "### BEGIN SOLUTION\np = 3 * variant.p_jam\n### END SOLUTION"
    edit(term.course.source / PAST / "past.ipynb", p=corrected)
    ftcourse(term.root, "release", PAST)
    regrade = ftcourse(term.root, "grade", PAST, "--why", "Wrong factor")
    assert "The mark of 5 students" in regrade and "  dee, eve: 1.5 -> 0.5 (-1)" in regrade
    assert re.search(r"Wrong factor. The same answers were graded again.* past/p: 1 -> 0", added())

    term.groups["eve"], term.ids["eve"] = "A", "eve2"
    term.enrol()
    assert added() == ""
    term.enrol(regroup=True, assignments=[PAST])
    assert re.search(r"0.5 -> 1.75 .*roster --regroup.*work of: dee -> ann", added())
    ftcourse(term.root, "excuse", PAST, "eve2", "--why", "Ill")
    assert "past: excused, so it is out of the total By: tess. Why: ftcourse excuse: Ill" in added()
    ftcourse(term.root, "excuse", PAST, "eve2", "--undo")
    assert "no longer excused" in added()
    with term.course.settings_file.open("a") as settings:
        settings.write("[total]\nweights = { past = 1 }\n")
    for expected in ("Total: none -> 58.3333, grade none -> 6.3.*for past: 58.33 %", "^$"):
        ftcourse(term.root, "export", "--total")
        assert re.search(expected, added())


def test_formgraders_save_during_a_command_is_not_put_down_to_that_command(term):
    def meanwhile(done, total):
        mark(term.root, "ann", PAST, "why", 0.5, assignment=PAST)

    assert not operations.grade(term.course, PAST, progress=meanwhile).moved
    assert "3 -> 1.5 (-1.5) By: not known" in entries(term, "bob")[-1]


@pytest.mark.parametrize("cut_short", [b"", b'{"format": 1, "assignment": "pa'])
def test_a_kill_or_a_full_disk_loses_no_change(term, monkeypatch, cut_short):
    def full(course, entries):
        if entries:
            with course.history.open("ab") as file:
                file.write(cut_short)
            raise OSError(errno.ENOSPC, "No space left on device")

    before = entries(term, "dee")
    with monkeypatch.context() as patch:
        patch.setattr(history_file, "append", full)
        assert "the disk is full" in ftcourse(term.root, "due", PAST, "2026-04-01")
    *earlier, last = entries(term, "dee")
    assert earlier == before and re.search(r"2.25 -> 2.5 .*ftcourse due.*it was stopped", last)
    assert ("cut short" in last) == bool(cut_short)


def test_marks_from_before_the_history_are_its_first_entry(term):
    term.course.history.unlink()
    (first,) = entries(term, "eve")
    assert "no mark -> 2.25" in first and "before the history began" in first
    assert "no graded work" in ftcourse(term.root, "history", "hal")
    assert "is a group" in ftcourse(term.root, "history", "A", status=2)
    term.course.history.write_text('{"format": 99}\n')
    assert "newer release" in ftcourse(term.root, "history", "eve", status=2)
    assert term.course.history.read_text() == '{"format": 99}\n'


def test_a_command_reads_no_marks_that_cannot_have_changed(term, monkeypatch):
    operations.history_of(term.course, "ann")
    monkeypatch.setattr(watching.history, "compare", None)
    assert operations.history_of(term.course, "ann").steps
