"""Analyses with other values, and their tables, files and plots."""

import copy
import csv
import math
import pickle
import random
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import ftlib as ft
from ftlib.drawing.lettering import text_width
from tests.ftlib.trees import random_tree

SPREAD = {
    "Pump": ft.Lognormal(median=0.1, error_factor=3),
    "Power": ft.Lognormal(median=0.02, error_factor=1.2),
}


def station(label="Pump stops"):
    pump = ft.Event("Pump", 0.1, label)
    return (pump.copy(1) & pump.copy(2)) | ft.Event("Power", 0.02)


def results(tree):
    spread = ft.uncertainty(tree, SPREAD, samples=500)
    analyses = tree.cut_sets(), ft.importance(tree), ft.importance(tree, "kind")
    return [*analyses, ft.sensitivity(tree), spread.drivers, spread]


@pytest.mark.parametrize("seed", range(30))
def test_other_values_give_what_a_changed_tree_gives(seed):
    tree, changed, rng = random_tree(seed), random_tree(seed), random.Random(seed)
    before = tree.probability()
    events = list(changed.events().values())
    values = {event.kind: rng.random() for event in events[:1]}
    values |= {event.name: rng.choice([0, 1, rng.random()]) for event in events[1::2]}
    for event in events:
        event.p = values.get(event.name, values.get(event.kind, event.p))
    for house in (node for node in changed.nodes() if isinstance(node, ft.House)):
        values["h"] = house.state = not house.state
    assert tree.cut_sets(values=values).to_frame().equals(changed.cut_sets().to_frame())
    assert tree.cut_sets(values) == changed.cut_sets()
    assert ft.importance(tree, values).to_frame().equals(ft.importance(changed).to_frame())
    by_kind = ft.importance(tree, "kind", values=values)
    assert by_kind.to_frame().equals(ft.importance(changed, "kind").to_frame())
    for method in (
        ("exact", "add") if changed.probability(method="add") * changed.probability() else ()
    ):
        found = ft.sensitivity(tree, values=values, method=method)
        assert found == ft.sensitivity(changed, method=method)
    for spread in ({event.name: ft.Uniform(0, 1)} for event in events[:1]):
        found, expected = (
            ft.uncertainty(tree, spread, 5, values=values),
            ft.uncertainty(changed, spread, 5),
        )
        assert list(found.samples) == list(expected.samples) and found.point == expected.point
    assert tree.probability() == before


def test_a_part_that_is_out_is_no_longer_uncertain():
    tree, spread = station(), {"Pump": ft.Uniform(0, 1)}
    draws = ft.uncertainty(ft.Event("Pump", 0.1), spread, 9).samples
    found = ft.uncertainty(tree, spread, 9, values={"Pump[1]": 1, "Power": 0})
    assert found.samples == approx(draws)
    tree.events()["Power"].distribution = ft.Uniform(0, 1)
    assert ft.uncertainty(tree, spread, 9, values={"Power": 0}).samples == approx(draws**2)


@pytest.mark.parametrize(
    "analysis", [ft.importance, ft.sensitivity, ft.uncertainty, ft.Node.cut_sets]
)
def test_bad_values_are_explained(analysis):
    with pytest.raises(ft.FaultTreeError, match=r"Power has a list.*ft\.under_load"):
        analysis(station(), values={"Power": [0.1, 0.2]})
    with pytest.raises(ft.FaultTreeError, match="Did you mean 'Power'"):
        analysis(station(), values={"power": 0.1})
    with pytest.raises(ft.FaultTreeError, match=r"That is a label.*'Pump\[1\]'"):
        analysis(station(), values={"Pump stops": 0.1})


def test_frames_hold_the_whole_numbers():
    cut_sets, by_event, by_kind, sensitivity, _, spread = results(station())
    assert cut_sets.to_frame().to_dict("list") == {
        "events": ["Power", "Pump[1], Pump[2]"],
        "labels": ["", "Pump stops; Pump stops"],
        "order": [1, 2],
        "probability": [0.02, approx(0.01)],
    }
    row = by_event.to_frame().loc["Pump[1]"].to_dict()
    assert row == {"label": "Pump stops", **by_event["Pump[1]"]._asdict()}
    assert by_kind.to_frame()["label"].to_dict() == {"Power": "", "Pump": "Pump stops"}
    assert sensitivity.to_frame()["change"].to_dict() == sensitivity
    assert spread.to_frame()["probability"]["95th percentile"] == spread.quantile(0.95)
    many = ft.OR([ft.Event(f"e{n}", 0.01) for n in range(50)])
    assert len(many.cut_sets().to_frame()) == len(ft.importance(many).to_frame()) == 50
    assert list(ft.House("Off", False).cut_sets().to_frame()) == list(cut_sets.to_frame())


def test_a_table_shows_labels_only_if_there_are_any():
    for labelled, bare in zip(
        results(station("<b>Pump</b>"))[:5], results(station(None)), strict=False
    ):
        assert "<b>Pump</b>" in repr(labelled) and "&lt;b&gt;Pump" in labelled._repr_html_()
        assert "Label" not in repr(bare) + bare._repr_html_()
    linked = ft.common_cause(station(), "Pump", 0.1)
    assert ft.sensitivity(linked).to_frame()["label"]["Pump"] == "Pump stops"


@pytest.mark.parametrize("ending", ["csv", "CSV", "xlsx"])
def test_a_file_reads_back_as_the_frame(ending, tmp_path):
    tree = station('Pomp "één"; oost, west') & ft.Event("Storm", 0.1, "暴风")
    path = tmp_path / f"table.{ending}"
    for result in (*results(tree), ft.under_load(tree, {"a": 0.9, "b": 0.1}, {"Pump": [0, 1]})):
        result.save(path)
        frame = result.to_frame()
        read = (pd.read_excel if ending == "xlsx" else pd.read_csv)(path).fillna("")
        expected = frame.reset_index(drop=not frame.index.name)
        pd.testing.assert_frame_equal(read, expected, check_dtype=False, rtol=1e-12, atol=0)


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    changed = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "1.10", "007", "3-1", "2E5", "SEP1"]
    kept = ["12", "P1", "2 pumps", "September", "a=b", "x;=A1"]
    table = ft.sensitivity(ft.OR([ft.Event(name, 0.01, name) for name in changed + kept]), 0.5)
    table.save(tmp_path / "t.csv")
    table.save(tmp_path / "t.xlsx")
    text = (tmp_path / "t.csv").read_text("utf-8")
    assert text.startswith("\ufeff") and '"x;=A1"' in text
    _, *rows = csv.reader(text[1:].splitlines())
    assert {row[0] for row in rows} == {*(f"'{name}" for name in changed), *kept}
    assert all(name == label and float(change) < 0 for name, label, change in rows)
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(n, "s") for n in changed + kept}


def test_a_table_with_another_ending_is_refused(tmp_path):
    with pytest.raises(ft.FileError, match=r"Use \.csv or \.xlsx"):
        ft.importance(station()).save(tmp_path / "importance.png")
    assert not list(tmp_path.iterdir())


def test_the_drivers_against_the_distributions_own_quantiles():
    drivers = ft.uncertainty(station(), SPREAD).drivers
    assert list(drivers) == ["Pump", "Power"]
    for kind, found in drivers.items():
        ends = [station().probability({kind: SPREAD[kind].quantile(q)}) for q in (0.05, 0.95)]
        assert found == approx(ends, rel=0.05)


def test_results_can_still_be_copied_and_pickled():
    for result in results(station())[1:]:
        assert repr(pickle.loads(pickle.dumps(result))) == repr(copy.deepcopy(result))


def assert_fits(picture):
    ElementTree.fromstring(picture.svg)
    assert "nan" not in picture.svg and "inf," not in picture.svg
    boxes = []
    for words in picture._words:
        width = text_width(words.text, words.size)
        left = words.x - width * {"left": 0, "center": 0.5, "right": 1}[words.align]
        assert -1 <= left <= picture.width - width + 1 and 0 < words.y < picture.height, words
        for other, start, end in boxes:
            assert abs(other.y - words.y) > 10 or end <= left or left + width <= start, (
                words,
                other,
            )
        boxes.append((words, left, left + width))


@pytest.mark.parametrize("seed", range(40))
def test_plots_of_any_tree_keep_their_words_apart(seed):
    tree, rng = random_tree(seed) | ft.Event("x", 0), random.Random(seed)
    for event in tree.events().values():
        event.label = rng.choice([None, "<b>$x$ & y", "A very long label " * 6])
        factor = rng.choice([1, 1.05, 3, 100])
        event.distribution = ft.Lognormal(median=event.p or 1e-9, error_factor=factor)
    for measure in ("birnbaum", "criticality", "Fussell-Vesely", "RAW", "rrw"):
        assert_fits(ft.importance(tree).plot(measure, limit=4))
    spread = ft.uncertainty(tree, samples=rng.choice([1, 7, 300]))
    for norm in (None, 0, 1e-30, 1e-4, spread.mean, 1):
        assert_fits(spread.plot(norm))


def test_a_plot_ranks_by_its_measure_and_says_what_it_leaves_out():
    tree = ft.Event("Rare", 1e-6) | (ft.Event("Often", 0.5) & ft.Event("Some", 0.01))
    assert "Often 0.9998. The highest 1 of 3." in ft.importance(tree).plot(limit=1).text
    assert "Rare 200. The highest 1 of 3." in ft.importance(tree).plot("raw", 1).text
    with pytest.raises(ft.FaultTreeError, match="no measure 'rawr'"):
        ft.importance(tree).plot("rawr")


def test_the_uncertainty_plot_shows_the_norm_and_the_share_beyond_it(tmp_path):
    spread = ft.uncertainty(station(), SPREAD)
    plot, share = spread.plot(norm=0.05), spread.chance_below(0.05)
    assert f"{math.floor(1000 * share) / 10:g} % meet the norm" in plot.text
    assert {"norm 0.05", "Pump stops"} <= {words.text for words in plot._words}
    heights = {"red": 0, "blue": 0}
    for bar in (shape for shape in plot._shapes if shape.fill in heights):
        heights[bar.fill] += abs(bar.segment.verts[0][1] - bar.segment.verts[2][1])
    assert heights["blue"] / sum(heights.values()) == approx(share)
    plot.save(tmp_path / "spread.pdf")
    assert (tmp_path / "spread.pdf").read_bytes().startswith(b"%PDF")
