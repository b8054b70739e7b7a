"""Rain files as weather services and loggers write them. The small ones are synthetic."""

import openpyxl
import pandas as pd
import pytest

from ftlib import FileError
from ftlib.flooding import Rain, read_rain
from tests.support import shared


def total(rain):
    return round(rain.summary()["total_mm"], 1)


def series(amounts, step="h", header="rain (mm)", start="2024-05-01"):
    times = pd.date_range(start, periods=len(amounts), freq=step)
    return f"date,{header}\n" + "".join(f"{t},{a}\n" for t, a in zip(times, amounts, strict=True))


@pytest.mark.parametrize(
    ("name", "options", "mm", "minutes"),
    [
        ("lcd_atlanta.csv", {}, 443.5, 60),
        ("lcd_atlanta.csv", {"amount_column": "HourlyPrecipitation", "unit": "inch"}, 443.5, 60),
        ("lcd_atlanta.csv", {"amount_column": "DailyPrecipitation"}, 443.5, 1440),
        ("ea_gorple_15min.csv", {}, 75.6, 15),
    ],
)
def test_real_files(name, options, mm, minutes):
    rain = read_rain(shared(f"rain/{name}"), **options)
    assert (total(rain), rain.step) == (mm, pd.Timedelta(minutes=minutes))


def test_real_reports_without_their_types_are_asked_about(write):
    table = pd.read_csv(shared("rain/lcd_atlanta.csv"), dtype=str)
    path = write(table[["DATE", "HourlyPrecipitation"]].replace("s$", "", regex=True).to_csv())
    with pytest.raises(FileError, match="reports between its regular ones"):
        read_rain(path, "inch")
    assert total(read_rain(path, "inch", overlap="drop")) == 443.5


def lcd(header, pressure, half, whole):
    rows = [
        ("00:53", "FM-15", "T", ""),
        ("01:20", "FM-16", half, ""),
        ("01:53", "FM-15", whole, ""),
        ("02:00", "FM-12", "", ""),
        ("02:15", "FM-15", half, ""),  # some stations report thrice an hour, with the hour so far
        ("02:53", "FM-15", f"{half}s", ""),
        ("23:59", "SOD  ", "", half + whole),
    ]
    lines = [f"X,2024-05-01T{time}:00,{kind},{pressure},{h},{d}" for time, kind, h, d in rows]
    return "\n".join([header, *lines])


NEW = "STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyPrecipitation,DailyPrecipitation"
OLD = "STATION,DATE,REPORTTPYE,HOURLYStationPressure,HOURLYPrecip,DAILYPrecip"


@pytest.mark.parametrize(
    "text",
    [lcd(NEW, 30.03, 0.5, 1), lcd(OLD, 28.9, 0.5, 1), lcd(NEW.lower(), 1016.9, 12.7, 25.4)],
)
def test_lcd_old_and_new_in_inches_or_metric(write, text):
    rain = read_rain(write(text))
    assert rain.mm.to_dict() == {pd.Timestamp(2024, 5, 1, h): [0, 25.4, 12.7][h] for h in range(3)}
    assert "4 left out, since in NOAA's LCD" in repr(rain) and "1 amount marked as suspect" in repr(
        rain
    )


def test_lcd_without_hours_or_without_a_clue_to_its_unit(write):
    days = f"{NEW}\nX,2024-05-01T23:59:00,SOD,,,0.5\nX,2024-05-02T23:59:00,SOD,,,Ts\n"
    with pytest.raises(FileError, match="does not say its unit"):
        read_rain(write(days))
    assert list(read_rain(write(days), "inch").daily) == [12.7, 0]


GHCN = "".join(
    f"ZZ000000009,2024030{day},{element},{value},,,E,\n"
    for day, tenths in ((1, 21), (2, 0), (3, 4))
    for element, value in (("PRCP", tenths), ("TMIN", 55))
)
MEASURE = "http://example.org/id/measures/g1-rainfall-t-900-mm-qualified"


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        (f"Export\n{GHCN}Total,,,9\n", None, "GHCN"),
        ("year,month,day,mm\n2024.0,3.0,10.0,2.5\n", None, "2024-03-10"),
        (GHCN, None, "another ELEMENT (TMIN: 3)"),
        ("ID,DATE,ELEMENT,DATA_VALUE,M_FLAG,Q_FLAG,S_FLAG,OBS_TIME\n" + GHCN, None, "GHCN"),
        ("2024-03-01;2,1\n2024-03-02;0\n2024-03-03;0,4\n", "mm", "no header"),
        ("date,year,month,day,hour,mm\n24_1,2024,3,1,1,2.1\n24_2,2024,3,1,2,.4\n", None, "= hour"),
        ("year,month,date,hour,minute,mm\n2024,3,1,1,0,2.1\n2024,3,1,1,5,.4\n", None, "5 minutes"),
        (
            f"measure,date,dateTime,value,quality\n{MEASURE},2024-03-01,2024-03-01T00:00:00,2.1,Good"
            f"\n{MEASURE},2024-03-01,2024-03-01T00:15:00,0.4,Suspect\n",
            None,
            "Suspect: 1",
        ),
        ("date,rain (mm),rain at the pier\n2024-03-01,2.5,9\n", None, "Not used: 'rain at the"),
        (series([2.1, 0, 0.4], "D") + "1900-01-01,7\n", None, "a date years from all others"),
    ],
)
def test_other_layouts_and_what_is_said_of_them(write, text, unit, words):
    rain = read_rain(write(text), unit)
    assert total(rain) == 2.5 and len(rain.daily) <= 3 and words in repr(rain)


def test_a_sheet_for_each_month_or_for_each_gauge(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.active.append(["Read me"])
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in [("date", "mm"), *rows]:
                sheet.append(row)
        book.save(tmp_path / "rain.xlsx")
        return tmp_path / "rain.xlsx"

    rain = read_rain(workbook(May=[("2024-05-31", 3)], June=[("2024-06-01", 4), ("soon", 1)]))
    assert total(rain) == 7 and "'May', 'June'" in repr(rain)
    assert "sheet 'June', row 3: 'soon'" in repr(rain)
    gauges = workbook(East=[("2024-05-31", 3)], West=[("2024-05-31", 4)])
    with pytest.raises(FileError, match="than sheet 'East', row 2 does.*sheet="):
        read_rain(gauges)
    assert total(read_rain(gauges, sheet="west")) == 4


@pytest.mark.parametrize(
    ("value", "step", "header"),
    [
        *((code, "D", "mm") for code in (999.9, 999, 9999, 99.99, 888.8, -99, 32767, 1900)),
        (9999, "D", "rain (0.1 mm)"),
        (99.99, "D", "inch"),
        (320, "h", "mm"),
        (150, "5min", "mm"),
    ],
)
def test_codes_and_amounts_beyond_the_world_record_are_missing(write, value, step, header):
    rain = read_rain(write(series([1, value, 0, 1], step, header)))
    assert list(rain.mm.isna()) == [False, True, False, False]
    assert f"{value}" in repr(rain).replace(",", "")


def test_an_extreme_that_can_be_true_is_kept_and_pointed_out(write):
    for value in (99.9, 620):
        rain = read_rain(write(series([1, value, 0], "D")))
        assert total(rain) == 1 + value and "Kept, but extreme" in repr(rain)
    assert total(read_rain(write(series([1, 99.9, 99.9, 0, 99.9], "D")))) == 1
    receipt = read_rain(write(series([1, 9.99, 77.7, 88.8, 99], "D"))).receipt
    assert not receipt.missing and not receipt.warnings


SHOWERS = [0, 0, 1, 2, 0, 0, 0, 3, 1, *[0] * 15] * 3
BY_DAY = pd.Series(SHOWERS).groupby(lambda hour: hour // 24).cumsum()


@pytest.mark.parametrize(
    ("text", "words", "overlap"),
    [
        (series(SHOWERS) + "2024-05-01 02:40:00,1.5\n", "between its regular", "drop"),
        (series(SHOWERS) + "2024-05-01 23:59:00,7\n", "between its regular", "drop"),
        (series([7, 7, 0, 7], "D") + "2024-05-01 15:00:00,4\n", "between its regular", "drop"),
        (series(BY_DAY), "running total", "subtract"),
        (series(5000 + pd.Series(SHOWERS).cumsum()), "running total", "subtract"),
        (series([0, 20, 21], "D", "cumulative rain (mm)"), "running total", "subtract"),
        (
            series(pd.Series(SHOWERS).rolling(3, 1).sum(), header="rain_3h (mm)"),
            "for a longer time",
            "drop",
        ),
    ],
)
def test_readings_that_overlap_are_not_added_unless_asked(write, text, words, overlap):
    path = write(text)
    with pytest.raises(FileError, match=f'{words}.*\n.*\n  overlap="{overlap}"'):
        read_rain(path)
    assert total(read_rain(path, overlap=overlap)) == 21
    assert total(read_rain(path, overlap="add")) != 21


def test_uneven_readings_with_rain_of_their_own_are_added_and_mentioned(write):
    finer = series([0.5] * 19, "10min", start="2024-05-04").partition("\n")[2]
    tips = "".join(f"2024-05-01 10:{minute:02},0.2\n" for minute in (0, 4, 8, 9, 12, 16, 41))
    for text, mm in ((series(SHOWERS) + finer, 30.5), (f"time,mm\n{tips}", 1.4)):
        rain = read_rain(write(text))
        assert total(rain) == mm and "Earlier than the usual step" in repr(rain)


def test_moving_sums_without_a_telling_header_are_questioned(write):
    sums = pd.Series(SHOWERS * 3).rolling(3, 1).sum()
    assert "Every shower lasts 4 steps" in repr(read_rain(write(series(sums))))


def test_the_hour_that_comes_twice_is_told_from_repeated_rows(write):
    night = series([1, 1, 1, 1], start="2024-10-27")
    rain = read_rain(write(night + "2024-10-27 02:00:00,1\n"))
    assert total(rain) == 5 and "summer time ends" in repr(rain)
    assert total(read_rain(write(night + night.partition("\n")[2]))) == 4


def test_a_rainfall_that_no_place_has_and_the_singular():
    assert "No place on earth" in repr(Rain(pd.Series(60.0, pd.date_range("2024", periods=40))))
    assert "1 day, 2.0 mm, 1 event." in repr(Rain(pd.Series(2.0, pd.date_range("2024", periods=1))))
