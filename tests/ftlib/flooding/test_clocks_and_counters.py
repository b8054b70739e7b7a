"""Zones, summer time, running totals, GHCN's conventions and cases. All files are synthetic."""

import numpy as np
import pandas as pd
import pytest

from ftlib import FileError
from ftlib.flooding import Incidents, Rain, read_calls, read_rain


def series(amounts, step="h", header="rain (mm)", start="2024-05-01"):
    times = pd.date_range(start, periods=len(amounts), freq=step)
    return f"date,{header}\n" + "".join(f"{t},{a}\n" for t, a in zip(times, amounts, strict=True))


def total(rain):
    return round(rain.summary()["total_mm"], 3)


@pytest.mark.parametrize(
    ("zone", "night"),
    [
        ("Europe/Amsterdam", "1990-09-29"),
        ("Australia/Sydney", "2024-04-06"),
        ("America/Chicago", "2005-10-29"),
    ],
)
def test_the_night_when_the_clock_goes_back(write, zone, night):
    mm = pd.Series(np.arange(48) % 3, pd.date_range(night, periods=48, freq="h", tz=zone))
    for values, options in ((mm, {}), (mm.cumsum(), {"overlap": "subtract"})):
        path = write(values.tz_localize(None).to_csv(index_label="date", header=["mm"]))
        assert total(read_rain(path, **options)) == 48
        assert read_rain(path, zone=zone, **options).mm.equals(Rain(mm).mm)
    assert list(Rain(mm).mm) == list(mm) and Rain(mm).gaps().empty


def test_a_zone_whose_clocks_skip_a_time_is_doubted(write):
    path = write(series([0, 0, 0, 0], start="2024-03-31"))
    assert "skip the time on line 4" in repr(read_rain(path, zone="amsterdam"))


def test_the_end_of_a_period_is_no_offset(write):
    rows = "".join(f"2024-05-01,{h:02}:00-{h + 1:02}:00,{h % 2}\n" for h in range(24))
    rain = read_rain(write(f"date,time,mm\n{rows}"))
    assert (rain.clock, len(rain.mm), total(rain)) == (None, 24, 12)


SHOWER = series([0] * 22 + [5, 5] + [0] * 24)


@pytest.mark.parametrize(
    ("rain", "calls", "options", "incidents", "words"),
    [
        ("date (UTC)", "date\n2024-05-01 15:30-07:00", {}, 1, "were converted"),
        ("date_utc", "date,tz\n2024-05-01 15:30,PDT", {}, 1, "were converted"),
        ("date (GMT+2)", "date,utc offset\n2024-05-01 15:30,-300", {}, 1, "were converted"),
        ("date (UTC)", "date\n2024-05-01 15:30", {"zone": "America/Denver"}, 0, "were converted"),
        ("date (UTC)", "date\n2024-05-01 15:30", {}, 0, "read_calls(zone=...)"),
        ("date", "date\n2024-05-01 15:30-07:00", {}, 0, "read_rain(zone=...)"),
        ("date (UTC)", "date\n2024-05-01", {"zone": "+14:00"}, 1, ""),
    ],
)
def test_calls_and_rain_in_different_zones(write, rain, calls, options, incidents, words):
    record = read_rain(write(SHOWER.replace("date", rain), "rain.csv"))
    found = Incidents(read_calls(write(calls), **options), record)
    assert found.causes["incidents"].item() == incidents and words in repr(found)


def test_daily_rain_keeps_its_days_and_a_shift_is_not_made_twice(write):
    days = pd.date_range("2024-03-30", periods=4, tz="Europe/Amsterdam")
    rain = read_rain(write(pd.Series([0, 0, 7, 0], days).to_csv(index_label="date", header=["mm"])))
    assert rain.daily["2024-04-01"] == 7
    calls = read_calls(write("date\n2024-03-31T22:30Z\n"))
    assert Incidents(calls, rain).causes["incidents"].item() == 1
    shifted = read_rain(write(SHOWER.replace("date", "date (UTC)")), shift_hours=-7)
    calls = read_calls(write("date\n2024-05-01 15:30-07:00\n"))
    assert Incidents(calls, shifted).causes["incidents"].item() == 1


@pytest.mark.parametrize("seed", range(15))
def test_a_faulty_counter_gives_the_rain_that_fell(write, seed):
    chance, hours = np.random.default_rng(seed), pd.date_range("2024-05-20", periods=600, freq="h")
    mm = pd.Series(chance.integers(2, 40, 600) / 10 * (chance.random(600) < 0.1), hours)
    mm.iloc[0] = 0
    reset = ("never", "daily", "monthly")[seed % 3]
    periods = {
        "never": hours.year,
        "daily": (hours - pd.Timedelta(hours=seed % 24)).day,
        "monthly": hours.month,
    }
    totals = mm.groupby(periods[reset]).cumsum() + 80 * (reset == "never")
    still = np.flatnonzero((totals > 2) & (totals.diff() == 0) & (totals.diff(-1) == 0))
    faults = chance.choice(still[still % 3 == 0], 8, replace=False)
    totals.iloc[faults[:3]], totals.iloc[faults[3:7]] = 0, totals.iloc[faults[3:7]] - 0.1
    totals.iloc[faults[7]] += 50
    rain = read_rain(write(series(totals.round(1), start=hours[0])), overlap="subtract")
    assert list(rain.mm.fillna(0)) == pytest.approx(list(mm))


@pytest.mark.parametrize(
    ("totals", "step", "options", "mm"),
    [
        ([90, 95, 60, 60, 63, 63], "h", {}, 8),  # emptied in part
        ([90, 95, 0, 0, 2, 3], "h", {}, 8),
        ([90, *(90 - day / 2 for day in range(1, 11)), 95], "h", {}, 10),  # evaporation, then rain
        ([90, 91, 151, 151, 91, 92], "h", {}, 2),  # a false peak
        ([99.8, 99.99, 99.99, 100.2], "h", {}, 0.4),  # it passes a code for a missing value
        ([0, 4, 4, 4, 9, 9, 9, 0, 2, 2, 2, 2, 3, 3, 5, 5, 5, 6, 6, 6, 6, 0], "D", {}, 18),  # weekly
        ([100, 100.1, 99.9, 100, 99.9] * 30, "h", {}, 0),
        ([50, 51, 0, 51, 52], "h", {"reset": "falls"}, 53),
        ([1, 2, 3, 4], "12h", {"reset": "daily"}, 5),
    ],
)
def test_other_falls_of_a_counter(write, totals, step, options, mm):
    assert total(read_rain(write(series(totals, step)), overlap="subtract", **options)) == mm


def test_a_fall_that_may_be_a_reset_or_a_false_zero_is_asked_about(write):
    with pytest.raises(FileError, match='"never"  gives 4.0 mm.*\n.*"falls"  gives 7.0 mm'):
        read_rain(write(series([0, 2, 3, 0, 0, 4, 4])), overlap="subtract")


def test_a_counter_is_taken_if_its_header_and_its_course_agree_and_else_asked_about(write):
    totals = [100, 100, 101, 101, 100.9, 101, 103, 103, 0, 103, 103, 103]
    assert total(read_rain(write(series(totals, header="cumulative rain (mm)")))) == 3
    for doubtful in (totals, range(1, 13), [20] * 30, [0] * 5 + [0.2] * 19 + [0] * 5):
        with pytest.raises(FileError, match="looks like a running total"):
            read_rain(write(series(doubtful)))
    assert total(read_rain(write(series([0] * 9, header="cumulative rain (mm)")))) == 0
    assert "never fall" in repr(read_rain(write(series([1] * 8))))


@pytest.mark.parametrize(
    ("totals", "words"),
    [
        ([5, 5, 6, *[""] * 20, 30, 30], "24.0 mm fell during gaps"),
        ([20, 25, 1, 1, 2], "falls 1 time, first on 2024-05-01 02:00"),
        ([0, 0, 60, 61, 62, 63, 64, 65], "jumps from 0 to 60.0 mm"),
    ],
)
def test_what_a_counter_cannot_tell_is_said(write, totals, words):
    assert words in read_rain(write(series(totals)), overlap="subtract").warnings[0]


def test_the_last_hours_rain_every_ten_minutes(write):
    sums = pd.Series([0, 0, 1, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0]).rolling(6, 1).sum()
    path = write(series(sums, "10min", "HourlyPrecipMm").replace("01:00:00", "01:00:02"))
    with pytest.raises(FileError, match='"drop"  gives 3.0 mm.*\n.*"add"  gives 18.0'):
        read_rain(path)
    assert "found no readings" in repr(read_rain(write(series(sums)), overlap="drop"))


def test_intensities_whose_step_changes(write):
    finer = series([6, 0] * 12, "10min", start="2024-05-01 14:00").partition("\n")[2]
    assert total(read_rain(write(series([1, 0] * 7, header="rain (mm/h)") + finer))) == 19


GHCN = [
    *("A,20240501,PRCP,20,,,N,", "A,20240502,PRCP,2540,,G,N,", "A,20240503,PRCP,50,,,N,"),
    *("A,20240505,MDPR,300,,,N,", "A,20240505,DAPR,3,,,N,", "A,20240505,PRCP,0,P,,N,"),
    *("A,20240507,MDPR,900,,L,N,", "A,20240507,DAPR,2,,L,N,", "B,20240501,PRCP,7,,,N,"),
]


@pytest.mark.parametrize(
    "header", ["", "ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n"]
)
def test_ghcn_with_a_row_for_each_element(write, header):
    path = write(header + "\n".join(f"ZZ00000000{row}" for row in GHCN))
    with pytest.raises(FileError, match="several stations"):
        read_rain(path)
    rain = read_rain(path, station="ZZ00000000A")
    assert rain.daily.dropna().rename(index=lambda day: day.day).to_dict() == {1: 2, 3: 5, 5: 25}
    assert "2024-05-03 to 2024-05-05" in repr(rain)
    assert total(read_rain(path, station="ZZ00000000A", keep="G")) == 286
    assert total(read_rain(path, station="ZZ00000000A", columns={"total": ""})) == 7


def test_ghcn_with_a_column_for_each_element(write):
    text = "DATE,PRCP,PRCP_ATTRIBUTES,MDPR,MDPR_ATTRIBUTES,DAPR\n"
    text += '2024-05-01,2,"T,,N",,,\n2024-05-03,,,30,",,N",2\n2024-05-06,,,90,",L,N",3\n'
    assert total(read_rain(write(text), "mm")) == 32
    assert total(read_rain(write(text), "mm", columns={"quality": ""})) == 122
    assert "Not used: 'MDPR'" in repr(read_rain(write(text), "mm", columns={"total": ""}))


CASES = "ticket no,date,cause\n7,2024-05-01 10:00,Gully\n8,2024-05-01 11:00,Gully\n7,{},Pump\n"


def test_one_case_on_several_rows_is_one_call_with_all_its_causes(write):
    calls = read_calls(write(CASES.format("2024-05-01 09:00")))
    assert calls.table["cause"].to_dict() == {3: "Gully", 4: "Gully; Pump"}
    assert "1 left out because an earlier row has its case number (line 2: '7')" in repr(calls)


def test_a_number_on_rows_of_different_days(write):
    path = write(CASES.format("2024-05-09 09:00"))
    with pytest.raises(FileError, match='"ticket no"}  gives 2 calls.*\n.*""}  gives 3 calls'):
        read_calls(path)
    assert [len(read_calls(path, columns={"case": c}).table) for c in ("ticket no", "")] == [2, 3]
    for text in (CASES.format("2025-05-01 09:00"), path.read_text().replace("ticket no", "id")):
        calls = read_calls(write(text))
        assert len(calls.table) == 3 and "repeats an earlier number in 1 row" in repr(calls)


def test_other_columns_of_a_register_that_could_matter_are_named(write):
    header = "created date,created time,closed date,closed time,offset,text"
    calls = read_calls(write(f"{header}\n2024-05-01,10:15,2024-05-03,16:00,3,Flood\n" * 2))
    assert str(calls.table["date"].iloc[0]) == "2024-05-01 10:15:00"
    assert {"closed date", "offset"} <= calls.receipt.unused.keys()
    assert "an earlier row is the same: 1 row" in repr(calls)
