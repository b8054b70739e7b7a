"""Registers that are not just a list of calls about flooding. All are synthetic."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ftlib import FaultTreeError, FileError
from ftlib.flooding import Incidents, Rain, read_calls
from ftlib.flooding.period import without_strays

MONDAYS = [f"{day:%Y-%m-%d}" for day in pd.date_range("2021-03-01", periods=9, freq="7D")]
RAIN = Rain(
    pd.Series(np.tile([9, 0, 0, 0, 0, 0, 0], 261), pd.date_range("2019-01-07", periods=1827))
)


def register(write, header, rows, **options):
    return read_calls(write("\n".join([header, *rows])), **options)


@pytest.mark.parametrize(
    "strays",
    [
        ["1900-01-01"] * 30,
        ["1970-01-01", "2099-12-31"],
        ["2020-03-08"],
        ["2022-04-12"],
        ["2019-06-01", "2020-03-08", "2023-01-01"],
    ],
)
def test_a_stray_date_never_sets_the_period(write, strays):
    found = Incidents(register(write, "date", MONDAYS + strays), RAIN)
    assert (found.days, len(found.outside)) == (57, len(strays))
    assert "looks like a wrong date" in repr(found)


def test_the_user_can_take_a_stray_date_in(write):
    found = Incidents(register(write, "date", [*MONDAYS, "2020-03-09"]), RAIN, start="2020-03-09")
    assert (found.days, len(found.outside)) == (414, 0)
    assert "The register is empty for 86% of its period" in repr(found)


def test_a_register_that_is_empty_for_most_of_its_period(write):
    later = [day.replace("2021", "2023") for day in MONDAYS]
    found = Incidents(register(write, "date", MONDAYS + later), RAIN)
    assert found.outside.empty and "empty for 86% of its period" in repr(found)
    assert "No calls" not in repr(Incidents(register(write, "date", MONDAYS), RAIN))


def test_a_sparse_register_is_seldom_cut():
    random, days = np.random.default_rng(1), pd.date_range("2010", "2020")
    samples = [days[np.unique(random.integers(0, len(days), 3 + n % 30))] for n in range(600)]
    assert sum(len(without_strays(dates, 3, 60)) < len(dates) for dates in samples) <= 6


def test_a_column_of_counts_for_each_district(write):
    header, rows = "date,North,South", [f"{day},3,{n or ''}" for n, day in enumerate(MONDAYS[:3])]
    with pytest.raises(FileError, match="North.  gives 9 calls\n.*South.  gives 3 calls"):
        register(write, header, rows)
    for chosen, calls in ((["north", "south"], 12), ("North", 9), ("", 3)):
        assert register(write, header, rows, count_column=chosen).table["count"].sum() == calls
    assert "Not used: 'South'" in repr(register(write, header, rows, count_column="North"))


def test_a_count_that_is_merged_over_two_rows_counts_once_and_is_no_slip(tmp_path):
    book = openpyxl.Workbook()
    for row in [["date", "calls"], *([day, 3] for day in MONDAYS[:3])]:
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save(tmp_path / "calls.xlsx")
    calls = read_calls(tmp_path / "calls.xlsx", count_column="calls")
    assert calls.table["count"].sum() == 6 and "no number of calls" not in repr(calls)


def test_numbers_beside_single_calls_are_mentioned_unless_they_count_nothing(write):
    rows = [f"{n},{day},Gully blocked,{n % 2},2021,7" for n, day in enumerate(MONDAYS)]
    calls = register(write, "seq,date,text,households,year,house_number", rows)
    assert len(
        calls.table
    ) == 9 and "Not used: 'households', whose numbers may count calls [count_column=]." in repr(
        calls
    )


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("date,complaint type", {"only": "water ON the road"}),
        ("date,cause", {"only": ["water*"]}),
        ("date,desk", {"only": "*road", "category_column": "desk"}),
    ],
)
def test_only_some_categories_are_kept_over_the_whole_period(write, header, options):
    rows = [f"{day},Litter" for day in MONDAYS] + [f"{d},Water on the road" for d in MONDAYS[2:4]]
    found = Incidents(register(write, header, rows, **options), RAIN)
    assert (found.days, list(found.causes["incidents"]), len(found.outside)) == (57, [2], 0)
    assert "2 of 11 rows. Left out: Litter: 9." in repr(found.register)
    options = {**options, "only": None}
    assert "keep the right ones with only=" in repr(register(write, header, rows, **options))
    with pytest.raises(FileError, match="no category 'Rats'. It has: Litter; Water on the road"):
        register(write, header, rows, **{**options, "only": "Rats"})


def test_remarks_that_do_not_speak_of_flooding(write):
    filed = register(write, "date,category,notes", [f"{d},Street flooding,Seen" for d in MONDAYS])
    assert filed.table["flooding"].all()
    rows = [f"{day},Seen" for day in MONDAYS]
    assert "flooding in only 0% of the rows" in repr(register(write, "date,notes", rows))
    assert register(write, "date,notes", rows, text_column="").table["flooding"].all()


def test_only_without_categories_is_refused(write):
    with pytest.raises(FaultTreeError, match="category_column="):
        register(write, "date", MONDAYS, only="Water")


def test_a_list_without_a_header_keeps_its_first_call(write):
    assert len(read_calls(write("\n".join(MONDAYS))).table) == 9


def test_sheets_are_joined_and_a_selection_among_them_is_noticed(tmp_path):
    book = openpyxl.Workbook()
    for title, days in (("March", MONDAYS[:5]), ("April", MONDAYS[5:]), ("Worst", MONDAYS[:1])):
        sheet = book.create_sheet(title)
        for cell in ["date", *days]:
            sheet.append([cell])
    book.save(tmp_path / "calls.xlsx")
    calls = read_calls(tmp_path / "calls.xlsx")
    assert calls.table.index[5] == "sheet 'April', row 2"
    assert "an earlier row is the same: 1 row" in repr(calls)
    assert "9 incidents from 10 calls" in repr(Incidents(calls, RAIN))
