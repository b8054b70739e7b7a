"""A figure for a part that has a common cause, by every route that one can be given."""

import numpy as np
import pytest

import ftlib as ft
from ftlib.widgets import failures, sliders

DG = ft.Event("DG", 0.02)
BOTH = DG.copy(1) & DG.copy(2)


@pytest.mark.parametrize("beta", [0, 0.1, 1])
@pytest.mark.parametrize("both", [BOTH, DG & DG.copy(2)], ids=["tagged", "one untagged"])
def test_a_part_that_is_out_is_out(both, beta, tmp_path):
    linked = ft.common_cause(both, "DG", beta)
    linked.save(tmp_path / "tree.xml")
    for tree in (linked, ft.load(tmp_path / "tree.xml")):
        usual = tree.probability()
        assert tree.probability({"DG": 1}) == tree.probability({"DG": 1}, method="add") == 1
        assert list(tree.probability({"DG": [0, 0.02, 1]})) == pytest.approx([0, usual, 1])
        assert tree.draw(values={"DG": 1}).text.splitlines()[0] == "[AND]: 1"
        assert ft.sensitivity(tree, 100)["DG"] == pytest.approx(1 / usual - 1)
        assert ft.importance(tree, by="kind")["DG"].raw == pytest.approx(1 / usual)
    cut_off = ft.uncertainty(linked, {"DG": ft.Lognormal(median=1, error_factor=3)}, samples=200)
    assert np.sum(cut_off.samples == 1) == cut_off.clipped > 0


@pytest.mark.parametrize("beta", [0.1, 1])
def test_a_slider_at_its_end(beta):
    part = ft.Event("DG", 0.01)  # the slider's steps then end at 1
    widget = sliders(ft.common_cause(part.copy(1) & part.copy(2), "DG", beta))
    widget.controls["DG"].value = 1
    assert "P = 1," in widget.text


def test_parts_that_are_out_from_the_start():
    out = ft.Event("DG", 1)
    assert ft.common_cause(out.copy(1) & out.copy(2), "DG", 0.1).probability() == 1


def test_one_part_out_leaves_the_other_as_it_was():
    tree = ft.common_cause(BOTH, "DG", 0.1)
    assert tree.probability({"DG[1]": 1}) == pytest.approx(1 - (1 - 0.018) * (1 - 0.002))


def test_a_group_of_several_kinds():
    a, b = ft.Event("A", 0.02), ft.Event("B", 0.02)
    tree = ft.common_cause(a & b, ["A", "B"], 0.1, name="Ice")
    assert tree.probability({"A": 1, "B": 1}) == tree.probability({"Ice": 1}) == 1
    assert tree.probability({"Ice": 0.002}) == tree.probability()
    drawn = ft.uncertainty(tree, {"Ice": ft.Uniform(0.5, 0.6)}, samples=20)
    assert drawn.samples.min() > 0.5
    assert sliders(tree).controls["Ice"].value == pytest.approx(0.002)


def test_a_member_with_the_name_of_its_kind_is_split_only_once():
    tree = ft.common_cause(DG & DG.copy(2), "DG", 0.6)
    assert "DG: 8.0 × 10⁻³" in tree.draw().text
    widget = failures(tree)
    widget.controls["DG"].value = widget.controls["DG[2]"].value = True
    assert "OCCURS" in widget.text


def test_birnbaum_of_a_kind_is_the_slope_in_its_figure():
    tree = ft.common_cause(BOTH, "DG", 0.1)
    slope = (tree.probability({"DG": 0.0201}) - tree.probability({"DG": 0.0199})) / 0.0002
    assert ft.importance(tree, by="kind")["DG"].birnbaum == pytest.approx(slope, rel=1e-5)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [(["Pump 1", "Pump 2"], "Common cause"), (["Pump", "Pump"], "Pump: common cause")],
)
def test_the_cause_is_not_labelled_after_one_member(labels, expected):
    pumps = [ft.Event(f"P{n}", 0.01, label, kind="P") for n, label in enumerate(labels)]
    assert ft.common_cause(ft.AND(pumps), "P", 0.1).events()["P common"].label == expected
