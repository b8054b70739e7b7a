"""Whether old 8-bit text is in Windows-1252. The file does not say, so its words must tell."""

from __future__ import annotations

import os
import re

from ftlib.errors import FileError

# The accented letters that occur together in a word of one language.
_WESTERN = ("àâçéèêëîïôœùûüÿ", "äöüßéëïóá", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé")
_OTHERS = {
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


def judge(lines: list[tuple[int, bytes]], path: str | os.PathLike[str], flag: str) -> list[str]:
    """A note if these numbered lines could be in another code page; an error if that is likely.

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
    fitting = {page: [w for w in words if _fits(w, page)] for page in ("cp1252", *_OTHERS)}
    changed = {p: [w for w in fitting[p] if _read(w, p) != _read(w, "cp1252")] for p in _OTHERS}
    other = max(_OTHERS, key=lambda page: (bool(changed[page]), len(fitting[page])))
    differing = changed[other]
    garbled = [word for word in differing if not _fits(word, "cp1252")]
    if not garbled and (not differing or len(fitting[other]) < len(fitting["cp1252"])):
        return []
    word = (garbled or differing)[0]
    readings = f"{_read(word, 'cp1252')!r} in cp1252, but {_read(word, other)!r} in {other}"
    mend = "Save it again as UTF-8" + (f", or name its encoding with {flag}." if flag else ".")
    if 4 * len(garbled) >= len(words):
        problem = f"is in an old encoding that it does not name: it has {readings}. {mend}"
        raise FileError(path, problem, f"line {first_line[word]}")
    return [
        f"The file does not name its encoding, and was read as Western European (cp1252). Line "
        f"{first_line[word]} has {readings}. Is the second right? {mend}"
    ]


def _read(word: bytes, page: str) -> str:
    return word.decode(page, "replace")


def _fits(raw: bytes, page: str) -> bool:
    word = _read(raw, page)
    accented = {letter for letter in word.lower() if not letter.isascii()}
    if page == "cp1252" and re.search(_MISPLACED, word.lower()):
        return False
    if page == "cp1251" and any(map(str.isascii, word)):
        return False
    capitals = word.isupper() or not any(c.isupper() and not c.isascii() for c in word[1:])
    return capitals and any(accented <= set(letters) for letters in _OTHERS.get(page, _WESTERN))
