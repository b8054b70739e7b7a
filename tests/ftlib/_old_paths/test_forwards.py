"""The table of moves, and its forwards. tests/released/ checks that no name is missing."""

import io
from importlib import import_module

import openpyxl
import pytest

from ftlib import FileError, flooding
from ftlib._old_paths import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_each_line_leads_somewhere(old):
    module, _, name = old.partition(":")
    found = import_module(f"ftlib.{module}")
    assert getattr(found, name) is not None if name else dir(found)


def test_read_workbook_gives_the_cells_of_one_sheet():
    from ftlib.files.workbook import read_workbook

    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["day", "mm"], [1, 5]):
        book.active.append(row)
    book.save(file)
    grid = read_workbook(content=file.getvalue(), path="rain.xlsx", expected={"mm"}, sheet=None)
    assert (grid.header, grid.columns[1].tolist()) == (["day", "mm"], ["5"])


def test_the_checks_and_the_report_take_the_incidents(tmp_path):
    from ftlib.flooding import report, validation

    found = flooding.example()
    assert validation.against_rain(found=found).equals(found.against_rain())
    floods = validation.against_model(found=found, floods=["2024-01-10"], date_order=None)
    assert floods["verdict"].tolist() == ["reported"]
    assert validation.left_out(found=found) == found.notes
    assert validation.warnings(found=found) == []
    report.save_report(found=found, path=tmp_path / "report.html", floods=floods)
    assert "2024-01-10" in (tmp_path / "report.html").read_text("utf-8")


def test_the_released_steps_of_reading_rain_still_fit_together(tmp_path):
    from ftlib.flooding import columns, rain_amounts, rain_layouts, rain_overlap

    rows = ["A,1/13/2024,1 in", "A,1/13/2024,1 in", "A,1/14/2024,2 in", "A,1/15/2024,200 in"]
    path = tmp_path / "rain.csv"
    path.write_text("\n".join(["station,date,rain", *rows, "B,1/13/2024,5 in", "A,soon,1 in"]))
    table, notes = columns.read(path, ["date"], None, None), []
    layout = rain_layouts.find_rain(table, "A", None, None, None)
    beside = rain_amounts.take_unit_from_cells(table, layout.column)
    unit, _ = rain_amounts.choose_unit(table, layout.column, None, layout.from_knmi, beside)
    mm = table.numbers(layout.column) * rain_amounts.UNITS[unit]
    record = rain_overlap.one_per_moment(table, layout.column, layout.moments, mm, notes)
    record = rain_overlap.without_overlap(table.path, layout.column, record, "subtract", notes)
    record = rain_amounts.within_records(record, record.index[1] - record.index[0], notes)
    assert record.fillna(-1).tolist() == [0, 25.4, -1] and "world record" in notes[-1]
    unread = columns.unread_rows(table, [(layout.moments.isna(), layout.dated_by, "is no date")])
    assert "line 7: 'soon' is no date" in columns.unread_note(unread)[0]


def test_the_released_steps_of_reading_calls(tmp_path):
    from ftlib.flooding import call_counts, columns

    (path := tmp_path / "calls.csv").write_text("day,time,north\n2024-01-13,10:00,3\n")
    table = columns.read(path, ["day"], None, None)
    moments, dated_by = columns.read_dates(table, ["day"], None, None)
    assert (str(moments.item()), dated_by) == ("2024-01-13 10:00:00", "day + time")
    assert "'north'" in call_counts.unused_counts(table, ["day"], False)[0]
    with pytest.raises(FileError, match="north.  gives 3 calls"):
        call_counts.unused_counts(table, ["day"], True)


def test_the_released_steps_of_reading_a_tree_and_a_time(tmp_path):
    from ftlib.files import dates, tree_rows, tree_table

    (path := tmp_path / "tree.csv").write_text("name,gate,inputs,p\nT,OR,a,\na,,,0.1\n")
    assert [row["name"] for _, row in tree_rows.read_rows([str(path)])] == ["T", "a"]
    assert tree_table.read_tree_tables([str(path)], None)[0].inputs[0].name == "a"
    assert dates.time_of_day("2:05 PM") == 14 * 3600 + 300
