"""Reading a register, and classing its calls. The texts are made up."""

import random

import pytest

from ftlib import FileError
from ftlib.flooding import Rules, read_calls, read_rules, starter_rules

GULLY, SEWER, UNKNOWN = "Gully pot blocked", "Sewer pipe blocked", "cause unknown"
CLASSED = [
    ("Street flooded, GULLY blocked", GULLY, "public area", True),
    ("Kolk verstopt, water in de kelder", GULLY, "basement", True),
    ("Gully blocked, no flooding", GULLY, "", False),
    ("Geen wateroverlast. Kolk zit vol", GULLY, "", False),
    ("Gully not blocked but sewer blocked", SEWER, "", False),
    ("Kolk niet verstopt, riool verstopt", SEWER, "", False),
    ("The gully isn't blocked", UNKNOWN, "", False),
    ("Gully blockage not found", UNKNOWN, "", False),
    ("Gully does not drain", GULLY, "", False),
    ("Gully blocked and sewer blocked", f"{GULLY}; {SEWER}", "", False),
    ("Gully connection blocked", "Manifold blocked or broken", "", False),
    ("No outflow so garden flooded", "No outflow", "garden", True),
    ("Flooding at no. 5 garden", UNKNOWN, "garden", True),
    ("Niets aangetroffen", "no problem found", "", False),
    ("Computer full", UNKNOWN, "", False),
    ("", UNKNOWN, "", False),
]


def test_the_starter_rules():
    classed = starter_rules().classify([text for text, *_ in CLASSED])
    assert list(classed.itertuples(index=False, name=None)) == CLASSED


def test_a_negation_does_not_reach_into_the_next_call():
    rules = Rules().add("Gully", "gully")
    assert list(rules.classify(["it is not", "gully"])["cause"]) == [UNKNOWN, "Gully"]


@pytest.mark.parametrize("keyword", ["roots", "i.v.m. water", "12"])
def test_a_text_gets_the_same_class_alone_as_among_others(keyword):
    words = [
        "gully",
        "blocked",
        "no",
        "not",
        "found",
        "and",
        ",",
        ".",
        "no.",
        "12",
        "i.v.m.",
        "water",
        "roots",
        "é",
        "\x00",
        "\x01",
        "\x02",
    ]
    chance, rules = random.Random(1), starter_rules().add("Own", keyword)
    texts = [" ".join(chance.choices(words, k=chance.randint(0, 7))) for _ in range(2000)]
    together = rules.classify(texts)["cause"]
    assert list(together[:60]) == [rules.classify(text)["cause"].item() for text in texts[:60]]
    assert "Own" in set(together) and GULLY in set(together)


def test_adding_a_rule_leaves_the_old_set_alone():
    rules = starter_rules()
    more = rules.add("gully pot BLOCKED", "grid", "chok*")
    texts = ["Grid choked", "Power grid down"]
    assert list(more.classify(texts)["cause"]) == [GULLY, UNKNOWN]
    assert list(rules.classify(texts)["cause"]) == [UNKNOWN, UNKNOWN]


def test_rules_survive_a_dutch_spreadsheet(write):
    table = starter_rules().table
    assert read_rules(write(table.to_csv(sep=";", index=False), encoding="utf-16")).table.equals(
        table
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("label,keywords\nGully,\n", "line 2: '' is not a keyword"),
        ("kind,label,keywords\nreason,Gully,gully\n", "line 2: The kind is one of"),
        ("# format 3\nlabel,keywords\nGully,gully\n", "newer release"),
        ("label,words\nGully,gully\n", "no column 'keywords'"),
    ],
)
def test_bad_rules(write, text, words):
    with pytest.raises(FileError, match=words):
        read_rules(write(text))


def test_a_cause_column_in_many_spellings(write):
    causes = ["Kolk", "Kolk", "KOLK ", "kolk.", "Riool | kolk", "", "Onbekend", "< 5 cm", "> 5 cm"]
    calls = read_calls(write("Melddatum;Oorzaak\n" + "".join(f"13-1-2024;{c}\n" for c in causes)))
    expected = [*["Kolk"] * 4, "Kolk; Riool", UNKNOWN, UNKNOWN, "< 5 cm", "> 5 cm"]
    assert list(calls.table["cause"]) == expected
    assert list(calls.unknown.index) == [7, 8]
    assert calls.notes[0] == "Columns: date = Melddatum; cause = Oorzaak [columns=]."


@pytest.mark.parametrize("count", ["1200", "1.200", "1,200", "1200.0", "1.200e+03", "1,200.00"])
def test_a_count_in_any_spelling(write, count):
    assert read_calls(write(f"date;count\n2024-01-13;{count}\n")).table["count"].item() == 1200


def test_no_row_is_lost_in_silence(calls_file):
    calls = read_calls(calls_file)
    assert sorted([*calls.table.index, *calls.unread.index]) == list(range(2, 11))
    assert "1 left out without a date (line 9: 'some day')" in repr(calls)
    assert list(calls.unknown["text"]) == ["Puddle in the garden"]


def test_an_empty_text_column_is_not_taken_for_calls_without_flooding(write):
    assert read_calls(write("date,remarks\n2024-01-13,\n")).table["flooding"].all()


def test_named_columns_win(write):
    path = write("start,finish,cause,why\n2024-01-13,2024-01-20,a,b\n")
    with pytest.raises(FileError, match="can be the date: 'start', 'finish'"):
        read_calls(path)
    row = read_calls(path, date_column="FINISH", cause_column="why").table.iloc[0]
    assert (row["date"].day, row["cause"]) == (20, "b")
