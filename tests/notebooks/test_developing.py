"""The lesson on developing a tree, with answers written other than in the master."""

import pytest

from autograder.cases import developing
from autograder.course.notebook import read_cells
from autograder.grading.submission import Submission
from autograder.runner.graded_notebook import Notes
from autograder.runner.skeleton import Skeleton
from autograder.structures.examples import POLDER, SLUICE, TUNNEL
from autograder.structures.problem import Problem
from tests.notebooks.learner import Learner

LESSON = Learner("2b-developing-trees")
DEAD = "(A | G & (S | D))"
WET = f"(ft.AtLeast(2, P1, P2, P3) | {DEAD} | F1 & F2)"


@pytest.mark.parametrize(
    ("name", "expression"),
    [
        ("flaw", '["M", "A"]'),
        ("no_signal", "(C | G) & (C | U)"),
        ("sluice_tree", "no_signal | G & D | K2 & (K1 | H | G)"),
        ("cut_sets", "[set(names) for names in sluice.cut_sets()]"),
        ("without_gates", "0.977"),
        ("p_diesel", "0.053"),
        ("p_diesel", "5e-5 * 2190 / 2"),
        ("tunnel_tree", f"{WET} & (W | F2 | U & {DEAD})"),
        # The lesson's keys agree with the simulator.
        ("sluice_tree", "sluice.solution()"),
        ("tunnel_tree", "tunnel.solution()"),
    ],
)
def test_an_answer_found_another_way_is_right(name, expression):
    assert LESSON.tries(name, expression).outcome == "right"


@pytest.mark.parametrize(
    ("name", "expression", "mistake"),
    [
        ("flaw", '{"G", "D"}', "A case that the tree covers"),
        ("no_signal", "C | G | U", "Success logic"),
        ("sluice_tree", "no_signal | (K1 | H) & (K2 | G & D)", "A forgotten support"),
        (
            "sluice_tree",
            "(K1 | no_pressure | no_signal) & (K2 | G & D | no_signal.copy(1))",
            "A shared part copied",
        ),
        ("cut_sets", "[{C}, {G, U}, {G, D, K1}]", "A cut set that is not minimal"),
        ("without_gates", "0.98 * 100", "A percentage"),
        ("p_diesel", "5e-5 * 2190", "The worst moment, not the mean"),
        ("tunnel_tree", f"{WET} & (W | F2)", "A forgotten support"),
        ("tunnel_tree", f"{WET} & (W | F2.copy(2) | U & {DEAD})", "A shared part copied"),
        ("best", "F1", "Alike parts taken as equally important"),  # an event for its name
        ("best", '"D"', "The part that fails most often"),
    ],
)
def test_a_typical_mistake_is_named(name, expression, mistake):
    assert LESSON.tries(name, expression).mistake == mistake


def test_the_flaw_shows_in_just_the_two_cases_that_the_key_accepts():
    polder = Problem(POLDER)
    tree = developing.colleagues_tree(polder)
    assert set(polder.cut_sets()) - set(tree.cut_sets()) == {frozenset("GM"), frozenset("AM")}
    assert tree.probability() == pytest.approx(1.957e-3, rel=2e-4)


def test_a_name_stands_for_one_probability_throughout_the_lesson():
    figures = {(part.name, part.p) for s in (POLDER, SLUICE, TUNNEL) for part in s.parts}
    assert len(figures) == len(dict(figures))


def test_each_step_is_asked_before_it_is_answered_with_its_rule():
    polder = Problem(POLDER)
    buttons, view = developing.step_by_step(polder).children
    back, onward = buttons.children
    assert back.disabled
    for step in polder.derivation():
        assert f"{step.gate.name}.</strong> What directly causes this?" in view.value
        assert step.reason not in view.value
        onward.click()
        assert step.reason in view.value and "<em></em>" not in view.value
        onward.click()
    assert onward.disabled


def test_the_waiting_part_gives_the_reference_value():
    widget = developing.waiting_part()
    widget.controls["months"].value = 1
    assert "T = 730 hours, and the mean is 3.64 × 10⁻³" in widget.text


def test_the_practice_need_not_be_handed_in(tmp_path):
    cells = read_cells(LESSON.master.with_name("2c-practice.ipynb"))
    skeleton = Skeleton("2c-practice", cells, hidden={}, checks={}, grading_file=b"", files={})
    assert Notes(Submission(tmp_path, [skeleton]).notebook(skeleton)).record["notes"] == []
