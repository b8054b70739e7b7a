import itertools
import random

import pandas as pd
import pytest

from ftlib import FileError
from ftlib.flooding import Rain, read_rain


@pytest.mark.parametrize("gap", [1, 3, 10, 24])
def test_events_against_counting_dry_runs(hourly, gap):
    wet = sorted(random.Random(gap).sample(range(1000), 90))
    text = "".join("x" if hour in wet else " " for hour in range(1000)).strip()
    dry_runs = [len(list(run)) for sign, run in itertools.groupby(text) if sign == " "]
    events = hourly(wet, 1000).events(gap)
    assert len(events) == 1 + sum(length >= gap for length in dry_runs)
    assert events["mm"].sum() == 90


def test_the_default_gap_is_ten_hours_or_one_day(hourly, rain_file):
    assert [len(hourly([0, hour]).events()) for hour in (10, 11)] == [1, 2]
    rain = read_rain(rain_file)
    assert list(rain.events()["mm"]) == [25, 8, 1, 45]
    assert list(rain.events(dry_hours=48)["mm"]) == [25, 8, 46]
    assert list(rain.events(wet_mm=5)["mm"]) == [22, 8, 45]


def test_a_dry_record_has_no_events(hourly):
    assert hourly([]).summary()["events"] == 0


KNMI = "BRON: KNMI, De Bilt\n\nRH = etmaalsom, in 0.1 mm\n\n"
SAME_RAIN = [
    (
        KNMI + "# STN,YYYYMMDD,   RH\n  1,20240113,  254\n  1,20240114,   -1\n  1,20240115,  127",
        None,
    ),
    (KNMI + "STN,YYYYMMDD, RD, SX,\n1,20240113, 254,0,\n1,20240114, 0,0,\n1,20240115,127,0,", None),
    ("STATION,DATE,PRCP\nUS1,2024-01-13,1.00\nUS1,2024-01-14,T\nUS1,2024-01-15,0.50", "inch"),
    ("Regen\n\nDATUM;Neerslag (mm)\n15-1-2024;12,7\n;\n13-1-2024;25,4\n14-1-2024;0", None),
    ("day of reading,rainfall\n1/13/2024,25.4 mm\n1/14/2024,0 mm\n1/15/2024,12.7 mm", None),
    ("year,month,day,rain,unit\n2024,1,13,1,in\n2024,1,14,0,in\n2024,1,15,.5,in", None),
    ("date,mm\n2024-01-13,25.4\n2024-01-14,0\n2024-01-15,12.7\n2024-01-15,12.7", None),
]


@pytest.mark.parametrize(("text", "unit"), SAME_RAIN)
def test_every_format_gives_the_same_rain(write, text, unit):
    rain = read_rain(write(text), unit)
    assert list(rain.daily) == [25.4, 0, 12.7] and str(rain.first.date()) == "2024-01-13"
    assert {"date", "amount"} <= rain.receipt.columns.keys()


def test_knmis_hours_are_numbered_by_their_end(write):
    rows = "".join(f"260,20240113,{hour},{10 * (hour in (1, 24))}\n" for hour in range(1, 25))
    events = read_rain(write(f"# STN,YYYYMMDD,HH,RH\n{rows}")).events()
    assert [(str(start), mm) for start, mm in zip(events["start"], events["mm"], strict=True)] == [
        ("2024-01-13 00:00:00", 1),
        ("2024-01-13 23:00:00", 1),
    ]


def test_intensities_become_amounts(write):
    rows = "".join(f"2024-01-13 10:{minute:02},12\n" for minute in range(0, 30, 5))
    assert read_rain(write(f"time,rain (mm/h)\n{rows}")).summary()["total_mm"] == 6


def test_gaps_and_unread_rows_are_reported_and_count_as_dry(write):
    days = ["01,1", "02,", "03,1", "06,-9999", "07,lots", "08,1"]
    rain = read_rain(write("date,mm\n" + "".join(f"2024-01-{day}\n" for day in days) + "Total,3"))
    assert rain.summary() == {
        "days": 8,
        "missing_days": 5,
        "wet_days": 3,
        "total_mm": 3,
        "events": 3,
    }
    notes = " ".join(rain.notes)
    for words in ("1 with no number (line 6: 'lots')", "1 below zero", "6 of 7 used"):
        assert words in notes
    assert "2 gaps" in notes and "2024-01-04 to 2024-01-07" in notes


STATIONS = "station,date,mm\nA,2024-01-13,1\nB,2024-01-13,2\nA,2024-01-14,1\nB,2024-01-14,2\n"


def test_a_station_can_be_chosen(write):
    assert read_rain(write(STATIONS), station="b").summary()["total_mm"] == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (STATIONS, 'several stations.*\n.*read_rain.*\n  station="A"  has 2 rows\n  station="B"'),
        ("date,PRCP\n2024-01-13,0.3\n", "does not say its unit"),
        ("date,mm\n1-2-2024,1\n2-2-2024,1\n", "date_order="),
        ("date,mm\n2024-01-13,1\n2024-01-13,2\n", "another amount than line 2"),
        ("date,rain\n2024-01-13,1 mm\n2024-01-14,2 in\n", "mixes units"),
        ("date,RH\n2024-01-13,85\n", "amount_column="),
        ("date,mm\n2024-01-01,60\n2024-02-01,50\n2024-03-01,70\n", "one amount a month"),
        ("date,mm\n", "no rows"),
    ],
)
def test_what_is_open_is_asked_and_not_guessed(write, text, words):
    with pytest.raises(FileError, match=words):
        read_rain(write(text))


def test_an_unlikely_yearly_total_questions_the_unit():
    days = pd.date_range("2020-01-01", periods=400)
    assert not Rain(pd.Series(2.0, days)).notes
    assert "29 mm a year. Is the unit right?" in repr(Rain(pd.Series(2 / 25.4, days)))
