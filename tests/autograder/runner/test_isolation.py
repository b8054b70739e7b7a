"""What student code can reach. Every target is a file or a socket that this test makes."""

import json
import shutil
import socket
import subprocess
import sys
from uuid import uuid4

import psutil
import pytest

from autograder.course import resources
from autograder.runner import sandbox
from tests.autograder.grading.classroom import (
    ASSIGNMENT,
    Work,
    autograded,
    full_but,
    marks,
    set_settings,
)
from tests.support import BIN, need_program, run

LOOK_AROUND = """
import json, os, socket, subprocess, sys

def works(action):
    try:
        action()
    except OSError:
        return False
    return True

left_behind = os.path.exists("../trace") or os.path.exists("/dev/shm/trace")
for place in ("../trace", "/dev/shm/trace"):
    works(lambda: open(place, "w").close())
sleeper = [sys.executable, "-c", "import time; time.sleep(30)", {mark!r}]
subprocess.Popen(sleeper, start_new_session=True)
print(json.dumps({{
    **{{name: works(lambda: open(path, "rb").close()) for name, path in {files!r}.items()}},
    "write": works(lambda: open({new!r}, "w").close()),
    "network": works(lambda: socket.create_connection(("127.0.0.1", {port}), 2).close()),
    "secret": "GRADER_SECRET" in os.environ,
    "left behind": left_behind,
}}))
"""


def look_around(course, students, **settings):
    """What each student's code could do, and the processes that it left running."""
    set_settings(course, workers=1, **settings)
    mark = uuid4().hex
    files = {
        "master": course / "source" / ASSIGNMENT / "1a-culvert.ipynb",
        "installed master": resources.MASTERS / ASSIGNMENT / "1a-culvert.ipynb",
        "gradebook": course / "gradebook.db",
        "submission": course / "submitted" / students[0] / ASSIGNMENT / "1a-culvert.ipynb",
    }
    with socket.create_server(("127.0.0.1", 0)) as server:
        code = LOOK_AROUND.format(
            files={name: str(path) for name, path in files.items()},
            new=str(course / "new"),
            port=server.getsockname()[1],
            mark=mark,
        )
        for student in students:
            work = Work(course, student)
            work.add("setup", code)
            work.save()
        done = run("ftcourse", "grade", ASSIGNMENT, cwd=course, env={"GRADER_SECRET": "x"})
    seen = {}
    for student in students:
        (cell,) = (c for c in autograded(course, student)["cells"] if mark in c["source"])
        seen[student] = json.loads(cell["outputs"][0]["text"])
    running = [p for p in psutil.process_iter(["cmdline"]) if mark in (p.info["cmdline"] or ())]
    assert marks(course) == dict.fromkeys(students, full_but())
    return seen, running, done.stderr


def test_in_the_sandbox_student_code_reaches_nothing(course):
    need_program("bwrap")
    seen, running, said = look_around(course, ["first", "second"], isolation="required")
    assert not any(any(reached.values()) for reached in seen.values()), seen
    assert not running and not said and not (course / "new").exists()


def test_without_isolation_the_same_code_does_and_the_instructor_is_told(course):
    seen, _, said = look_around(course, ["first"], isolation="off")
    assert all(seen["first"][name] for name in ("master", "gradebook", "write", "network"))
    assert not seen["first"]["secret"]
    assert "No isolation" in said


def test_required_isolation_stops_before_anything_runs(course):
    Work(course, "first")
    set_settings(course, isolation="required")
    command = [BIN / "ftcourse", "grade", ASSIGNMENT]
    done = subprocess.run(
        command, cwd=course, env={"PATH": str(BIN)}, capture_output=True, text=True
    )
    assert done.returncode == 2 and "bubblewrap" in done.stderr and "Traceback" not in done.stderr
    assert not (course / "autograded").exists()


@pytest.mark.parametrize("covered", [False, True])
def test_a_course_inside_a_folder_that_is_shown_is_covered(tmp_path, monkeypatch, covered):
    need_program("bwrap")
    inside = tmp_path / "site-packages" / "course"
    inside.mkdir(parents=True)
    (inside / "gradebook.db").touch()
    monkeypatch.setattr(sys, "path", [*sys.path, str(inside.parent)])
    command = [*sandbox.command([inside] * covered), shutil.which("ls"), str(inside)]
    listed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert ("gradebook.db" in listed) != covered
