import gc
import json
import os
import pickle
import shutil
import sys
from hashlib import sha256
from importlib.util import find_spec
from unittest import mock

import pytest
from filelock import FileLock

from tests.support import BIN, ROOT

LEFT_OUT = str(ROOT / "tests" / "left_out")
sys.path.insert(0, LEFT_OUT)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [LEFT_OUT, os.environ.get("PYTHONPATH")]))
os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"  # as in an activated environment
gc.set_threshold(50_000)  # at Python's 700, a tenth of the time goes to looking for cycles


def pytest_make_parametrize_id(val, argname):
    """Bytes may hold the time, as an archive does. Then the workers would list different tests."""
    return argname if isinstance(val, bytes) else None


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests that are marked slow")


def pytest_configure(config):
    if not config.option.all and not config.option.markexpr:
        config.option.markexpr = "not slow"


def pytest_collection_modifyitems(items):
    """Files with slow tests go first, so that no worker is left alone with one at the end.

    The very first one builds the site, which a worker with the next file would only wait for.
    """
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: (item.path.name != "test_in_the_browser.py", item.path not in slow))


def pytest_collection_finish():
    gc.collect()
    gc.freeze()  # the modules and the tests stay to the end


def pytest_terminal_summary(terminalreporter, config):
    if config.option.markexpr == "not slow":
        terminalreporter.line("The slow tests, such as those in a browser, run only with --all.")


@pytest.fixture(scope="session")
def made_once(tmp_path_factory, worker_id):
    """Build a folder once for the whole run, whichever worker asks first. Do not change it."""
    base = tmp_path_factory.getbasetemp()
    base = base if worker_id == "master" else base.parent

    def made(name, make):
        folder, done = base / name, base / f"{name}.done"
        with FileLock(base / f"{name}.lock"):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                make(folder)
                done.touch()
        return folder

    return made


@pytest.fixture(scope="session", autouse=True)
def lessons_run_once(made_once):
    """Many tests build the course's own masters. For the same text and data, one run will do."""
    from autograder.authoring import build, own_process

    for_real, ours = own_process.in_own_process, {p.name for p in ROOT.glob("notebooks/*/*.ipynb")}

    def in_own_process(module, request, folder, master):
        if master.name not in ours or module != "autograder.authoring.gather_keys":
            return for_real(module, request, folder, master)

        def make(kept):
            kept.write_text(json.dumps(for_real(module, request, folder, master)), "utf-8")

        state = json.dumps([module, request, build._state(master, settings=True)])
        kept = made_once(f"run-{sha256(state.encode()).hexdigest()[:20]}", make)
        found = json.loads(kept.read_text("utf-8"))
        return for_real(module, request, folder, master) if "error" in found else found

    with mock.patch.object(own_process, "in_own_process", in_own_process):
        yield


@pytest.fixture(scope="module", autouse=True)
def no_lesson_stays_open():
    """Pictures ask the last lesson that was opened, which must not be that of another file."""
    yield
    if lesson := sys.modules.get("autograder.checks.lesson"):
        lesson.Lesson._open = None


@pytest.fixture(scope="session", autouse=True)
def copies_marked_once(made_once):
    """A release runs each lesson solved and blank. For the same cells, keys and files, once."""
    if not find_spec("nbgrader"):  # the library's tests run without it
        yield
        return
    from autograder.operations import verifying

    for_real, ours = verifying.mark_copy, {p.stem for p in ROOT.glob("notebooks/*/*.ipynb")}

    def mark_copy(copy, files):
        if copy.name not in ours:
            return for_real(copy, files)

        def make(kept):
            kept.write_bytes(pickle.dumps(for_real(copy, files)))

        state = sha256(repr([copy, sorted(files.items())]).encode()).hexdigest()
        return pickle.loads(made_once(f"marked-{state[:20]}", make).read_bytes())

    with mock.patch.object(verifying, "mark_copy", mark_copy):
        yield


@pytest.fixture(scope="session")
def released_course(made_once):
    """A course with both parts of the workshop released. Copy it before you change it."""

    from tests.autograder.classroom import ftcourse  # the library's tests run without nbgrader

    def make(folder):
        ftcourse(folder.parent, "init", folder)
        for assignment in ("afsluitdijk-1", "afsluitdijk-2"):
            ftcourse(folder, "release", assignment)

    return made_once("released", make)


@pytest.fixture
def course(released_course, tmp_path):
    return shutil.copytree(released_course, tmp_path / "course")


@pytest.fixture(scope="session")
def study_folder(made_once):
    """A learner's folder, with the worked notebooks in solutions/. Copy it before you change it."""
    from tests.autograder.classroom import ftcourse

    return made_once("study", lambda f: ftcourse(ROOT, "study", f, "--no-launch", "--solutions"))
