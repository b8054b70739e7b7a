"""The figures of the Afsluitdijk case, and those of the gate table."""

import numpy as np
import pytest
from scipy.stats import binom

import ftlib as ft
from tests.ftlib.trees import afsluitdijk


def test_the_system_exactly_and_by_adding():
    assert afsluitdijk().probability() == pytest.approx(2.848721e-5, rel=2e-7)
    assert afsluitdijk().probability(method="add") == pytest.approx(2.848806e-5, rel=2e-7)


def test_a_copy_is_independent_and_a_repeat_is_not():
    gate = ft.Event("a", 0.1) | ft.Event("b", 0.2)
    assert ft.AND(gate, gate).probability() == pytest.approx(0.28)
    assert ft.AND(gate, gate.copy()).probability() == pytest.approx(0.28**2)


@pytest.mark.parametrize(
    ("method", "either", "both"),
    [("exclusive", 0.3, 0), ("independent", 0.28, 0.02), ("dependent", 0.2, 0.1)],
)
def test_the_gate_table(method, either, both):
    a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    assert (a | b).probability(method=method) == pytest.approx(either)
    assert (a & b).probability({"a": [0.1]}, method=method) == pytest.approx([both])


def test_sensitivity_by_kind():
    found = {kind: round(100 * change, 2) for kind, change in ft.sensitivity(afsluitdijk()).items()}
    expected = {"Ep": 48.43, "Cc": 25.66, "Cp": 23.22, "HE": 1.66, "Jg": 1.22, "Ec": 0.65}
    assert found.items() >= (expected | {"Eg": 0.05, "Cg": 0, "CC": 0}).items()


def test_doubling_an_original_leaves_a_twin_of_another_kind_alone():
    tree = ft.Event("a", 0.1, kind="b") & ft.Event("b", 0.1, kind="c")
    assert ft.sensitivity(tree) == pytest.approx({"b": 1, "c": 1})


def test_the_cheapest_design_and_the_pareto_front():
    options = {"gates": {1: -5, 2: 0, 3: 5}}
    options |= {kind: {False: 0, True: cost} for kind, cost in (("Cc", 3), ("Cp", 5), ("Ep", 5))}
    designs = ft.search_designs(afsluitdijk, options)
    best = designs.cheapest(1.3e-5)
    assert best.choices == {"gates": 2, "Cc": True, "Cp": False, "Ep": True}
    assert (best.cost, best.probability) == (8, pytest.approx(7.401e-6, rel=1e-4))
    assert designs.cheapest(1e-12) is None

    def beaten(one):
        return any(d.cost <= one.cost and d.probability < one.probability for d in designs)

    assert list(designs.pareto_front()) == [design for design in designs if not beaten(design)]


@pytest.mark.parametrize(
    ("i", "n", "p"), [(1, 3, 3.96e-4), (0, 5, 0), (2, 15, 1e-18), (900, 3000, 0.3)]
)
def test_bernoulli(i, n, p):
    assert ft.bernoulli(i, n, p) == pytest.approx(binom.pmf(i, n, p), rel=1e-10, abs=0)
    assert ft.bernoulli(np.arange(n + 1), n, p).sum() == pytest.approx(1)


def test_results_show_names_as_text_and_an_infinite_worth_in_words():
    tree = ft.Event("<b>x</b>", 0.1) & ft.Event("y", 0.2)
    for result in (ft.importance(tree), ft.sensitivity(tree), tree.cut_sets()):
        assert "&lt;b&gt;x&lt;/b&gt;" in result._repr_html_()
    assert "infinite" in repr(ft.importance(tree))
