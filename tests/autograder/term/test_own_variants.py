"""Each team has a variant of its own, and keeps it."""

import json
import re
import shutil
import zipfile
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell

from autograder import operations
from autograder.checks.variant import Deal, Pool, number_for
from autograder.course import Course
from autograder.operations.arranging import allotment
from autograder.results import mark_sheet
from autograder.roster import dealing
from ftlib import FaultTreeError
from tests.autograder.authoring.masters import exercise, setup, write_master
from tests.autograder.classroom import enrol, ftcourse
from tests.autograder.term.large_class import DRAW


@pytest.fixture
def course(tmp_path):
    cells = [setup(), new_code_cell('variant = check.variant("")', id="variant")]
    master = write_master(tmp_path / "course", [*cells, *exercise("a", "a = 2 * variant.load")])
    master.with_name("answer_key.py").write_text(DRAW, "utf-8")
    return Course(tmp_path / "course")


def with_students(course, names):
    return enrol(course.root, "\n".join(["username,group", *(f"{n}," for n in names)]))


def listed(course):
    said = ftcourse(course.root, "variants", "quiz")
    return {team: int(n) for team, n in re.findall(r"(?m)^(.+): variant (\d+)", said)}


def copy_of(course):
    """The pool as a student has it, out of the zip. The folder and the exchange must agree."""
    name = "quiz/lesson-data/quiz.json"
    content = zipfile.ZipFile(course.release / "quiz.zip").read(name)
    exchange = course.root / "exchange" / course.id / "outbound"
    assert content == (course.release / name).read_bytes() == (exchange / name).read_bytes()
    pool = Pool.of(json.loads(content), lambda assignment: "")
    pool.warnings = []
    pool.warn = pool.warnings.append
    return pool


def test_1200_teams_each_get_their_own_and_none_that_repeats_another(course):
    names = [f"s{n}" for n in range(1200)]
    with_students(course, names)
    dealing.make_room(course, "quiz")
    size = json.loads((course.records / "quiz/release.json").read_text())["variants"]
    pool = [{"variant": {"given": str(n % 1250)}} for n in range(size)]
    dealt = dealing.for_release(course, "quiz", [SimpleNamespace(variants=pool)])
    numbers = {dealt.deal("quiz").number(name.upper()) for name in names}
    assert len({pool[number - 1]["variant"]["given"] for number in numbers}) == 1200
    assert numbers.isdisjoint(dealt.deal("quiz").number(f"typo{n}") for n in range(200))


def test_ids_that_look_alike_stay_apart():
    numbers = {"007": 1, "j.an": 2, "jan": 3, "Group 7": 4}
    deal = Deal("quiz", 9, [], Deal.digests("quiz", numbers))
    assert {name: deal.listed(name) for name in numbers} == numbers
    assert (deal.listed("7"), deal.listed(" J.AN"), deal.listed("piet")) == (4, 2, None)


def test_late_joiners_get_a_spare_and_then_the_pool_grows(course):
    with_students(course, ["ann", "bob"])
    ftcourse(course.root, "release", "quiz", "--variants", 3)
    first, old = listed(course), copy_of(course)
    assert b'"ann"' not in (course.release / "quiz/lesson-data/quiz.json").read_bytes()
    operations.write_solution(course, "quiz", course.submitted / "ann/quiz", "ann")
    operations.grade(course, "quiz")

    said = with_students(course, ["ann", "bob", "cas", "dee"])
    assert "put the new zip there" in said and "no spare variant left for dee" in said
    assert listed(course) == first | {"cas": old.choose("cas", None)[0]}
    assert "may not be your variant" in old.warnings[0] and "*" not in old.warnings[0]
    assert old.choose("cas", None)[1] == "an unknown id (cas)"
    assert "none is left for dee" in ftcourse(course.root, "status", "quiz")
    with pytest.raises(FaultTreeError, match="does not have the variant of dee yet"):
        copy_of(course).choose("dee", None)

    said, before = ftcourse(course.root, "release", "quiz"), listed(course)
    assert "in each of 14 variants" in said and "Mind" not in said
    new = copy_of(course)
    assert {name: new.choose(name, None)[0] for name in before} == before and not new.warnings
    assert len(set(before.values())) == 4 and first.items() < before.items()
    assert mark_sheet.read(course, "quiz").results[0].final  # growing needs no new grading
    old.login, old.ask = lambda: "dee", lambda: before["dee"]  # as the hub answers
    with pytest.raises(FaultTreeError, match="get the assignment again"):
        old.choose("", None)
    operations.write_solution(course, "quiz", course.submitted / "dee/quiz", "dee")
    assert operations.grade(course, "quiz").graded == ["dee"]
    assert mark_sheet.read(course, "quiz").results[-1].score == 1
    for option in (["--variants", 5], ["--reshuffle"]):
        assert "has been handed in" in ftcourse(course.root, "release", "quiz", *option, status=2)
    assert listed(course) == before


def test_a_release_from_before_the_class_list_keeps_its_variants_until_a_reshuffle(course):
    ftcourse(course.root, "release", "quiz", "--variants", 8)
    names = [f"s{n}" for n in range(7)]
    assert "--reshuffle" in with_students(course, names)
    assert listed(course) == {name: number_for(name, "quiz", 8) for name in names}
    ftcourse(course.root, "release", "quiz", "--reshuffle")
    assert len({copy_of(course).choose(name, None)[0] for name in names}) == 7
    said = ftcourse(course.root, "release", "quiz", "--variants", 3)
    assert "7 teams share a variant with another team: you asked for only 3" in said
    assert sorted(list(listed(course).values()).count(n) for n in (1, 2, 3)) == [2, 2, 3]


def test_a_list_that_is_killed_before_the_release_knows_it_is_finished_by_the_next(course):
    with_students(course, ["ann"])
    ftcourse(course.root, "release", "quiz", "--variants", 2)
    kept = shutil.copytree(course.release, course.root.parent / "kept")
    with_students(course, ["ann", "bob"])
    shutil.copytree(kept, course.release, dirs_exist_ok=True)
    with_students(course, ["ann", "bob"])
    assert copy_of(course).deal.listed("bob") == allotment(course, "quiz").number("bob")
