import shutil

import pytest

from tests.autograder.roster.term import Term


@pytest.fixture
def term(made_once, tmp_path):
    return Term(shutil.copytree(made_once("term", Term.make), tmp_path / "term"))
