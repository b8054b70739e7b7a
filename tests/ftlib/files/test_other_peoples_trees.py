"""Trees as other programs and people keep them, and the notes on how they were read."""

import json
import math
import warnings

import openpyxl
import pytest

import ftlib as ft
from ftlib.cli import main
from ftlib.drawing import diagram
from tests.support import shared

DOCK = """/* A synthetic dock;
   two lines */ toplevel "Dock floods";
"Dock floods" or "Door" "Pumps";  // any "of these
"Pumps" vot2 "North" "South"
    "a;b//c";
"Door" prob=0.004;
"North" lambda=3e-5 dorm=0; "South" lambda = 3.0E-5;
"a;b//c" prob=.5 cov=1;
"""
P = 1 - math.exp(-3e-5 * 8760)
DOCK_FLOODS = 1 - 0.996 * (1 - (P * P + 2 * P * (1 - P) * 0.5))


@pytest.fixture
def load(tmp_path):
    """Load text or {sheet: rows}, and give the tree with its notes as one text."""

    def loaded(content, name="tree.csv", encoding="utf-8", merge=(), **options):
        path = tmp_path / name
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows.splitlines():
                    sheet.append([cell or None for cell in row.split(",")])
            for block in merge:
                sheet.merge_cells(block)
            book.save(path := tmp_path / "tree.xlsx")
        else:
            path.write_bytes(content.encode(encoding))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ft.FileWarning)
            tree = ft.load(path, **options)
        assert all(warning.filename == __file__ for warning in caught)
        return tree, " ".join(str(warning.message) for warning in caught)

    return loaded


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        (DOCK, "dock.dft", "utf-8"),
        (DOCK.replace("vot2", "2of3").replace("\n", "\r\n"), "DOCK.DFT", "utf-8-sig"),
        (DOCK.replace(" or ", " OR ").replace('"Door"', "Door"), "dock.dft", "utf-16"),
        (DOCK.replace("*/ ", "*/\n"), "dock.txt", "utf-16"),
    ],
)
def test_galileo(load, text, name, encoding):
    tree, notes = load(text, name, encoding)
    assert (tree.name, tree.probability()) == ("Dock floods", pytest.approx(DOCK_FLOODS, rel=1e-12))
    assert "a rate per hour, over 8,760 hours" in notes


def test_galileo_with_another_top_another_time_and_a_loose_event(load):
    tree, notes = load(DOCK, "dock.dft", top="North", mission_time=1)
    assert tree.probability() == pytest.approx(3e-5, rel=1e-4) and "over 1 hour." in notes
    assert "not under 'Dock floods': 'Crane'" in load(f'{DOCK}"Crane" prob=1;', "dock.dft")[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        *(("vot2", gate, f"line 4: 'Pumps' is a dynamic gate: {gate}") for gate in ("pand", "wsp")),
        *(("vot2", gate, "is a dynamic gate") for gate in ("fdep", "seq", "pdep=0.2", "por-ex")),
        ("vot2", "both", "'both' is not a gate"),
        ("vot2", "2of4", "lists 3 inputs"),
        ("vot2", "vot4", "line 4: .*k = 4"),
        ('or "Door"', 'or "door"', "line 3: .*Did you mean 'Door'"),
        ('or "Door"', 'or "Dock floods"', "cycle"),
        ("prob=0.004", "prob=4", "line 6: .*between 0 and 1"),
        ("prob=0.004", "prob=0,004", "'0,004'. Write a number"),
        ("prob=0.004", "prob=0.1 lambda=1", "one prob= or one lambda="),
        ("dorm=0", "repair=0.1", "line 7: repair=0.1 of 'North' is not supported"),
        ("cov=1;", "cov=1", "line 8: .*does not end in a ';'"),
        ('"Door" prob', '"Door prob', "line 6: .*closing quote"),
        ('"South" lambda', '"North" lambda', "defined twice"),
        ('"Door" prob', 'param x; "Door" prob', "parameters are not supported"),
        ('toplevel "Dock floods"', 'toplevel "Dock"', "no gate 'Dock'"),
    ],
)
def test_galileo_refused(load, old, new, message):
    with pytest.raises(ft.FileError, match=message):
        load(DOCK.replace(old, new), "dock.dft")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("name,gate,inputs,Probability [%]\nT,AND,a b h,\na,,,0.5\nb,,,20%\nh,house,,1", "by 0.01"),
        ("naam;poort;invoer;kans (x 10^-3)\nT;EN;a b;\na;;;5\nb;;;200", "by 0.001"),
        ("name,gate,inputs,p,unit\nT,AND,a b,,\na,,,0.5,%\nb,,,0.2,-", "unit '%' were converted"),
        ("name,gate,inputs,p (1/h)\nT,AND,a b,\na,,,0.005\nb,,,0.2", "look like rates"),
        ("name,gate,inputs,p,count\nT,AND,a b,,\na,,,0.005,2\nb,,,0.2,", "Not used: 'count'"),
    ],
)
def test_scales_and_figures_beside_the_probability(load, text, note):
    tree, notes = load(text)
    assert tree.probability() == pytest.approx(0.001) and note in notes


@pytest.mark.parametrize("header", ["ID,Name", "Nr,Naam", "Code,Event"])
def test_inputs_refer_to_either_of_two_columns_of_names(load, header):
    text = f"{header},Type,Inputs,P\n1,Dark,AND,2 3,\n2,Lamp fails,,,0.1\n3,Torch fails,,,0.2\n"
    tree, notes = load(text)
    assert [(node.name, node.label) for node in tree.nodes()][1:] == [
        ("3", "Torch fails"),
        ("1", "Dark"),
    ]
    assert f"refer to the column {header.split(',')[0]!r}" in notes
    tree, notes = load(text.replace("2 3", "Lamp fails;Torch fails"))
    assert (list(tree.events()), notes) == (["Lamp fails", "Torch fails"], "")


def test_sheets_that_complete_a_tree_are_read_and_variants_are_named(load):
    gates, figures = "name,gate,inputs\nT,AND,a b", "name,p,label\na,0.1\nb,0.2"
    variant = "name,gate,inputs\nT,OR,a b"
    tree, notes = load({"Gates": gates, "Variant": variant, "Figures": figures})
    assert tree.probability() == pytest.approx(0.02)
    assert "read from 'Gates', 'Figures'. Sheets left out: 'Variant'" in notes
    tree, _ = load({"Figures": "name,p,label,kind\na,0.1\nb,0.2", "Gates": gates})
    assert tree.probability() == pytest.approx(0.02)
    with pytest.raises(ft.FileError, match="sheet 'Figures', row 3: .*between 0 and 1"):
        load({"Gates": gates, "Figures": figures.replace("0.2", "2")})


def test_merged_cells_give_a_gate_its_inputs_and_events_one_probability(load):
    rows = "name,gate,inputs,p\nT,AND,a\n,,b\na,,,0.1\nb"
    tree, _ = load({"Tree": rows}, merge=["A2:A3", "B2:B3", "D4:D5"])
    assert tree.probability() == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("text", "name", "what"),
    [
        ('{"toplevel": "1", "nodes": []}', "tree.dft", "a JSON file"),
        ("digraph {\n a -> b\n}", "tree.txt", "a Graphviz drawing"),
        ("pumps.ped\nS NULL 0\n3\n", "tree.fta", "an OpenFTA file"),
        ("top:\n  or: [a, b]\n", "tree.yml", "a YAML file"),
        ("T := (a | b);\na := 0.1;\n", "tree.txt", "text of an unknown format"),
    ],
)
def test_other_formats_are_named(load, text, name, what):
    with pytest.raises(ft.FileError, match=f"is {what}, which ftlib does not read.*Galileo"):
        load(text, name)


def test_event_trees_are_skipped_with_a_note(load):
    model = """<opsa-mef><define-event-tree name="Leak"><initial-state>
    <set-house-event name="h"><constant value="true"/></set-house-event>
    </initial-state></define-event-tree>
    <define-gate name="T"><not><house-event name="h"/></not></define-gate>
    <define-house-event name="h"/></opsa-mef>"""
    tree, notes = load(model, "model.xml")
    assert tree.probability() == 1
    assert "Skipped: the event tree 'Leak'" in notes and "was not applied" in notes


def test_a_plant_model_with_an_event_tree(capsys):
    path = shared("open-psa/plant/large_loca.xml")
    assert main(["analyse", str(path), "--top", "FT42.TOP", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["probability"] == pytest.approx(0.0049738, rel=1e-6)  # by SCRAM
    assert "the event tree 'LLOCA'" in report["notes"][0]


def test_the_command_prints_its_notes_and_says_when_a_picture_is_shrunk(
    tmp_path, capsys, monkeypatch
):
    (path := tmp_path / "dock.dft").write_text(DOCK)
    command = ["analyse", str(path), "--draw", str(tmp_path / "dock.png")]
    assert main(command) == 0
    said = capsys.readouterr().out
    assert "Note: " in said and "rate per hour" in said and "resolution" not in said
    monkeypatch.setattr(diagram, "_LONGEST_SIDE", 200)
    assert main(command) == 0
    assert "% of the usual resolution. Save it as .svg" in capsys.readouterr().out
    header = (tmp_path / "dock.png").read_bytes()[16:24]
    assert max(int.from_bytes(header[:4]), int.from_bytes(header[4:])) <= 200
