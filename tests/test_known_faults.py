"""Small synthetic files that stand for kinds of misreading. Each has its right value."""

import pytest

import ftlib as ft
from autograder import operations
from autograder.lms import times
from autograder.roster.class_list_file import read_people
from ftlib.flooding import Incidents, read_calls, read_rain
from tests.support import SHARED


def fault(name):
    path = SHARED.parent / "faults" / f"{name}.csv"
    if not path.exists():
        pytest.skip("the folder faults/ does not lie beside the test data")
    return path


@pytest.mark.parametrize(
    ("name", "options", "mm", "words"),
    [
        ("mm_per_hour", {}, 3, "intensities in mm/h"),
        ("mm_per_minute", {}, 3, "intensities in mm/min"),
        ("mm_per_second", {}, 12.96, "intensities in mm/s"),
        ("cm", {}, 15, "amounts in cm"),
        ("two_digit_years", {}, 19, "from 1968-12-22 to 1969-01-10: 20 days"),
        ("daily_reset", {"overlap": "subtract"}, 9, "reset daily"),
        ("time_column", {}, 3, "time = Uhrzeit"),
        ("second_time", {}, 4, "date = time"),
        ("second_column", {}, 5, "amount = rainfall total"),
        ("counter_wobbles", {"overlap": "subtract"}, 30, "a running total"),
        ("counter_false_zero", {"overlap": "subtract"}, 4, "jumps and comes back (line 7"),
        ("counter_stands", {"overlap": "subtract"}, 0, "a running total"),
        ("ghcn_several_days", {"unit": "mm"}, 36, "2024-05-03 to 2024-05-05"),
        ("ghcn_failed_check", {"unit": "mm"}, 6, "1 that failed the source's quality check"),
        ("offsets_change", {}, 14, "in UTC+10:00 throughout"),
    ],
)
def test_rain(name, options, mm, words):
    rain = read_rain(fault(f"rain_{name}"), **options)
    assert rain.summary()["total_mm"] == pytest.approx(mm) and words in repr(rain)


def test_a_counter_that_stands_still_is_asked_about():
    with pytest.raises(ft.FileError, match=r'"subtract"  gives 0.0 mm.*\n.*"add"  gives 609.6 mm'):
        read_rain(fault("rain_counter_stands"))


@pytest.mark.parametrize(("name", "calls"), [("with_offset", 1), ("repeated_numbers", 3)])
def test_calls(name, calls):
    found = Incidents(read_calls(fault(f"calls_{name}")), read_rain(fault("rain_utc")))
    assert found.causes[["calls", "incidents"]].to_numpy().tolist() == [[calls, 1]]


def test_a_days_count_is_asked_about():
    with pytest.raises(ft.FileError, match='count_column="ticket_id"  gives 18 calls'):
        read_calls(fault("calls_daily_counts"))
    calls = read_calls(fault("calls_daily_counts"), count_column="ticket_id")
    assert Incidents(calls, read_rain(fault("rain"))).summary()["calls"] == 18


def test_trees():
    with pytest.warns(ft.FileWarning) as notes:
        assert ft.load(fault("tree_rates")).probability() == pytest.approx(3e-5, rel=1e-4)
    assert "multiplied by 1e-06" in str(notes[1]) and "look like rates" in str(notes[0])
    with pytest.raises(ft.FileError, match="periods differ.*per year.*per month"):
        ft.load(fault("tree_mixed_periods"))
    assert ft.load(fault("tree_fractions")).probability() == pytest.approx(0.01099)
    assert ft.load(fault("tree_parent_column")).probability() == pytest.approx(0.28)


@pytest.mark.parametrize(
    ("name", "options", "people"),
    [
        ("grade_item", {}, [("Test A", ""), ("Test B", "")]),
        ("canvas_split_names", {}, [("Test A", "")]),
        ("team_name", {}, [("Test A", "Team 1"), ("Test B", "Team 1")]),
        (
            "moodle_groups",
            {"groups_named": "Team"},
            [("Test A", "Team 1"), ("Test B", "Team 1"), ("Test C", ""), ("Test D", "")],
        ),
    ],
)
def test_class_lists(name, options, people):
    found, _ = read_people(fault(f"roster_{name}"), **options)
    assert [(person.name, person.group) for person in found] == people


def test_class_lists_that_are_refused():
    known, _ = read_people(fault("roster_row_numbers"))
    for name, before, words in (
        ("row_numbers_sorted", known, "c@example.org"),
        ("moodle_groups", [], "in several groups"),
        ("same_number", [], "100"),
    ):
        with pytest.raises(ft.FileError, match=words):
            read_people(fault(f"roster_{name}"), before)


def test_the_later_of_two_times_counts(course):
    found, notes = times.read(operations.find_course(course), "afsluitdijk-1", fault("times_twice"))
    assert found["b@example.org"].day == 9 and "The latest counts" in notes[0]
