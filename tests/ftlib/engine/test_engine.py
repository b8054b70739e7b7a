"""Precision, deep and wide trees, the node limit, progress and interruption."""

import gc
import io
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import ftlib as ft
from ftlib.engine import building, limits, orders, zdd
from ftlib.probability import node_probabilities
from tests.ftlib.trees import brute_cut_sets, layered_tree, tangled_tree


def events(count, p, stem="e"):
    return [ft.Event(f"{stem}{i}", p) for i in range(count)]


def by_truth_table(tree):
    """The probability from all states at once, without any diagram."""
    found = tree.events()
    bits = np.arange(2 ** len(found)) >> np.arange(len(found))[:, None] & 1
    state = {event: row == 1 for event, row in zip(found.values(), bits, strict=True)}
    weights = math.prod(np.where(failed, e.p, 1 - e.p) for e, failed in state.items())
    for node in tree.nodes():
        if node.inputs:
            count = sum(state[child].astype(int) for child in node.inputs)
            needed = len(node.inputs) if isinstance(node, ft.AND) else getattr(node, "k", 1)
            state[node] = count == 0 if isinstance(node, ft.NOT) else count >= needed
    return weights[state[tree]].sum()


def test_rewriting_keeps_the_probability_of_heavily_shared_trees():
    for seed in range(400):
        tree = layered_tree(seed, events=5 + seed % 8, gates=4 + seed % 27, coherent=seed % 2)
        assert tree.probability() == pytest.approx(by_truth_table(tree), rel=1e-12, abs=0)


def test_rewriting_keeps_the_cut_sets():
    for seed in range(60):
        tree = layered_tree(seed, events=7, gates=8, coherent=seed % 2)
        assert set(tree.cut_sets()) == brute_cut_sets(tree)


@pytest.mark.parametrize("turn", range(3))
def test_every_order_gives_the_same_however_often_it_is_paused(turn, monkeypatch):
    monkeypatch.setattr(building, "RULES", orders.RULES[turn:] + orders.RULES[:turn])
    monkeypatch.setattr(building, "TRIAL_STEPS", 1)
    monkeypatch.setattr(building, "_STRIDE", 40)
    for seed in range(30):
        tree = layered_tree(seed, events=14, gates=40, coherent=seed % 2)
        expected = pytest.approx(by_truth_table(tree), rel=1e-12, abs=0)
        assert tree.probability() == expected
        assert node_probabilities(tree)[tree] == expected


@pytest.mark.parametrize("good", range(3))
def test_one_good_order_among_bad_ones_is_enough(good, monkeypatch, node_limit):
    def apart(variables, gates):
        return variables[::2] + variables[1::2]

    rules = [orders.as_written if at == good else apart for at in range(3)]
    monkeypatch.setattr(building, "RULES", rules)
    node_limit(5000)
    left, right, switch = events(30, 0.1, "l"), events(30, 0.2, "r"), ft.Event("switch", 1)
    tree = ft.OR([ft.AtLeast(3, a, b, switch) for a, b in zip(left, right, strict=True)])
    assert node_probabilities(tree)[tree] == pytest.approx(1 - 0.98**30)


@pytest.mark.parametrize("method", ["exact", "independent", "add"])
def test_tiny_probabilities_keep_all_their_digits(method):
    a, b, c = events(3, 1e-18)
    assert (a | b | c).probability(method=method) == pytest.approx(3e-18, rel=1e-15, abs=0)
    assert (a & b & c).probability(method=method) == pytest.approx(1e-54, rel=1e-15, abs=0)
    assert (~~a).probability(method=method) == 1e-18


def test_the_complement_of_a_nearly_certain_gate_keeps_its_digits():
    parts = events(4, 1 - 1e-9)
    tree, expected = ~ft.OR(parts), float((1 - Fraction(parts[0].p)) ** 4)
    assert ft.OR(parts).probability() == 1
    assert tree.probability() == pytest.approx(expected, rel=1e-15, abs=0)
    assert tree.probability({"e0": [parts[0].p]})[0] == pytest.approx(expected, rel=1e-15, abs=0)


def test_importance_of_an_event_far_below_the_top():
    tree = ft.Event("large", 0.5) | ft.AND(events(3, 1e-18))
    assert ft.importance(tree)["e0"].birnbaum == pytest.approx(0.5e-36, rel=1e-14, abs=0)


def test_arrays_broadcast_and_match_floats():
    tree = layered_tree(3)
    first, second = list(tree.events())[:2]
    rows, columns = np.array([[0.0], [0.3], [1.0]]), np.linspace(0, 1, 4)
    expected = [[tree.probability({first: a, second: b}) for b in columns] for a in rows[:, 0]]
    assert tree.probability({first: rows, second: columns}) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("shape", ["one type", "alternating", "shared event"])
def test_a_chain_of_ten_thousand_gates(shape):
    tree = shared = ft.Event("shared", 0.25)
    given = [0.0, 1.0]  # the probability without and with the shared event
    for i in range(10_000):
        if shape != "one type" and i % 2:
            tree, given = ft.AND(tree, ft.Event(f"e{i}", 0.9999)), [p * 0.9999 for p in given]
        else:
            tree, given = ft.OR(tree, ft.Event(f"e{i}", 1e-4)), [p + (1 - p) * 1e-4 for p in given]
    if shape == "shared event":
        tree, given = ft.XOR(tree, shared), [given[0], 1 - given[1]]
    assert tree.probability() == pytest.approx(0.75 * given[0] + 0.25 * given[1], rel=1e-9)
    assert tree.cut_sets(1).count == {"one type": 10_001}.get(shape, 5001)


def test_a_wide_voting_gate():
    expected = sum(math.comb(300, i) * 0.01**i * 0.99 ** (300 - i) for i in range(10, 301))
    tree = ft.AtLeast(10, events(300, 0.01))
    assert tree.probability() == pytest.approx(expected, rel=1e-12)
    assert tree.cut_sets().count == math.comb(300, 10)


def test_cut_sets_are_counted_and_ranked_without_listing_them():
    stages = [[ft.Event(f"e{i}_{j}", 0.1 / (j + 1)) for j in range(10)] for i in range(30)]
    found = ft.AND([ft.OR(stage) for stage in stages]).cut_sets()
    assert found.count == 10**30
    assert found[0] == {stage[0].name for stage in stages}
    assert found[1].probability == pytest.approx(0.1**30 / 2, rel=1e-12, abs=0)
    with pytest.raises(ft.TooLargeError, match="Ask for fewer"):
        found[10**7]


def test_past_the_node_limit_comes_an_error_and_a_higher_limit_helps(node_limit):
    tree, depth = tangled_tree(8), sys.getrecursionlimit()
    for _ in range(2):
        with pytest.raises(ft.TooLargeError, match="limit of 1,000.*simulation.*bounds"):
            tree.probability()
    assert gc.isenabled() and sys.getrecursionlimit() == depth
    node_limit(1_000_000)
    assert tree.probability() == pytest.approx(112e-4, rel=0.05)
    node_limit(100)
    for analysis in (ft.importance, ft.Node.cut_sets):
        with pytest.raises(ft.TooLargeError):
            analysis(tree)


def test_the_node_limit_counts_all_modules_together(node_limit):
    part = ft.AtLeast(5, events(15, 0.1))
    assert 0 < part.probability() < 1
    with pytest.raises(ft.TooLargeError):
        ft.OR([part.copy() for _ in range(30)]).probability()


def test_long_work_shows_progress_and_can_be_interrupted(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            super().write(text)
            if "interrupt to stop" in text:
                raise KeyboardInterrupt

    tree, terminal, depth = tangled_tree(9), Terminal(), sys.getrecursionlimit()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(limits, "QUIET_SECONDS", 0)
        patch.setattr(sys, "stderr", terminal)
        tree.probability()
    assert "Building the decision diagram: gate" in terminal.getvalue()
    assert gc.isenabled() and sys.getrecursionlimit() == depth
    assert tree.probability() == pytest.approx(144e-4, rel=0.05)


def test_calculating_and_files_load_no_heavy_package(tmp_path):
    script = """if True:
        import sys, ftlib as ft
        a = ft.Event("a", 0.1, distribution=ft.Beta(1, 9))
        tree = ft.common_cause(a & a.copy(), "a", 0.1)
        tree.save("t.xml"), ft.load("t.xml").cut_sets()[0]
        ft.importance(tree), ft.bernoulli(1, 3, .1)
        print({"numpy", "pandas", "matplotlib", "ipywidgets", "scipy"} & set(sys.modules))
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip() == b"set()", done.stderr


def test_cut_sets_that_outgrow_the_cache_come_out_right_or_are_refused(node_limit, monkeypatch):
    left, right = events(24, 0.5, "l"), events(24, 0.5, "r")
    one_of_each_pair = ft.AND([a | b for a, b in zip(left, right, strict=True)])
    tree = one_of_each_pair | (ft.AtLeast(12, left) & ft.AtLeast(12, right))
    node_limit(1_000_000)
    tree.probability()
    node_limit(22_000)
    halves = math.comb(24, 12)
    assert tree.cut_sets().count == 2**24 + halves**2 - halves
    monkeypatch.setattr(zdd, "_REFILLS", 0)
    with pytest.raises(ft.TooLargeError, match="its cut sets"):
        tree.cut_sets()
