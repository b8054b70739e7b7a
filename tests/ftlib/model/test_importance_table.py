"""The importance table can be read by the headings that it prints."""

import copy

import pytest

import ftlib as ft

TABLE = ft.importance(ft.Event("a", 0.1) & ft.Event("b", 0.5) | ft.Event("RRW", 0.01))


def test_every_printed_heading_gives_its_figure():
    headings = repr(TABLE).splitlines()[1].split()[1:]
    assert [TABLE["a"][heading] for heading in headings] == list(TABLE["a"])
    assert TABLE["a"].RAW == TABLE["a"].raw == pytest.approx(0.505 / 0.0595)


def test_a_heading_gives_its_column_unless_an_event_has_that_name():
    assert TABLE["RAW"] == TABLE.RAW == {name: row.raw for name, row in TABLE.items()}
    assert TABLE["RRW"].birnbaum == pytest.approx(0.95)
    assert copy.deepcopy(TABLE) == TABLE and "RAW" not in TABLE


def test_a_slip_gets_a_suggestion():
    with pytest.raises(KeyError, match="Did you mean 'birnbaum'"):
        TABLE["a"]["Birnbam"]
    with pytest.raises(AttributeError, match="Did you mean 'fussell_vesely'"):
        _ = TABLE["a"].fussel_vesely
    with pytest.raises(KeyError, match="no row or measure 'A'. Did you mean 'a'"):
        TABLE["A"]
