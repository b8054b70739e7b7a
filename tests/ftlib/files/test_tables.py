"""One table, saved in the ways that people and their programs save it."""

import datetime

import openpyxl
import pytest

from ftlib import FileError
from ftlib.files import text
from ftlib.files.tables import read_table

PLAIN = "name,date,mm\nZoë,2024-01-31,2.5\nAndré,2024-02-01,0\n"
DUTCH = "Name;Date;MM\nZoë;31-1-2024;2,5\nAndré;1-2-2024;0\n"
SAVED = {
    "plain": PLAIN.encode(),
    "mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-le"),
    "utf-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "windows": DUTCH.replace("\n", "\r\n").encode("cp1252"),
    "old mac": PLAIN.replace("\n", "\r").encode(),
    "two encodings": PLAIN.encode().replace("é".encode(), b"\xe9"),
    "separate accents": PLAIN.replace("ë", "e\u0308").encode(),
    "titles": f"Export, made today\n\nAll rows;;\n{DUTCH}".encode(),
    "sep line": f"sep=;\n{DUTCH}".encode(),
    "empty rows": PLAIN.replace("\n", "\n\n,,\n  \n").encode(),
    "padding": PLAIN.replace(",", " ,  ").encode(),
    "padding with NUL": PLAIN.replace("Zoë", "Zoë\0\0").encode(),
    "trailing separator": PLAIN.replace("\n", ",\n").encode(),
    "quotes": b'"name","date","mm"\n"Zo\xc3\xab","2024-01-31","2,5"\nAndr\xc3\xa9,2024-02-01,0',
    "header twice": PLAIN.replace("André", "name,date,mm\nAndré").encode(),
}


@pytest.fixture
def table_of(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, ["name", "date"], **options)

    return read


def assert_the_same(table):
    assert list(table.frame[table.find(["name"])]) == ["Zoë", "André"]
    assert list(table.numbers(table.find(["mm"]))) == [2.5, 0]
    assert list(table.dates(table.find(["date"])).astype(str)) == ["2024-01-31", "2024-02-01"]


@pytest.mark.parametrize("how", SAVED)
def test_every_way_of_saving_gives_the_same_table(table_of, how):
    assert_the_same(table_of(SAVED[how]))


def test_a_stray_byte_does_not_garble_the_rest_of_its_line(table_of):
    table = table_of("name,date\nZoë Noël Andr".encode() + b"\xe9,1\n")
    assert table.frame["name"].item() == "Zoë Noël André"


def test_a_workbook_with_a_cover_sheet_and_a_title(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this export"])
    sheet = book.create_sheet("Data")
    for row in (["Rain"], [], ["Name", "Date", "mm"], ["Zoë", datetime.date(2024, 1, 31), 2.5]):
        sheet.append(row)
    sheet.append(["André", "1 feb 2024", 0])
    book.save(path := tmp_path / "book.xlsx")
    assert_the_same(read_table(path, ["name"]))
    assert list(read_table(path, sheet="data").frame.index) == [4, 5]
    with pytest.raises(FileError, match="no sheet 'Other'.*Data"):
        read_table(path, sheet="Other")


def test_rows_are_numbered_by_their_line_in_the_file(table_of):
    table = table_of('Title\n\nname,date,mm\n"two\nlines",x,1\n\nb,x,lots\n')
    assert list(table.frame.index) == [4, 7]
    with pytest.raises(FileError, match="line 7, column mm: 'lots' cannot be read"):
        table.numbers("mm")


def test_text_stays_text(table_of):
    table = table_of('name,date\n007,NA\n="0012",true\n')
    assert table.frame.to_numpy().tolist() == [["007", "NA"], ["0012", "true"]]


def test_a_row_that_is_too_wide_is_refused_or_listed(table_of):
    content = PLAIN + "Smit, J,2024-02-02,1\n"
    with pytest.raises(FileError, match="line 4: has 4 cells under 3 headers"):
        table_of(content)
    table = table_of(content, lenient=True)
    assert list(table.skipped) == [4]
    assert_the_same(table)


def test_a_stray_quote_swallows_no_rows(table_of):
    assert len(table_of('name,date\n"open,1\nb,2\nc,3\n').frame) == 3


def test_columns_are_found_whatever_their_spelling(table_of):
    table = table_of("NAME,Created_Date,Rain (mm),Café\na,b,c,d\n")
    found = [table.find([name]) for name in ("name", "created date", "rain", "cafe")]
    assert found == list(table.frame.columns)
    assert table.find(["name"], "café") == "Café"
    assert table.find(["street"], required=False) == ""
    with pytest.raises(FileError, match="no column 'street'. Its columns are 'NAME'.*--street"):
        table.find(["street"], flag="--street")


def test_two_columns_of_one_name_are_not_guessed_between(table_of):
    with pytest.raises(FileError, match="several columns"):
        table_of("name,Date,DATE\na,1,2\n").find(["date"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b" \n\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "not a text file"),
        (b"PK\x03\x04broken", "Save it as xlsx or CSV"),
        (b"\xd0\xcf\x11\xe0old workbook", "Save it as xlsx or CSV"),
        (PLAIN.encode("utf-16")[:-1], "damaged"),
    ],
)
def test_what_is_no_table_is_named_with_its_mend(table_of, content, words):
    with pytest.raises(FileError, match=f"table.csv: .*{words}"):
        table_of(content)


def test_a_missing_file_a_folder_and_a_file_over_the_limit(tmp_path, table_of, monkeypatch):
    with pytest.raises(FileError, match="does not exist"):
        read_table(tmp_path / "none.csv")
    with pytest.raises(FileError, match="is a folder"):
        read_table(tmp_path)
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    with pytest.raises(FileError, match="is larger than"):
        table_of(PLAIN)


@pytest.mark.parametrize(("name", "encoding"), [("Синтетика", "cp1251"), ("合成学生", "gbk")])
def test_another_script_in_an_unnamed_encoding_is_refused(tmp_path, name, encoding):
    (tmp_path / "old.csv").write_bytes(f"id,name\n1,{name}\n".encode(encoding))
    with pytest.raises(FileError, match="line 2: .* Save it again as UTF-8"):
        read_table(tmp_path / "old.csv")
