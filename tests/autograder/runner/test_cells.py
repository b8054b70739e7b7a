"""Ordinary nbgrader tests, and the limits that a whole notebook is held to."""

import contextlib
from types import SimpleNamespace

import pytest
from nbformat import from_dict
from nbgrader.utils import determine_grade

from autograder.course.settings import GradingSettings
from autograder.grading.rebuild import rebuild
from autograder.runner import session
from autograder.runner.execute import execute
from autograder.runner.hosts import PlainHost, SandboxHost
from autograder.runner.skeleton import Skeleton
from tests.support import need_program

NO_HURRY = {"cell_seconds": 1e5, "notebook_seconds": 1e6}


@pytest.fixture(scope="module")
def host():
    need_program("bwrap")
    with contextlib.closing(SandboxHost([])) as host:
        yield host


@pytest.fixture
def clock(monkeypatch):
    """The grader's clock. It gains a second at each wait for which `runs(cell, loading)` holds."""
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)

    class Channel(session.Channel):
        loading = False

        def send(self, message):
            self.cell = message.get("source", "")
            super().send(message)

        def receive(self):
            clock.now += clock.runs(self.cell, self.loading)
            message = super().receive()
            self.loading = (message or {}).get("loading", self.loading)
            return message

    monkeypatch.setattr(session, "time", clock)
    monkeypatch.setattr(session, "Channel", Channel)
    return clock


def graded(host, own, test, **limits):
    """The score out of 2 of a hidden test that follows the student's own cells, and the notes."""
    role = {"grade": True, "solution": False, "locked": True, "grade_id": "t", "points": 2}
    released = {"cell_type": "code", "id": "t", "source": "", "metadata": {"nbgrader": role}}
    skeleton = Skeleton("plain", [released], {"t": (test, "")}, {}, b"", {})
    blank = {"cell_type": "code", "id": "", "metadata": {}, "attachments": {}}
    nb = rebuild(skeleton, [*(blank | {"source": source} for source in own), released])
    execute(nb, skeleton, {}, host, GradingSettings(**NO_HURRY | limits))
    notes = " ".join(note["text"] for note in nb["metadata"]["ftcourse"]["notes"])
    return determine_grade(from_dict(nb["cells"][-1]))[0], notes, nb["cells"][-1]["outputs"]


@pytest.mark.parametrize(
    ("test", "score"),
    [
        ("assert x == 1", 2),
        ("assert x == 2, 'no'  # a secret", 0),
        ("import warnings; warnings.warn('hm')", 2),
        ("import numpy; numpy.float64(0.0)", 0),
        ("0.5", 0.5),
        ("100", 2),
        ("exit()", 0),
        ("import os; os._exit(0)", 0),
    ],
)
def test_an_ordinary_test_gets_the_score_that_it_means(host, test, score):
    found, _, outputs = graded(host, ["x = 1"], test)
    assert found == score and "secret" not in str(outputs)


def test_a_private_error_goes_by_its_public_name(host):
    _, _, outputs = graded(host, ["class _Inner(KeyError): pass"], "raise _Inner('S')")
    assert [output["ename"] for output in outputs] == ["KeyError"]


def test_many_endless_loops_use_up_the_notebooks_time_but_not_its_marks(host, clock):
    clock.runs = lambda cell, loading: cell.startswith("while True")
    loops = [f"while True: {number}" for number in range(50)]
    score, notes, _ = graded(host, ["x = 1", *loops], "assert x", notebook_seconds=3)
    assert score == 2 and "reached its time limit" in notes and notes.count("still running") == 2


def test_processes_are_counted(host):
    many = "import subprocess\n[subprocess.Popen(['sleep', 'inf']) for _ in range(50)][0].wait()"
    score, notes, _ = graded(host, ["x = 1", many], "assert x")
    assert score == 2 and "more than 40 processes" in notes


def test_a_sandbox_that_was_left_untidy_is_replaced(host):
    graded(host, ["import os; os.makedirs('a/b'); os.chmod('a', 0)"], "pass")
    assert graded(host, ["import os"], "assert not os.listdir('.')")[0] == 2


def test_without_a_sandbox_a_dead_kernel_is_revived_too():
    score, notes, _ = graded(PlainHost(), ["x = 1; import os; os._exit(1)"], "assert x")
    assert score == 2 and "stopped Python" in notes


def test_loading_a_library_is_not_the_students_time(tmp_path, monkeypatch, clock):
    library, late = tmp_path / "site-packages", tmp_path / "late"
    library.mkdir()
    waits = f"import os, time\nwhile not os.path.exists({str(late)!r}): time.sleep(0.01)\nX = 1"
    (library / "slow_library.py").write_text(waits)

    def runs(cell, loading):
        if clock.now > 5:
            late.touch()
        return loading and "slow_library" in cell

    clock.runs = runs
    monkeypatch.syspath_prepend(library)
    with contextlib.closing(PlainHost()) as host:
        score, notes, _ = graded(host, ["from slow_library import X"], "assert X", cell_seconds=3)
    assert (score, notes) == (2, "") and clock.now > 5


def test_a_revived_kernel_finds_the_folder_as_it_was(host):
    own = ["import os; os.mkdir('out'); x = 1", "os._exit(1)"]
    assert graded(host, own, "assert x")[0] == 2
