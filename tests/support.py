"""What tests in several folders need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("FTCOURSE_TEST_DATA") or ROOT.parent / "shared" / "data")
BIN = Path(sys.executable).parent


def need(available, what):
    """Skip without `what` on a laptop; fail without it in CI."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def need_program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    need(found, f"{names[0]} on PATH")
    return found


def shared(relative):
    """A third party's file, which is not in the project. It must be there if it was promised."""
    path = SHARED / relative
    if not path.exists():
        give_up = pytest.fail if os.environ.get("FTCOURSE_TEST_DATA") else pytest.skip
        give_up(f"third-party data not found: {path}")
    return path


def run(program, *args, cwd=None, env=None, status=0, timeout=600):
    """Run one of the environment's commands, and check its exit status (None: any)."""
    done = subprocess.run(
        [shutil.which(program, path=BIN) or program, *map(str, args)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
    )
    assert status in (None, done.returncode), f"{done.returncode}\n{done.stdout}\n{done.stderr}"
    return done
