"""Packing a folder as a zip for the exchange, and unpacking it safely."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from fnmatch import fnmatch
from pathlib import Path, PurePosixPath

from autograder.checks import lesson_file
from ftlib.errors import FaultTreeError

MOST_FILES = 1000
MB = 1_000_000
_LARGE_POOL = 2 * MB


def read(folder: Path, ignore: Sequence[str] = (), limit_mb: int | None = None) -> dict[str, bytes]:
    """Read the files in `folder`, by their relative names."""
    paths = {}
    for path in filter(Path.is_file, sorted(folder.rglob("*"))):
        relative = path.relative_to(folder)
        if not any(fnmatch(part, rule) for part in relative.parts for rule in ignore):
            paths[relative.as_posix()] = path
    _require_small({name: path.stat().st_size for name, path in paths.items()}, limit_mb)
    return {name: path.read_bytes() for name, path in paths.items()}


def stays_behind(folder: Path) -> list[str]:
    """Name what a submission of this folder leaves out: lesson files with very many variants.

    They would fill its limit, and grading has its own.
    """
    size = sum(path.stat().st_size for path in (folder / lesson_file.FOLDER).glob("*.json"))
    return [lesson_file.FOLDER] if size > _LARGE_POOL else []


def write(files: Mapping[str, bytes], folder: Path) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def pack(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def unpack(content: bytes, limit_mb: int | None = None) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = {e.filename: e for e in archive.infolist() if not e.filename.endswith("/")}
            _require_small({name: entry.file_size for name, entry in entries.items()}, limit_mb)
            for name, entry in entries.items():
                _require_plain(name, entries)
                # The other methods are unpacked whole, whatever size the entry claims.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile(name)
            return {name: archive.open(e).read(e.file_size) for name, e in entries.items()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise FaultTreeError("The files were damaged while they were sent. Try again.") from error


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _require_plain(name: str, others: Mapping[str, object]) -> None:
    parts = name.split("/")
    if (
        len(name.encode()) > 255
        or len(parts) > 10
        or not {"", ".", ".."}.isdisjoint(parts)
        or any(str(parent) in others for parent in PurePosixPath(name).parents)
    ):
        raise FaultTreeError(
            f"The file {name[:100]!r} cannot be stored under that name. Rename it."
        )


def _require_small(sizes: Mapping[str, int], limit_mb: int | None) -> None:
    if limit_mb is None:
        return
    if len(sizes) > MOST_FILES:
        raise FaultTreeError(
            f"The folder holds {len(sizes)} files, and the limit is {MOST_FILES}. "
            "Move out what is not part of your answers."
        )
    if (total := sum(sizes.values())) > limit_mb * MB:
        largest = max(sizes, key=sizes.__getitem__)
        raise FaultTreeError(
            f"The folder holds {total / MB:.1f} MB, and the limit is {limit_mb} MB. The largest "
            f"file is {largest} ({sizes[largest] / MB:.1f} MB): move it out of the folder or, if "
            "it is a notebook, clear its outputs."
        )
