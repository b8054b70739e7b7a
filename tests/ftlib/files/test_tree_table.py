"""Trees from spreadsheets."""

import pytest

import ftlib as ft
from tests.ftlib.trees import description

PLAIN = """name,gate,inputs,probability,label
No water,OR,"Two pumps, Valve",,No cooling water
Two pumps,at least 2,P1 P2 P3,,
Valve,undeveloped,,0.001,Vanne bloquée
P1,,,0.1,
P2,,,0.2,
P3,,,0.3,
"""
DUTCH = """Cooling system;;;;
;;;;
ID;Type;Inputs;Probability;Description
No water;or;"Two pumps; Valve";-;No cooling water
Two pumps;2/3;P1|P2|P3;;
Valve;Undeveloped event;-;1,00E-03;Vanne bloquée
;;;;
P1;Basic event;;10%;
P2;basic;;0,2;
P3;BE;;0,3;
"""
DUTCH_WORDS = """Naam;Poort;Invoer 1;Invoer 2;Invoer 3;Faalkans;Omschrijving
No water;OF-poort;Two pumps;Valve;;;No cooling water
Two pumps;2 van 3;P1;P2;P3;;
Valve;Onontwikkeld;;;;0,001;Vanne bloquée
P1;Basisgebeurtenis;;;;0,1;
P2;basis;;;;0,2;
P3;;;;;0,3;
"""
COLUMNS = """Probability\tName\tGate\tk\tInput 1\tInput 2\tInput 3\tLabel\tChecked by
0.1\tP1\t\t\t\t\t\t\tme
0.2\tP2
0.3\tP3
1e-3\tValve\tundeveloped\t\t\t\t\tVanne bloquée
\tTwo pumps\tvote\t2\tP1\tP2\tP3
\tNo water\tOR gate\t\tTwo pumps\tValve\t\tNo cooling water
"""
RUNNING_ON = """name,label,probability,gate,inputs,,
No water,No cooling water,,OR,Two pumps,Valve,
Two pumps,,,2oo3,P1,P2,P3
Valve,Vanne bloquée,0.001,undeveloped,,,
P1,,0.1,,,,
P2,,0.2,,,,
P3,,0.3,,,,
"""
pumps = [ft.Event("P1", 0.1), ft.Event("P2", 0.2), ft.Event("P3", 0.3)]
valve = ft.Event("Valve", 1e-3, "Vanne bloquée", undeveloped=True)
EXPECTED = description(
    ft.OR(ft.AtLeast(2, pumps, name="Two pumps"), valve, name="No water", label="No cooling water")
)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (DUTCH, "cp1252"),
        (COLUMNS, "utf-16"),
        (RUNNING_ON, "utf-8"),
        (DUTCH_WORDS, "cp1252"),
    ],
    ids=["plain", "Dutch", "a column for each input", "inputs that run on", "Dutch words"],
)
def test_ways_to_write_one_tree(text, encoding, write):
    assert description(ft.load(write(text, "tree.csv", encoding))) == EXPECTED


@pytest.mark.parametrize(
    ("gate", "inputs", "p"),
    [
        ("EN", "a b", 0.02),
        ("of", "a b", 0.28),
        ("Niet", "a", 0.9),
        ("minstens 2", "a b", 0.02),
        ("ten minste 1", "a b", 0.28),
        ("precies 1", "a b", 0.26),
        ("2 uit 2", "a b", 0.02),
    ],
)
def test_dutch_gates(gate, inputs, p, write):
    text = f"naam;poort;invoer;kans\nt;{gate};{inputs};\na;;;0,1\nb;;;0,2\n"
    assert ft.load(write(text, "boom.csv"), top="t").probability() == pytest.approx(p)


def test_a_workbook(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for line in COLUMNS.splitlines():
        book.active.append([float(c) if c[:1].isdigit() else c for c in line.split("\t")])
    book.save(tmp_path / "tree.xlsx")
    assert description(ft.load(tmp_path / "tree.xlsx")) == EXPECTED


def test_gates_and_figures_in_two_tables_with_kinds_and_error_factors(write):
    gates = write("name,gate,inputs\ntop,NOR,one on\none,exactly 1,Cc CC\n", "gates.csv")
    parts = "name,type,p,kind,error factor\nCc,,0.1,C,3\nCC,,0.2,C,\non,house,FALSE,,\n"
    tree = ft.load(gates, write(parts, "parts.csv"))
    assert tree.probability() == pytest.approx(1 - 0.26)
    assert tree.probability({"C": 0.5}) == 0.5
    assert tree.events()["Cc"].distribution == ft.Lognormal(mean=0.1, error_factor=3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("P1 P2 P3", "P1 P2 p3", "line 3: the input 'p3' .* Did you mean 'P3'"),
        ("Two pumps, Valve", "Two pump, Valve", "Did you mean 'Two pumps'"),
        ("P1 P2 P3", '"P1, No water"', "cycle: No water -> Two pumps -> No water"),
        ("Two pumps, Valve", "Valve", "2 top events"),
        ("P3,,,0.3", "P3,,,0.3\nP2,,,0.4", "line 8: 'P2' is defined twice; the first is in line 6"),
        ("P3,,,0.3", "P3,,,0.3\nP4,,,0.4", "line 8: 'P4' is not an input of any gate"),
        ("at least 2", "at least 4", "line 3: .*k = 4 failures out of only n = 3"),
        ("at least 2", "2 of 4", "line 3: .*lists 3 inputs"),
        ("at least 2", "vote", "does not say how many"),
        ("at least 2", "02-Mar", "line 3: '02-Mar' is not a gate.*'at least 2'"),
        ("at least 2", "", "has inputs, but no gate"),
        ("P1 P2 P3", "", "has no inputs"),
        ("P1 P2 P3,", "P1 P2,P3", "has 'P3' as its probability.*in quotes"),
        ("0.2", "", "line 6: 'P2' has no probability"),
        ("0.2", "low", "line 6: the probability of 'P2' is 'low'"),
        ("0.2", "20", "line 6: .*between 0 and 1"),
        ("P2,,,", "P2,house,,", "needs 1 or 0"),
        ("P2,,,", ",,,", "line 6: this row has no name"),
        ("gate,", "sort,", "has no column 'gate'"),
        ("inputs,", "below,", "List them in the column inputs"),
    ],
)
def test_refused(old, new, message, write):
    with pytest.raises(ft.FileError, match=message):
        ft.load(write(PLAIN.replace(old, new, 1), "tree.csv"))
