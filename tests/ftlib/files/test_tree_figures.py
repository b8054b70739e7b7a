"""Fractions, rates, periods and parents in a tree's table; its receipt and its options."""

import json
import math

import openpyxl
import pytest

import ftlib as ft
from ftlib.cli import main

pytestmark = pytest.mark.filterwarnings("error::ftlib.FileWarning")


@pytest.fixture
def write(tmp_path):
    def written(text):
        (tmp_path / "tree.csv").write_text(text, "utf-8")
        return tmp_path / "tree.csv"

    return written


def pair(a, b, header="probability"):
    return f"name;gate;inputs;{header}\nT;AND;a b;\na;;;{a}\nb;;;{b}\n"


@pytest.mark.parametrize(
    "cell", ["1/1000", "1:1.000", "1 in 1,000", "1 op 1 000", "2,5/2500", "1/1000 jaar", "1e-3/yr"]
)
def test_a_fraction(write, cell):
    assert ft.load(write(pair(cell, "0.5 per demand"))).probability() == pytest.approx(5e-4)


@pytest.mark.parametrize("cell", ["1/0", "3/2", "1/2/2024", "0.1 or so"])
def test_what_is_no_probability(write, cell):
    with pytest.raises(ft.FileError, match="line 3"):
        ft.load(write(pair(cell, 0.5)))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (pair("2e-5", "1e-5", "failure rate (1/h)"), {}),
        (pair(20, 10, "λ (per 10^6 h)"), {}),
        (pair(20_000, 10_000, "rate (FIT)"), {}),
        (pair("0,1752 per year", "1e-5/h", "rate"), {}),
        (pair("2e-5", "1e-5", "lambda"), {"unit": "per hour"}),
        (pair("2e-5;per hour", "0.0876;per year", "p;unit"), {"rates": True}),
        (pair("2e-5", "1e-5", "Q/h"), {"columns": {"rate": "Q/h"}}),
    ],
)
def test_rates_give_a_probability_in_the_mission_time(write, text, options):
    tree = ft.load(write(text), mission_time=1000, **options)
    assert tree.probability() == pytest.approx((1 - math.exp(-0.02)) * (1 - math.exp(-0.01)))


def test_a_rate_without_a_period_is_asked_about_and_one_below_zero_refused(write):
    with pytest.raises(
        ft.FileError,
        match=r'"per hour"  gives this event 0.161 .*\n.*"per year"  gives this event 2e-05',
    ):
        ft.load(write(pair("2e-5", "1e-5", "rate")))
    with pytest.raises(ft.FileError, match="line 3"):
        ft.load(write(pair("-2e-5", "1e-5", "rate (1/h)")))


def test_periods_must_agree_also_with_the_mission_time(write):
    path = write(pair("0.1 per year;", ";1e-5", "p;rate (1/h)"))
    assert ft.load(path).probability() == pytest.approx(0.1 * (1 - math.exp(-0.0876)))
    with pytest.raises(ft.FileError, match="periods differ.*per day.*per year"):
        ft.load(path, mission_time=24)
    path = write(pair("0.1;per month", "0.2;per year", "p;unit"))
    assert ft.load(path, columns={"unit": ""}).probability() == pytest.approx(0.02)


SHARED_EVENT = "id,parent,type,p\nT,-,AND,\nG,T,OR,\nH,T,OR,\na,G,,0.1\nb,H,,0.2\n"


@pytest.mark.parametrize("rows", ["c,G;H,,0.5", "c,G,,0.5\nc,H,,0.5", "c,G,,0.5\nc,H,,"])
def test_an_event_with_two_parents(write, rows):
    assert ft.load(write(SHARED_EVENT + rows)).probability() == pytest.approx(0.51)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("c,G,,0.5\nc,H,,0.4", "defined twice"),
        ("c,g,,0.5", "the parent 'g' of 'c' has no row. Did you mean 'G'"),
        ("c,a,,0.5", "'a' has inputs, but no gate"),
        ("c,,,0.5", "not an input of any gate"),
    ],
)
def test_parents_that_make_no_tree(write, rows, words):
    with pytest.raises(ft.FileError, match=words):
        ft.load(write(SHARED_EVENT + rows))


def test_parents_and_inputs_that_disagree_are_asked_about(write):
    path = write("id,parent,type,inputs,p\nT,,OR,a G,\nG,T,AND,b c,\na,G,,,.1\nb,T,,,.2\nc,G,,,.5")
    with pytest.raises(ft.FileError, match="'a' has the parent 'G', but is not among its inputs"):
        ft.load(path)
    assert ft.load(path, columns={"parent": ""}).probability() == pytest.approx(0.19)
    assert ft.load(path, columns={"inputs": ""}).probability() == pytest.approx(0.24)


@pytest.mark.parametrize(
    ("text", "p"),
    [
        (pair("0,01;jaar", "0,5;per vraag", "faalfrequentie;eenheid"), 0.5 * (1 - math.exp(-0.01))),
        (pair("1", "0.5 per demand", "rate (FPMH)"), 0.5 * (1 - math.exp(-0.00876))),
        (pair("1e-2", "1/2", "probability per year"), 0.005),
        (pair("1·10⁻²", "5 x 10^-1", "probability (95%)"), 0.005),
        (pair(0.01, 0.5, "probability (best fit)"), 0.005),
    ],
)
def test_other_headers_and_units(write, text, p):
    assert ft.load(write(text)).probability() == pytest.approx(p)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (pair("0.1;24 h", "0.1;48 h", "p;mission time"), "Not used: 'mission time', with '24 h'"),
        (pair("0.1;ja", "0.1;nee", "p;meenemen"), "Not used: 'meenemen'"),
        (pair("0.1;cycle", "0.1;", "p;unit"), "not understood or used: 'cycle'"),
        (pair(0.9, 0.9, "P (success)"), "used as probabilities of failure"),
        ("Alle kansen in %\n" + pair(0.5, 0.2), "The title has a scale"),
        (SHARED_EVENT + "Power,G,,0.1\npower,H,,0.1", "count as two events"),
    ],
)
def test_what_may_change_the_result_is_named(write, text, words):
    with pytest.warns(ft.FileWarning, match=words):
        ft.load(write(text))


def test_sheets_choose_a_variant(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Gates": "name gate inputs|T OR a,b",
        "2025": "name p|a .01|b .02",
        "2050": "name p|a .1|b .2",
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows.split("|"):
            sheet.append(row.split())
    book.save(path := tmp_path / "tree.xlsx")
    assert ft.load(path, sheet=["Gates", 2050]).probability() == pytest.approx(0.28)


def test_the_command_shows_the_receipt_and_takes_its_flags(write, capsys):
    path = str(write("Pumps\nWhat|How|Of|Q\nT|OR|a b|\na|||1,000e-1\nb|||0,2\n"))
    roles = ["name=What", "gate=How", "inputs=Of", "probability=Q"]
    flags = ["--header-row", "2", "--separator", "bar", *(f"--column={role}" for role in roles)]
    assert main(["analyse", path, *flags]) == 0
    assert "probability = Q [--column ROLE=HEADER]" in capsys.readouterr().out
    assert main(["analyse", path, *flags, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    (receipt,) = report["receipts"]
    assert (report["probability"], receipt["rows"]) == (pytest.approx(0.28), 3)
    assert receipt["columns"]["gate"] == {"header": "How", "flag": "--column gate=HEADER"}
    assert receipt["assumed"]["decimal"]["value"] == ","
    for wrong, words in (
        ("door=Q", "role is one of name"),
        ("p", "ROLE=p"),
        ("k=N", "no column 'N'"),
    ):
        assert main(["analyse", path, *flags, "--column", wrong]) == 2
        assert words in capsys.readouterr().err
