"""The structure and the tree side by side, without a browser."""

import random
from itertools import combinations

import pytest

import ftlib as ft
from autograder import practice
from autograder.judging.oracle import find, ordered_events, truth
from autograder.structures.examples import POLDER
from autograder.structures.generator import generate
from autograder.structures.view import SideBySide, viewer
from autograder.structures.view.comparison import Comparison
from autograder.structures.view.tree_layout import TreeLayout
from autograder.structures.view.tree_picture import draw_tree

EVENTS = {part.name: ft.Event(part.name, part.p) for part in POLDER.parts}
G, D, S, A, B, L1, L2, L3, C, M, R, P1, P2, P3 = EVENTS.values()


def polder_tree(controller_power=A | G, grid_of_b=G):
    no_start = M & (C | ft.AtLeast(2, L1, L2, L3) | controller_power)
    return R | no_start | ((P1 | P2 | A | G) & (P3 | B | (grid_of_b & (D | S))))


def test_the_right_tree_agrees_whatever_is_clicked():
    view, chance = SideBySide(POLDER, polder_tree()), random.Random(0)
    seen = set()
    for _ in range(60):
        if len(view.comparison.failed) > 4:
            view.act("mend")
        view.act(chance.choice(["part", "event"]), chance.choice(list(EVENTS)))
        assert view.frame["agree"] and view.frame["pressed"][0] == view.frame["pressed"][1]
        seen.add(view.frame["sentence"].partition(": ")[2])
    assert seen == {"the flow is enough.", "the flow is below 10 m³/s."}


def test_it_opens_in_a_given_state_and_says_where_the_two_differ():
    view = SideBySide(POLDER, polder_tree(ft.House("never", False)), failed=["G", "M"])
    assert view.frame["sentence"] == (
        "They disagree. In reality the flow is below 10 m³/s, but your tree says the flow is "
        "enough."
    )
    view.act("part", "M")
    assert view.frame["agree"] and view.frame["remark"] == "Failed: G."
    view.reset()
    assert not view.frame["agree"]


def test_a_spare_copy_of_a_shared_part_does_not_fail_with_it():
    view = SideBySide(POLDER, polder_tree(grid_of_b=G.copy("2")), failed=["G", "D"])
    assert not view.frame["agree"] and "In your tree only: G[2]." in view.frame["remark"]
    view.act("event", "G[2]")
    assert view.frame["agree"] and view.frame["pressed"] == [["D", "G"], ["D", "G", "G[2]"]]


def test_a_tree_may_describe_one_part():
    view = SideBySide(POLDER, B | (G & D), failed=["G", "S"], event="B")
    assert "In reality switchboard B is dead, but your tree says" in view.frame["sentence"]
    assert "Not in your tree: S." in view.frame["remark"]


def test_a_folded_view_draws_nothing_until_it_is_opened():
    view = SideBySide(POLDER, polder_tree(), failed=["R"], folded=True)
    assert not view.panes and not view.frame
    view.act("open")
    assert not view.folded and view.frame["pressed"] == [["R"], ["R"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tree": 0.1}, "needs a tree, not a float"),
        ({"tree": G, "failed": ["g"]}, "no part 'g'. Choose from: G, D"),
        ({"tree": G, "event": "X"}, "no event 'X'"),
    ],
)
def test_bad_arguments_get_a_message(arguments, message):
    with pytest.raises(ft.FaultTreeError, match=message):
        Comparison(POLDER, **arguments)


def test_a_counterexample_opens_in_its_own_state():
    right, wrong = polder_tree(), polder_tree(ft.House("never", False))
    kinds = [event.kind for event in ordered_events(right)]
    reality = truth([right], kinds, [])
    oracle = {"kinds": kinds, "words": kinds, "truth": reality, "outcomes": ["yes", "no"]}
    words, situation = find(wrong, oracle)
    view = viewer(POLDER)(wrong, situation)
    assert view.folded and not view.comparison.agree()
    assert set(words.split(": ")[1].split(".")[0].split("; ")) == view.comparison.failed
    assert viewer(generate(1, 0, "barrier"))(wrong, situation) is None
    assert viewer(POLDER)(wrong, situation | {"occurs": False}) is None


@pytest.mark.parametrize("width", [360, 560])
def test_every_tree_fits_its_pane_without_overlaps(width):
    odd = ~G ^ ft.Exactly(1, D, ft.House("on", True), label="A <long> label, " * 12)
    trees = [practice(level, seed).solution() for level in (1, 2, 3) for seed in range(8)]
    for tree in (*trees, G, odd):
        layout = TreeLayout(tree, width, 540)
        assert layout.width * 0.9 <= width
        for one, other in combinations([placed.area for placed in layout.placed], 2):
            apart = [one.right <= other.left, other.right <= one.left]
            assert any(apart) or one.bottom <= other.top or other.bottom <= one.top
        drawn = {placed.box.nodes[0].name for placed in layout.placed}
        assert tree.events().keys() <= drawn
        assert draw_tree(layout, set(tree.nodes())).text.count(": occurs") == len(layout.placed)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_structures_own_counter_example_opens_the_same_view(level):
    problem = practice(level, 4)
    for mistake in problem.mistakes()[:8]:
        verdict = problem.verdict(tree := mistake.tree())
        shown = viewer(problem.structure)(tree, verdict.situation).comparison
        assert sorted(shown.failed) == verdict.detail["failed"] and not shown.agree()
