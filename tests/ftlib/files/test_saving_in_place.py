"""Saving changes what is in a file, and nothing else about it."""

import os
import stat
import sys

import pytest

import ftlib as ft
from ftlib.atomic import write_whole

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs modes and links")
as_root = pytest.mark.skipif(sys.platform == "win32" or os.geteuid(), reason="needs root")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "real/file").write_text("old")
    return tmp_path / "real/file"


@pytest.mark.parametrize(("name", "mode"), [("tree.xml", 0o600), ("tree.svg", 0o664)])
def test_a_link_stays_and_its_file_keeps_its_mode(file, tmp_path, name, mode):
    file.chmod(mode)
    (tmp_path / "between").symlink_to("real/file")
    (tmp_path / name).symlink_to("between")
    ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.1)).save(tmp_path / name)
    assert (tmp_path / name).is_symlink() and (tmp_path / "between").is_symlink()
    assert "Pump" in file.read_text("utf-8") and stat.S_IMODE(file.stat().st_mode) == mode
    assert list(file.parent.iterdir()) == [file]


def test_a_link_to_a_new_file_makes_it_with_the_usual_mode(file, tmp_path):
    (tmp_path / "link").symlink_to("real/new")
    write_whole(tmp_path / "link", "new")
    assert file.with_name("new").stat().st_mode == file.stat().st_mode


def test_a_link_is_replaced_on_request(file, tmp_path):
    (tmp_path / "link").symlink_to(file)
    write_whole(tmp_path / "link", "new", follow_links=False)
    assert file.read_text() == "old" and (tmp_path / "link").stat().st_mode == file.stat().st_mode


@as_root
def test_another_accounts_file_stays_theirs_and_their_link_is_not_followed(file, tmp_path):
    (tmp_path / "link").symlink_to(file)
    for path in (file, tmp_path / "link"):
        os.chown(path, 4321, 4322, follow_symlinks=False)
    write_whole(tmp_path / "link", "new")
    assert file.read_text() == "old"
    write_whole(file, "new")
    assert (file.stat().st_uid, file.stat().st_gid) == (4321, 4322)


def test_what_is_no_file_is_refused(file, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "loop").symlink_to("loop")
    for name, words in [("real", "a folder"), ("pipe", "not an ordinary"), ("loop", "links")]:
        with pytest.raises(ft.FileError, match=words):
            write_whole(tmp_path / name, "new")
    assert len(list(tmp_path.iterdir())) == 3
