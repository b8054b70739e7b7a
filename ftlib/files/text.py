"""Reading a text file in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import os
import re

from ftlib.errors import FileError, FilePath
from ftlib.files.memory import require_memory

MAX_BYTES = 500_000_000

_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_PADDING = re.compile(r'(?<=[^\0])\0+(?=[,;|\t"\r\n]|$)')  # as fixed-width exports leave
# No Western word has five accented letters in a row; Cyrillic or Chinese read as such does.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{5,}")
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# The accented letters that occur together in a word of one language.
_WESTERN = ("àâçéèêëîïôœùûüÿ", "äöüßéëïóá", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé")
_OTHER_PAGES = {
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž"),
    "cp1251": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїє",),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
# Western in their letters, but not in that place: Jiøí, Èech, Kovaè, Petroviæ, Wiœniewski, Gyõr.
_MISPLACED = "[aeiou]ø|ø[aiou]|è[aeiou]|[aeo]è$|iæ$|ñ[^aeiouáéíóú]|œ[^iu]|õ[^e]"
_BETWEEN_WORDS, _AROUND_WORDS = "€…‘’•–—\xa0°´·×".encode("cp1252"), "„“”™©«®»ºª".encode("cp1252")
_WORD = re.compile(b"[A-Za-z%s]+" % bytes(b for b in range(128, 256) if b not in _BETWEEN_WORDS))
_MOST_WORDS = 2000


def read_text(path: FilePath) -> str:
    """The text of a file in UTF-8, UTF-16 or Windows-1252, with "\\n" ending each line."""
    return decode(read_bytes(path), path)


def read_bytes(path: FilePath) -> bytes:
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
        problem = (
            f"cannot be read ({error.strerror}). Close it in other programs, and check its "
            "permissions."
        )
        raise FileError(path, problem) from error


def decode(
    content: bytes,
    path: FilePath,
    encoding: str | None = None,
    *,
    notes: list[str] | None = None,
    flag: str = "",
) -> str:
    """`content` as text; `path` only names it in errors.

    `encoding` is for text that is not Unicode. Without it that is read as Windows-1252. If `notes`
    is given, doubt about this is added to it, and a likely mistake is an error that offers `flag`.
    """
    return decoded(content, path, encoding, notes, flag)[0]


def decoded(
    content: bytes, path: FilePath, encoding: str | None, notes: list[str] | None, flag: str
) -> tuple[str, str]:
    """As `decode`, with the name of the encoding that was used."""
    if not content.isascii():
        require_memory(path, 5 * len(content))  # Python may then take 2 or 4 bytes a letter
    used = _encoding(content)
    try:
        text = content.decode(used)
    except UnicodeDecodeError as error:
        if used != "utf-8":
            raise FileError(path, "is damaged, or is not text. Save it again as UTF-8.") from error
        text = _named(content, path, encoding) if encoding else _legacy(content, path, notes, flag)
        used = encoding or "cp1252"
    if "\0" in text:
        text = _PADDING.sub("", text)
    if "\0" in text or _CONTROL.search(text, 0, 4096):
        raise FileError(path, "is not a text file. Save it as plain text or CSV, in UTF-8.")
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
    # Joined exports carry a mark halfway; old DOS programs end a file with Ctrl-Z.
    return text.replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a"), used


def check_code_page(lines: list[tuple[int, bytes]], path: FilePath, flag: str) -> list[str]:
    """Tell from their words whether numbered lines of old 8-bit text are in Windows-1252.

    Gives a note if they could be in another code page, and raises an error if that is likely.
    `flag` is how the user can name the encoding, if at all.
    """
    first_line: dict[bytes, int] = {}
    for number, line in lines:
        for word in (found.strip(_AROUND_WORDS) for found in _WORD.findall(line)):
            if len(word) > 3 and not word.isascii():  # shorter ones may be units, such as dm³
                first_line.setdefault(word, number)
        if len(first_line) > _MOST_WORDS:
            break
    words = list(first_line)
    fitting = {page: [w for w in words if _fits(w, page)] for page in ("cp1252", *_OTHER_PAGES)}
    changed = {
        p: [w for w in fitting[p] if _in_page(w, p) != _in_page(w, "cp1252")] for p in _OTHER_PAGES
    }
    other = max(_OTHER_PAGES, key=lambda page: (bool(changed[page]), len(fitting[page])))
    differing = changed[other]
    garbled = [word for word in differing if not _fits(word, "cp1252")]
    if not garbled and (not differing or len(fitting[other]) < len(fitting["cp1252"])):
        return []
    word = (garbled or differing)[0]
    readings = f"{_in_page(word, 'cp1252')!r} in cp1252, but {_in_page(word, other)!r} in {other}"
    advice = "Save it again as UTF-8" + (f", or name its encoding with {flag}." if flag else ".")
    if 4 * len(garbled) >= len(words):
        problem = f"is not UTF-8, and its encoding is not clear: it has {readings}. {advice}"
        raise FileError(path, problem, f"line {first_line[word]}")
    return [
        "The file is not UTF-8, and was read as Western European (cp1252). Line "
        f"{first_line[word]} has {readings}. Is the second one right? Then the file was read "
        f"wrongly. {advice}"
    ]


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


def _named(content: bytes, path: FilePath, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except (LookupError, UnicodeError):
        problem = f"cannot be read as {encoding!r}. Name another encoding, such as cp1250."
        raise FileError(path, problem) from None


def _legacy(content: bytes, path: FilePath, notes: list[str] | None, flag: str) -> str:
    """Windows-1252, keeping what is UTF-8: exports get pasted together and edited."""
    mixed = content.decode("utf-8", "surrogateescape")
    stray = len(mixed) - len(content.decode("utf-8", "ignore"))
    if len(content) - len(mixed) > stray:  # mostly UTF-8
        return mixed.translate(_STRAY_BYTES)
    del mixed
    lines, old_lines = [], []
    for number, raw in enumerate(content.splitlines(keepends=True), 1):
        try:
            lines.append(raw.decode("utf-8"))
        except UnicodeDecodeError:
            if any(len(set(run)) > 2 for run in _OTHER_SCRIPT.findall(raw)):
                problem = "is not UTF-8, and its encoding is not clear. Save it again as UTF-8"
                problem += f", or name its encoding with {flag}." if flag else "."
                raise FileError(path, problem, f"line {number}") from None
            old_lines.append((number, raw))
            lines.append(raw.decode("cp1252", errors="replace"))
    text = "".join(lines)
    if notes is not None and not _CONTROL.search(text, 0, 4096):
        notes += check_code_page(old_lines, path, flag)
    return text


def _in_page(word: bytes, page: str) -> str:
    return word.decode(page, "replace")


def _fits(raw: bytes, page: str) -> bool:
    word = _in_page(raw, page)
    accented = {letter for letter in word.lower() if not letter.isascii()}
    if page == "cp1252" and re.search(_MISPLACED, word.lower()):
        return False
    if page == "cp1251" and any(map(str.isascii, word)):
        return False
    capitals = word.isupper() or not any(c.isupper() and not c.isascii() for c in word[1:])
    return capitals and any(
        accented <= set(letters) for letters in _OTHER_PAGES.get(page, _WESTERN)
    )
