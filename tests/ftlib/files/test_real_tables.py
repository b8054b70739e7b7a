"""Sheets, merged cells, code pages, scales in headers, other formats, and files near the limit."""

import gzip
import random
import sys

import openpyxl
import pytest

from ftlib import FileError
from ftlib.files import cells, memory
from ftlib.files.tables import read_table
from tests.support import run


@pytest.fixture
def table_of(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


def workbook(folder, merge=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for block in merge:
        sheet.merge_cells(block)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def test_other_sheets_are_named_or_joined(tmp_path):
    march, april = [["day", "mm"], [1, 2], [2, 3]], [["April"], ["MM", "Day"], [7, 1], ["wet", 2]]
    path = workbook(tmp_path, About=[["Made up"]], Mar=march, Apr=april, Blank=[])
    first = read_table(path, ["day"], flags={"sheet": "--sheet"})
    assert first.notes == [
        "The sheet 'Mar' was read. Left out: 'About', 'Apr'. Choose a sheet with --sheet."
    ]
    joined = read_table(path, ["day"], join_sheets=True)
    assert list(joined.frame["mm"]) == ["2", "3", "7", "wet"]
    assert "'Mar', 'Apr' have the same headers" in joined.notes[0]
    with pytest.raises(FileError, match="sheet 'Apr', row 4, column mm: 'wet'"):
        joined.numbers("mm")
    assert read_table(path, ["day"], sheet="apr", join_sheets=True).notes == []


def test_a_merged_cell_holds_for_its_rows_and_can_be_counted_once(tmp_path):
    rows = [["Class list"], ["team", "id", "mm"], ["Ebb", "a", 9], [None, "b"], [None, "c", 1]]
    rows += [["Flood", "d", 2], [], ["Neap", "e", 3]]
    merge = ["A1:C1", "A3:A4", "C3:C4", "A6:A7", "B6:B7"]
    table = read_table(workbook(tmp_path, merge, Sheet=rows), ["id"])
    assert list(table.frame["team"]) == ["Ebb", "Ebb", "", "Flood", "Neap"]
    assert "Merged cells under" in table.notes[0]
    table.count_once("mm")
    assert table.numbers("mm").sum() == 15


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        *((word, "cp1250") for word in ("Łańcut", "Białystok", "Jiříkov", "Győr", "Čáslav")),
        *((word, "cp1250") for word in ("Poreč", "Timişoara", "Oświęcim")),
        *((word, "cp1254") for word in ("Muğla", "Aydın")),
        ("Klaipėda", "cp1257"),
        ("Омск", "cp1251"),
        ("Liège", "cp850"),
        ("Nîmes", "mac_roman"),
    ],
)
def test_another_code_page_is_asked_for_or_pointed_out(table_of, word, encoding):
    content = f"id,place\n1,Delft\n2,{word}\n".encode(encoding)
    assert table_of(content, encoding=encoding).frame["place"][3] == word
    try:
        said = table_of(content, flags={"encoding": "--encoding"}).notes[0]
    except FileError as error:
        said = str(error)
    assert "ine 3" in said and "name its encoding with --encoding" in said


def test_garbled_words_are_refused(table_of):
    with pytest.raises(FileError, match="'Bia³ystok' in cp1252, but 'Białystok' in cp1250"):
        table_of("id,place\n1,Białystok\n".encode("cp1250"))
    with pytest.raises(FileError, match="cannot be read as 'cp9'"):
        table_of("id,place\n1,Liège\n".encode("cp1252"), encoding="cp9")


@pytest.mark.parametrize(
    "text",
    ["Liège", "Tromsø", "Århus", "A Coruña", "São Tomé", "Gießen", "België", "Guimarães", "Œuf"]
    + [
        "5 dm³ à £3",
        "l’été",
        "ÉVORA",
        "geëvacueerd",
        "Forlì",
        "Þingvellir Liège Köln Zoë Nîmes Sète",
    ],
)
def test_western_text_is_read(table_of, text):
    assert table_of(f"id,place\n1,{text}\n".encode("cp1252")).frame["place"].item() == text


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *((f"probability{unit}", 0.007) for unit in (" (%)", " [%]", " in %", " %", "_pct")),
        *((f"probability ({unit})", 0.007) for unit in ("percent", "% per year", "in procenten")),
        *((f"probability {unit}", 0.0007) for unit in ("(‰)", "(× 10⁻³)", "[1e-3]", "x10^-3")),
        ("probability (per 1000 demands)", 0.0007),
        ("probability (ppm)", 7e-7),
        *(
            (f"probability ({unit})", 0.7)
            for unit in ("-", "0-1", "1/year", "2010-2020", "10-20 m")
        ),
    ],
)
def test_a_scale_in_the_header_is_applied_and_noted(table_of, header, value):
    table = table_of(f"name;{header}\na;0,7\nb;5%\n", expect=["name"])
    assert list(table.numbers(table.find(["probability"]))) == [value, 0.05]
    assert bool(table.notes) == (value != 0.7)


@pytest.mark.parametrize("unit", ["x 1000", "× 10³", "1 in N", "log10", "per 10,000"])
def test_a_scale_that_can_go_either_way_is_refused(table_of, unit):
    table = table_of(f"name;probability ({unit})\na;0.7\n", expect=["name"])
    with pytest.raises(FileError, match="scale is not clear"):
        table.numbers(table.find(["probability"]))


def test_a_cell_that_excel_shows_as_a_percentage_is_divided_once(tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "p (%)"], ["a", 0.007], ["b", 0.7], ["c", 0.7]):
        book.active.append(row)
    book.active["B2"].number_format, book.active["B4"].number_format = "0.0%", '0.0"%"'
    book.save(tmp_path / "book.xlsx")
    assert list(read_table(tmp_path / "book.xlsx").numbers("p (%)")) == [0.007] * 3


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b'[\n {"date": "2024-01-01", "mm": 1}]', "a JSON file"),
        (b"%PDF-1.7\n", "a PDF document"),
        (b"<!DOCTYPE html><table>", "a web page"),
        (gzip.compress(b"a,b\n1,2\n"), "a compressed archive"),
        (b"\xd0\xcf\x11\xe0", "an old Office file"),
    ],
)
def test_other_formats_are_named(table_of, content, name):
    with pytest.raises(FileError, match=f"is {name}"):
        table_of(content)


def test_a_file_without_a_header_and_only_the_columns_that_are_needed(table_of):
    table = table_of("X,20240101,5\nX,20240102,7\n", header=["at", "day", "mm"], keep="mm".__eq__)
    assert table.frame.to_dict() == {"mm": {1: "5", 2: "7"}}


def test_reading_in_pieces_gives_the_same_table(table_of, monkeypatch):
    chance = random.Random(1)
    texts = ["plain", '"a, b"', '"two\nlines, and\nmore"', " é ", "", '5" pipe']
    rows = [f"{n},{chance.choice(texts)},{n % 7}" for n in range(400)]
    content = "\n".join(["id,text,day", *rows[:200], "", "1,2,3,4", *rows[200:]])
    whole = table_of(content, lenient=True)
    monkeypatch.setattr(cells, "_PIECE", 150)
    pieces = table_of(content, lenient=True)
    assert len(whole.frame) == 400 and whole.frame.equals(pieces.frame)
    assert whole.skipped == pieces.skipped != {}


CAPPED = """
import resource, sys, psutil
import ftlib as ft
from ftlib.files.tables import read_table

used = psutil.Process().memory_info()
limit = getattr(resource, sys.argv[1])
cap = (used.vms if limit == resource.RLIMIT_AS else used.data) + 350_000_000
resource.setrlimit(limit, (cap, cap))
for read, path in zip((read_table, read_table, ft.load), sys.argv[2:]):
    try:
        print(read(path).numbers("c").sum())
    except ft.FileError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these caps")
@pytest.mark.parametrize("limit", ["RLIMIT_DATA", "RLIMIT_AS"])
def test_under_a_memory_cap_a_file_is_read_or_refused_with_the_cause(tmp_path, limit):
    (fits := tmp_path / "fits.csv").write_text("a,b,c\n" + "a long cell of text,yy,1\n" * 200_000)
    (large := tmp_path / "large.csv").write_text("a,b,c\n" + "xx,yy,1\n" * 6_000_000)
    (model := tmp_path / "large.xml").write_text("<opsa-mef>" + '<gate name="a"/>' * 2_000_000)
    lines = run(sys.executable, "-c", CAPPED, limit, fits, large, model).stdout.splitlines()
    assert lines[0] == "200000.0"
    assert ["is too large for the memory here: about" in line for line in lines[1:]] == [True] * 2


def test_a_cap_on_a_control_group_counts(tmp_path, monkeypatch):
    if sys.platform != "linux":
        pytest.skip("control groups are Linux's")
    (tmp_path / "memory.max").write_text("500000000\n")
    (tmp_path / "memory.stat").write_text("anon 300000000\nfile 150000000\n")
    monkeypatch.setattr(memory, "_CGROUP", tmp_path)
    memory.require_memory("a.csv", 90e6)
    with pytest.raises(FileError, match="about 110 MB is needed, and 100 MB is free"):
        memory.require_memory("a.csv", 110e6)
