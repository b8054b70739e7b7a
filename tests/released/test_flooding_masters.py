"""A course folder of the first release holds other masters of 4a and 4b, and other data."""

from pathlib import Path

import pytest

from tests.released.observe import ftcourse


@pytest.mark.slow
@pytest.mark.parametrize("release", [Path(__file__).with_name("217443a.tar.xz")], indirect=True)
def test_the_old_masters_release_again_with_their_solutions_right(release):
    # Releasing verifies that the solutions score full marks and each known mistake is recognised.
    ftcourse(release / "course", "release", "urban-flooding")
    assert len(list(release.glob("course/release/urban-flooding/*.ipynb"))) == 2
