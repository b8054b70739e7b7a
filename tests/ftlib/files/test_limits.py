"""Files that are far too deep or too long are refused with the limit, in a short message."""

import openpyxl
import pytest

import ftlib as ft
from ftlib.files.tables import read_table

TREE = (
    '<define-gate name="top"><or><basic-event name="{}"/></or></define-gate>'
    '<define-basic-event name="a"><float value="{}"/></define-basic-event>'
)


def load(tmp_path, inside, levels=0, name="c"):
    nested = f'<define-component name="{name}">' * levels + inside + "</define-component>" * levels
    path = tmp_path / "tree.xml"
    path.write_text(
        f'<opsa-mef><define-fault-tree name="t">{nested}</define-fault-tree></opsa-mef>'
    )
    return ft.load(path)


def test_nested_components(tmp_path):
    assert load(tmp_path, TREE.format("a", 0.1), levels=99).probability() == 0.1
    with pytest.raises(ft.FileError, match="line 1: <define-component> is over 100 levels deep"):
        load(tmp_path, TREE.format("a", 0.1), levels=100)
    with pytest.raises(ft.FileError, match="over 2,000 characters together"):
        load(tmp_path, TREE.format("a", 0.1), levels=3, name="c" * 700)


@pytest.mark.parametrize("huge", ["x" * 50_000, "x y " * 50_000], ids=["a word", "words"])
def test_a_huge_value_is_not_quoted_whole(tmp_path, huge):
    for inside, mend in (
        (TREE.format(huge, 0.1), "not defined"),
        (TREE.format("a", huge), "2.4e-3"),
    ):
        with pytest.raises(ft.FileError, match=mend) as refusal:
            load(tmp_path, inside)
        assert len(str(refusal.value)) < 1100


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n1,2\n3," + "x" * 1_000_000, "line 3: has over 1,000,000 characters"),
        ('a,b\n1,"' + "x, y" * 250_000 + '"\n', "line 2: has over 1,000,000 characters"),
        ("a," + "x" * 10_001 + "\n1,2\n", "header of column 2: has over 10,000 characters"),
        ("a,b\n1," + "1" * 900_000 + "x\n", "line 2, column b: '1+…1+x' cannot be read"),
    ],
    ids=["plain", "quoted", "header", "nearly a number"],
)
def test_a_huge_cell(tmp_path, text, words):
    (tmp_path / "table.csv").write_text(text)
    with pytest.raises(ft.FileError, match=words):
        read_table(tmp_path / "table.csv", ["a"]).numbers("b")


def test_a_long_cell_within_the_limit_is_read_whole(tmp_path):
    inputs = "x, " * 50_000 + "x"
    (tmp_path / "table.csv").write_text(f'a,b\n1,"{inputs}"\n')
    assert read_table(tmp_path / "table.csv", ["a"]).frame["b"].tolist() == [inputs]


def test_a_huge_cell_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["a", "b"])
    book.active.append(["1", "short"])
    book.active["B2"]._value = "x" * 1_000_001  # openpyxl would cut it off
    book.save(tmp_path / "table.xlsx")
    with pytest.raises(ft.FileError, match="row 2, column b: has over 1,000,000"):
        read_table(tmp_path / "table.xlsx", ["a"])
