"""The gate that a verdict points at, and trees that are not finished."""

import random
import re

import pytest

import ftlib as ft
from autograder import practice
from autograder.checks.display import as_text
from benchmarks import gates
from tests.autograder.structure_model.test_verdict import PROBLEM, E, polder, says

OPEN = ft.Event("Pump P3 gives no flow", 0, undeveloped=True)


def cases(level, seeds=12):
    for seed in range(seeds):
        problem, chance = practice(level, seed), random.Random(seed)
        yield problem, problem.solution(), chance
        yield problem, gates.regrouped(problem.solution(), chance), chance


@pytest.mark.parametrize("level", [1, 2, 3])
def test_one_slip_is_nearly_always_found_at_its_very_gate(level):
    hits = [
        problem.verdict(wrong).at is gate
        for problem, tree, chance in cases(level)
        for _, wrong, gate in gates.one_slip(problem, tree, chance)
    ]
    assert len(hits) > 80 and sum(hits) >= 0.87 * len(hits)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_mending_the_marked_gate_leads_on_to_the_next(level):
    led = [
        all(gates.leads_on(problem, wrong, mended))
        for problem, tree, chance in cases(level)
        for wrong, mended in gates.two_slips(problem, tree, chance)
    ]
    assert len(led) > 30 and sum(led) >= 0.8 * len(led)


def test_with_two_slips_the_diagnosis_and_the_example_are_about_the_marked_one():
    named = together = total = 0
    for problem, tree, chance in cases(2, 20):
        for wrong, mended in gates.two_slips(problem, tree, chance):
            verdict = problem.verdict(wrong)
            failed = set(verdict.detail["failed"])
            assert says(wrong, failed) != problem.fails(failed)
            if part := re.match(r"Your tree does not depend on \D* (\w+)\.", verdict.message):
                assert problem.fails(failed ^ {part[1]}) != problem.fails(failed)
                named += 1
            if verdict.at in mended:
                total += 1
                (sound,) = (n for n in mended[verdict.at].nodes() if n.name == verdict.at.name)
                together += says(verdict.at, failed) != says(sound, failed)
    assert named > 5 and together >= 0.95 * total


def test_a_right_tree_and_a_single_event_have_no_gate():
    for tree in (polder(), E["G"]):
        assert (PROBLEM.verdict(tree).at, PROBLEM.verdict(tree).path) == (None, None)


def test_a_copied_part_marks_a_gate_that_holds_the_copy():
    copy = E["G"].copy("2")
    for small in (ft.OR, ft.AND):  # alone, and beside another slip
        verdict = PROBLEM.verdict(polder([E["G"], E["G"], copy], small=small))
        assert verdict.mistake == "A shared part copied" and "G" in verdict.detail["failed"]
        assert any(child is copy for child in verdict.at.inputs)
    twice = ft.OR(polder(), E["R"].copy("2"))
    assert PROBLEM.verdict(twice).at is twice


@pytest.mark.parametrize("branch", [OPEN, OPEN.copy("2"), ft.Event("P3", 0, undeveloped=True)])
def test_an_open_branch_is_not_finished_and_is_no_failed_attempt(branch):
    old = E["P3"] if branch.name == "P3" else PROBLEM.solution("P3")
    tree = PROBLEM.solution().replace({old: branch}.get)
    verdict = PROBLEM.verdict(tree)
    assert (verdict.outcome, verdict.mistake, verdict.example) == ("wrong", None, "")
    assert verdict.at is branch
    assert as_text(verdict).startswith(f'✗ Not finished yet\n"{branch.name}" is not developed')
    assert PROBLEM.nearness(tree) <= 0.9


def test_an_undeveloped_event_with_a_probability_is_no_open_branch():
    verdict = PROBLEM.verdict(polder() | ft.Event("Ice", 1e-3, undeveloped=True))
    assert "no part `Ice`" in verdict.message


def test_a_slip_beside_an_open_branch_is_shown_at_once():
    small = ft.AND(PROBLEM.solution("P1"), PROBLEM.solution("P2"))
    tree = ft.AND(small, OPEN)
    verdict = PROBLEM.verdict(tree)
    assert verdict.at is small and verdict.heading == "Not right yet"
    assert PROBLEM.fails(verdict.detail["failed"]) and not says(small, verdict.detail["failed"])
    assert verdict.situation["pairing"].keys() == tree.events().keys()

    half = ft.OR(E["G"], E["A"])  # which the open branch could do without
    assert PROBLEM.verdict(ft.AND(half, OPEN)).at is half

    copied = ft.AND(PROBLEM.solution("P1").copy("1") | PROBLEM.solution("P2"), OPEN)
    assert PROBLEM.verdict(copied).heading == "Not finished yet"  # either copy of a part is enough
    both = ft.AND(*(PROBLEM.solution(p).copy(p) for p in ("P1", "P3"))) | (E["P2"] & OPEN)
    assert PROBLEM.verdict(both).mistake == "A shared part copied"


def test_a_very_wide_gate_is_refuted_without_a_search():
    problem = practice(3, 1)
    verdict = problem.verdict(ft.OR([problem.events["G"]] * 3000))
    assert verdict.example and verdict.at is None
