"""Probability, cut sets and importance of random trees, against a list of all their states."""

import math

import numpy as np
import pytest

import ftlib as ft
from ftlib.probability import node_probabilities
from tests.ftlib.trees import (
    brute_cut_sets,
    brute_probability,
    failing_states,
    occurs,
    random_tree,
)


def close(expected, floor=0):
    return pytest.approx(float(expected), rel=1e-12, abs=floor)


def trees(count, **size):
    return (random_tree(seed, coherent=seed % 3 == 0, **size) for seed in range(count))


def test_probability_of_a_tree_and_of_its_negation():
    for tree in trees(600):
        expected = brute_probability(tree)
        assert type(tree.probability()) is float
        assert tree.probability() == close(expected)
        assert ft.NOT(tree).probability() == close(1 - expected)


def test_probability_of_every_node():
    for tree in trees(150):
        found = node_probabilities(tree)
        assert list(found) == tree.nodes()
        for node, p in found.items():
            assert p == close(brute_probability(node))


def test_states_as_arrays_give_exact_zeros_and_ones():
    for tree in trees(200, events=8, gates=16):
        names = list(tree.events())
        if names:
            states = np.arange(2 ** len(names))[:, None] >> np.arange(len(names)) & 1
            expected = [occurs(tree, set(np.array(names)[row == 1])) for row in states]
            assert tree.probability(dict(zip(names, states.T, strict=True))).tolist() == expected


def test_cut_sets():
    for tree in trees(900, events=8, gates=12):
        expected, found, events = brute_cut_sets(tree), tree.cut_sets(), tree.events()
        assert found.count == len(found) == len(expected)
        assert set(found) == expected
        chances = [cut_set.probability for cut_set in found]
        assert chances == sorted(chances, reverse=True)
        assert chances == [close(math.prod(events[name].p for name in s)) for s in found]
        assert list(tree.cut_sets(2)) == list(found)[:2] == found[:2]


@pytest.mark.parametrize("by", ["event", "kind"])
def test_importance(by):
    for tree in trees(200, events=6):
        states, events = failing_states(tree), tree.events()
        top = brute_probability(tree, None, states)
        found = ft.importance(tree, by)
        assert set(found) == {e.name if by == "event" else e.kind for e in events.values()}
        for key, measures in found.items():
            group = [name for name, event in events.items() if key in (name, event.kind)]

            def given(names, p, tree=tree, states=states):
                return brute_probability(tree, dict.fromkeys(names, p), states)

            slopes = {name: given([name], 1) - given([name], 0) for name in group}
            floor = 1e-60 if by == "event" else 1e-14
            assert measures.birnbaum == close(sum(slopes.values()), floor)
            if top == 0:
                assert math.isnan(measures.criticality)
                continue
            critical = sum(slope * events[name].p for name, slope in slopes.items())
            absent = given(group, 0)
            assert measures.criticality == close(critical / top, floor)
            assert measures.fussell_vesely == close(1 - absent / top, floor)
            assert measures.raw == close(given(group, 1) / top)
            assert measures.rrw == close(top / absent if absent else math.inf)
