"""Reading a notebook that a student handed in, whatever its name and whatever state it is in."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from autograder.course.notebook import Cell, role
from autograder.course.words import clean
from ftlib.errors import FileError
from ftlib.files.text import decode

MOST_BYTES = 200e6
PICTURE_TYPES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")
MOST_CELLS = 2000
_NAME = re.compile(r"\.ipynb(\.(json|txt))?$", re.IGNORECASE)  # browsers add those endings
_START = re.compile(rb'[^{"]{0,200}\{\s*(?:<{7}[^\n]*\s*)?"(cells|nbformat\w*|metadata)"')
_MARKER = re.compile(r"^(<{7}|\|{7}|={7}|>{7})(?: [^\n]*)?$\n?", re.MULTILINE)
_RIGHT = re.compile(r"ft-verdict ft-right\b")


@dataclass
class Notebook:
    cells: list[Cell] | None  # None if it cannot be read
    kernel: str = ""
    side: str = ""  # "first" or "second", of a merge conflict


def has_notebook_name(name: str) -> bool:
    return bool(_NAME.search(name))


def may_be_notebook(name: str, start: bytes) -> bool:
    """By the name or the first thousand bytes, so that other files need not be read."""
    if name.rpartition("/")[2].startswith("._"):
        return False
    return has_notebook_name(name) or bool(_START.match(start[:1000].replace(b"\0", b"")))


def read(name: str, content: bytes) -> list[Notebook]:
    """Nothing if the file is no notebook; both sides if it has Git's conflict markers."""
    if not may_be_notebook(name, content):
        return []
    try:
        text = decode(content, name)
    except FileError:
        text = ""
    sides = [_parse(side) for side in _sides(text)]
    if len(sides) == 1 and sides[0].cells:
        # A merge tool for notebooks leaves the markers inside the cells.
        sources = [_sides(cell["source"]) for cell in sides[0].cells]
        if max(map(len, sources)) > 1:
            pairs = list(zip(sides[0].cells, sources, strict=True))
            sides = [
                Notebook([cell | {"source": both[at]} for cell, both in pairs], sides[0].kernel)
                for at in (0, -1)
            ]
    if len(sides) > 1:
        sides[0].side, sides[1].side = "first", "second"
    if any(side.cells is not None for side in sides):
        return sides
    cut_off = has_notebook_name(name) or re.match(r'\s*\{\s*"cells"\s*:\s*\[', text)
    return [Notebook(None)] if cut_off else []


def lesson_of(name: str, cells: list[Cell] | None, released: dict[str, list[Cell]]) -> str | None:
    """Which released notebook a file is. What is in it counts before its name."""
    likeness, lesson = max(
        (
            (_likeness(name, cells or [], lesson, given), lesson)
            for lesson, given in released.items()
        ),
        default=((), None),
    )
    return lesson if any(likeness) else None


def _likeness(
    name: str, cells: Sequence[Cell], lesson: str, given: Sequence[Cell]
) -> tuple[bool, int, int]:
    opens = any(f'open_lesson("{lesson}")' in cell["source"] for cell in cells)
    wanted, stem = (re.sub(r"[\W_]", "", n.casefold()) for n in (lesson, name.rpartition("/")[2]))
    ids = {role(cell).get("grade_id") for cell in given} - {None}
    shared = len(ids & {role(cell).get("grade_id") for cell in cells})
    return opens, len(wanted) if wanted in stem else 0, shared if shared > len(ids) / 2 else 0


def _sides(text: str) -> list[str]:
    """The text as each side of its merge conflicts has it."""
    if "<<<<<<<" not in text or ">>>>>>>" not in text:
        return [text]
    start, *rest = _MARKER.split(text)
    parts = list(zip(rest[::2], rest[1::2], strict=True))
    sides = (
        start + "".join(part for marker, part in parts if marker[0] in kept)
        for kept in ("<>", "=>")
    )
    return list(dict.fromkeys(sides))


def _parse(text: str) -> Notebook:
    try:
        nb = json.loads(text, strict=False)
        cells = [_plain(cell) for cell in nb["cells"][:MOST_CELLS] if isinstance(cell, dict)]
    except (ValueError, KeyError, TypeError, RecursionError):
        return Notebook(None)
    return Notebook(cells, clean(_within(nb, "metadata", "kernelspec").get("name", ""))[:60])


def _plain(cell: dict[str, Any]) -> Cell:
    """No more of a cell than is needed to recognise it, in a form that can be relied on."""
    source, said = cell.get("source") or "", _within(cell, "metadata", "nbgrader")
    source = "".join(map(str, source)) if isinstance(source, list) else source
    known = {"grade_id": clean(said.get("grade_id")), "solution": bool(said.get("solution"))}
    pictures = {
        clean(name): {kind: "".join(map(clean, content[kind]))}
        for name, content in _within(cell, "attachments").items()
        for kind in PICTURE_TYPES
        if isinstance(content, dict) and isinstance(content.get(kind), str | list)
    }
    outputs = cell["outputs"] if isinstance(cell.get("outputs"), list) else []
    shown = (str(_within(output, "data").get("text/html")) for output in outputs)
    count = cell.get("execution_count")
    return {
        "execution_count": count if type(count) is int and 0 < count < 100_000 else None,
        "cell_type": "code" if cell.get("cell_type") == "code" else "markdown",
        "id": clean(cell.get("id")),
        "source": clean(source).replace("\r\n", "\n"),
        "metadata": {"nbgrader": known} if said.get("grade_id") else {},
        "attachments": pictures,
        "shows_right": any(map(_RIGHT.search, shown)),
    }


def _within(table: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        table = table.get(key) if isinstance(table, dict) else None
    return table if isinstance(table, dict) else {}
