"""No output shows the last digits of a float."""

import random

import ftlib as ft
from ftlib.drawing.gauge import against_norm
from ftlib.notation import scientific


def test_importance_of_a_part_that_is_always_needed_is_1():
    chance = random.Random(1)
    for _ in range(30):
        a, b, c = (ft.Event(name, chance.random() / 10) for name in "abc")
        tree = a & (b | c) & (a | ft.Event("idle", 0.3))
        for by in ("event", "kind"):
            table = ft.importance(tree, by)
            assert table["a"].fussell_vesely == table["a"].criticality == 1
            assert table["idle"].raw == table["idle"].rrw == 1


def test_an_importance_table_rounds_what_is_nearly_1():
    table = ft.importance(ft.Event("a", 0.1) | ft.Event("b", 1e-11))
    assert "99999" not in repr(table) + table._repr_html_()


def test_nearly_certain_is_not_certain_but_noise_is():
    assert scientific(1 - 1e-9) == "0.999999999"
    assert scientific(1 - 2e-16) == "1"
    assert against_norm(0.3, 0.1 + 0.2).startswith("1 times the norm")
