"""Lesson 3b: the case's reference values, slips and their follow-through, and its pictures."""

import pytest

from tests.ftlib.widgets.test_widgets import moved, pictures
from tests.notebooks.learner import Learner

LESSON = Learner("3b-shared-load")
# The power supply and the jam each bring this much to the year; the diesels' pairs are by scipy.
BY_HAND = """
from scipy.stats import multivariate_normal, norm as normal
both = lambda rho: multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([normal.ppf(0.03)] * 2)
power, jam = 2.7054e-5, 1.89e-6
after = dict(
    rails=power + jam / 10,
    twin=power * both(0.8) / 0.03 + jam,
    apart=power * both(0.3) / 0.03 + jam,
    cable=power / 5 + jam,
)
"""


@pytest.mark.parametrize(
    ("name", "expression"),
    [
        ("p_worst", "(0.8 * 0.03 + 0.001) * 0.9"),
        ("p_year", "2.9e-5"),
        ("jam_share", "0.064"),
        ("p_dike", "5.897e-4"),
        ("p_beta", "0.9e-4 + 20 * 0.1e-4"),
        ("choice", "'apart'"),
    ],
)
def test_a_value_found_another_way_is_right(name, expression):
    assert LESSON.tries(name, expression).outcome == "right"


def test_the_offers_by_hand():
    assert LESSON.verdict("after", after=BY_HAND).outcome == "right"


@pytest.mark.parametrize(
    ("name", "expression", "words"),
    [
        ("p_year", "2.394e-6", "report's result"),
        ("jam_share", "0.789", "report's ranking"),
        ("p_dike", "20 * 1e-4", "upper bound"),
        ("p_twins", "9e-4", "independent diesels"),
    ],
)
def test_a_slip_is_named(name, expression, words):
    verdict = LESSON.tries(name, expression)
    assert verdict.outcome == "wrong" and words in verdict.message


@pytest.mark.parametrize(
    ("name", "expression", "words"),
    [
        ("p_year", "ft.under_load(barrier, weights, curves)", "Add `.probability`, without"),
        ("jam_share", "year.importance['Jam']", "whole table or row"),
        ("choice", "'Apart'", "Letter case counts"),
        ("jam_share", "year.importance", "whole table or row"),
        ("after", "dict(Rails=1e-5, twin=1e-5, apart=1e-5, cable=1e-5)", "has no `rails`"),
    ],
)
def test_an_answer_of_another_form_is_told_what_to_change(name, expression, words):
    assert words in LESSON.tries(name, expression).message


def test_one_slip_costs_only_once():
    slip = "diesels = ft.AND(ft.Event('Diesel', 0.03).copy(n) for n in (1, 2)); p_twins = 0.03**2"
    assert [LESSON.verdict(name, p_twins=slip).share for name in ("after", "choice")] == [0.5, 0.5]


def test_a_guess_at_the_choice_earns_nothing():
    assert LESSON.tries("choice", "'apart'", after="after = ...").share == 0


def test_the_pictures_show_what_the_text_says(tmp_path):
    shown = pictures("3b-shared-load", tmp_path)
    assert "2.39 × 10⁻⁶" in shown["one_storm"].text
    assert "0.0089. Storm by storm: 2.89 × 10⁻⁵" in moved(shown["one_storm"], share=100)
    assert "Series (OR): 0.190. Parallel (AND): 0.010" in shown["bounds"].text
    assert "Series (OR): 0.100. Parallel (AND): 0.100" in moved(shown["bounds"], rho=1)
    assert "17.1 for 20 sections" in moved(shown["length_effect"], rho=0.5)
    assert "gives 0.49 times" in shown["beta_and_rho"].text
