"""Folded copies are called independent only if they are."""

import pytest

import ftlib as ft

POWER = ft.Event("Power", 0.01)
UNIT = ft.OR(ft.Event("Motor", 1e-3), ft.Event("Seal", 1e-3), POWER, name="Unit")


def stack(units):
    return ft.AND(units)


def transfers(units):
    return ft.AND(ft.OR(unit, ft.Event(f"X{n}", 0.1)) for n, unit in enumerate(units))


@pytest.mark.parametrize("join", [stack, transfers])
def test_copies_that_share_an_event_say_so(join):
    apart = join([UNIT.copy(n) for n in range(4)])
    assert "independent cop" in apart.draw().svg and "sharing" not in apart.draw().svg
    for tree, shared in [
        (join([UNIT.copy(n, shared=[POWER]) for n in range(4)]), "Power"),
        (ft.common_cause(apart, "Seal", 0.1), "Seal common"),
    ]:
        picture = tree.draw()
        assert f"sharing {shared}" in picture.text
        assert "independent cop" not in picture.svg and "not independent" in picture.svg


def test_copies_that_are_cut_off_still_say_what_they_share():
    for shared, said in (([POWER], 4), ([], 0)):
        tree = ft.OR(stack([UNIT.copy(n, shared=shared) for n in range(4)]), ft.Event("Z", 0.1))
        assert tree.draw(depth=2).text.count("not shown further, sharing Power") == said


def test_a_cause_within_each_copy_leaves_them_independent():
    pair = ft.common_cause(UNIT.copy("a") & UNIT.copy("b"), "Seal", 0.1)
    lines = ft.OR(pair.copy(n) for n in range(3)).draw().text.splitlines()
    assert "3 copies" in lines[1] and "sharing" not in lines[1]
    assert "2 copies" in lines[2] and "sharing Seal common[0]" in lines[2]
