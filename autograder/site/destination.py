"""The site's folder: it is whole or as it was, and nobody else's files are lost."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from autograder.course import stored
from autograder.course.words import some
from ftlib.errors import FileError

FORMAT = 1
RECORD = ".ftcourse-site.json"  # lists what the last build wrote
_LITTER = {".ds_store", "thumbs.db", "desktop.ini"}


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yields an empty folder, which takes the place of `folder` if all goes well."""
    folder = folder.resolve()
    _require_ours(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=f".{folder.name}-", dir=folder.parent))
    new, old = scratch / "new", scratch / "old"
    try:
        new.mkdir()
        yield new
        stored.save(new / RECORD, {"files": sorted(_files(new))}, FORMAT)
        _require_ours(folder)  # a build takes a while
        if folder.exists():
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        shutil.rmtree(scratch, ignore_errors=True)


def _require_ours(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise FileError(folder, "is a file. Name a new or empty folder for the site.")
    ours = {RECORD, *stored.load(folder / RECORD, FORMAT).get("files", [])}
    if others := sorted(_files(folder) - ours):
        raise FileError(
            folder,
            f"holds files that `ftcourse site` did not make ({some(others)}), so it is left as it "
            "is. Name a new or empty folder, or move those files.",
        )
    if Path.cwd().resolve().is_relative_to(folder):
        raise FileError(folder, "is the folder that you are in. Run this from the one above it.")


def _files(folder: Path) -> set[str]:
    found = set()
    for home, folders, files in os.walk(folder):
        links = [name for name in folders if Path(home, name).is_symlink()]
        names = [name for name in files + links if name.lower() not in _LITTER]
        found |= {Path(home, name).relative_to(folder).as_posix() for name in names}
    return found
