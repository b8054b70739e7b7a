"""Reading the model answers and rubrics that a release has put in keys/."""

import re

from autograder.course import Course
from ftlib.files.text import read_text

_HEADING = re.compile(r"^## (.+): (\S+) \(\S+ points\)$", re.MULTILINE)
_RUBRIC = re.compile(r"(?im)(?:^#+ *|\*\*|^)rubric\b[.:]?(?:\*\*)?[.:]?")
_POINTS = r"(?P<points>[-−+]?\d+(?:[.,]\d+)?) *(?:points?|pts?|marks?)\b"
# "1 point: names the cause." or, in a list, "- Names the cause (1 point)"
_POINTS_FIRST = re.compile(rf"(?i)(?:^[-*] +)?\**{_POINTS}\**\s*(?::\**|[-–] )", re.MULTILINE)
_POINTS_LAST = re.compile(rf"(?im)^(?:[-*]|\d+\.) +(?P<text>.+?)[ :]*[(\[]{_POINTS}[)\]]\.?$")


def model_answers(course: Course, assignment: str, notebook: str) -> dict[str, str]:
    """Each written question's part of the guide, from its model answer on, by the cell's id."""
    guide = course.root / "keys" / assignment / "marking-guide.md"
    parts = _HEADING.split(read_text(guide))[1:] if guide.exists() else []
    return {
        cell: text.rpartition("</div>")[2]
        for lesson, cell, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True)
        if lesson == notebook
    }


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
        (_as_sentence(words), float(points.replace(",", ".").replace("−", "-")))
        for words, points in items
    ]


def _as_sentence(words: str) -> str:
    words = " ".join(words.split())
    return words[:1].upper() + words[1:]
