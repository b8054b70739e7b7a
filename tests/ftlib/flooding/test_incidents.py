"""The register and the rain of conftest.py, worked out by hand."""

import math

import pytest

from ftlib import FaultTreeError
from ftlib.flooding import Incidents, read_calls, read_rain

GULLY, SEWER, UNKNOWN = "Gully pot blocked", "Sewer pipe blocked", "cause unknown"


def test_one_cause_in_one_event_is_one_incident(found):
    counts = found.causes[["calls", "incidents", "incidents_max"]]
    assert counts.T.to_dict("list") == {GULLY: [5, 1, 3], SEWER: [1, 1, 1], UNKNOWN: [1, 1, 1]}
    assert found.causes.loc[GULLY, "locations_per_incident"] == 2
    assert found.consequences.loc[GULLY].to_dict() == {"basement": 1, "garden": 0, "public area": 1}


def test_the_period_is_cut_to_the_rain_record(found):
    assert (found.days, len(found.events), list(found.outside.index)) == (28, 4, [10])
    assert "1 call outside the period or the rain record" in repr(found)


def test_the_trees(found):
    assert found.tree().probability() == pytest.approx(1 - math.exp(-3 / 4))
    assert found.summary()["top_probability"] == pytest.approx(1 - math.exp(-3 / 4))
    assert found.tree(doubtful=True).probability() == pytest.approx(1 - math.exp(-5 / 4))
    assert found.tree("Basement").probability() == pytest.approx(1 - math.exp(-2 / 4))
    assert found.direct_probability == pytest.approx(1 - math.exp(-2 / 4))
    with pytest.raises(FaultTreeError, match="basement, garden, public area"):
        found.tree("attic")


@pytest.mark.parametrize(
    ("monday", "events"), [("as-logged", [0, 4]), ("if-dry", [2, 4]), ("weekend", [2, 3])]
)
def test_monday_logging(found, monday, events):
    calls = Incidents(found.register, found.rain, monday=monday).calls
    assert list(calls.loc[[7, 8], "event"]) == events


def test_calls_follow_finer_rain_for_as_long_as_the_dry_gap(write, hourly):
    times = ["01 09:59", "01 10:00", "01 20:59", "01 21:00", "03 00:00"]
    calls = read_calls(write("date\n" + "".join(f"2024-01-{time}\n" for time in times)))
    rain = hourly([10, 60])
    # The last call has no time, so it may have come after that day's rain.
    assert list(Incidents(calls, rain).calls["event"]) == [0, 1, 1, 0, 2]
    assert list(Incidents(calls, rain, lag_hours=11).calls["event"]) == [0, 1, 1, 1, 2]


def test_calls_against_rain(found):
    check = found.against_rain()
    assert check["calls"].to_dict() == {
        "dry weather": 2,
        "under 2 mm": 0,
        "5 to 10 mm": 1,
        "20 to 40 mm": 3,
        "40 mm or more": 1,
    }
    assert list(check["days"]) == [23, 1, 1, 2, 1]


def test_calls_against_a_model(found, write):
    dates = ["2024-01-02", "2024-01-13", "2024-01-20", "2023-06-01"]
    verdicts = ["reported", "not reported", "no rain recorded", "outside the period"]
    for floods in (dates, write("Datum\n" + "\n".join(dates))):
        check = found.against_model(floods)
        assert list(check["verdict"]) == verdicts and list(check["calls"]) == [3, 0, 0, 0]
    assert found.against_model([]).empty


def test_a_register_without_weekends_or_with_a_long_silence_is_pointed_out(write, hourly):
    days = [f"2024-01-{day:02}" for day in range(1, 29) if day % 7 not in (6, 0)] * 6
    calls = read_calls(write("date\n" + "\n".join([*days, "2024-09-02"])))
    notes = " ".join(Incidents(calls, hourly([5], 24 * 300)).notes)
    assert 'monday="if-dry"' in notes and "No calls for 219 days after 2024-01-26" in notes


def test_records_of_other_years_are_refused(write, rain_file):
    with pytest.raises(FaultTreeError, match="Use a record of the same years"):
        Incidents(read_calls(write("date\n2020-01-13\n")), read_rain(rain_file))


def test_a_period_without_calls_has_an_empty_ranking(found):
    quiet = Incidents(found.register, found.rain, start="2024-01-20", end="2024-01-25")
    assert quiet.summary() == {
        "days": 6,
        "rain_events": 0,
        "calls": 0,
        "top_probability": 0,
        "causes": {},
    }
    assert quiet.tree().probability() == 0


def test_a_call_without_an_address_floods_no_place(write, rain_file):
    rows = "".join(f"2024-01-02,{place}\n" for place in ("", "Dam 1", "dam1", "Dam 2", ""))
    found = Incidents(read_calls(write(f"date,address\n{rows}")), read_rain(rain_file))
    assert list(found.table["locations"]) == [2]
