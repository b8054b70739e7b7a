import shutil

import pytest

from tests.autograder.roster.term import Term


@pytest.fixture
def term(made_once, tmp_path):
    """In PAST: ann's group A has 3 of 3, dee's group B 2.25 (late), and the others nothing."""
    return Term(shutil.copytree(made_once("term", Term.make), tmp_path / "term"))
