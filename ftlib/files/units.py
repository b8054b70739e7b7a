"""Units as people write them in a header or a cell: a depth of water, and a period.

A unit is a row of factors, each with its size and its powers of length and of time. So mm/h,
mm h⁻¹, "millimetres per hour", kg m-2 s-1 and l/s/ha need no spelling of their own.
"""

import re
import unicodedata
from typing import NamedTuple

from ftlib.files.header import scale_of

YEAR = 8760
PER_STEP = 0.0

_METRE = "(m|met(er|re)s?)"
# The size in mm and hours, the power of length, and that of time. A kg of water is a litre.
_WORDS = {
    **{
        prefix + _METRE: (size, 1, 0)
        for prefix, size in {"(μ|micro)": 1e-3, "(m|milli)": 1, "(c|centi)": 10, "": 1e3}.items()
    },
    "in|inch(es)?|zoll": (25.4, 1, 0),
    "ha|hectares?": (1e10, 2, 0),
    "l|lit(er|re)s?|kg": (1e6, 3, 0),
    "s|secs?|se[ck][ou]nd(s|en?)?": (1 / 3600, 0, 1),
    "mins?|minutes?|minuut|minuten": (1 / 60, 0, 1),
    "h|hrs?|hours?|u|uur|uren|std|stunden?|heures?|h?ora": (1, 0, 1),
    "d|days?|dag(en)?|etmaal|tag(en?)?|jours?|dias?": (24, 0, 1),
    "wk|weeks?|weken": (168, 0, 1),
    "mo|months?|maand(en)?|monat": (YEAR / 12, 0, 1),
    "a|j|y|yrs?|years?|annum|jr|jaar|jaren|jahr": (YEAR, 0, 1),
}
_AMOUNTS = {"tenths?|tienden?|zehntel|1/10": 0.1, "hundredths?|honderdsten?|1/100": 0.01}
_AMOUNTS |= {"half": 0.5, "thousand|duizend": 1e3, "million|miljoen": 1e6, "billion|miljard": 1e9}
_NUMBER = rf"{'|'.join(_AMOUNTS)}|10\^-?\d|\d+(?:[.,]\d+)*(?:e[-+]?\d)?"
_FACTOR = re.compile(
    rf" *(?P<per>/|(?:per|pro|par)\b)? *(?:(?P<number>{_NUMBER}) *(?:of )?(?:an? )?)?"
    r"(?P<square>square |vierkante )?(?P<word>[^\W\d]+)(?:\^?(?P<power> ?-[1-3]|[23])\b)?"
)
_STARTS = re.compile(r"(?<![^\W\d])(?<![\d.,/^])(?=\w)|(?<=\d)(?=[^\W\d])")
_DATE_FORM = re.compile(
    r"(?=[a-z:/ -]{0,6}\b(dd|yy|jj|hh|uu)|mm:ss|h:mm)\b[dmyjhus]{1,4}([:/ -][dmyjhus]{1,4})+\b"
)
_STEP = re.compile(r" *(/|per) *(time ?|tijd)?(step|stap|interval|period|reading|tip|sample|dt)")
_INTENSITY = re.compile(r"\b(rate|intensit)")
_ADJECTIVES = {"annual|yearly|jaarlijks": YEAR, "monthly|maandelijks": YEAR / 12}


class Depth(NamedTuple):
    """A unit of rain: so many `mm`, in so many `hours`. None does not say; see also PER_STEP."""

    mm: float
    hours: float | None = None

    def __str__(self) -> str:
        depth = {1: "mm", 10: "cm", 1000: "m", 25.4: "inch"}.get(self.mm, f"{self.mm:g}mm")
        if not self.hours:
            return depth if self.hours is None else f"{depth}/step"
        count, word = _period(self.hours, ("day", "h", "min", "s"))
        return f"{depth}/{word}" if count == 1 else f"{depth}/{count:g}{word}"


def depths_in(text: str) -> list[Depth]:
    """What a text may mean as a unit of rain: nothing, one unit, or two if it is not clear."""
    text = _DATE_FORM.sub(" ", _plain(text))
    for start in (found.start() for found in _STARTS.finditer(text)):
        if depths := _depths_at(text, start):
            if depths == [Depth(depths[0].mm)] and _INTENSITY.search(text):
                return [Depth(depths[0].mm, PER_STEP), Depth(depths[0].mm, 1)]
            return depths
    return []


def period_in(text: str) -> float | None:
    """The hours that a figure is for, as in "per year" or "h⁻¹"; None if the text has no period.

    A number that `scale_of` applies to the figures, as in "per million hours", is not in it.
    """
    if re.search(r"\b(FIT|FPMH)\b|^\(?fit\)?$|[(\[]fit[)\]]", text):
        return 1e6 if "FPMH" in text else 1e9
    text = re.sub(r"n/a|operating |running |bedrijfs|draai|(?<=\d) (?=\d{3}\b)", "", _plain(text))
    for start in re.finditer(r"/|\b", text):
        found = _FACTOR.match(text, start.start())
        if found and (known := _known(found["word"])) and known[2] and _power(found) == -1:
            return float(f"{_number(found['number']) * known[0] * scale_of(found[0]):.12g}")
    return next(
        (hours for word, hours in _ADJECTIVES.items() if re.search(rf"\b({word})", text)), None
    )


def per(hours: float) -> str:
    """A period in words: "per year", "per 6 hours"."""
    count, word = _period(hours, ("year", "month", "day", "hour"))
    return f"per {word}" if count == 1 else f"per {count:,.12g} {word}s"


def _depths_at(text: str, start: int) -> list[Depth]:
    mm, length, hours, at, vague = 1.0, 0, None, start, False
    words: list[str] = []
    while (found := _FACTOR.match(text, at)) and (known := _known(found["word"])):
        number, power = _number(found["number"]), _power(found)
        # "mm_hr" may be an intensity, but "mm_day" also the total of the day so far.
        may_divide = found[0].strip() == found["word"] and found["word"] not in "ajuy"
        if known[2] and words and not hours and (power == -1 or may_divide):
            hours, vague = number * known[0], power > 0
        elif known[2] or (power > 0 and (words or (found["number"] and number >= 1))):
            break
        else:
            mm, length = mm * (number * known[0]) ** power, length + known[1] * power
        at, words = found.end(), [*words, found["word"]]
    before, rest = text[:start], text[at:]
    if length != 1 or not mm or hours == 0 or (vague and words[0] in ("in", "m")):
        return []
    if words == ["in"] and re.search(r"\w", rest) and not re.search(r"[(\[] *$", before):
        return []  # "rain in Delft"
    if words != ["mm"] and rest[:1].isdigit():
        return []  # "sensor CM22"
    if words == ["m"] and not re.search(r"(^|[(\[] *|\bin )$", before):
        return []  # "rain at 10 m"
    if tenths := re.match(r" */ *(100?)\b(?! *[^\W\d])", rest):
        mm, rest = mm / int(tenths[1]), ""
    mm = float(f"{mm:.12g}")
    if _STEP.match(rest):
        return [Depth(mm, PER_STEP)]
    if re.match(r" *[x×*] *10", rest) or re.search(r"\b10+ *[x×*] *$", before):
        return [Depth(mm / 10), Depth(mm * 10)]
    if vague or re.match(r" *(/|per\b)", rest):
        return [Depth(mm, PER_STEP), Depth(mm, hours or 1)]
    return [Depth(mm, hours)]


def _plain(text: str) -> str:
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text[:200])
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(r"\b0[_ ](?=0?1 ?mm)", "0.", text.replace("_", " ").replace("−", "-"))
    text = re.sub(r"\bmmp?(?=(h|hr|d|day|s|min)\b)", "mm/", text.replace("**", "^"))
    return re.sub(r"(?<=[a-z\d])[.·⋅*](?=[a-z])|[{}]", " ", text)


def _known(word: str) -> tuple[float, int, int] | None:
    return next((known for pattern, known in _WORDS.items() if re.fullmatch(pattern, word)), None)


def _power(factor: re.Match[str]) -> int:
    return int(factor["power"] or (2 if factor["square"] else 1)) * (-1 if factor["per"] else 1)


def _number(text: str | None) -> float:
    for pattern, amount in _AMOUNTS.items():
        if text and re.fullmatch(pattern, text):
            return amount
    digits = re.sub(r"(?<!^0)[.,](?=\d{3}\b)", "", text or "1").replace("10^", "1e")
    return float(digits.replace(",", ".")) if len(re.findall("[.,]", digits)) < 2 else 1


def _period(hours: float, words: tuple[str, ...]) -> tuple[float, str]:
    """In the first of `words` of which it is a whole number."""
    counts = {word: round(hours / (_known(word) or (1,))[0], 9) for word in words}
    word = next((word for word in words if counts[word] >= 1 and counts[word] % 1 == 0), words[-1])
    return counts[word], word
