import math

import numpy as np
import pytest
from scipy import stats

from ftlib import FaultTreeError, flooding


def test_poisson_probabilities_agree_with_scipy():
    x = np.arange(400)
    for rate, period in ((0.07, 52), (0, 1), (3, 100)):
        expected = stats.poisson.pmf(x, rate * period)
        assert flooding.poisson(x, rate, period) == pytest.approx(expected, rel=1e-9, abs=1e-300)
        assert flooding.at_least_one(rate, period) == pytest.approx(1 - expected[0])


def test_a_tiny_rate_keeps_its_digits():
    assert flooding.at_least_one(1e-20) == 1e-20


def test_events_from_a_rate_and_from_a_count():
    event = flooding.from_count("Pump", 6, observed=300, period=4, label="Pump fails")
    assert event.p == pytest.approx(1 - math.exp(-0.08)) and event.label == "Pump fails"
    assert flooding.from_rate("Pump", 0.02, 4).p == event.p


@pytest.mark.parametrize("count", [1, 15, 393])
def test_the_interval_leaves_the_right_chance_in_each_tail(count):
    low, high = flooding.rate_interval(count, 10, confidence=0.9)
    assert stats.poisson.sf(count - 1, 10 * low) == pytest.approx(0.05)
    assert stats.poisson.cdf(count, 10 * high) == pytest.approx(0.05)


def test_no_incident_still_leaves_an_upper_limit():
    assert flooding.rate_interval(0, 1) == pytest.approx((0, -math.log(0.025)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: flooding.at_least_one(-1), "rate must be a number from 0 up"),
        (lambda: flooding.at_least_one("0.1"), "rate must be a number"),
        (lambda: flooding.at_least_one(0.1, math.nan), "period must be a number"),
        (lambda: flooding.at_least_one(...), "still `...`"),
        (lambda: flooding.poisson(1.5, 1), "whole number"),
        (lambda: flooding.from_count("a", 3, 0), "observation time is 0"),
        (lambda: flooding.rate_interval(3, 1, 95), "between 0 and 1"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(FaultTreeError, match=words):
        call()
