"""Writing a file so that it is whole or untouched, never half written."""

import errno
import os
import stat
from contextlib import suppress
from functools import partial
from pathlib import Path

from ftlib.errors import FileError, FilePath

_MOST_LINKS = 40


def write_whole(path: FilePath, content: str | bytes, *, follow_links: bool = True) -> None:
    """Replace `path` by `content` (text as UTF-8) in one step.

    The file keeps its permissions. A symbolic link stays, and the file behind it is written. But
    a link that another account has made is replaced, since it could lead to any file of ours.
    Where a link may have come with someone else's files, replace any with `follow_links=False`.
    """
    try:
        target, old = _behind_links(Path(path), follow_links)
        if old and not stat.S_ISREG(old.st_mode):
            if _is_trusted(old) and not stat.S_ISLNK(old.st_mode):
                what = "a folder" if stat.S_ISDIR(old.st_mode) else "not an ordinary file"
                raise FileError(Path(path), f"cannot be written: it is {what}. Name a file.")
            old = None
        _replace(target, content.encode() if isinstance(content, str) else content, old)
    except OSError as error:
        raise FileError(
            Path(path),
            f"cannot be written ({error.strerror}). Check that its folder exists, that you may "
            "write there, and that no other program has it open.",
        ) from error


def _behind_links(path: Path, follow: bool) -> tuple[Path, os.stat_result | None]:
    """Where to write, and what is there now."""
    for _ in range(_MOST_LINKS):
        try:
            found = path.lstat()
        except FileNotFoundError:
            return path, None
        if not (follow and stat.S_ISLNK(found.st_mode) and _is_trusted(found)):
            return path, found
        path = path.parent / path.readlink()
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


def _is_trusted(found: os.stat_result) -> bool:
    """Whether it belongs to us or to the administrator."""
    return not hasattr(os, "geteuid") or found.st_uid in (0, os.geteuid())


def _replace(target: Path, content: bytes, old: os.stat_result | None) -> None:
    draft = target.parent / f".{target.name[:40]}.{os.urandom(4).hex()}.tmp"
    try:
        # The draft of a private file must not be readable for a moment.
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if old else 0o666)) as file:
            file.write(content)
            if old:
                _take_over(file.fileno(), old)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _take_over(file: int, old: os.stat_result) -> None:
    """Give an open file the group, owner and mode of the old one, as far as we are allowed."""
    if not hasattr(os, "fchown"):  # Windows
        return
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):
            os.fchown(file, owner, group)
    with suppress(OSError):
        os.fchmod(file, old.st_mode & 0o777)
