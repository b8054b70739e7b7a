"""Unpacking an untrusted zip, with safe file names and a limit on its size."""

import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from autograder.course.clock import TIMESTAMP_FILE
from ftlib.errors import FileError

MOST_MB = 100  # for one submission, as in nbgrader's exchange
MOST_FILES = 1000
_LITTER = {"__MACOSX", ".ipynb_checkpoints", "__pycache__", ".DS_Store", "Thumbs.db", ".git"}
# A student's own copies of these would set their time, or receive another's feedback.
_NBGRADERS = {TIMESTAMP_FILE, "submission_secret.txt"}
_UNFIT = re.compile(r'[\x00-\x1f<>:"|?*]|[. ]$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))', re.I)
_DAMAGED = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError)


@dataclass(frozen=True)
class Entry:
    name: str
    size: int
    read: Callable[[], bytes]
    is_link: bool


@contextmanager
def opened(path: Path) -> Iterator[list[Entry]]:
    """The files in a zip, or in a folder: some browsers unpack a download at once."""
    if path.is_dir():
        files = [file for file in sorted(path.rglob("*")) if file.is_symlink() or file.is_file()]
        yield _without_litter(
            [
                Entry(
                    f.relative_to(path).as_posix(), f.lstat().st_size, f.read_bytes, f.is_symlink()
                )
                for f in files
            ]
        )
        return
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile as error:
        raise FileError(
            path, "is not a zip file, or only part of one. Download it again."
        ) from error
    with archive:
        yield _entries(archive)


def unpack(entries: dict[str, Entry]) -> tuple[dict[str, bytes], list[str]]:
    """An upload's files by safe names, with the student's zips opened; and what was left out."""
    files: dict[str, bytes] = {}
    notes: list[str] = []
    room = MOST_MB * 10**6
    # Notebooks first, so that a large file beside them cannot crowd them out.
    queue = [(name, entry, True) for name, entry in _notebooks_first(entries)]
    for count, (name, entry, outer) in enumerate(queue):
        parts = [part for part in name.split("/") if part not in ("", ".")]
        if count >= MOST_FILES:
            notes.append(f"Only the first {MOST_FILES} files were collected.")
            break
        if entry.is_link or ".." in parts or name.startswith("/") or not 0 < len(parts) <= 10:
            notes.append(f"`{name}` was left out: it is a link, or lies outside its folder.")
            continue
        if entry.size > room:
            notes.append(f"`{name}` was left out: a submission may hold {MOST_MB} MB.")
            continue
        room -= entry.size
        try:
            content = entry.read()
            if outer and name.lower().endswith(".zip"):
                inner = {e.name: e for e in _entries(zipfile.ZipFile(io.BytesIO(content)))}
                queue += [(name, entry, False) for name, entry in _notebooks_first(inner)]
                continue
        except _DAMAGED:
            notes.append(f"`{name}` is damaged or has a password, and could not be read.")
            continue
        files[_unused_name("/".join(map(_safe_name, parts)), files)] = content
    return _from_notebooks_folder(files), notes


def _entries(archive: zipfile.ZipFile) -> list[Entry]:
    entries = []
    for info in archive.infolist():
        name = info.filename
        if not info.flag_bits & 0x800:
            with suppress(UnicodeError):  # many programs write UTF-8 without saying so
                name = name.encode("cp437").decode()
        name = unicodedata.normalize("NFC", name).replace("\\", "/")
        if not name.endswith("/"):
            read = partial(_read, archive, info)
            entries.append(
                Entry(name, info.file_size, read, stat.S_ISLNK(info.external_attr >> 16))
            )
    return _without_litter(entries)


def _read(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    with archive.open(info) as file:
        return file.read(info.file_size)  # no more than it declared


def _without_litter(entries: list[Entry]) -> list[Entry]:
    return [
        e for e in entries if _LITTER.isdisjoint(e.name.split("/")) and "/._" not in f"/{e.name}"
    ]


def _notebooks_first(entries: dict[str, Entry]) -> list[tuple[str, Entry]]:
    return sorted(entries.items(), key=lambda item: not item[0].lower().endswith(".ipynb"))


def _safe_name(part: str) -> str:
    """A name that Windows accepts too."""
    stem, ending = os.path.splitext(_UNFIT.sub("_", part))  # noqa: PTH122
    return stem.encode()[:150].decode(errors="ignore") + ending[:12]


def _unused_name(name: str, files: dict[str, bytes]) -> str:
    """Another name, if this one is taken on a disk that ignores letter case."""
    taken = {other.casefold() for other in files}
    if any(str(folder).casefold() in taken for folder in PurePosixPath(name).parents):
        name = name.replace("/", "_")
    taken |= {str(folder) for other in taken for folder in PurePosixPath(other).parents}
    path, number = PurePosixPath(name), 1
    while name.casefold() in taken:
        number += 1
        name = str(path.with_stem(f"{path.stem} ({number})"))
    return name


def _from_notebooks_folder(files: dict[str, bytes]) -> dict[str, bytes]:
    """Students zip the folder that they worked in; nbgrader expects the notebooks at the top."""
    folders = {name.rpartition("/")[0] for name in files if name.lower().endswith(".ipynb")}
    moved: dict[str, bytes] = {}
    for name, content in files.items():
        for folder in sorted(folders, key=len, reverse=True):
            if name.startswith(f"{folder}/"):
                name = name.removeprefix(f"{folder}/")
                break
        if name.partition("/")[0].casefold() not in _NBGRADERS:
            moved[_unused_name(name, moved)] = content
    return moved
