import shutil
from functools import cache

import nbgrader.api
import pytest
import sqlalchemy

from autograder.course import Course
from autograder.demo import synthetic
from tests.autograder.classroom import HANDED_IN, ONE, SEED, TWO, enrol, ftcourse

# For each new gradebook nbgrader starts `alembic`, which takes seconds to give the same answer.
nbgrader.api.get_alembic_version = cache(nbgrader.api.get_alembic_version)
_DIALECT, _CACHED = sqlalchemy.create_engine("sqlite://").dialect, {"compiled_cache": {}}


def _engine_with_shared_sql(url, **options):
    """Each opening of a gradebook would compile nbgrader's long queries again."""
    engine = sqlalchemy.create_engine(url, execution_options=_CACHED, **options)
    engine.dialect = _DIALECT  # it is part of the cache's key
    return engine


nbgrader.api.create_engine = _engine_with_shared_sql


@pytest.fixture
def enrolled(course):
    enrol(course)
    return course


@pytest.fixture(scope="session")
def graded_once(made_once, released_course):
    def make(folder):
        shutil.copytree(released_course, folder)
        enrol(folder)
        for assignment in (ONE, TWO):
            synthetic.write_submissions(Course(folder), assignment, HANDED_IN, SEED)
            ftcourse(folder, "grade", assignment)

    return made_once("term-graded", make)


@pytest.fixture
def graded(graded_once, tmp_path):
    return shutil.copytree(graded_once, tmp_path / "course")


@pytest.fixture(scope="session")
def demo_course(made_once):
    """What `ftcourse demo` leaves, and in said.txt what it said. Copy it before you change it."""

    def make(folder):
        said = ftcourse(folder.parent, "demo", folder, "--groups", 4)
        (folder / "said.txt").write_text(said, "utf-8")

    return made_once("demo", make)
