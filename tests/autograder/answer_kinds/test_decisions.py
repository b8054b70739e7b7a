"""Offers, budgets, own figures and choices that must rest on something, in a small exercise."""

import pytest

import ftlib as ft
from autograder.answer_kinds.judge import judge
from autograder.authoring.key import Key
from tests.notebooks.declared import sealed

A, B, C = ft.Event("A", 0.01), ft.Event("B", 0.2), ft.Event("C", 0.1)
TREE = A | (B & C)
# A takes away 0.009 of the probability, B 0.016 and C 0.01. For its price, A does most.
OFFERS = {
    "A": {"factor": 10, "price": 10},
    "B": {"factor": 5, "price": 90},
    "C": {"p": 0.05, "price": 50},
}


def keys_with(name, right, declare):
    figures = Key("figures", "Figures", {"A": 0.01}, {}, [])
    tree = Key("tree", "Tree", TREE, {"figures": figures}, ["A", "B", "C"])
    tree.figures_from("figures")
    key = Key(name, "Title", right, {"figures": figures, "tree": tree}, [])
    declare(key)
    return sealed(figures, tree, key)


@pytest.mark.parametrize(("budget", "best"), [(None, "A"), (49, "A"), (50, "C"), (90, "B")])
def test_a_budget_asks_for_the_largest_gain_that_can_be_paid(budget, best):
    def declare(key):
        key.best_buy("tree", OFFERS, budget)
        key.rests_on("tree")

    own = {"figures": {"A": 0.01}, "tree": TREE}
    paid = [n for n in OFFERS if judge("x", keys_with("x", n, declare), own | {"x": n}).share]
    assert paid == [best]


def test_later_answers_follow_the_learners_own_figures_and_tree():
    keys = keys_with("x", "C", lambda key: key.best_buy("tree", OFFERS, budget=50))
    own = {"figures": {"A": 0.05}, "tree": TREE}
    assert [judge("x", keys, own | {"x": name}).share for name in "ABC"] == [0.5, 0, 1]

    keys = keys_with("x", TREE.probability(), lambda key: key.probability_of("tree"))
    for tree in (TREE, A | B):
        own = {"figures": {"A": 0.05}, "tree": tree, "x": tree.probability({"A": 0.05})}
        assert judge("x", keys, own).outcome == "follows"
        assert judge("x", keys, own | {"figures": ...}).share == 0
        assert judge("x", keys, own | {"figures": {"A": 0.9}}).share == 0


def test_an_offer_for_an_event_that_the_tree_lacks_changes_nothing():
    right = {"C": 0.0199, "A": 0.021, "B": 0.014}
    keys = keys_with("x", right, lambda key: key.probabilities_after("tree", OFFERS))
    own = {"figures": {"A": 0.01}, "tree": A | B}
    assert judge("x", keys, own | {"x": {"A": 0.2008, "B": 0.0496, "C": 0.208}}).share == 0.5
    assert judge("x", keys, own | {"x": {"A": 0.2008, "B": 0.0496, "C": 0.1}}).share == 0


@pytest.mark.parametrize(
    ("right", "declare", "words"),
    [
        ("A", lambda key: key.best_buy("tree", {"A": {"price": 1}}), "Write each offer"),
        ("A", lambda key: key.best_buy("figures", OFFERS, 50), "must be a tree"),
        ({"A": 0.1}, lambda key: key.probabilities_after("tree", OFFERS), "for each offer"),
        (TREE, lambda key: key.figures_from("tree"), "a dictionary of probabilities"),
        (True, lambda key: key.rests_on("later"), "not an earlier answer"),
    ],
)
def test_an_author_is_told_what_does_not_fit(right, declare, words):
    with pytest.raises(ft.FaultTreeError, match=words):
        keys_with("x", right, declare)
