"""Programs that hold a sealed key as a dict get what they got."""

import json
from unittest import mock

import pytest
from autograder.authoring.follow_through_tables import tabulate
from autograder.checks.follow_through import follows
from autograder.checks.judge import add_judge, judge
from autograder.checks.remarks import add_remarks
from autograder.checks.verdict import Verdict
from autograder.course.new_folder import make_course
from nbformat.v4 import new_code_cell

import ftlib as ft
from autograder import practice
from autograder.answer_kinds import table
from autograder.authoring import trial_run
from autograder.authoring.key import Key
from autograder.authoring.master_lesson import MasterLesson
from autograder.authoring.seal import seal
from autograder.checks import (
    choices,
    counterexample,
    form,
    functions,
    locks,
    numbers,
    sets,
    test_cell,
    trees,
)
from autograder.demo.synthetic import Expected
from autograder.site import downloads
from autograder.structures import marking
from autograder.structures.view import SideBySide
from autograder.structures.view.links import in_order
from tests.autograder.authoring.masters import checked

A, B, C = (ft.Event(name, 0.1) for name in "ABC")


def sealed(answer, declare=lambda key: None):
    declare(key := Key("x", "", answer, {}, []))
    return json.loads(json.dumps(seal(key, "lesson", 0.5)))


@pytest.mark.parametrize(
    ("one_kind", "right", "wrong"),
    [
        (trees.judge_tree, A | B, A & B),
        (numbers.judge_numbers, 0.25, 0.4),
        (sets.judge_sets, [{"A"}], [{"B"}]),
        (choices.judge_choice, True, False),
        (functions.judge_function, lambda x: x / 2, lambda x: x),
    ],
)
def test_each_judge_and_its_form(one_kind, right, wrong):
    key = sealed(right, lambda key: key.inputs([(1,)], [(3,)]))
    assert [one_kind(answer, key).share for answer in (right, wrong)] == [1, 0]
    assert judge("x", {"x": key}, {"x": right}).outcome == "right"
    assert form.form_of(key)["judge"] == "form"
    assert form.judge_form(wrong, form.form_of(key)).outcome == "noted"


def test_the_helpers_of_each_kind():
    number, tree = sealed(0.25), sealed(A | B)
    assert list(numbers.matches("", 0.25, number)) == [0]
    assert locks.unlock("lesson/x", number["locks"], [numbers.token("", 0.25)])
    assert numbers.look_up({"": 0.4}, number) == (None, [""])
    add_remarks(verdict := Verdict("wrong"), "x", {"x": number}, {"x": 0.5}, str)
    assert "too high" in verdict.message
    assert trees.recognised(ft.Event("A1", 0.1), tree).kind == "A" and not trees.part_prints(tree)
    assert "one of" in choices.slip_in_form("yes", sealed(True))
    assert sets.is_list_of_sets([{1}]) and not sets.is_list_of_sets([1])
    assert [Key("x", "", answer, {}, []).counts for answer in (3, 0.5, A)] == [True, False, False]


def test_counter_examples():
    oracle = locks.decrypt("lesson/x", sealed(A | B)["oracle"])
    assert counterexample.counterexample(A & B, oracle).startswith("Suppose only this happens")
    failed = counterexample.situations(3)
    assert failed[5].tolist() == [True, False, True]
    assert counterexample.says(A & C, {"A": [0], "C": [2]}, failed).nonzero()[0].tolist() == [5, 7]


def test_a_masters_keys_and_their_follow_through(tmp_path, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    make_course(tmp_path / "course")
    check = MasterLesson("lesson", tmp_path / "course", {"p": 0.1, "q": 0.2})
    check.key("p", "")
    (key := check.key("q", "")).follows(lambda p: 2 * p)
    assert list(tabulate(key, *key.rules[0], {})) == ["from", "how", "table"]
    keys = check.sealed()
    rule = keys["q"]["follows"][0]
    assert [follows(rule, keys["q"], keys, {"p": 0.3, "q": q}) for q in (0.6, 0.2)] == [True, False]


@mock.patch.dict(table.ANSWER_KINDS)
def test_a_structure_and_added_judges():
    problem = practice(1, 3)
    tree = problem.solution()
    key = sealed(tree, lambda key: key.develops(problem))
    assert key["judge"] == marking.NAME and marking.problem_of(key).structure == problem.structure
    add_judge(marking.NAME, marking.judge_tree)
    assert judge("x", {"x": key}, {"x": tree}).share == 1
    add_judge("mine", lambda answer, key: Verdict("partial", key["extra"], answer))
    own = sealed(0.25) | {"judge": "mine", "extra": "Nearly."}
    assert (said := judge("x", {"x": own}, {"x": 0.7})).share == 0.7 and said.message == "Nearly."
    assert sealed(tree, lambda key: key.develops(problem)) == key

    view, name = SideBySide(problem.structure, tree), in_order(problem.structure)[0].name
    view.controls[name].value = True
    assert view.comparison.failed == {name}


def test_the_digest_of_a_download():
    assert downloads.digest(content=b"").startswith("e3b0c442")


def test_a_synthetic_students_total():
    assert Expected("s", {("a", "x"): 1, ("a", "y"): 0.5}).total == 1.5


def test_a_trial_run_and_a_test_cell(tmp_path, monkeypatch):
    (tmp_path / "lesson-data").mkdir()
    keys = {"x": sealed(0.25) | {"points": 1, "test_cell": "x-test", "answer_cell": "x-test"}}
    content = {"format": 2, "tables": {}, "keys": keys}
    (tmp_path / "lesson-data" / "quiz.json").write_text(json.dumps(content), "utf-8")
    cells = [new_code_cell("x = 0.25"), checked("x", "")]
    request = {"name": "quiz", "cells": cells, "checks": {"x-test": "x"}}
    assert trial_run.work(request, tmp_path) == {"shares": {1: 1}, "errors": {}}
    monkeypatch.chdir(tmp_path)
    assert test_cell.mark("quiz", "x", {"x": 0.25}).share == 1
    assert test_cell.score("quiz", "x", {"x": 0.25}) == 1.0
