"""The table of moves, and its forwards. tests/released/ checks that no name is missing."""

import io
from importlib import import_module

import openpyxl
import pytest

from ftlib import flooding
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
