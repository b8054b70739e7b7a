"""Which of a file's first rows is the header."""

import re
import unicodedata
from collections import Counter

SEARCHED_ROWS = 200

_SCALES = {
    r"(?<!\d)(?<!\d )%|(?<![a-z])(per ?cent(age)?|procent(en)?|pct)(?![a-z])": 1e-2,
    r"‰|\b(per ?mille?|promille)\b": 1e-3,
    r"\b(ppm|per (million|miljoen))\b": 1e-6,
    r"\bper (1[., ]?000|thousand|duizend)(?![.,]?\d| \d)\b": 1e-3,
}
_POWER = re.compile(
    r"(?:[(\[x×*]|\bin) ?(?:10 ?(?:\^|\*\*|(?=-\d\b))|1?e)-(\d\d?)(?! ?(?:mm|in|\d))"
)
_UNIT = re.compile(
    r"\s*[(\[].*[)\]]\s*$|[\s,_]+(in[ _])?(%|‰|percent|procent|pct|[x×] ?1[\d^eE⁻-]\S*)$", re.I
)
_VALUE = re.compile(r"[-+\d.,:/ eET%]*\d[-+\d.,:/ eETZ%]*")


def fold(header: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header))).casefold()


def without_unit(header: str) -> str:
    """The header "Rain (mm)" as "Rain"."""
    return _UNIT.sub("", header.replace("（", "(").replace("）", ")"))


def scale_of(header: str) -> float:
    """What a header says its numbers are in: 0.01 for "(%)", 1e-3 for "(× 10⁻³)", and else 1."""
    text = unicodedata.normalize("NFKC", header.replace("⁻", "^-")).lower().replace("−", "-")
    for unit, scale in _SCALES.items():
        if re.search(unit, text):
            return scale
    power = _POWER.search(text)
    return float(f"1e-{power[1]}") if power else 1.0


def find_header(rows: list[list[str]], expected: set[str]) -> tuple[int, tuple[float, ...]]:
    """The header's position in `rows`, and a score to compare separators or sheets by."""
    filled = {at: [cell[:200] for cell in row if cell] for at, row in enumerate(rows) if any(row)}
    if not filled:
        return 0, ()
    usual = Counter(len(rows[at]) for at in reversed(filled)).most_common(1)[0][0]
    # The header names every column in use; a title above it fills only a cell or two.
    full = Counter(map(len, reversed(filled.values()))).most_common(1)[0][0]

    def score(at: int) -> tuple[float, ...]:
        known = {key for cell in filled[at] for key in (fold(cell), fold(without_unit(cell)))}
        words = not any(_VALUE.fullmatch(cell) for cell in filled[at])
        wide = len(filled[at]) >= min(full, max(2, 0.6 * full))
        hits = len(known & expected)
        return wide and hits > 0, wide and words, hits, wide, wide and len(rows[at]) >= usual - 1

    best = max(filled, key=score)
    below = [len(rows[at]) for at in filled if at > best]
    fitting = sum(width == len(rows[best]) for width in below) / len(below) if below else 1
    hits = score(best)[2]
    return best, (hits, len(rows[best]) > 1, round(fitting, 1), usual)
