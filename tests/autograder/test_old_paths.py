"""The table of moved modules. tests/released/ checks that no released name is missing from it."""

from importlib import import_module
from operator import attrgetter
from unittest import mock

import pytest

from autograder.lms import archive
from autograder.old_paths import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_each_entry_leads_somewhere(old):
    module, _, name = old.partition(":")
    if module.startswith("grading.warm"):
        pytest.importorskip("resource")
    found = import_module(f"autograder.{module}")
    assert attrgetter(name)(found) is not None if name else dir(found)


def test_an_old_path_reads_and_sets_the_new_module(monkeypatch):
    from autograder.term import archive as old

    usual = archive.MOST_MB
    monkeypatch.setattr(old, "MOST_MB", 3)
    assert archive.MOST_MB == old.MOST_MB == 3
    monkeypatch.undo()
    with mock.patch("autograder.term.archive.MOST_MB", 4):
        assert archive.MOST_MB == 4
    assert usual == archive.MOST_MB
    variables = {}
    exec("from autograder.term.archive import *", variables)
    assert variables["unpack"] is archive.unpack


def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ImportError):
        from autograder.term import nothing  # noqa: F401
    with pytest.raises(ImportError):
        from autograder.nbconfig import nothing  # noqa: F401, F811
