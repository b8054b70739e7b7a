"""What in a hand-in may hold answers, but was not read. Each cause is a sentence.

Do not reword them: the fingerprint of a graded submission and a settled mark hold their digest.
"""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from autograder.course.words import clean
from autograder.roster import notebook_files
from autograder.roster.filled_in import NOT_WORK
from autograder.roster.records import Record

_ARCHIVE = re.compile(r"\.(zipx?|tar|t?gz|t?bz2?|t?xz|t?zst|7z|rar|cab|sitx?|dmg|iso)$", re.I)


def has_archive_name(name: str) -> bool:
    return bool(_ARCHIVE.search(name))


def may_hold_work(name: str) -> bool:
    return notebook_files.has_notebook_name(name) or has_archive_name(name)


def at_collection(record: Record, student: str) -> list[str]:
    """What `collect` could not take out of the student's uploads."""
    return list(record.uploads.get(student, {}).get("unread", []))


def archives(folder: Path, release: Path) -> list[str]:
    """Those that lie in a submission, as after the exchange or after copying by hand."""
    return [
        f"`{name}` is an archive that has not been unpacked."
        for name, _ in _files(folder)
        if has_archive_name(name) and not (release / name).exists()
    ]


def notebooks(folder: Path) -> Iterator[Path]:
    """Those in a submission that are not too large to read."""
    for name, path in _files(folder):
        is_small = path.stat().st_size <= notebook_files.MOST_BYTES
        if is_small and notebook_files.may_be_notebook(name, b""):  # by its name alone
            yield path


def broken_notebooks(folder: Path) -> list[str]:
    causes = []
    for name, path in _files(folder):
        if not notebook_files.has_notebook_name(name):
            continue
        if path.stat().st_size > notebook_files.MOST_BYTES:
            causes.append(f"`{name}` is larger than {notebook_files.MOST_BYTES / 1e6:.0f} MB.")
        else:
            causes += broken_among({name: path.read_bytes()})
    return causes


def broken_among(files: Mapping[str, bytes]) -> list[str]:
    return [
        f"`{name}` cannot be read as a notebook."
        for name, content in files.items()
        if any(nb.cells is None for nb in notebook_files.read(name, content))
    ]


def is_whole(notebook: Path) -> bool:
    """Whether it is there, and can be read without any repair."""
    try:
        if notebook.is_symlink() or notebook.stat().st_size > notebook_files.MOST_BYTES:
            return False
        return isinstance(json.loads(notebook.read_bytes())["cells"], list)
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return False


def _files(folder: Path) -> Iterator[tuple[str, Path]]:
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_file() and not path.is_symlink() and NOT_WORK.isdisjoint(name.parts):
            yield clean(name.as_posix()), path
