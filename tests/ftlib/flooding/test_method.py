"""Causes that need no rain, the three estimates, and the check of the Poisson assumption."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ftlib import FaultTreeError, FileError
from ftlib.cli import main
from ftlib.flooding import Incidents, Rules, read_calls, read_rain, read_rules
from ftlib.flooding.display import robustness
from ftlib.flooding.poisson_check import against_poisson

MAINS = "Drinking water pipe burst"
# In conftest.py it rains on the 2nd-3rd, 6th, 13th and 15th. The 19th is a Friday.
DAYS = (3, 4, 5, 9, 9, 11, 19, 22)


@pytest.fixture
def analyse(write, rain_file):
    def found(header, cells, rules=None, monday="as-logged", **options):
        rows = "".join(f"2024-01-{day:02},{cell}\n" for day, cell in cells)
        calls = read_calls(write(f"date,{header}\n{rows}"), rules, **options)
        return Incidents(calls, read_rain(rain_file), monday=monday, start="2024-01-01")

    return found


def test_a_burst_main_counts_once_in_a_run_of_days_wet_or_dry(analyse):
    cells = [(day, "Street flooded. Water main burst") for day in DAYS]
    cells += [(25, "Water main burst"), (3, "Street flooded. Gully blocked"), (28, "Gully blocked")]
    found = analyse("text", cells)
    assert list(found.causes.loc[MAINS, ["incidents", "incidents_max"]]) == [5, 6]
    assert "1 call in dry weather" in repr(found) and f"no rain: {MAINS}." in repr(found.register)
    # One rain event with two causes, and four bursts in dry weather.
    assert found.direct_probability == pytest.approx(1 - math.exp(-5 / 4))
    assert analyse("text", cells, monday="if-dry").causes.loc[MAINS, "incidents"] == 4


def test_who_can_say_that_a_cause_needs_no_rain(analyse, write):
    def incidents(label, header="cause", **options):
        return analyse(header, [(day, label) for day in DAYS], **options).causes["incidents"].item()

    assert incidents("Tide") == 1
    assert incidents("Tide", needs_no_rain="tide") == 5
    assert incidents("Grondwater") == incidents("Burst main") == 5
    assert incidents("Grondwater", needs_no_rain=[]) == 1
    assert incidents("tide", "text", rules=Rules().add("Sea", "tide", needs_rain=False)) == 5
    for text, expected in (
        ("label;keywords;Needs rain\nSea;tide;Nee", 5),
        ("label,keywords,needs_rain\nHigh groundwater,tide,yes", 1),
        ("# format 1\nlabel,keywords\nHigh groundwater,tide", 5),
    ):
        assert incidents("tide", "text", rules=write(text, "rules.csv")) == expected
    with pytest.raises(FaultTreeError, match="no cause 'Tied'. It has: Tide"):
        incidents("Tide", needs_no_rain="Tied")
    with pytest.raises(FileError, match="line 2, column needs_rain: 'maybe' is neither"):
        read_rules(write("label,keywords,needs_rain\nSea,tide,maybe"))


def test_whether_the_ranking_depends_on_the_estimate(analyse):
    wet, dry = [(2, "A"), (6, "A"), (13, "B")], [(day, "B") for day in (1, 4, 8, 28)]
    found = analyse("cause", wet + dry)
    assert list(found.estimates["probability"]) == pytest.approx(
        [1 - math.exp(-count / 4) for count in (3, 5, 7)]
    )
    assert found.ranks.T.to_dict("list") == {"A": [1, 2, 2], "B": [2, 1, 1]}
    assert found.overtakes == [("B", "A")] and "even its first place" in robustness(found)
    assert "does not depend" in robustness(analyse("cause", wet + dry[:1]))


def test_the_command_gives_all_three_estimates(capsys, calls_file, rain_file):
    command = ["incidents", str(calls_file), "--rain", str(rain_file)]
    assert main(command) == 0
    assert "0.528 (lower estimate), 0.632 (middle), 0.713 (upper)" in capsys.readouterr().out
    assert main([*command, "--json"]) == 0
    figures = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert figures["top_probability"] == figures["estimates"]["lower"]
    assert figures["ranking_depends_on_estimate"] is False
    assert figures["poisson"]["trend"] == {
        "p_value": None,
        "verdict": "too few data",
        "finding": "",
    }


WEEKS = pd.date_range("2010-01-04", periods=312, freq="7D")


@pytest.mark.parametrize(
    ("counts", "check", "verdict"),
    [
        (lambda random: 3 * random.poisson(0.3, 312), "clustering", "clustered"),
        (lambda random: random.binomial(1, 0.8, 312), "clustering", "more regular"),
        (lambda random: random.poisson(np.where(WEEKS.month > 8, 1.2, 0.5)), "season", "seasonal"),
        (lambda random: random.poisson(np.linspace(0.4, 1.2, 312)), "trend", "rising"),
        (lambda random: random.poisson(np.linspace(1.2, 0.4, 312)), "trend", "falling"),
        (lambda random: random.poisson(0.02, 312), "clustering", "too few data"),
    ],
)
def test_each_departure_from_poisson_is_found(counts, check, verdict):
    weekly = pd.Series(counts(np.random.default_rng(3)), WEEKS)
    assert against_poisson(weekly).at[check, "verdict"] == verdict


def test_the_p_values_agree_with_the_textbook_tests_on_poisson_counts():
    for seed in range(4):
        weekly = pd.Series(np.random.default_rng(seed).poisson(2, 312), WEEKS)
        dispersion = stats.chisquare(weekly).pvalue
        seasons = [
            weeks for _, weeks in weekly.groupby((WEEKS + pd.Timedelta(days=3)).month % 12 // 3)
        ]
        expected = [
            2 * min(dispersion, 1 - dispersion),
            stats.f_oneway(*seasons).pvalue,
            stats.linregress(
                range(312), weekly - pd.concat(w * 0 + w.mean() for w in seasons)
            ).pvalue,
        ]
        assert list(against_poisson(weekly)["p_value"]) == pytest.approx(expected, abs=0.08)
