"""A shared load and correlation, against reference values, brute force and simulation."""

import math
import random
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, special

import ftlib as ft
from ftlib import influence
from tests.ftlib.trees import brute_probability, failing_states, layered_tree, random_tree

WEIGHTS = [0.9, 0.09, 0.009, 0.001]
LEVELS = ["Mild", "Strong", "Severe", "Extreme"]
CURVES = {"Grid": [0.005, 0.02, 0.2, 0.8], "Inflow": [0, 0.001, 0.1, 0.9]}


def barrier():
    grid, inflow = (ft.Event(name, np.dot(WEIGHTS, curve)) for name, curve in CURVES.items())
    return ((grid & ft.Event("Diesel", 0.03)) | ft.Event("Jam", 1e-3)) & inflow


def sections(*chances):
    return [ft.Event(f"Z{n}", p, kind="Z") for n, p in enumerate(chances, 1)]


def simulated(node, failed):
    """Whether the node occurs, for arrays of events that have failed."""
    if isinstance(node, ft.Event):
        return failed[node.name]
    if isinstance(node, ft.House):
        return np.bool_(node.state)
    count = sum(1 * simulated(child, failed) for child in node.inputs)
    if isinstance(node, ft.AtLeast | ft.Exactly):
        return count >= node.k if isinstance(node, ft.AtLeast) else count == node.k
    rules = {ft.AND: count == len(node.inputs), ft.OR: count > 0, ft.NOT: count == 0}
    return rules.get(type(node), count == 1)


def agrees(p, outcomes, size=200_000):
    return abs(np.mean(outcomes) - p) <= 4.5 * math.sqrt(p * (1 - p) / size) + 2 / size


def random_load(tree, seed):
    rng = np.random.default_rng(seed)
    weights = rng.dirichlet([1] * rng.integers(1, 5))
    return weights, {n: rng.random(len(weights)) for n in tree.events() if rng.random() < 0.6}


def test_the_worked_storm():
    year = ft.under_load(barrier(), WEIGHTS, CURVES)
    assert year.probability == approx(2.8916946e-5, rel=1e-8)
    assert year.by_level == approx([0, 1.43946e-7, 6.29460e-6, 2.24784e-5], rel=1e-6)
    assert year.shares == approx(year.by_level / 2.8916946e-5)
    assert [round(year.importance[n].fussell_vesely, 3) for n in ("Grid", "Jam")] == [0.935, 0.064]
    averaged = ft.importance(barrier())
    assert barrier().probability() == approx(2.394125e-6, rel=1e-6)
    assert [round(averaged[n].fussell_vesely, 3) for n in ("Grid", "Jam")] == [0.211, 0.789]
    assert "2.89 × 10⁻⁵" in repr(year) and "77.7 %" in repr(year)


@pytest.mark.parametrize(
    ("chances", "rho", "gate", "expected"),
    [
        ([0.002783, 0.02559], 0.5084, ft.OR, 2.746035e-2),
        ([0.002783, 0.02559], 0.5084, ft.AND, 9.126507e-4),
        ([0.01] * 2, 0.9, ft.OR, 1.458029e-2),
        ([1e-4] * 20, 0.5, ft.OR, 1.713460e-3),
        ([1e-4] * 20, 0.9, ft.OR, 5.897180e-4),
    ],
)
def test_the_reference_values_of_correlation(chances, rho, gate, expected):
    events = sections(*chances)
    for group in ("Z", ["Z"], events, [event.name for event in events]):
        result = ft.correlated(gate(events), group, rho=rho)
        assert result.probability == approx(expected, rel=1e-6)
        assert sum(result.by_level) == approx(result.probability, rel=1e-12)


def test_beta_is_not_rho():
    series = ft.OR(sections(0.01, 0.01))
    assert ft.common_cause(series, "Z", beta=0.9).probability() == approx(1.098e-2, rel=1e-3)
    assert ft.correlated(series, "Z", rho=0.9).probability > 1.4e-2


@pytest.mark.parametrize("seed", range(25))
def test_a_load_against_simulation(seed):
    tree, rng = random_tree(seed), np.random.default_rng(seed + 100)
    weights, curves = random_load(tree, seed)
    level = rng.choice(len(weights), 200_000, p=weights)
    chances = {n: curves[n][level] if n in curves else e.p for n, e in tree.events().items()}
    failed = {name: rng.random(len(level)) < p for name, p in chances.items()}
    assert agrees(ft.under_load(tree, weights, curves).probability, simulated(tree, failed))


@pytest.mark.parametrize("seed", range(25))
def test_correlation_against_simulated_margins(seed):
    tree = layered_tree(seed, events=6, gates=5, coherent=seed % 2)
    rng, events = np.random.default_rng(seed), tree.events()
    rho, group = rng.choice([rng.random(), rng.random(), 0.999, 1]), list(events)[: 2 + seed % 5]
    inside = np.isin(list(events), group)
    covariance = rho * np.outer(inside, inside)
    np.fill_diagonal(covariance, 1)
    means = [-NormalDist().inv_cdf(event.p) for event in events.values()]
    margins = rng.multivariate_normal(means, covariance, 200_000)
    failed = dict(zip(events, (margins < 0).T, strict=True))
    assert agrees(ft.correlated(tree, group, rho).probability, simulated(tree, failed))


@pytest.mark.parametrize("seed", range(30))
def test_importance_under_a_load_against_brute_force(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(influence, "_CELLS", 1)  # one level at a time, as for a large tree
    tree = random_tree(seed, events=5)
    (weights, curves), states = random_load(tree, seed), failing_states(tree)

    def top(changed):
        levels = ({n: curve[at] for n, curve in curves.items()} for at in range(len(weights)))
        return np.dot(
            weights, [float(brute_probability(tree, v | changed, states)) for v in levels]
        )

    year, p = ft.under_load(tree, weights, curves), top({})
    assert year.probability == approx(p, rel=1e-12)
    for by, table in (("name", year.importance), ("kind", ft.importance(year, by="kind"))):
        for key, found in table.items() if p else ():
            names = [name for name, event in tree.events().items() if getattr(event, by) == key]
            absent, occurs = (top(dict.fromkeys(names, state)) for state in (0, 1))
            assert found.fussell_vesely == approx(1 - absent / p, rel=1e-9, abs=1e-12)
            assert found.raw == approx(occurs / p) and 1 / found.rrw == approx(absent / p)
            assert by == "kind" or found.birnbaum == approx(occurs - absent, abs=1e-12)


@pytest.mark.parametrize("rho", [0, 1e-9, 0.01, 0.5, 0.99, 1 - 1e-6, 1 - 1e-14, 1])
@pytest.mark.parametrize("p", [0, 1e-40, 1e-15, 1e-6, 0.5, 0.999, 1])
def test_an_event_keeps_its_probability_and_a_pair_obeys_the_bounds(p, rho):
    a, b = sections(p, p / 3)
    assert ft.correlated(a, "Z", rho).probability == approx(p, rel=1e-8, abs=0)
    either, both = (ft.correlated(tree, "Z", rho).probability for tree in (a | b, a & b))
    assert either + both == approx(p + p / 3, rel=1e-8, abs=0)
    assert p * p / 3 * (1 - 1e-8) <= both <= p / 3 * (1 + 1e-8)
    if rho in (0, 1):
        assert both == approx(p / 3 if rho else p * p / 3, rel=1e-10, abs=0)


@pytest.mark.parametrize("rho", [0.02, 0.3, 0.9, 0.9999, 1 - 1e-9])
@pytest.mark.parametrize(
    ("k", "n", "p"), [(1, 200, 1e-9), (2, 2, 1e-12), (8, 8, 1e-5), (30, 60, 0.01)]
)
def test_steep_and_rare_cases_against_adaptive_quadrature(k, n, p, rho):
    def at(u):
        each = special.ndtr((special.ndtri(p) - math.sqrt(rho) * u) / math.sqrt(1 - rho))
        return special.betainc(k, n - k + 1, each) * math.exp(-u * u / 2) / math.sqrt(2 * math.pi)

    step = special.ndtri(p) / math.sqrt(rho) + math.sqrt(1 / rho - 1) * np.arange(-9, 10)
    points = [u for u in (*step, *range(-19, 9)) if -20 < u < 9]
    expected = integrate.quad(at, -20, 9, points=points, epsabs=0, epsrel=1e-9, limit=500)[0]
    found = ft.correlated(ft.AtLeast(k, sections(*[p] * n)), "Z", rho).probability
    assert found == approx(expected, rel=1e-6, abs=0)


def test_correlation_with_other_values_and_its_importance():
    tree = ft.OR(sections(0.3, 0.2)) & ft.Event("Gate", 0.1) & ft.House("Winter", False)
    values = {"Z": 0.01, "Winter": True}
    result = ft.correlated(tree, "Z", 0.9, values=values)
    assert result.probability == approx(1.458029e-3, rel=1e-6)
    assert result.importance["Z1"].fussell_vesely == approx(1 - 0.01 / 1.458029e-2, rel=1e-5)
    assert result.to_frame()["weight"].sum() == approx(1)


def test_levels_by_name_in_any_order_and_from_pandas():
    table = pd.DataFrame({"weight": WEIGHTS, **CURVES}, index=LEVELS)
    named = dict(zip(LEVELS, WEIGHTS, strict=True))
    backwards = table[["Grid", "Inflow"]][::-1]
    for weights, curves in (
        (named, CURVES),
        (named, backwards.to_dict()),
        (table["weight"], backwards),
        (table["weight"], table[["Grid", "Inflow"]].reset_index(drop=True)),
    ):
        year = ft.under_load(barrier(), weights, curves)
        assert year.probability == approx(2.8916946e-5)
        assert year.to_frame()["contribution"]["Extreme"] == approx(2.24784e-5)
    assert ft.under_load(barrier(), named, CURVES).shares["Extreme"] == approx(0.7773, abs=1e-4)


def test_levels_that_differ_only_by_rounding_are_the_same():
    weights = pd.Series(1 / 300, index=np.arange(0, 3, 0.01))
    curves = pd.DataFrame({"Jam": np.arange(300) / 300}, index=np.arange(300) / 100)
    year = ft.under_load(ft.Event("Jam", 0), weights, curves[::-1])
    assert year.by_level == approx(np.arange(300) / 300**2)
    title, _, *rows = repr(year).splitlines()
    assert "300 levels are shown in groups" in title and rows[-1].split()[2] == "2.99"
    assert len(rows) <= 12 and sum(float(row.split()[-2]) for row in rows) == approx(100, abs=0.6)
    assert len(year.to_frame()) == 300


def test_a_kind_a_constant_a_common_cause_and_a_house_event_follow_the_load():
    pump = ft.Event("Pump", 0.5)
    pumps = ft.common_cause(pump.copy(1) & pump.copy(2), "Pump", 0.1)
    tree = (pumps | ft.Event("Power", 0.5)) & ft.House("Closed", False)
    curves = {"Pump": [0.01, 0.1, 0.3], "Power": 0.02, "Closed": [False, True, True]}
    year = ft.under_load(tree, [0.7, 0.2, 0.1], curves)
    each = [tree.probability({"Pump": p, "Power": 0.02, "Closed": True}) for p in (0.1, 0.3)]
    assert year.by_level == approx([0, 0.2 * each[0], 0.1 * each[1]])
    assert set(year.importance) == set(tree.events())
    with pytest.raises(ft.FaultTreeError, match="house event Closed is True or False"):
        ft.under_load(tree, [0.9, 0.1], {"Closed": [0.1, 1]})


def test_a_result_keeps_its_figures():
    tree, grid = barrier(), np.array(CURVES["Grid"])
    year = ft.under_load(tree, WEIGHTS, CURVES | {"Grid": grid})
    tree.events()["Jam"].p, grid[:] = 0.5, 0
    assert year.importance["Grid"].fussell_vesely == approx(0.935, abs=1e-3)


def test_sensitivity_and_uncertainty_of_a_year():
    tree = barrier()
    year = ft.under_load(tree, WEIGHTS, CURVES)
    doubled = ft.under_load(tree, WEIGHTS, CURVES | {"Grid": [0.01, 0.04, 0.4, 1]})
    assert ft.sensitivity(year)["Grid"] == approx(doubled.probability / year.probability - 1)
    spread = {"Diesel": ft.Lognormal(mean=0.03, error_factor=3)}
    diesels = ft.uncertainty(ft.Event("Diesel", 0.03), spread, samples=20).samples
    tree.events()["Grid"].distribution = ft.Uniform(0, 1)
    found = ft.uncertainty(year, spread, samples=20)
    again = [ft.under_load(tree, WEIGHTS, CURVES | {"Diesel": p}).probability for p in diesels]
    assert found.samples == approx(again) and found.point == approx(year.probability)
    assert "Not varied, since you gave them a value or a load: Grid" in repr(found)
    assert "a load: Grid" in found.plot().svg
    with pytest.raises(ft.FaultTreeError, match="Grid has a fragility curve"):
        ft.uncertainty(year, {"Grid": ft.Uniform(0, 1)})
    with pytest.raises(ft.FaultTreeError, match="Leave out values="):
        ft.importance(year, values={"Jam": 1})
    with pytest.raises(ft.FaultTreeError, match=r"Call ft\.correlated again"):
        ft.sensitivity(ft.correlated(tree, ["Grid", "Jam"], 0.5))


def test_a_result_in_place_of_a_number_or_a_tree_is_explained():
    result = ft.correlated(ft.OR(sections(0.1, 0.2)), "Z", 0.5)
    with pytest.raises(
        ft.FaultTreeError, match=r"curve of Jam must be a number. Use \.probability"
    ):
        ft.under_load(barrier(), WEIGHTS, {"Jam": result})
    with pytest.raises(ft.FaultTreeError, match="one event that stands for it"):
        ft.under_load(result, WEIGHTS, CURVES)


def test_weight_that_is_missing_is_not_lost_in_silence():
    with pytest.warns(UserWarning, match="add up to 0.999, not 1") as caught:
        year = ft.under_load(barrier(), WEIGHTS[:3], {n: c[:3] for n, c in CURVES.items()})
    assert year.probability == approx(6.438546e-6) and caught[0].filename == __file__
    with pytest.warns(UserWarning, match="add up to 1.00085, not 1.*exceeding"):
        ft.under_load(barrier(), [0.999, 1e-3, 5e-4, 3.5e-4], CURVES)


@pytest.mark.parametrize(
    ("weights", "curves", "message"),
    [
        (WEIGHTS, {"Grid": [0.1, 0.2]}, "curve of Grid has 2 values, but the load has 4 weights"),
        (WEIGHTS, {"Grid": [0.1]}, "curve of Grid has 1 value,"),
        (WEIGHTS, {"Grid": [0, 2, 20, 80]}, "curve of Grid is 80.*percentage"),
        (WEIGHTS, {"Grid": [0, None, 0, 0]}, "curve of Grid is NaN"),
        (WEIGHTS, {"Grid": ["low", 0, 0, 0]}, "curve of Grid must be"),
        (WEIGHTS, {"Grid": [[0] * 4] * 2}, "curve of Grid has several rows"),
        (WEIGHTS, {"Grid": math.sqrt}, "curve of Grid is a function"),
        (WEIGHTS, {"Grid": ...}, "curve of Grid is still"),
        (WEIGHTS, {"grid": [0] * 4}, "Did you mean 'Grid'"),
        (WEIGHTS, [[0] * 4], "Give a dictionary"),
        (
            {"a": 0.5, "b": 0.5},
            {"Grid": {"a": 0, "c": 1}},
            "curve of Grid has the level c in the place of b",
        ),
        ([0.5, 0.5], {"Jam": {"a": 0, "b": 1}, "Grid": {"b": 0, "a": 1}}, "b in the place of a"),
        ({1: 0.1, 0: 0.9}, pd.DataFrame({"Grid": [1, 0]}), "same levels, in the same order"),
        ([1], pd.DataFrame([[0, 1]], columns=["Grid", "Grid"]), "Grid is given twice"),
        ([1], {"Grid": ["0,5"]}, "Write 0.25 for 0,25"),
        ([1], {1.10: 0.5}, "put it in quotes"),
        ([0.2, 2.5], {}, "weight is 2.5.*density"),
        (CURVES, WEIGHTS, "weights first"),
        ([1, 0.1, 0.01, 0.001], CURVES, "add up to 1.111.*exceeding"),
        ([90, 9, 0.9, 0.1], CURVES, "weight is 90.*percentage"),
        ([1.0, -0.1, 0.1, 0], CURVES, "weight is -0.1"),
        ([], {}, "weights are a list"),
        (0.5, {}, "weights are a list"),
        ({0.9, 0.1}, {}, "weight must be"),
    ],
)
def test_a_bad_load_is_explained(weights, curves, message):
    with pytest.raises(ft.FaultTreeError, match=message):
        ft.under_load(barrier(), weights, curves)


@pytest.mark.parametrize(
    ("group", "rho", "message"),
    [
        ("Z", -0.5, "between 0 .independent. and 1"),
        ("Z", 90, "rho is 90"),
        ("Z", math.nan, "rho is nan"),
        ("Z", "0,5", "rho must be a number"),
        (["Z1", "Z3"], 0.5, "no event or kind 'Z3'"),
        ([], 0.5, "group is empty"),
        ("Z1", 0.5, "only Z1, so nothing is correlated"),
        ("Z", [0.2, 0.6], "one correlation for all pairs"),
        (0.5, "Z", "rho must be a number"),
    ],
)
def test_a_bad_correlation_is_explained(group, rho, message):
    with pytest.raises(ft.FaultTreeError, match=message):
        ft.correlated(ft.OR(sections(0.1, 0.2)), group, rho)


def test_too_many_steps_are_refused_before_they_fill_the_memory():
    rng = random.Random(0)
    dike = ft.OR(sections(*(rng.random() / 100 for _ in range(600))))
    with pytest.raises(ft.TooLargeError, match="Round the probabilities"):
        ft.correlated(dike, "Z", 1 - 1e-12)
