"""The whole column decides how its cells are read, and asks where it cannot."""

import pandas as pd
import pytest

from ftlib import FileError
from ftlib.files.table import Table


def column(*cells, separator=","):
    frame = pd.DataFrame({"x": cells}, range(2, len(cells) + 2), dtype=object)
    return Table("file.csv", frame, separator=separator)


def dates(*cells, **options):
    return [str(moment) for moment in column(*cells).dates("x", **options)]


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y%m%d", "%Y/%m/%d", "%d-%m-%Y", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y"),
        *("%d %b %Y", "%B %d, %Y", "%a %d-%b-%y", "%Y-%m-%dT%H:%M:%S.000", "%Y-%m-%d %H:%M"),
        *("%Y-%m-%dT%H:%M:%S+02:00", "%m/%d/%Y %I:%M:%S %p", "%d-%m-%Y %H.%M", "%Y%m%d%H%M"),
    ],
)
def test_dates_come_back_as_they_were_written(form):
    moments = pd.date_range("2023-12-20", periods=80, freq="1217min")
    expected = moments if "%M" in form else moments.normalize()
    assert dates(*moments.strftime(form)) == list(map(str, expected))


@pytest.mark.parametrize("text", ["wo 13 maart 2024", "13 mrt. 2024", "March 13th, 2024", "45364"])
def test_dutch_months_and_spreadsheet_day_numbers(text):
    assert dates(text) == ["2024-03-13 00:00:00"]


def test_one_date_far_down_settles_the_order():
    doubtful = ["01/02/2024"] * 5000
    assert dates(*doubtful, "13/02/2024")[0] == "2024-02-01 00:00:00"
    assert dates(*doubtful, "02/13/2024")[0] == "2024-01-02 00:00:00"


def test_an_open_order_is_asked_for():
    with pytest.raises(FileError, match="line 2, column x: '01/02/2024'.*\n.*\n.*--order dmy"):
        dates("01/02/2024", "03/04/2024", flag="--order")
    assert dates("01/02/2024", order="mdy") == ["2024-01-02 00:00:00"]
    with pytest.raises(FileError, match="month first, but '13/02/2024' on line 2"):
        dates("13/02/2024", "02/13/2024")
    with pytest.raises(FileError, match="the day, the month or the year"):
        dates("24-01-13", "24-01-14", "24-01-15")


@pytest.mark.parametrize("text", ["2024-02-30", "today", "0001-01-01", "2024-01-31 25:00", "12"])
def test_what_is_no_date(text):
    assert dates("2024-01-31", text, lenient=True) == ["2024-01-31 00:00:00", "NaT"]
    with pytest.raises(FileError, match="line 3"):
        dates("2024-01-31", text)


@pytest.mark.parametrize(
    ("cells", "separator", "expected"),
    [
        (["0,5", "1.234,5", "2,4E-3"], ";", [0.5, 1234.5, 0.0024]),
        (["0.5", "1,234.5", "1 234"], ",", [0.5, 1234.5, 1234]),
        (["5%", "−5", "+.5"], ",", [0.05, -5, 0.5]),
        (["1,234", "0,5"], ",", [1.234, 0.5]),
        (["1,234", "0.5"], ",", [1234, 0.5]),
        (["1,234"], ";", [1.234]),
        (["1.234"], ",", [1.234]),
    ],
)
def test_numbers(cells, separator, expected):
    assert list(column(*cells, separator=separator).numbers("x")) == expected


def test_an_open_decimal_sign_is_asked_for():
    with pytest.raises(FileError, match="'1,234' can mean 1234 or 1.234"):
        column("1,234", "7").numbers("x")
    assert column("1,234").numbers("x", ",").item() == 1.234


def test_what_is_no_number():
    assert column("inf", "nan", "1e999", "#DIV/0!", "").numbers("x", lenient=True).isna().all()
