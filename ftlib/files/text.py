"""Reading a text file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import os
import re

from ftlib.errors import FileError
from ftlib.files.code_pages import judge
from ftlib.files.memory import require_memory

MAX_BYTES = 500_000_000

_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_PADDING = re.compile(r'(?<=[^\0])\0+(?=[,;|\t"\r\n]|$)')  # as fixed-width exports leave
# No Western word has five accented letters in a row; Cyrillic or Chinese read as such does.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{5,}")
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with "\\n" ending each line."""
    return decode(read_bytes(path), path)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, or a FileError that says why there is none."""
    # Without pathlib, which would take a tenth of the time of `ftlib analyse` on a small tree.
    try:
        if os.path.isdir(path):  # noqa: PTH112
            raise FileError(path, "is a folder. Name a file inside it.")
        if (size := os.path.getsize(path)) > MAX_BYTES:  # noqa: PTH202
            problem = f"is larger than {MAX_BYTES // 10**6} MB. Save only the part that you need."
            raise FileError(path, problem)
        require_memory(path, 3 * size)  # the bytes, the text and a cleaned copy
        with open(path, "rb") as file:  # noqa: PTH123
            return file.read()
    except FileNotFoundError:
        raise FileError(path, "does not exist. Check the name and the folder.") from None
    except OSError as error:
        problem = f"cannot be read ({error.strerror}). Close it elsewhere, and check its rights."
        raise FileError(path, problem) from error


def decode(
    content: bytes,
    path: str | os.PathLike[str],
    encoding: str | None = None,
    *,
    notes: list[str] | None = None,
    flag: str = "",
) -> str:
    """`content` as text; `path` only names it in errors.

    `encoding` is for text that is not Unicode. Without it that is read as Windows-1252. If `notes`
    is given, doubt about this is added to it, and a likely mistake is an error that offers `flag`.
    """
    if not content.isascii():
        require_memory(path, 5 * len(content))  # Python may then take 2 or 4 bytes a letter
    unicode = _encoding(content)
    try:
        text = content.decode(unicode)
    except UnicodeDecodeError as error:
        if unicode != "utf-8":
            raise FileError(path, "is damaged, or is not text. Save it again as UTF-8.") from error
        text = _named(content, path, encoding) if encoding else _legacy(content, path, notes, flag)
    if "\0" in text:
        text = _PADDING.sub("", text)
    if "\0" in text or _CONTROL.search(text, 0, 4096):
        raise FileError(path, "is not a text file. Save it as plain text or CSV, in UTF-8.")
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
    # Joined exports carry a mark halfway; old DOS programs end a file with Ctrl-Z.
    return text.replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _encoding(content: bytes) -> str:
    # UTF-32 comes first: its little-endian mark starts with that of UTF-16.
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = content[0:4096:2], content[1:4096:2]
    if odd.count(0) > len(odd) / 2 > 5 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 5 * odd.count(0):
        return "utf-16-be"
    return "utf-8"


def _named(content: bytes, path: str | os.PathLike[str], encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, UnicodeError):
        problem = f"cannot be read as {encoding!r}. Name another encoding, such as cp1250."
        raise FileError(path, problem) from None


def _legacy(
    content: bytes, path: str | os.PathLike[str], notes: list[str] | None, flag: str
) -> str:
    """Windows-1252, keeping what is UTF-8: exports get pasted together and edited."""
    mixed = content.decode("utf-8", "surrogateescape")
    stray = len(mixed) - len(content.decode("utf-8", "ignore"))
    if len(content) - len(mixed) > stray:  # mostly UTF-8
        return mixed.translate(_STRAY_BYTES)
    del mixed
    old_lines = []

    def line_of(number: int, raw: bytes) -> str:
        try:
            return raw.decode("utf-8")
        except UnicodeDecodeError:
            if any(len(set(run)) > 2 for run in _OTHER_SCRIPT.findall(raw)):
                problem = "is in an old encoding that it does not name. Save it again as UTF-8"
                problem += f", or name its encoding with {flag}." if flag else "."
                raise FileError(path, problem, f"line {number}") from None
            old_lines.append((number, raw))
            return raw.decode("cp1252", errors="replace")

    text = "".join(line_of(*line) for line in enumerate(content.splitlines(keepends=True), 1))
    if notes is not None and not _CONTROL.search(text, 0, 4096):
        notes += judge(old_lines, path, flag)
    return text
