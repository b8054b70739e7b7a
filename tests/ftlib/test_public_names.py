"""Every name that users reach explains itself, to `help` and to an editor."""

import doctest
import inspect
import re
import sys
from importlib import import_module

import pytest

import ftlib as ft
from ftlib import cutsets, designs, influence, sampling
from tests.support import ROOT, need, run

PACKAGES = [ft, ft.drawing, ft.flooding, ft.widgets]
HEAVY = {"numpy", "pandas", "matplotlib", "ipywidgets", "schemdraw"}
# Users do not import these by name, but get them as results or find them in the manual.
OTHERS = [cutsets.CutSet, cutsets.CutSets, designs.Candidate, designs.Designs, sampling.Uncertainty]
OTHERS += [influence.Importance, influence.Measures, influence.Sensitivity]


def exported(package):
    return {name: getattr(package, name) for name in package.__all__}


def public_objects():
    found = {}
    for thing in [*OTHERS, *(v for package in PACKAGES for v in exported(package).values())]:
        if callable(thing):
            found[thing.__qualname__] = thing
        for owner in getattr(thing, "__mro__", ()):
            for name, member in vars(owner).items():
                member = getattr(member, "fget", getattr(member, "func", member))
                member = getattr(member, "__func__", member)
                ours = inspect.isfunction(member) and member.__module__.startswith("ftlib")
                if ours and not name.startswith("_"):
                    found[member.__qualname__] = member
    return found


PUBLIC = public_objects()


@pytest.mark.parametrize("name", ["ftlib", *PUBLIC])
def test_the_docstring_names_the_arguments_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC.get(name, ft)
    text = inspect.cleandoc(thing.__doc__ or "")
    explanation = text.partition(">>>")[0]
    assert explanation
    function = thing.__init__ if inspect.isclass(thing) else thing
    arguments = inspect.signature(function).parameters if inspect.isfunction(function) else ()
    arguments = {*arguments, *getattr(thing, "_fields", ())} - {"self", "cls"}
    assert arguments <= set(re.findall(r"\w+", explanation))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_importing_loads_only_the_model():
    loaded = run(sys.executable, "-c", "import sys, ftlib; print(*sys.modules)").stdout.split()
    ours = {name for name in loaded if name.startswith("ftlib.")}
    finder = {"ftlib._old_paths", "ftlib._old_paths.finder"}
    assert ours == {"ftlib.errors", "ftlib.model", "ftlib.notation", *finder}
    assert not HEAVY & set(loaded)


def test_a_star_import_needs_no_other_library():
    """The browser edition has no numpy."""
    code = "import sys; from ftlib import *; uncertainty, load; print(*sys.modules)"
    assert not HEAVY & set(run(sys.executable, "-c", code).stdout.split())


def test_dir_lists_the_names_and_the_packages():
    assert set(dir(ft)) == {*ft.__all__, "drawing", "flooding", "widgets"}
    assert ft._LAZY.keys() <= set(ft.__all__)


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("ftlib/**/__init__.py")), ids=lambda p: p.parent.name
)
def test_each_package_says_what_it_offers(path):
    package = import_module(".".join(path.parent.relative_to(ROOT).parts))
    assert all(hasattr(package, name) for name in vars(package)["__all__"])


def test_mypy_knows_every_name_and_refuses_a_misspelt_one(tmp_path):
    need(run(sys.executable, "-m", "mypy", "--version", status=None).returncode == 0, "mypy")
    names = [
        f"{package.__name__}.{name}"
        for package in PACKAGES
        for name, thing in exported(package).items()
        if callable(thing)
    ]
    wrong = ["ftlib.lod", "ftlib.widgets.slidres", "ftlib.load(3)", "ftlib.bernoulli(1, 2)"]
    lines = ["import ftlib", *wrong, *(f"reveal_type({name})" for name in names)]
    (tmp_path / "user.py").write_text("\n".join(lines))
    # Without other people's packages this takes seconds, and not a minute.
    options = ["--no-site-packages", "--follow-imports=silent", "--no-implicit-reexport"]
    options += ["--cache-dir", tmp_path]
    done = run(sys.executable, "-m", "mypy", *options, tmp_path / "user.py", cwd=ROOT, status=1)
    assert re.findall(r"user.py:(\d+): error", done.stdout) == ["2", "3", "4", "5"]
    assert done.stdout.count('Revealed type is "def (') == len(names)


@pytest.mark.parametrize(
    ("slip", "meant"), [("And", "AND"), ("atleast", "AtLeast"), ("lod", "load")]
)
def test_a_misspelt_name_gets_a_suggestion(slip, meant):
    with pytest.raises(AttributeError, match=f"Did you mean ft.{meant}"):
        getattr(ft, slip)
