"""Partial marks that version 0.3.0 gave by earlier rules stay, until a regrade lists them."""

import re
import tarfile
from pathlib import Path

import pytest

from tests.released import observe
from tests.released.make_fixture import unpack
from tests.released.observe import ftcourse
from tests.support import run

OWN = "own-structure"


@pytest.fixture
def course(tmp_path):
    with tarfile.open(Path(__file__).with_name("course.tar.xz")) as archive:
        unpack(archive, tmp_path)
    return tmp_path / "course"


def marks(course):
    return {
        (student, question): automatic
        for student, found in observe.gradebook(course, OWN).items()
        for question, (automatic, _) in found["marks"].items()
    }


def assert_listed(said, before, after):
    listed = re.findall(r"Changed: (\w+), (\S+): from (\S+) to (\S+)", said)
    changed = [(*key, before[key], after[key]) for key in before if before[key] != after[key]]
    assert sorted((who, what, float(a), float(b)) for who, what, a, b in listed) == sorted(changed)
    assert {student for student, *_ in changed} == {"bob", "cas"}


def test_marks_stay_until_a_regrade_which_lists_each_change(course):
    before, keys = marks(course), course / "keys" / OWN / "5-own-structure.json"
    stored = keys.read_bytes()
    for command in ("feedback", "release"):
        ftcourse(course, command, OWN)
        said = ftcourse(course, "grade", OWN)
        assert "Graded 0 submissions" in said and "Changed" not in said
        assert "Another version of fault-tree-course graded 3 submissions" in said
        assert marks(course) == before and keys.read_bytes() == stored
    page = course / "feedback" / "cas" / OWN / "5-own-structure.html"
    assert "Your tree is near enough to earn" in page.read_text("utf-8")

    said = ftcourse(course, "grade", OWN, "--force")
    assert_listed(said, before, marks(course))
    assert "marks of 2 submissions, as listed above" in said and "Another version" not in said
    assert "hanged" not in ftcourse(course, "grade", OWN, "--force").replace("unchanged", "")


@pytest.mark.slow
def test_nbgraders_own_regrade_lists_them_too(course):
    before = marks(course)
    said = run("nbgrader", "autograde", OWN, "--force", cwd=course).stderr
    assert_listed(said, before, marks(course))
