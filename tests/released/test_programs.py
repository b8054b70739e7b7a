"""Programs keep working: names, arguments, flags, cell ids and examples of each release."""

import json
import shutil
import tomllib
from importlib import import_module
from importlib.util import find_spec

import nbformat
import pytest
from packaging.version import Version

from tests.released import interface, observe
from tests.released.observe import ftcourse
from tests.support import ROOT


def test_the_version_is_later_than_each_releases(then):
    """Grading is repeated, and a browser's copy renewed, only if the version differs."""
    today = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert Version(today) > Version(then.get("version", "0.1.0"))
    extension = ROOT / "autograder" / "labextension" / "package.json"
    assert json.loads(extension.read_text("utf-8"))["version"] == today


def test_every_public_name_is_there_and_takes_its_arguments(then):
    broken = []
    for path, names in then["names"].items():
        try:
            module = import_module(path)
        except ImportError as error:
            broken.append(f"{path}: {error}")
            continue
        for name, parameters in names.items():
            try:
                value = interface.look_up(module, name)
            except AttributeError:
                broken.append(f"{path}.{name} is missing")
                continue
            if parameters is not None and (reason := interface.unbound_call(parameters, value)):
                broken.append(f"{path}.{name}: {reason}")
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("today", "fits"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a=0, b=1: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b: 0, False),
        (lambda a, renamed=1: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, b=1, *, c: 0, False),
    ],
)
def test_a_change_of_arguments_is_noticed(today, fits):
    released = [["a", "POSITIONAL_OR_KEYWORD", False], ["b", "POSITIONAL_OR_KEYWORD", True]]
    assert (not interface.unbound_call(released, today)) == fits


def test_the_next_fixture_records_what_is_offered():
    names = interface.names(ROOT)
    assert names["ftlib"]["Node.probability"] and names["autograder.operations"]["grade"]
    assert "autograder.gradebook.book" not in names


def test_modules_still_start_with_python_m(then):
    for name in then["programs"]:
        code = find_spec(name).loader.get_code(name)
        assert name.endswith(".__main__") or "__main__" in code.co_consts, name


def test_every_command_line_is_still_understood(then):
    commands = interface.flags()
    for command, released in then["flags"].items():
        for name, old in released.items():
            new = commands[command][name]
            assert new["values"] == old["values"], (command, name)
            assert new["repeats"] or not old["repeats"], (command, name)
            assert not new["choices"] or set() < set(old["choices"]) <= set(new["choices"]), name
        for name, new in commands[command].items():
            assert not new["required"] or released[name]["required"], (command, name)


def test_the_masters_keep_their_cell_ids_and_answer_names(then, tmp_path):
    ftcourse(tmp_path, "init", "today")
    today = observe.masters(tmp_path / "today")
    for master, released in then["masters"].items():
        assert released["cell ids"]
        for kind, names in released.items():
            assert set(names) <= set(today[master][kind]), (master, kind)


def test_the_manuals_examples_run(then, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for page, examples in then["manual"]["python"].items():
        variables = {}
        for number, example in enumerate(examples, 1):
            exec(compile(example, f"{page}, example {number}", "exec"), variables)


def test_the_manuals_exercise_is_sound(release, then):
    source, text = release / "course" / "source", then["manual"]["cells"]
    shutil.copytree(source / "afsluitdijk-1", source / "extra", ignore=shutil.ignore_patterns("1*"))
    role = {"schema_version": 3, "grade": False, "solution": False, "locked": False, "task": False}
    answer = role | {"grade_id": "three_gates", "solution": True}
    test = role | {"grade_id": "three_gates-test", "grade": True, "locked": True, "points": 2}
    nb = nbformat.read(source / "afsluitdijk-1" / "1a-culvert.ipynb", 4)
    nb.cells += [
        nbformat.v4.new_markdown_cell(text["question"]),
        nbformat.v4.new_code_cell(text["answer"], metadata={"nbgrader": answer}),
        nbformat.v4.new_code_cell(text["test"], metadata={"nbgrader": test}),
    ]
    nbformat.write(nb, source / "extra" / "1a-culvert.ipynb")
    assert "1a-culvert" in ftcourse(release / "course", "verify", "extra")
