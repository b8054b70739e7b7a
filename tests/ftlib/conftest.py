import pytest

import ftlib as ft
from ftlib.cli import main


@pytest.fixture
def node_limit():
    """Set the node limit for one test."""
    before = ft.set_node_limit(1000)
    yield ft.set_node_limit
    ft.set_node_limit(before)


@pytest.fixture
def write(tmp_path):
    def written(content, name="tree.xml", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content.encode(encoding))
        return path

    return written


@pytest.fixture
def analyse(capsys):
    """Run `ftlib analyse`, and give its output, or its message if it must fail."""

    def run(*args, status=0):
        assert main(["analyse", *map(str, args)]) == status
        out, err = capsys.readouterr()
        assert not (out if status else err)
        return err if status else out

    return run
