"""Under the hub's cap of 2 GB, a large file is read, or refused with the cause."""

import sys

import pytest

from tests.support import run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's memory limits")

CAPPED = (
    "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31));"
    "from ftlib.cli import main; sys.exit(main(sys.argv[1:]))"
)


def capped(*words, status):
    return run(sys.executable, "-c", CAPPED, *words, status=status)


@pytest.mark.slow
def test_files_that_will_not_fit_are_refused(tmp_path, rain_file):
    large = tmp_path / "large.csv"
    with large.open("w") as file:
        file.write("date,mm,cause\n")
        for _ in range(20):
            file.write("2024-01-02,1,a\n" * 1_000_000)
    for words in (["rain", large], ["incidents", large, "--rain", rain_file]):
        assert "too large for the memory here" in capped(*words, status=2).stderr
    large.unlink()


@pytest.mark.slow
def test_a_large_register_that_fits_is_read(tmp_path, rain_file):
    large = tmp_path / "large.csv"
    large.write_text("date,text\n" + f"2024-01-02,Gully blocked{' and so on' * 20}\n" * 300_000)
    assert "300,000 calls" in capped("incidents", large, "--rain", rain_file, status=0).stdout
    large.unlink()
