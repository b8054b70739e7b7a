"""Saving and then loading gives the same tree."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ftlib as ft
from tests.ftlib.trees import afsluitdijk, description, random_tree
from tests.support import shared

text = st.text(st.characters(exclude_categories=()) | st.sampled_from("<&\"' \n-.[]a1"), max_size=6)
names = text.filter(str.strip)


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "tree.xml"

    def saved_and_loaded(tree):
        tree.save(path)
        return ft.load(path)

    return saved_and_loaded


def test_random_trees(again):
    for seed in range(300):
        tree = random_tree(seed)
        assert description(again(tree)) == description(tree)


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(st.lists(st.tuples(names, st.none() | text, names), min_size=1, max_size=4), names)
def test_any_name_label_and_kind(again, parts, name):
    events = {n: ft.Event(n, 0.1, label, kind=kind) for n, label, kind in parts}
    tree = ft.OR(events.values(), name=name, label=parts[0][1])
    assert description(again(tree)) == description(tree)


def test_names_that_become_one_identifier_stay_apart(again):
    tree = ft.AND([ft.Event(name, 0.5) for name in ("a b", "a_b", "a.b", "a_b_2", "A_b", "水")])
    assert again(tree).probability() == 0.5**6


@pytest.mark.parametrize("tree", [ft.Event("a", 1e-300, undeveloped=True), ft.House("h", True)])
def test_a_tree_without_gates(again, tree):
    assert description(again(tree)) == description(tree)


def test_copies_and_common_causes(again):
    tree = afsluitdijk(change_culvert=lambda culvert: ft.common_cause(culvert, "Jg", 0.1))
    assert description(again(tree)) == description(tree)


@pytest.mark.parametrize(
    "distribution",
    [
        ft.Lognormal(mean=0.15, error_factor=3),
        ft.Lognormal(median=0.15, error_factor=10),
        ft.Beta(3, 17),
        ft.Uniform(0.1, 0.2),
    ],
)
def test_distributions(again, distribution):
    part = ft.Event("x", 0.15, distribution=distribution)
    for tree in (part & part.copy("2"), ft.common_cause(part & part.copy("2"), "x", 0.1)):
        loaded = again(tree)
        assert description(loaded) == description(tree)
        assert ft.uncertainty(loaded).samples == pytest.approx(ft.uncertainty(tree).samples)


@pytest.mark.parametrize("name", ["BSCU", "SmallTree", "three_motor", "common_cause"])
def test_models_of_others(again, name):
    tree = ft.load(shared(f"open-psa/small/{name}.xml"))
    assert description(again(again(tree))) == description(tree)


def test_an_edit_of_the_file_counts_for_more_than_our_note(tmp_path):
    path = tmp_path / "tree.xml"
    ft.AtLeast(1, ft.Event("a", 0.1), ft.Event("b", 0.2)).save(path)
    path.write_text(path.read_text().replace("or>", "and>").replace('"0.1"', '"0.5"'))
    assert ft.load(path).probability() == pytest.approx(0.1)


def test_a_failed_save_leaves_the_old_file(write):
    path = write("precious")
    with pytest.raises(ft.FaultTreeError, match="distribution of a"):
        ft.Event("a", 0.1, distribution="lognormal").save(path)
    assert path.read_text() == "precious"
