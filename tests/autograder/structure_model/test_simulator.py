"""The simulator and the truth tables, against formulas written by hand."""

import math
from itertools import product

import pytest

import ftlib as ft
from autograder.judging.truth_table import Situations
from autograder.structure_model.model import Need, Part, Passage, Structure
from autograder.structure_model.simulator import outages, simulate
from autograder.structures.examples import POLDER
from autograder.structures.problem import Problem


def states(structure):
    """Each situation's number, and which parts have failed in it."""
    names = list(structure.by_name)
    for number, bits in enumerate(product((False, True), repeat=len(names))):
        yield number, dict(zip(names, reversed(bits), strict=True))


def polder_floods(R, G, D, S, A, B, P1, P2, P3, C, L1, L2, L3, M):
    no_start = M and (C or L1 + L2 + L3 >= 2 or A or G)
    return R or no_start or ((P1 or P2 or A or G) and (P3 or B or (G and (D or S))))


def test_the_worked_example_in_all_its_states():
    situations = Situations(POLDER.by_name)
    table = outages(POLDER, situations.failed, situations.everywhere)["top"]
    total = 0
    for number, failed in states(POLDER):
        assert table >> number & 1 == polder_floods(**failed)
        if table >> number & 1:
            total += math.prod(p.p if failed[p.name] else 1 - p.p for p in POLDER.parts)
    assert total == pytest.approx(3.918423e-3, rel=1e-6)


def test_the_worked_examples_model_tree():
    problem = Problem(POLDER)
    assert problem.solution().probability() == pytest.approx(3.918423e-3, rel=1e-6)
    assert len(problem.cut_sets()) == 17
    assert problem.solution().cut_sets(2) == [{"G", "M"}, {"G", "D"}]


def test_the_state_of_every_part_and_of_the_water():
    state = simulate(POLDER, ["G"])
    assert set(POLDER.by_name) - state.working == {"G", "A", "C", "P1", "P2"}
    assert (state.flow, state.top) == (10, False)
    assert [state.meets(need) for need in POLDER["C"].needs] == [False, True]
    assert simulate(POLDER, ["G", "M"]).top


def test_a_loop_cannot_feed_itself():
    def power(*names):
        return (Need("power", names),)

    tied = Structure(
        "Tied",
        (
            Part("P", "pump", 0.1, power("A"), capacity=1),
            Part("T", "tie", 0.1, power("A", "B")),
            Part("A", "switchboard", 0.1, power("G", "T")),
            Part("B", "switchboard", 0.1, power("D", "T")),
            Part("G", "grid", 0.1),
            Part("D", "diesel", 0.1),
        ),
        demand=1,
    )
    problem = Problem(tied)
    for _, f in states(tied):
        by_hand = f["P"] or f["A"] or (f["G"] and (f["T"] or f["B"] or f["D"]))
        assert problem.fails(name for name in f if f[name]) == by_hand
    assert problem.verdict(problem.solution()).outcome == "right"


def test_decimal_flows_add_up_exactly():
    pumps = (Part("P1", "pump", 0.1, capacity=0.7), Part("P2", "pump", 0.1, capacity=0.1))
    assert not simulate(Structure("Small", pumps, demand=0.8)).top


def test_walls_and_conditions():
    parts = [Part(name, "gate", 0.1) for name in ("K1", "K2", "K3")]
    parts += [Part("W", "wall", 0.1), Part("Q1", "condition", 0.1), Part("Q2", "condition", 0.2)]
    passages = (Passage("north", ("K1", "K2"), ("W",)), Passage("south", ("K3",)))
    sluice = Structure("Sluice", tuple(parts), passages=passages, conditions=("Q1", "Q2"))
    problem = Problem(sluice)
    for _, f in states(sluice):
        opened = (f["W"] or (f["K1"] and f["K2"])) + f["K3"]
        by_hand = (opened >= 1 and f["Q1"]) or (opened == 2 and f["Q2"])
        assert problem.fails(name for name in f if f[name]) == by_hand
    assert problem.verdict(problem.solution()).outcome == "right"
    assert simulate(sluice, ["W"]).open_passages == ("north",)


def test_too_many_parts_for_a_truth_table():
    with pytest.raises(ft.FaultTreeError, match="up to 20"):
        Situations(map(str, range(21)))
