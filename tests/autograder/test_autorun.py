"""Which cells may run by themselves. tests/autograder/widgets tries the same in a browser."""

import pytest

from autograder import autorun
from autograder.course import notebook, resources


@pytest.fixture
def setup():
    cells = notebook.read_cells(resources.MASTERS / "basics" / "0-gates.ipynb")
    return next(cell["source"] for cell in cells if cell["id"] == "setup")


def test_all_our_cells_are_listed_for_those_who_cannot_read_the_masters():
    assert autorun.unlisted() == [], "run `python -m autograder.autorun`"


def test_the_cells_of_a_study_folder_may_run_without_the_masters(
    study_folder, tmp_path, monkeypatch
):
    monkeypatch.setattr(resources, "MASTERS", tmp_path / "closed")
    for path in [study_folder / "start.ipynb", *study_folder.glob("*/*.ipynb")]:
        (source,) = (
            cell["source"]
            for cell in notebook.read_cells(path)
            if cell["id"] in ("setup", "progress")
        )
        assert autorun.may_run(source, path.name, path.parent), path


@pytest.mark.parametrize("change", ["{}\nprint(1)", "%%bash\n{}", "{} # note", ""])
def test_a_changed_cell_may_not(change, setup, tmp_path):
    assert not autorun.may_run(change.format(setup), "a.ipynb", tmp_path)


@pytest.mark.parametrize("place", ["submitted/s1/a", "Autograded/s1/a", "feedback/s1/a"])
def test_nothing_runs_in_work_that_was_handed_in(place, setup, tmp_path):
    assert not autorun.may_run(setup, f"{place}/a.ipynb", tmp_path)
    assert not autorun.may_run(setup, "a.ipynb", tmp_path / place)


@pytest.mark.parametrize("sign", ["course.toml", "gradebook.db"])
def test_nothing_runs_anywhere_in_a_course_folder(sign, setup, tmp_path):
    assert autorun.may_run(setup, "a.ipynb", tmp_path / "downloads" / "s1")
    (tmp_path / sign).touch()
    assert not autorun.may_run(setup, "a.ipynb", tmp_path / "downloads" / "s1")


def test_a_master_is_left_as_its_author_has_it(setup):
    assert not autorun.may_run(setup, "0-gates.ipynb", resources.MASTERS / "basics")
