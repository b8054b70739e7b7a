"""In a notebook, saving says where the file went. Elsewhere it says nothing."""

import io
import sys

import pytest

import ftlib as ft

TREE = ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.1))


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Save from a notebook in the folder `lesson`, and give all that it shows."""
    (tmp_path / "lesson").mkdir()
    monkeypatch.chdir(tmp_path / "lesson")
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "lesson" / "1c.ipynb"))

    def save(path, kernel="ipykernel.iostream", tree=TREE, **options):
        shown = []
        with monkeypatch.context() as patch:
            patch.setattr("IPython.display.display", lambda forms, raw: shown.append(forms))
            patch.setattr(sys, "stdout", type("Out", (io.StringIO,), {"__module__": kernel})())
            assert tree.save(path, **options) is None
        return shown

    return save


@pytest.mark.parametrize("ending", ["svg", "xml"])
def test_a_file_beside_the_notebook_is_named_once_with_a_link(save, tmp_path, ending):
    (shown,) = save(f"a & b.{ending}")
    place = f"in this notebook's folder: {tmp_path / 'lesson'}"
    assert shown["text/plain"] == f"Saved a & b.{ending} {place}"
    assert f'<a href="a%20%26%20b.{ending}">a &amp; b.{ending}</a>' in shown["text/html"]


def test_after_a_change_of_folder_it_names_that_folder(save, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (shown,) = save("tree.svg")
    assert shown["text/plain"] == f"Saved tree.svg in the folder {tmp_path}"
    assert "<a " not in shown["text/html"]


def test_pages_and_advice_are_in_the_one_message(save):
    wide = ft.OR(ft.Event(f"e{n}", 0.1) for n in range(99))
    (shown,) = save("t.svg", tree=wide, page="A4")
    assert shown["text/plain"].startswith("Saved 3 pages as t-1.svg to t-3.svg in this notebook")
    assert '<a href="t-3.svg">' in shown["text/html"]
    (shown,) = save("wide.svg", tree=wide)
    assert 'page="A4"' in shown["text/plain"] and "page=&quot;A4" in shown["text/html"]


def test_the_browser_edition_names_no_folder(save):
    assert "in this browser" in save("tree.svg", "pyodide_kernel.display")[0]["text/plain"]


@pytest.mark.parametrize("stream", ["_io", "autograder.runner.shell"])
def test_a_script_and_the_grader_show_nothing(save, stream):
    assert save("tree.svg", stream) == []
