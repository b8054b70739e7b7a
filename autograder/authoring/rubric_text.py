"""The rubric in a model answer: reading its items, and giving them other points."""

import re
from collections.abc import Iterator, Sequence

from autograder.course import words

_RUBRIC = re.compile(r"(?im)(?:^#+ *|\*\*|^)rubric\b[.:]?(?:\*\*)?[.:]?")
_NUMBER = r"(?P<points>[-−+]?\d+(?:[.,]\d+)?)"
_POINTS = rf"{_NUMBER} *(?:points?|pts?|marks?)\b"
# "1 point: names the cause." or, in a list, "- Names the cause (1 point)"
_POINTS_FIRST = re.compile(rf"(?i)(?:^[-*] +)?\**{_POINTS}\**\s*(?::\**|[-–] )", re.MULTILINE)
_POINTS_LAST = re.compile(rf"(?im)^(?:[-*]|\d+\.) +(?P<text>.+?)[ :]*[(\[]{_POINTS}[)\]]\.?$")
# What the question says of it: "Marked by hand: 1 point for the cause; 1 for the measure."
_ANNOUNCED = re.compile(r"(?m)^\W*Marked by hand:.*")
_SHARE = re.compile(rf"(?<![\w.]){_NUMBER}(?=(?: points?)?(?: each)? for\b)")


def split_rubric(text: str) -> tuple[str, list[tuple[str, float]]]:
    """A model answer without its rubric's items; and each item's words and points."""
    model, *rest = _RUBRIC.split(text, maxsplit=1)
    rubric = "".join(rest)
    note, *parts = _POINTS_FIRST.split(rubric)
    items = list(zip(parts[1::2], parts[::2], strict=True))
    if items:  # what follows the last item's sentence is a note to the markers
        last, *more = re.split(r"(?<=\.) (?=[A-Z])|\n\n", items[-1][0].strip(), maxsplit=1)
        items[-1], note = (last, items[-1][1]), note + "".join(more)
    else:
        items, note = _POINTS_LAST.findall(rubric), _POINTS_LAST.sub("", rubric)
    if not items:
        return text.strip(), []
    return f"{model.strip()}\n\n{note.strip()}".strip(), [
        (_as_sentence(said), _value(points)) for said, points in items
    ]


def total(text: str) -> float:
    """What the items of a model answer add up to, without the deductions."""
    return round(sum(points for _, points in split_rubric(text)[1] if points > 0), 2)


def scaled(text: str, factor: float) -> str:
    """The model answer, with each item's points multiplied."""
    start = found.end() if (found := _RUBRIC.search(text)) else len(text)
    rubric = text[start:]
    items = list(_POINTS_FIRST.finditer(rubric)) or list(_POINTS_LAST.finditer(rubric))
    return text[:start] + _multiplied(rubric, items, factor)


def scaled_announcement(question: str, factor: float) -> str:
    """The question, with the points in its line "Marked by hand" multiplied."""
    return _ANNOUNCED.sub(
        lambda line: _multiplied(line[0], list(_SHARE.finditer(line[0])), factor), question
    )


def in_words(points: float) -> str:
    return f"{words.points(points)} {'point' if abs(points) == 1 else 'points'}"


def _multiplied(text: str, found: Sequence[re.Match[str]], factor: float) -> str:
    values = list(_rounded([_value(one["points"]) * factor for one in found]))
    for one, value in reversed(list(zip(found, values, strict=True))):
        unit = re.match(r" points?\b", rest := text[one.end("points") :])
        said = in_words(value) + rest[unit.end() :] if unit else words.points(value) + rest
        text = text[: one.start("points")] + said
    return text


def _rounded(values: Sequence[float]) -> Iterator[float]:
    """To two decimals, so that those above zero keep their sum: 3.33, 3.34 and 3.33."""
    so_far = 0.0
    for value in values:
        yield round(round(so_far + value, 2) - round(so_far, 2), 2)
        so_far += max(value, 0)


def _value(points: str) -> float:
    return float(points.replace(",", ".").replace("−", "-"))


def _as_sentence(text: str) -> str:
    text = " ".join(text.split())
    return text[:1].upper() + text[1:]
