"""The tables of ten Veldhuis, Clemens and van Gelder (2011), from the course's own data."""

import datetime

import pytest

import ftlib as ft
from ftlib import flooding

PUBLISHED_P = {"gully": 0.49, "manifold": 0.18, "outflow": 0.10, "overload": 0.02}
PUBLISHED_P |= {"pipe": 0.01, "mains": 0.05}
WEEKS = 3795 / 7


def tree(counts):
    return ft.OR(flooding.from_count(name, count, WEEKS) for name, count in counts.items())


def test_prinsenbeek(case):
    days = (datetime.date(2007, 10, 17) - datetime.date(2003, 7, 31)).days
    assert case.prinsenbeek.days == days
    count = case.figures["prinsenbeek_overloads"] + case.figures["prinsenbeek_faults"]
    assert round(case.figures["prinsenbeek_overloads"] / count, 2) == 0.27
    assert round(flooding.from_count("sewer", count, days, period=7).p, 2) == 0.07
    assert (round(7 * count / days, 3), round(365.25 * count / days, 2)) == (0.068, 3.56)
    assert round(7 * count / 1720, 3) == 0.061
    assert round(flooding.at_least_one(3.5), 2) == 0.97  # published: 0.9


@pytest.mark.parametrize(
    ("symbol", "rate", "margin", "probability"),
    [
        ("gully", 0.72, 0.38, 0.516),
        ("manifold", 0.21, 0.12, 0.188),
        ("outflow", 0.11, 0.02, 0.105),
        ("overload", 0.02, 0.002, 0.024),
        ("pipe", 0.01, 0.01, 0.015),
        ("mains", 0.05, 0.03, 0.052),
    ],
)
def test_haarlems_basic_events(case, symbol, rate, margin, probability):
    count, doubt = case.incidents[symbol], case.margins[symbol]
    found = flooding.estimates(count - doubt, 2 * doubt, case.haarlem.days / 7)
    lower, middle, upper = found["rate"]
    assert round(middle, 2) == rate
    assert (upper - lower) / 2 == pytest.approx(margin, abs=0.01)
    assert round(found.loc["middle", "probability"], 3) == probability
    if symbol == "gully":
        assert round(found.loc[["lower", "upper"], "probability"].mean(), 3) == 0.479
    else:
        assert probability == pytest.approx(PUBLISHED_P[symbol], abs=0.01)


def test_haarlems_top_event_and_contributions(case):
    published = ft.OR(ft.Event(*item) for item in PUBLISHED_P.items())
    trees = published, tree(case.incidents), tree(case.incidents | {"groundwater": 46})
    assert [round(t.probability(), 3) for t in trees] == [0.653, 0.679, 0.705]
    assert [round(flooding.contributions(t)["gully"], 2) for t in trees[:2]] == [0.75, 0.76]
    assert flooding.contributions(published).sum() > 1


def test_the_published_simulation_once_its_unlisted_events_are_added():
    listed = ft.OR(ft.Event(*item) for item in PUBLISHED_P.items())
    whole = listed | ft.Event("unlisted", 1 - 0.3 / (1 - listed.probability()))
    shares = flooding.simulate(whole, 10_000).contributions["simulated"]
    expected = [0.71, 0.25, 0.15, 0.03, 0.01, 0.07]
    assert list(shares[list(PUBLISHED_P)]) == pytest.approx(expected, abs=0.02)


def test_pessimistic_estimates(case):
    top = case.figures["pessimistic_top"]
    worst = ft.OR(ft.Event(name, share * top) for name, share in case.pessimistic_shares.items())
    assert round(worst.probability(), 3) == 0.968
    shares = flooding.contributions(worst)[list(PUBLISHED_P)]
    assert list(shares.round(2)) == [0.75, 0.44, 0.43, 0.15, 0.22, 0.50]


@pytest.mark.parametrize(
    ("scenario", "published", "top"),
    [
        # For groundwater the study has 0.066 here, and 0.081 for the same count in basements.
        ("any", [0.440, 0.120, 0.110, 0.025, 0.015, 0.081, 0.066], 0.641),
        ("building", [0.080, 0.011, 0.022, 0.002, 0, 0.002, 0.002], 0.115),
        ("basement", [0.031, 0.004, 0.004, 0.009, 0, 0.081, 0.006], 0.129),
        ("public_area", [0.430, 0.120, 0.095, 0.013, 0.011, 0.004, 0.038], 0.574),
    ],
)
def test_consequences(case, scenario, published, top):
    whole = tree(case.consequences[scenario])
    assert [round(e.p, 2 if e.p > 0.1 else 3) for e in whole.inputs] == published
    assert round(whole.probability(), 3) == top
