"""Verdicts on right, wrong and odd trees."""

import subprocess
import sys
from itertools import combinations

import pytest

import ftlib as ft
from autograder import practice
from autograder.structures.examples import POLDER
from autograder.structures.problem import Problem

PROBLEM = Problem(POLDER)
E = PROBLEM.events


def polder(grids=None, controller_power=True, sensors=2, small=ft.OR):
    """The worked example as an engineer would group it, unlike the model tree."""
    g1, g2, g3 = grids or [E["G"]] * 3
    control = E["C"] | ft.AtLeast(sensors, E["L1"], E["L2"], E["L3"])
    if controller_power:
        control = control | E["A"] | g1
    no_small = small(E["P1"], E["P2"]) | E["A"] | g2
    no_large = E["P3"] | E["B"] | (g3 & (E["D"] | E["S"]))
    return E["R"] | (E["M"] & control) | (no_small & no_large)


def says(tree, failed):
    return tree.probability({name: float(name in failed) for name in tree.events()}) > 0.5


def test_any_tree_with_the_same_logic_is_right():
    by_cut_sets = ft.OR([ft.AND([E[name] for name in s]) for s in PROBLEM.cut_sets()])
    padded = ft.XOR(ft.Exactly(0, ~polder()), ft.House("Off", False))
    for tree in (polder(), by_cut_sets, padded, polder().copy("all")):
        verdict = PROBLEM.verdict(tree)
        assert (verdict.outcome, verdict.share, verdict.example) == ("right", 1, "")
        assert PROBLEM.nearness(tree) == 1


@pytest.mark.parametrize(
    ("tree", "p", "mistake", "words"),
    [
        (polder(controller_power=False), 1.957e-3, "A forgotten support", "controller C"),
        (polder([E["G"].copy(n) for n in "123"]), 3.009e-3, "A shared part copied", "`G[1]`"),
        (polder(small=ft.AND), 3.705e-3, "A threshold off by one", "5 m³/s to be enough"),
    ],
)
def test_the_worked_examples_mistakes(tree, p, mistake, words):
    assert tree.probability() == pytest.approx(p, rel=2e-4)
    verdict = PROBLEM.verdict(tree)
    assert (verdict.outcome, verdict.mistake) == ("wrong", mistake)
    assert words in verdict.message
    assert PROBLEM.fails(verdict.detail["failed"])
    assert "In reality the flow is below 10 m³/s" in verdict.example
    # One slip earns from 0.25 to 0.9, by the share of the risk that the tree still shows.
    shown = p / PROBLEM.solution().probability()
    assert PROBLEM.nearness(tree) == pytest.approx(0.25 + 0.65 * shown, abs=0.006)


def test_a_counter_example_tells_what_follows():
    assert PROBLEM.verdict(polder(controller_power=False)).example == (
        "Suppose only this happens: grid supply G fails; operator M makes an error. "
        "Then switchboard A is dead; controller C gives no signal; pumps P1, P2 and P3 give no "
        "flow; the flow is 0 m³/s. In reality the flow is below 10 m³/s, but your tree says the "
        "flow is enough."
    )


def test_success_logic():
    def swapped(node):
        if isinstance(node, ft.Event):
            return node
        inputs = [swapped(child) for child in node.inputs]
        if isinstance(node, ft.AtLeast):
            return ft.AtLeast(node.k, inputs)
        return ft.OR(inputs) if isinstance(node, ft.AND) else ft.AND(inputs)

    for tree in (swapped(polder()), ~polder()):
        assert PROBLEM.verdict(tree).mistake == "Success logic"
        assert PROBLEM.nearness(tree) == 0


def test_a_vote_off_by_one():
    for sensors in (1, 3):
        assert PROBLEM.verdict(polder(sensors=sensors)).mistake == "A threshold off by one"


@pytest.mark.parametrize(("level", "seed"), [(1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)])
def test_counter_examples_are_true_and_smallest(level, seed):
    problem = practice(level, seed)
    for mistake in problem.mistakes():
        tree = mistake.tree()
        verdict = problem.verdict(tree)
        failed = verdict.detail["failed"]
        assert verdict.mistake == mistake.title
        assert problem.fails(failed) == verdict.detail["occurs"] != says(tree, failed)
        for size in range(min(len(failed), 3)):
            for fewer in combinations(problem.events, size):
                assert problem.fails(fewer) == says(tree, fewer)


def test_a_part_that_does_not_matter_and_a_need_that_is_not_there():
    problems = [practice(3, seed, family="barrier") for seed in range(30)]
    lit = next(problem for problem in problems if "E" in problem.events)
    assert lit.verdict(lit.solution() | lit.events["E"]).mistake == "A part that does not matter"
    dropping = next(p for p in problems if p.structure["K2"].label == "drop gate")
    gate, power = dropping.solution("K2"), dropping.structure.of_kind("switchboard", "grid")
    titles = {dropping.verdict(gate | dropping.solution(p.name), "K2").mistake for p in power}
    assert "A need that is not there" in titles


def test_a_subtree():
    pump = E["P3"] | E["B"] | (E["G"] & (E["D"] | E["S"])) | E["R"]
    assert PROBLEM.intermediate_events["P3"] == "Pump P3 gives no flow"
    verdict = PROBLEM.verdict(pump, "P3")
    assert verdict.mistake == "A forgotten support"
    assert "In reality pump P3 gives no flow" in verdict.example
    assert PROBLEM.verdict(pump | (E["M"] & PROBLEM.solution("C")), "P3").outcome == "right"


def test_a_copy_that_only_counts_twice_is_still_wrong():
    verdict = PROBLEM.verdict(polder() | E["R"].copy("2"))
    assert (verdict.outcome, verdict.mistake) == ("wrong", "A shared part copied")


def test_a_wrong_probability_gets_a_remark():
    tree = polder().replace(lambda node: ft.Event("R", 0.5) if node is E["R"] else None)
    verdict = PROBLEM.verdict(tree)
    assert verdict.outcome == "right"
    assert "`R` has probability 0.0002, not 0.5" in verdict.message


@pytest.mark.parametrize(
    ("answer", "outcome", "words"),
    [
        (..., "blank", "Build a tree"),
        (3.9e-3, "wrong", "Leave out `.probability()`"),
        ("G or M", "wrong", "not a tree, but of type str"),
        (ft.Event("p1", 0.01), "wrong", "no part `p1`. Did you mean 'P1'?"),
        (ft.AtLeast(200, [E["G"]] * 400), "wrong", "far larger"),
        (ft.OR([~E["G"] for _ in range(3000)]), "wrong", "far larger"),
    ],
    ids=["blank", "number", "text", "unknown", "wide", "many"],
)
def test_what_is_no_tree_of_these_events(answer, outcome, words):
    verdict = PROBLEM.verdict(answer)
    assert verdict.outcome == outcome
    assert words in verdict.message
    assert PROBLEM.nearness(answer) == 0


def test_names_that_are_not_there():
    for slip in (lambda: E["g"], lambda: PROBLEM.fails({"g"}), lambda: PROBLEM.solution("g")):
        with pytest.raises(ft.FaultTreeError, match="Did you mean 'G'"):
            slip()
    assert PROBLEM.fails("R") is PROBLEM.fails([E["G"], E["M"]]) is True


def test_the_best_improvement_leads_clearly():
    for seed in range(10):
        problem = practice(2 + seed % 2, seed)
        offers = problem.improvements()
        assert offers == practice(problem.level, seed).improvements()
        assert len({offer.part for offer in offers}) == 4
        best, second, *_ = sorted((o.gain(problem.solution()) for o in offers), reverse=True)
        assert best > 1.3 * second


def test_without_a_seed_the_structure_is_new_and_can_be_had_again():
    problems = [practice(2) for _ in range(5)]
    assert len({problem.seed for problem in problems}) > 1
    assert practice(2, problems[0].seed).structure == problems[0].structure
    assert practice(2, 7, family="tunnel").origin == "synthetic; tunnel, level 2, seed 7"


def test_all_works_without_numpy_pandas_or_matplotlib():
    code = (
        "import sys; sys.modules.update(numpy=None, pandas=None, matplotlib=None);"
        "from autograder import practice; p = practice(3, 1, family='pumping');"
        "p._repr_mimebundle_(); p.improvements();"
        "print(p.solution().cut_sets()[0] in p.cut_sets(), p.verdict(p.events['P1']).outcome)"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "True wrong", result.stderr
