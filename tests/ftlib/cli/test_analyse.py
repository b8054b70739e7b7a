"""The command `ftlib analyse`."""

import json

import pytest

import ftlib as ft
from tests.ftlib.trees import tangled_tree
from tests.support import run


@pytest.fixture
def plant(tmp_path):
    a = ft.Event("a", 0.1, distribution=ft.Uniform(0, 0.2))
    ft.AND(a, ft.Event("b", 0.2) | ft.Event("c", 0.3), name="top").save(tmp_path / "plant.xml")
    return tmp_path / "plant.xml"


def test_the_installed_command(plant):
    found = json.loads(run("ftlib", "analyse", plant, "--json").stdout)
    assert found == {"top": "top", "probability": pytest.approx(0.044), "basic_events": 3}


def test_everything_as_json(plant, analyse):
    found = json.loads(
        analyse(plant, "--json", "--cut-sets=1", "--importance", "--uncertainty=9999")
    )
    assert (found["cut_set_count"], found["cut_sets"]) == (2, [["a", "c"]])
    assert found["cut_set_probabilities"] == pytest.approx([0.03])
    expected = {"birnbaum": 0.44, "criticality": 1, "fussell_vesely": 1, "raw": 10, "rrw": "inf"}
    assert found["importance"]["a"] == pytest.approx(expected)
    assert found["uncertainty"]["quantiles"]["0.95"] == pytest.approx(0.44 * 0.19, rel=0.02)


def test_everything_as_text_with_a_picture(plant, analyse, tmp_path):
    options = ["--cut-sets=5", "--importance", "--uncertainty=99", "--draw", tmp_path / "t.svg"]
    text = analyse(plant, *options)
    assert all(part in text for part in ("0.044", "2 minimal cut sets", "infinite", "Median"))
    assert "<svg" in (tmp_path / "t.svg").read_text(encoding="utf-8")


def test_a_wide_drawing_goes_on_pages(analyse, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ft.OR(ft.Event(f"e{n}", 0.1) for n in range(130)).save("t.xml")
    assert "t-1.svg to t-4.svg" in analyse("t.xml", "--draw", "t.svg", "--page", "A4")
    assert "save it with --page A4." in analyse("t.xml", "--draw", "wide.svg")


def test_an_impossible_top_event_still_gives_valid_json(tmp_path, analyse):
    (ft.Event("a", 0) & ft.Event("b", 0.5)).save(tmp_path / "t.xml")
    found = json.loads(analyse(tmp_path / "t.xml", "--json", "--importance"))
    assert found["importance"]["a"]["birnbaum"] == 0.5 and found["importance"]["a"]["raw"] is None


def test_bad_input_gives_one_message_and_no_output(plant, analyse, tmp_path):
    large, picture = tmp_path / "large.xml", tmp_path / "t.svg"
    tangled_tree(8).save(large)
    for args, message in (
        ([tmp_path / "none.xml"], "none.xml: does not exist"),
        ([tmp_path], "is a folder"),
        ([plant, "--top", "tpo"], "Did you mean 'top'"),
        ([plant, "--draw", plant], "not the name of a picture"),
        ([plant, "--draw", tmp_path / "none" / "t.svg"], "cannot be written"),
        ([plant, "--page", "A4"], "--page is for a drawing"),
        ([plant, "--draw", picture, "--page", "B4"], "not a known page"),
        ([large, "--uncertainty=9"], "no event has a distribution"),
        ([large, "--node-limit=500", "--draw", picture], "large.xml: This tree is too large"),
    ):
        error = analyse(*args, status=2)
        assert message in error and error.count("\n") == 1
    assert not picture.exists()
