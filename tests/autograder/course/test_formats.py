"""A file from a newer release gets a message and is left as it is."""

import json
import shutil

import pytest

from autograder.course import Course
from ftlib import FileError
from tests.autograder.classroom import ONE
from tests.support import run


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    return {path: path.read_bytes() for path in files}


@pytest.mark.parametrize(
    "pattern, commands",
    [
        (
            f".graded/{ONE}/ann.json",
            [("ftcourse", "grade", ONE, "--force"), ("ftcourse", "status")],
        ),
        (
            f"autograded/ann/{ONE}/1b*.ipynb",
            [("ftcourse", "grade", ONE), ("nbgrader", "autograde", ONE, "--force")],
        ),
    ],
)
def test_newer_results_are_not_graded_over(graded, pattern, commands):
    (path,) = graded.glob(pattern)
    content = json.loads(path.read_text("utf-8"))
    (content["metadata"]["ftcourse"] if "metadata" in content else content)["format"] = 99
    path.write_text(json.dumps(content), "utf-8")
    before = snapshot(graded)
    for command in commands:
        done = run(*command, cwd=graded, status=None)
        assert done.returncode and "Traceback" not in done.stderr
        assert f"{path.name}: has format 99, from a newer release" in done.stderr
    assert snapshot(graded) == before


def test_newer_progress_is_not_overwritten(study_folder, tmp_path):
    study = shutil.copytree(study_folder, tmp_path / "study")
    path, newer = study / ".progress" / "1a-culvert.json", '{"format": 99, "tries": []}'
    path.write_text(newer)
    code = "from autograder import open_lesson; open_lesson('1a-culvert')('gate')"
    assert "newer release" in run("python", "-c", code, cwd=study / ONE).stdout
    assert "newer release" in run("ftcourse", "study", study, "--no-launch", status=2).stderr
    assert path.read_text() == newer


@pytest.mark.parametrize("written", ['"1"', "1.5", "0", "true"])
def test_a_format_that_is_no_number_is_not_called_newer(tmp_path, written):
    (tmp_path / "course.toml").write_text(f"format = {written}\n")
    with pytest.raises(FileError, match="whole number without quotes"):
        Course(tmp_path)
