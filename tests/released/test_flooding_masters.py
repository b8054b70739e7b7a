"""A released course folder holds its own masters of 4a and 4b, and its own data."""

import pytest

from tests.released.observe import ftcourse


@pytest.mark.slow
def test_the_old_masters_release_again_with_their_solutions_right(release):
    # Releasing verifies that the solutions score full marks and each known mistake is recognised.
    ftcourse(release / "course", "release", "urban-flooding")
    assert len(list(release.glob("course/release/urban-flooding/*.ipynb"))) == 2
