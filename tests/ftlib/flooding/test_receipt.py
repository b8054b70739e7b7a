"""Each guess is on the receipt and can be overruled. What is open is asked. All is synthetic."""

import inspect
import json
import re
import shlex

import openpyxl
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from ftlib import FaultTreeError, FileError
from ftlib.cli import main
from ftlib.flooding import Incidents, Rain, read_calls, read_rain

MESSY = """Gauge at the quay
Datum;Uhrzeit;Regen (cm);Regen Pier (cm);Qualität;Temperatur
13.01.24;10:00;0,2;1;good;4
13.01.24;11:00;999,9;1;good;4
13.01.24;12:00;0,1;1;suspect;4
13.01.24;12:00;0,1;1;suspect;4
13.01.24;13:00;;1;good;4
01.01.70;13:00;0,4;1;good;4
14.01.24;13:00;0;0;good;4
Summe;;0,7
"""


@pytest.fixture
def ftlib(capsys):
    def command(*words):
        status = main(list(map(str, words)))
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in words else out

    return command


def test_the_receipt_accounts_for_each_row_and_choice(write, ftlib):
    receipt = ftlib("rain", write(MESSY), "--json")["receipt"]
    roles = {role: column["header"] for role, column in receipt["columns"].items()}
    assert roles == {"date": "Datum", "time": "Uhrzeit", "amount": "Regen (cm)"}
    expected = {"header_row": 2, "separator": ";", "date_order": "dmy", "zone": None, "unit": "cm"}
    expected |= {"decimal": ",", "missing": ["999,9", ""], "overlap": "add", "stamp": "start"}
    assert {name: receipt["assumed"][name]["value"] for name in expected} == expected
    dropped = [(each["rows"], each["examples"]) for each in receipt["dropped"]]
    assert dropped == [(1, ["line 10: 'Summe'"]), (1, ["line 8: '01.01.70'"]), (1, ["line 6"])]
    assert (receipt["rows"], list(receipt["unused"])) == (8, ["Regen Pier (cm)", "Qualität"])


def test_each_choice_names_an_argument_and_a_flag_that_exist(write, ftlib, calls_file, capsys):
    with pytest.raises(SystemExit):
        main(["incidents", "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    receipts = ftlib("incidents", calls_file, "--rain", write(MESSY), "--json")["receipts"]
    for name, reader in (("rain", read_rain), ("calls", read_calls)):
        receipt = receipts[name]
        assert receipt["assumed"].keys() <= inspect.signature(reader).parameters.keys()
        for choice in (*receipt["assumed"].values(), *receipt["columns"].values()):
            assert choice["flag"].split()[0] in flags
    assert receipts["rain"]["assumed"]["zone"]["flag"] == "--rain-zone"


@pytest.mark.parametrize(
    ("flags", "mm", "days"),
    [
        ("", 3, 2),
        ("--unit mm", 0.3, 2),
        ("--unit cm/30min", 6, 2),
        ("--amount-column 'Regen Pier (cm)'", 40, 2),
        ("--missing 0.2", 1, 2),
        ("--column quality=Qualität --missing Suspect", 2, 2),
        ("--keep 01.01.70", 7, 19737),
        ("--keep 999.9 --unit 0.1mm", 100.02, 2),
    ],
)
def test_a_flag_overrules_a_choice(write, ftlib, flags, mm, days):
    figures = ftlib("rain", write(MESSY), *shlex.split(flags), "--json")
    assert (figures["total_mm"], figures["days"]) == (pytest.approx(mm), days)


@pytest.mark.parametrize(
    "text",
    [
        "date,mm\n1/2/2024,1\n1/3/2024,2\n",
        "date,PRCP\n2024-01-13,1\n",
        'date,mm\n2024-01-13,"1,234"\n',
        'date,rain at $HOME\'s (mm),rain "B" (mm)\n2024-01-13,1,2\n',
        "station,date,mm\n-A,2024-01-13,1\nB 2,2024-01-13,2\n",
        "time,rain_mm_hr\n2024-01-13 10:00,6\n2024-01-13 10:10,12\n",
        "date,rain (mm),unit\n2024-01-13,1,inch\n",
        "date,time,mm\n2024-01-13,10,1\n2024-01-13,11,2\n",
        "from,to,mm\n2024-01-13,2024-01-14,1\n",
    ],
)
def test_each_answer_that_a_question_offers_can_be_typed_and_gives_another_result(
    write, ftlib, text
):
    path = write(text)
    question, _, sample = ftlib("rain", path).partition("\nThe file has:\n")
    answers = [shlex.split(line.strip().split("  ")[0]) for line in question.splitlines()[2:]]
    assert len(answers) > 1 and "line 2" in sample
    results = {ftlib("rain", path, *answer).partition("\nRain from")[2] for answer in answers}
    assert len(results - {""}) == len(answers)


@pytest.mark.parametrize(
    "text",
    [
        "date,mm\n1/1/2024,3\n",
        "date,rain A (mm),rain B (mm)\n2024-01-13,3,3\n",
        "time,rain_mm_hr\n2024-01-13 10:00,1\n2024-01-13 11:00,2\n",
        "date,mm\n99-01-13,1\n99-01-14,2\n",
        "date,time,mm\n2024-01-13,0,1\n2024-01-13,720,1\n2024-01-13,1080,1\n2024-01-13,360,0\n",
        "Date (M/D/YY),Time (HH:MM),Et0 (mm),Prec (mm)\n1/13/2024,10:00,9,1\n1/13/2024,11:00,9,2\n",
        "date,snow (cm),RR (l/m2)\n2024-01-13,9,3\n",
        "date,rain\n,mm\n2024-01-13,3\n2024-01-14,0\n",
    ],
)
def test_nothing_is_asked_if_one_reading_is_plausible_or_all_agree(write, text):
    assert read_rain(write(text)).summary()["total_mm"] == 3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"unit": "litres"}, "not a unit of rain"),
        ({"unit": "2mm"}, "not a unit of rain"),
        ({"zone": "Mars"}, "not a time zone"),
        ({"columns": {"colour": "mm"}}, "role is one of date"),
        ({"columns": ["mm"]}, "a header for each role"),
        ({"header_row": 40}, "nothing on row 40"),
        ({"header_row": -1}, "number of a row"),
        ({"separator": "ab"}, "is one sign"),
        ({"first_year": 68}, "from 1800 to 2100"),
        ({"reset": "often"}, "reset= is one of"),
        ({"columns": {"time": "Qualität"}}, "has no times of day"),
    ],
)
def test_a_wrong_option_is_refused(write, options, words):
    with pytest.raises(FaultTreeError, match=words):
        read_rain(write(MESSY), **options)


def test_a_notebook_shows_the_receipt_with_the_files_text_as_text(write):
    rain = read_rain(write("date,mm,<b>$x$</b>\n2024-01-13,600,1\n2024-01-14,1,1\n"), missing=1)
    page = BeautifulSoup(rain._repr_html_(), "html.parser")
    assert 'unit="mm"' in [option.text for option in page.find_all("code")]
    assert "Other columns: <b>$x$</b>" in page.text and page.text.index(
        "Warning"
    ) < page.text.index("Columns")
    assert rain.summary()["total_mm"] == 600


@pytest.mark.parametrize(
    ("text", "options", "moment"),
    [
        ("date,time\n13-01-2024,1420\n14-01-2024,0935", {}, "14:20"),
        ("datumMelding,tijdstipMelding,tijdstipKlaar\n2024-01-13,14:20,16:00", {}, "14:20"),
        ("closed_dt,open_dt\n2024-01-15 10:00,2024-01-13 14:20", {}, "14:20"),
        ("Timestamp,Timezone : Europe/Madrid\n1705152000,2024/01/13 14:20", {}, "14:20"),
        ("date,time\n1/13/24,2:20 p", {}, "14:20"),
        ("J,M,T\n2024,1,13", {"columns": {"year": "J", "month": "M", "day": "T"}}, "00:00"),
    ],
)
def test_other_ways_to_date_a_call(write, text, options, moment):
    calls = read_calls(write(text), count_column="", **options)
    assert f"{calls.table['date'].iloc[0]:%F %H:%M}" == f"2024-01-13 {moment}"


@pytest.mark.parametrize(
    ("header", "cells", "calls"),
    [("flooded", "yes no no yes", 2), ("street,complaints", "Quay,0 Quay,2 Quay,1 Quay,0", 3)],
)
def test_a_log_of_every_day_is_asked_about(write, header, cells, calls):
    rows = [f"2024-01-{day},{cell}" for day, cell in enumerate(cells.split(), 13)]
    with pytest.raises(FileError, match=f"gives {calls} calls"):
        read_calls(write("\n".join([f"date,{header}", *rows])))


def test_a_registers_own_categories_and_other_columns_are_named(write):
    text = "created,SR_TYPE,Subcategory,Owner\n2024-01-13,Water,,A\n2024-01-13,Graffiti,,A\n"
    calls = read_calls(write(text))
    assert "SR_TYPE count as flooding (Water: 1; Graffiti: 1)" in repr(calls)
    assert calls.receipt.others == ["SR_TYPE", "Owner"] and "cause" not in calls.receipt.columns
    assert len(read_calls(write(text), only="water").table) == 1


@pytest.mark.parametrize("header", ["Et0 (mm)", "Wspd (m/s)", "Precipitable Water (cm)"])
def test_another_depth_or_speed_is_not_taken_for_rain(write, header):
    with pytest.raises(FileError, match="has no column 'rain'"):
        read_rain(write(f"date,T,{header}\n2024-01-13,4,1\n"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,city,mm\n2024-01-13,Delft,1\n2024-01-13,Gouda,2\n", "differ in 'city'"),
        ("date,T,rain so far (mm)\n2024-01-13,4,\n", "no amounts in column 'rain so far"),
        ("day rain\n20240113 1\n", 'give separator="space"'),
    ],
)
def test_a_refusal_points_at_the_cause(write, text, words):
    with pytest.raises(FileError, match=words):
        read_rain(write(text))


RECORD = [["date", "text"], *([f"2024-01-{day}", "Gully blocked"] for day in range(13, 18))]


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize(
    "first",
    [
        [["Complaint form"], ["Date", "2024-01-13"], ["Location", "Quay"], ["Description", "Wet"]],
        [["Date:", None, "Location:", None, "Cause:"], [], ["Signed:"]],
        [["date", "location", "description", "cause"]],
        [["Register of calls"], ["Made on 2024-02-01"], ["By the town"]],
        [["column", "description", "remarks"], ["date", "Day of the call"], ["text", "Its words"]],
        [["cause", "description", "remarks"], *([f"C{n}", "A cause", "-"] for n in range(9))],
    ],
)
def test_a_form_a_cover_or_a_legend_is_passed_over(tmp_path, first):
    calls = read_calls(workbook(tmp_path, First=first, Calls=RECORD))
    assert (len(calls.table), calls.receipt.assumed["sheet"].value) == (5, "Calls")


def test_two_sheets_that_may_be_the_record_are_asked_about(tmp_path):
    form = [["date", "location", "description"], ["2024-01-13", "Quay", "An example"]]
    path = workbook(tmp_path, Form=form, Calls=RECORD)
    with pytest.raises(
        FileError, match='sheet="Form"  has the columns date, location.*\n.*"Calls"'
    ):
        read_calls(path)
    assert len(read_calls(workbook(tmp_path, Calls=RECORD[1:]), sheet="calls").table) == 5


def test_rain_beyond_a_world_record_for_a_longer_time():
    hours = pd.date_range("2024-01-01", periods=30, freq="h")
    assert not Rain(pd.Series(60.0, hours)).warnings
    assert "1,824 mm" not in (said := repr(Rain(pd.Series(76.1, hours))))
    assert "1,826 mm falls in the 24 hours up to 2024-01-01 23:00" in said and "1,825 mm" in said


def test_dates_in_the_future(write):
    text = f"date,mm\n{pd.Timestamp.now().year + 2}-05-01,1\n"
    for reader, options in ((read_rain, {}), (read_calls, {"count_column": "mm"})):
        assert "Dates in the future" in reader(write(text), **options).receipt.warnings[0]


def test_two_digit_years_that_pass_this_year_are_asked_about(write):
    year = pd.Timestamp.now().year
    path = write(f"date,mm\n31-Dec-{year % 100},1\n01-Jan-{year % 100 + 1},2\n")
    with pytest.raises(FileError, match=f"first_year={year - 100}  gives 31 Dec {year - 100} to"):
        read_rain(path)
    assert read_rain(path, first_year=1900).first.year == year - 100


def test_calls_that_do_not_go_with_the_rain(write):
    days = pd.date_range("2024-01-01", periods=140)
    rain = Rain(pd.Series([9, 0, 0, 0, 0, 0, 0] * 20, days))

    def warnings(dates):
        calls = read_calls(write("date\n" + "\n".join(dates.strftime("%Y-%m-%d"))))
        return " ".join(note for note in Incidents(calls, rain).notes if "Warning" in note)

    assert warnings(days[::7]) == ""
    assert "no more often with rain" in warnings(days[3::7].append(days[:1]))
    assert "Only 5 of the 20 calls" in warnings(days[::7] + pd.Timedelta(weeks=15))
