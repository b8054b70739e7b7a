"""A release is replaced whole, whatever stops it and however old its masters' metadata is."""

import json
import os
import shutil
import sqlite3
import sys
import zipfile
from contextlib import closing

import pytest
from nbgrader.api import Gradebook

from autograder.authoring import release_draft
from autograder.authoring.build import build_all
from autograder.course import Course
from autograder.nbgrader_glue.calls import nbgrader_api
from autograder.operations import find_course
from autograder.operations.releasing import choose, hand_out
from ftlib import FaultTreeError
from tests.autograder.authoring.masters import (
    answer,
    checked,
    exercise,
    setup,
    write_master,
    written,
)


def write_quiz(root, word):
    """Each part of its release holds `word`."""
    cells = [setup(), *exercise(word, f"{word} = 0.5"), *written("why", word)]
    return build_all([write_master(root, cells)])


def versions(root):
    """Which release each part is of."""
    with closing(sqlite3.connect(root / "gradebook.db")) as db:
        cells = str(db.execute("select name from base_cell").fetchall())
    with zipfile.ZipFile(root / "release/quiz.zip") as handout:
        texts = [cells, handout.read("quiz/quiz.ipynb").decode()]
    files = ["release/quiz/quiz.ipynb", "release/quiz/lesson-data/quiz.json"]
    files += ["keys/quiz/quiz.json", "keys/quiz/marking-guide.md"]
    texts += [(root / name).read_text("utf-8") for name in files]
    return {word for word in ("former", "latter") for text in texts if word in text}


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """A course with a release and a manual mark, whose master has been changed since."""
    root = tmp_path_factory.mktemp("marked")
    builds = write_quiz(root, "former")
    hand_out(Course(root), "quiz", builds, print)
    with Gradebook(Course(root).db_url) as gradebook:
        gradebook.add_student("ann")
        with gradebook.db.no_autoflush:
            gradebook.add_submission("quiz", "ann")
        gradebook.find_grade("why", "quiz", "quiz", "ann").manual_score = 1.5
        gradebook.db.commit()
    return root, write_quiz(root, "latter")


def manual_marks(root):
    with closing(sqlite3.connect(root / "gradebook.db")) as db:
        return db.execute("select manual_score from grade where manual_score").fetchall()


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_release_that_is_killed_at_any_step_leaves_the_old_or_the_new_one(marked, tmp_path):
    """A kill leaves the folder as it is at that moment, so a copy is taken before each change."""
    root, builds = marked
    kept = shutil.copytree(root, tmp_path / "kept")
    left_out = shutil.ignore_patterns("source", "data", "kubernetes", "draft")
    copying = []

    def take_copy(event, arguments):
        if event in ("os.rename", "os.remove", "os.rmdir", "sqlite3.connect") and not copying:
            copying.append(True)
            moment = tmp_path / f"moment-{len(list(tmp_path.iterdir())):03}"
            shutil.copytree(root, moment, ignore=left_out)
            copying.clear()

    if not (child := os.fork()):  # an audit hook cannot be removed
        try:
            sys.addaudithook(take_copy)
            hand_out(Course(root), "quiz", builds, print)
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    shutil.rmtree(root)
    kept.rename(root)

    found, unfetchable = [], 0
    for moment in sorted(tmp_path.glob("moment-*")):
        find_course(moment)  # as each command does
        found.append(" and ".join(versions(moment)))
        assert manual_marks(moment) == [(1.5,)]
        unfetchable += not list(moment.glob("exchange/*/outbound/quiz/lesson-data/quiz.json"))
    assert found == sorted(found) and set(found) == {"former", "latter"}
    assert unfetchable <= 1  # between two renames


def test_a_mark_that_is_entered_during_a_release_is_kept(marked, tmp_path):
    course = Course(shutil.copytree(marked[0], tmp_path / "course"))
    with release_draft.draft_of(course, "quiz") as draft:
        for home, change in (
            (draft, "grade_cells set max_score"),
            (course, "grade set manual_score"),
        ):
            with closing(sqlite3.connect(home.root / "gradebook.db")) as db, db:
                db.execute(f"update {change} = 9")
    with Gradebook(course.db_url) as gradebook:
        grade = gradebook.find_grade("why", "quiz", "quiz", "ann")
        assert (grade.manual_score, grade.max_score) == (9, 9)


def test_formgraders_generate_keeps_the_old_release_if_it_fails(marked, tmp_path):
    root = shutil.copytree(marked[0], tmp_path / "course")
    write_master(root, [answer("x", "x = 1")])
    with (root / "nbgrader_config.py").open("a") as file:
        file.write("c.IncludeHeaderFooter.header = 'missing.ipynb'\n")
    api = nbgrader_api(Course(root))
    assert not api.generate_assignment("quiz")["success"]
    assert versions(root) == {"former"} and api.coursedir.db_url == Course(root).db_url


def master_of_version(root, version):
    master = write_master(root, [answer("x", "x = 1"), checked("x", "assert x == 1", points=2)])
    nb = json.loads(master.read_text()) | {"nbformat_minor": 1}
    for cell in nb["cells"]:
        role = cell["metadata"]["nbgrader"]
        del cell["id"], role["task"], role["schema_version"]
        role |= {"schema_version": version} if version else {"points": "2"}
    master.write_text(json.dumps(nb))
    return master


@pytest.mark.parametrize("version", [0, 1, 2])
def test_a_master_with_older_metadata_is_released_and_left_as_it_is(tmp_path, version):
    master = master_of_version(tmp_path, version)
    before = master.read_bytes()
    hand_out(Course(tmp_path), "quiz", build_all([master]), print)
    with Gradebook(Course(tmp_path).db_url) as gradebook:
        assert gradebook.find_assignment("quiz").max_score == 2
    assert master.read_bytes() == before
    assert "x = 1" not in (tmp_path / "release/quiz/quiz.ipynb").read_text()


def test_newer_metadata_is_refused_by_cell(tmp_path):
    with pytest.raises(FaultTreeError, match=r"quiz.ipynb, cell 1 \(x\).*upgrade nbgrader"):
        build_all([master_of_version(tmp_path, 4)])


def test_a_name_that_nbgrader_cannot_take_is_refused(tmp_path):
    write_master(tmp_path, [], "c++")
    with pytest.raises(FaultTreeError, match="Rename this folder"):
        choose(Course(tmp_path), "c++")
