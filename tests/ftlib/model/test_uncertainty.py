"""Distributions, sampling and common causes, against closed forms and SciPy."""

import math

import numpy as np
import pytest
from scipy import stats

import ftlib as ft
from ftlib import sampling
from tests.ftlib.trees import afsluitdijk

SIGMA = math.log(3) / stats.norm.ppf(0.95)
Jg = ft.Event("Jg", 2.4e-3)
both = Jg.copy("G1") & Jg.copy("G2")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ft.Lognormal(median=1e-3, error_factor=3), stats.lognorm(SIGMA, scale=1e-3)),
        (
            ft.Lognormal(mean=1e-3, error_factor=3),
            stats.lognorm(SIGMA, scale=1e-3 / math.exp(SIGMA**2 / 2)),
        ),
        (ft.Beta(2.5, 400), stats.beta(2.5, 400)),
        (ft.Uniform(0.2, 0.5), stats.uniform(0.2, 0.3)),
    ],
)
def test_a_distribution_is_the_textbook_one(ours, theirs):
    assert (ours.mean, ours.quantile(0.95)) == pytest.approx((theirs.mean(), theirs.ppf(0.95)))
    found = ft.uncertainty(ft.Event("x", 0.1, distribution=ours))
    assert stats.kstest(found.samples, theirs.cdf).pvalue > 1e-3
    assert found.chance_below(theirs.ppf(0.3)) == pytest.approx(0.3, abs=0.02)
    assert found.quantile([0.05, 0.5]) == pytest.approx(theirs.ppf([0.05, 0.5]), rel=0.06)
    assert found.point == 0.1 and "95th percentile" in repr(found)


def test_a_kind_shares_one_draw_and_names_do_not():
    any_value = ft.Uniform(0, 1)
    by_name = dict.fromkeys(both.events(), any_value)
    assert ft.uncertainty(both, {"Jg": any_value}).mean == pytest.approx(1 / 3, abs=0.01)
    assert ft.uncertainty(both, by_name).mean == pytest.approx(1 / 4, abs=0.01)


def test_a_kind_gets_the_same_draws_in_every_tree_and_batch(monkeypatch):
    given = {"Jg": ft.Lognormal(median=1e-3, error_factor=3)}
    one = ft.uncertainty(Jg, given, 2500).samples
    monkeypatch.setattr(sampling, "_CELLS", 1)
    assert ft.uncertainty(both, given, 2500).samples == pytest.approx(one**2, rel=1e-12, abs=0)
    for seed in (1, None):
        assert not np.allclose(ft.uncertainty(Jg, given, 2500, seed).samples, one)


def test_samples_above_one_are_cut_off_and_counted():
    found = ft.uncertainty(Jg, {"Jg": ft.Lognormal(median=0.1, error_factor=10)})
    assert found.clipped == (found.samples == 1).sum() == pytest.approx(500, abs=80)
    assert f"{found.clipped} with an input cut off" in repr(found)


@pytest.mark.parametrize(("beta", "expected"), [(0, 2.849e-5), (0.01, 2.895e-5), (0.1, 3.308e-5)])
def test_jams_that_strike_both_gates_of_a_culvert(beta, expected):
    system = afsluitdijk(change_culvert=lambda culvert: ft.common_cause(culvert, "Jg", beta))
    assert system.probability() == pytest.approx(expected, rel=2e-4)
    grouped = afsluitdijk()
    for culvert in ("C1", "C2", "C3"):
        grouped = ft.common_cause(grouped, [f"Jg[G1][{culvert}]", f"Jg[G2][{culvert}]"], beta)
    assert grouped.probability() == pytest.approx(system.probability(), rel=1e-12)
    assert grouped.events().keys() == system.events().keys()


def test_a_value_for_the_kind_is_split_by_beta():
    def expected(p):
        return 0.1 * p + (1 - 0.1 * p) * (0.9 * p) ** 2

    tree, given = ft.common_cause(both, "Jg", 0.1), {"Jg": ft.Beta(2, 5)}
    assert tree.cut_sets() == [{"Jg common"}, {"Jg[G1]", "Jg[G2]"}]
    assert tree.probability({"Jg": 0.3}) == pytest.approx(expected(0.3))
    assert ft.sensitivity(tree)["Jg"] == pytest.approx(expected(4.8e-3) / expected(2.4e-3) - 1)
    drawn = ft.uncertainty(Jg, given).samples
    assert ft.uncertainty(tree, given).samples == pytest.approx(expected(drawn))
    assert both.probability() == pytest.approx(2.4e-3**2)


def test_two_groups_of_one_kind_have_separate_causes():
    parts = [Jg.copy(tag) for tag in "abcd"]
    tree = ft.common_cause(ft.common_cause(ft.AND(parts), parts[:2], 1), parts[2:], 1)
    assert tree.probability() == pytest.approx(2.4e-3**2)
