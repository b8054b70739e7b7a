"""The finder, on a made-up package."""

import compileall
import pickle
import runpy
import shutil
import sys
from importlib import import_module, reload
from unittest import mock

import pytest

from ftlib._old_paths.finder import Finder

FILES = {
    "__init__.py": "",
    "pumps.py": """
from dataclasses import dataclass

LIMIT = 1

def limit():
    return LIMIT

@dataclass
class Pump:
    flow: int

    def doubled(self):
        return 2 * self.flow

    @classmethod
    def idle(cls):
        return cls(0)

if __name__ == "__main__":
    print("pumping")
""",
    "gates.py": "OWN = 'own'",
    "lazy.py": "def __getattr__(name):\n    raise AttributeError('Try another.')",
    "forwards.py": """
def tripled(pump):
    return 3 * pump.flow

idle = property(lambda pump: not pump.flow)
""",
    "works/__init__.py": "KIND = 'works'",
    "works/deep/__init__.py": "",
    "works/deep/sluice.py": "WIDTH = 12",
}
MOVED = {
    "mills": "pumps",
    "mills:MOST": "pumps:LIMIT",
    "mills:Pump.thrice": "forwards:tripled",
    "windmills": "mills",
    "gates:LIMIT": "pumps",
    "gates:most": "windmills:limit",
    "doors": "gates",
    "lazy:LIMIT": "pumps",
    "long.gone.screws:Screw": "pumps:Pump",
    "pumps:Pump.twice": "pumps:Pump.doubled",
    "pumps:Pump.rate": "pumps:Pump.flow",
    "pumps:Pump.stopped": "pumps:Pump.idle",
    "pumps:Pump.tripled": "forwards:tripled",
    "pumps:Pump.is_idle": "forwards:idle",
    "plant": "works",
    "plant.engines": "pumps",
    "plant.deep.sluice:SPAN": "works.deep.sluice:WIDTH",
    "yard": "works",
    ":nothing": "pumps",
}
OLD_LIMITS = ["mills.LIMIT", "mills.MOST", "windmills.MOST", "gates.LIMIT", "doors.LIMIT"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        path = tmp_path / "source" / "polder" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    monkeypatch.syspath_prepend(tmp_path / "source")
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    Finder("polder", MOVED).install()
    yield tmp_path / "source"
    for name in [name for name in sys.modules if name.partition(".")[0] == "polder"]:
        del sys.modules[name]


def test_a_moved_module_and_a_moved_name_are_the_new_ones():
    from polder import mills, pumps
    from polder.gates import LIMIT, OWN
    from polder.long.gone.screws import Screw
    from polder.mills import MOST

    assert mills.Pump is Screw is pumps.Pump
    assert (MOST, LIMIT, OWN) == (1, 1, "own")
    assert {"Pump", "MOST"} <= set(dir(mills))


def test_a_line_may_lead_to_another():
    from polder import doors, pumps, windmills

    assert doors.most is windmills.limit is pumps.limit


def test_nothing_loads_before_it_is_used():
    import_module("polder.gates")
    assert "polder.pumps" not in sys.modules
    import_module("polder.pumps")
    assert "polder.forwards" not in sys.modules


def test_a_member_that_left_its_class():
    from polder.pumps import Pump

    assert Pump(2).tripled() == Pump.tripled(Pump(2)) == 6
    assert Pump(0).is_idle is True
    assert Pump(2).thrice() == 6, "its line names the class by an old path"


def test_a_renamed_method_and_field():
    from polder.pumps import Pump

    class Spare(Pump):
        def doubled(self):
            return "own"

    pump = Pump(2)
    pump.rate += 1
    assert (pump.flow, pump.rate, pump.twice(), Pump.twice(pump)) == (3, 3, 6, 6)
    assert Spare(1).twice() == "own"
    assert type(Spare.stopped()) is Spare
    assert hasattr(Pump, "rate")


@pytest.mark.parametrize("package", ["plant", "yard"])
def test_a_moved_package_takes_its_modules_along(package):
    assert import_module(f"polder.{package}.deep.sluice").WIDTH == 12
    assert import_module(f"polder.{package}").KIND == "works"
    assert import_module("polder.works.deep").sluice.__name__ == "polder.works.deep.sluice"


def test_a_module_of_a_moved_package_can_have_its_own_lines():
    import_module("polder.works.deep.sluice")
    from polder.plant import engines
    from polder.plant.deep import sluice

    assert (engines.LIMIT, sluice.SPAN) == (1, 12)


@pytest.mark.parametrize(
    "statement",
    [
        *(f"from polder.{m} import never" for m in ("mills", "gates", "plant", "yard", "long")),
        *(f"import polder.{m}" for m in ("never", "mills.never", "yard.never", "long.never")),
        "import no_such_package",
    ],
)
def test_what_never_was_is_still_an_error(statement):
    with pytest.raises(ImportError):
        exec(statement)


def test_a_modules_own_getattr_keeps_its_message():
    from polder import lazy

    assert lazy.LIMIT == 1
    with pytest.raises(AttributeError, match="Try another"):
        _ = lazy.never


@pytest.mark.parametrize("old", OLD_LIMITS)
@pytest.mark.parametrize("create", [False, True])
def test_mock_reaches_the_new_name_and_puts_it_back(old, create):
    from polder.pumps import limit

    with mock.patch(f"polder.{old}", 2, create=create):
        with mock.patch(f"polder.{old}", 3, create=create):
            assert limit() == 3
        assert limit() == 2
    assert limit() == 1


@pytest.mark.parametrize("old", OLD_LIMITS)
def test_monkeypatch_does_too_and_leaves_nothing_behind(old, monkeypatch):
    from polder import pumps

    with monkeypatch.context() as patch:
        patch.setattr(f"polder.{old}", 2)
        assert pumps.limit() == 2
    with monkeypatch.context() as patch:
        patch.delattr(f"polder.{old}")
        assert not hasattr(pumps, "LIMIT")
    assert pumps.limit() == 1
    pumps.LIMIT = 5
    with mock.patch(f"polder.{old}", 3):
        pass
    assert pumps.limit() == 5


@pytest.mark.parametrize("old", [b"windmills\nPump", b"long.gone.screws\nScrew"])
def test_an_old_pickle_loads_and_a_new_one_has_the_new_path(old):
    pump = pickle.loads(b"cpolder." + old + b"\n(I4\ntR.")
    assert pump.flow == 4
    assert b"polder.pumps" in pickle.dumps(pump)
    assert pickle.loads(pickle.dumps(pump)) == pump


@pytest.mark.parametrize(
    ("old", "names"),
    [
        ("windmills", {"LIMIT", "MOST", "Pump", "limit", "dataclass"}),
        ("gates", {"LIMIT", "OWN", "most"}),
        ("doors", {"LIMIT", "OWN", "most"}),
        ("long.gone.screws", {"Screw"}),
    ],
)
def test_a_star_import_has_the_old_names(old, names):
    variables = {}
    exec(f"from polder.{old} import *", variables)
    assert variables.keys() - {"__builtins__"} == names


def test_python_m_runs_the_new_module(capsys):
    runpy.run_module("polder.windmills", run_name="__main__")
    assert capsys.readouterr().out == "pumping\n"


def test_reloading_and_installing_again_change_nothing():
    count = len(sys.meta_path)
    Finder("polder", MOVED).install()
    assert len(sys.meta_path) == count
    assert reload(import_module("polder.gates")).LIMIT == 1
    assert reload(import_module("polder.mills")).LIMIT == 1


def test_a_folder_that_an_upgrade_left_behind_is_no_package(folder):
    (folder / "polder" / "long" / "__pycache__").mkdir(parents=True)
    assert import_module("polder.long.gone.screws").Screw(1).flow == 1


@pytest.mark.parametrize("form", ["bytecode", "zip"])
def test_it_needs_no_source_files(form, folder, monkeypatch):
    if form == "zip":
        monkeypatch.syspath_prepend(shutil.make_archive(folder, "zip", folder))
    else:
        compileall.compile_dir(folder, quiet=1, legacy=True)
    for source in list(folder.rglob("*.py")):
        source.unlink()
    assert import_module("polder.gates").most() == 1
    assert import_module("polder.pumps").Pump(2).twice() == 4
