"""run.py names the real cause of a failed installation."""

import importlib.util
import shutil
import sys

import pytest

from tests.support import ROOT

OFFLINE = """WARNING: Retrying (Retry(total=4)) after connection broken by 'NewConnectionError(…)'
ERROR: No matching distribution found for hatchling>=1.27"""


@pytest.fixture
def script(tmp_path):
    for name in ("run.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (OFFLINE, "network"),
        ("ERROR: No matching distribution found for turbohtml==1.0", "(wheel) of turbohtml for"),
        ("  ERROR: Failed building wheel for pyyaml", "(wheel) of pyyaml for"),
        (f"{OFFLINE.splitlines()[0]}\nFailed to build pyyaml", "(wheel) of pyyaml for"),
        ("× Preparing metadata (pyproject.toml) did not run successfully.", "(wheel) of the lib"),
        ("due to an OSError: [Errno 28] No space left on device", "disk space"),
        ("HINT: this system does not have Windows Long Path support enabled.", "too long"),
        ("not created successfully because ensurepip is not available", "python3-venv"),
        ("OSError: [WinError 5] Access is denied: 'x.pyd'", "cannot be written"),
        ("Something else", "message above"),
    ],
)
def test_a_failed_step_is_shown_and_its_cause_named(script, capsys, output, cause):
    with pytest.raises(SystemExit, match="2"):
        script.attempt([sys.executable, "-c", f"print({ascii(output)}); raise SystemExit(1)"])
    *shown, said = capsys.readouterr().err.splitlines()
    assert shown and cause in said and ("network" in said) == (cause == "network")


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("longest_path", lambda: 160, "too long"),
        ("find_spec", lambda name: None, "python3-venv"),
        ("NEEDED_MB", 10**12, "disk space"),
    ],
)
def test_a_known_obstacle_stops_it_before_anything_is_made(script, capsys, name, value, cause):
    setattr(script, name, value)
    with pytest.raises(SystemExit, match="2"):
        script.install(set())
    assert cause in capsys.readouterr().err and not script.ENVIRONMENT.exists()
