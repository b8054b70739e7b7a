import json
import tarfile
from pathlib import Path

import pytest

from tests.released.make_fixture import unpack

ARCHIVES = sorted(Path(__file__).parent.glob("*.tar.xz"))
assert ARCHIVES, "the fixtures of the releases are missing"


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name.partition(".")[0])
def release(request, tmp_path):
    """A fresh copy of what a release made: course/, learner/ and trees/."""
    with tarfile.open(request.param) as archive:
        unpack(archive, tmp_path / "release")
    return tmp_path / "release"


@pytest.fixture
def then(release):
    """The results that the release gave."""
    return json.loads((release / "results.json").read_text("utf-8"))
