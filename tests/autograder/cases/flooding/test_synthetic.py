"""That the synthetic register has the shape it is meant to. This says nothing of real ones."""

import hashlib

import pytest

from autograder.cases.flooding import synthetic
from autograder.cases.flooding.case import LABELS
from ftlib import FileError


def test_the_files_are_the_same_everywhere(example):
    # Students make them on their own machines, and the answer key is made on another.
    content = example.calls_file.read_bytes() + example.rain_file.read_bytes()
    assert hashlib.sha256(content).hexdigest()[:16] == "1c440efa9a902801"


def test_another_seed_gives_another_register(case, example):
    assert synthetic.example(case, 2).calls_file.read_bytes() != example.calls_file.read_bytes()


def test_both_files_say_that_they_are_synthetic(example):
    assert all(file.read_text().startswith("SYNTHETIC") for file in example[:2])


def test_it_is_shaped_like_haarlem(case, synthetic_incidents):
    found = synthetic_incidents
    assert (found.days, len(found.calls)) == (3795, 6361)
    assert 1 - found.calls["flooding"].mean() == pytest.approx(0.56, abs=0.005)
    for symbol, count in case.incidents.items():
        bounds = found.causes.loc[LABELS[symbol], ["incidents", "incidents_max"]]
        published = [count - case.margins[symbol], count + case.margins[symbol]]
        assert list(bounds) == pytest.approx(published, rel=0.15)


def test_saving_copies_spares_edited_files(example, tmp_path):
    example.save(tmp_path / "practice")
    example.save(tmp_path / "practice")
    (edited := tmp_path / "practice" / "synthetic-rain.csv").write_text("mine")
    with pytest.raises(FileError, match="may hold your work"):
        example.save(tmp_path / "practice")
    assert edited.read_text() == "mine"
