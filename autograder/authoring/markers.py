"""Slips in a master's cell roles and BEGIN and END lines, which nbgrader would let through.

It hides a region only if those lines are spelt exactly.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import OSA

from autograder.course import notebook
from autograder.course.notebook import Cell
from autograder.nbgrader_glue.calls import upgraded_metadata
from ftlib.errors import FileError

# By kind of region, what people write for it, without spaces.
KINDS = {
    "SOLUTION": ("SOLUTION", "SOLUTIONS"),
    "HIDDEN TESTS": ("HIDDENTESTS", "HIDDENTEST"),
    "MARK SCHEME": ("MARKSCHEME", "MARKINGSCHEME"),
}
_SHORT = {"SOL": "SOLUTION", "SOLN": "SOLUTION", "HIDDEN": "HIDDEN TESTS"}
_SIDES = {"BEGIN": "BEGIN", "END": "END", "START": "BEGIN", "STOP": "END"}
_EXACT = re.compile(f"(BEGIN|END) ({'|'.join(KINDS)})")
_PHRASE = re.compile(r"[\W_]*([^\W\d_]+(?:[\s_:-]+[^\W\d_]+)*)(.*)")
_GLUED = re.compile(r"^(BEGIN|END|START|STOP)(?=SOL|HID|MARK)")
# Half a marker, in capitals, with a test somewhere below it.
_HEADING = re.compile(
    r"(?ms)^[ \t]*(#+ *(?:(?:BEGIN|START) TESTS?|HIDDEN(?: TESTS?)?))[ :#\r]*$(?=.*\bassert)"
)
_LONGEST = 200  # of a line that may be meant as a marker
_SCHEMA = 3  # the version of nbgrader's metadata that it writes today


class _Marker(NamedTuple):
    line: int
    text: str
    side: str
    kind: str
    is_exact: bool = False
    is_clear: bool = True  # False if it may as well be an ordinary comment


def first_marker(text: str) -> tuple[int, str] | None:
    """Find the line and the words of the first marker that is spelt exactly."""
    found = _EXACT.search(text)
    return (text.count("\n", 0, found.start()) + 1, found[0]) if found else None


def slip(text: str, is_code: bool) -> tuple[int, str] | None:
    """Find the first line with a marker that is misspelt or has no partner, and its mend.

    Words such as "end of solution" are taken for a marker only where they pair up with another.
    """
    markers = list(_markers(text, is_code))
    for kind in KINDS:
        own = [marker for marker in markers if marker.kind == kind]
        near = [marker for marker in own if not marker.is_exact]
        alone = _without_partner([marker for marker in own if marker.is_exact])
        is_pair = re.search("BEGIN.*END", "".join(marker.side for marker in near))
        # With real markers as well, such a pair is a comment on what they enclose.
        suspects = [m for m in near if m.is_clear or alone or is_pair and near == own]
        if suspects:
            found = suspects[0]
            return found.line, (
                f"`{found.text}` is not a marker, so students would get what it should hide. "
                f"Write `### {found.side} {kind}`, or reword the line if it is no marker."
            )
        if alone:
            return alone.line, f"Each BEGIN {kind} line needs an END {kind} line after it."
    visible = notebook.HIDDEN.sub(lambda region: "\n" * region[0].count("\n"), text)
    if is_code and (heading := _HEADING.search(visible)):
        return visible.count("\n", 0, heading.start()) + 1, (
            f"`{heading[1]}` is not a marker, so students would get the tests below it. Put them "
            "between `### BEGIN HIDDEN TESTS` and `### END HIDDEN TESTS`, or reword the line."
        )
    return None


def _without_partner(markers: list[_Marker]) -> _Marker | None:
    opened = None
    for marker in markers:
        if (marker.side == "BEGIN") == bool(opened):
            return opened or marker
        opened = None if opened else marker
    return opened


def _markers(text: str, is_code: bool) -> Iterator[_Marker]:
    for number, line in enumerate(text.split("\n"), 1):
        if found := _EXACT.search(line):
            yield _Marker(number, line.strip(), found[1], found[2], is_exact=True)
        elif near := _nearly((line.partition("#")[2] if is_code else line)[:_LONGEST]):
            side, kind, is_clear = near
            yield _Marker(number, line.strip()[:60], side, kind, is_clear=is_clear)


def _nearly(line: str) -> tuple[str, str, bool] | None:
    """The side and the kind of marker that the line starts with, and whether that is clear."""
    if not (found := _PHRASE.match(line)):
        return None
    written = re.split(r"[\s_:-]+", _GLUED.sub(r"\1 ", found[1].upper()))
    words = [word for word in written if word not in ("OF", "THE")]
    for count in (3, 2):
        phrase, is_all = words[:count], len(words) <= count
        for verb, noun in ((phrase[:1], phrase[1:]), (phrase[-1:], phrase[:-1])):
            side = _side("".join(verb))
            if side and (kind := _kind("".join(noun), is_all)):
                is_bare = is_all and words == written and not any(map(str.isalpha, found[2]))
                is_own_verb = verb[0] not in ("START", "STOP")
                return side, kind, found[1].isupper() or is_bare and is_own_verb
    return None


def _side(word: str) -> str:
    # The first letter must be right: FIND, SEND and AND are no slips for END.
    alike = (side for side in ("BEGIN", "END") if _is_like(word, side, slips=1))
    return _SIDES.get(word) or next(alike, "")


def _kind(noun: str, is_all: bool) -> str:
    alike = (k for k, nouns in KINDS.items() if any(_is_like(noun, n, slips=2) for n in nouns))
    return next(alike, _SHORT.get(noun, "") if is_all else "")


def _is_like(word: str, right: str, slips: int) -> bool:
    is_near = OSA.distance(word, right) <= slips or sorted(word) == sorted(right)
    return is_near and word[0] == right[0]


def require_sound_markers(master: Path, cells: list[Cell]) -> None:
    for number, cell in enumerate(cells):
        if found := slip(cell["source"], cell["cell_type"] == "code"):
            raise FileError(master, found[1], f"{notebook.place(number, cell)}, line {found[0]}")


def upgrade_roles(master: Path, cells: list[Cell]) -> None:
    """Upgrade old roles as `nbgrader update` does, but leave the master's file as it is."""
    for number, cell in enumerate(cells):
        version = notebook.role(cell).get("schema_version", 0)
        if "nbgrader" in cell["metadata"] and version != _SCHEMA:
            try:
                if version not in range(_SCHEMA):
                    raise ValueError(f"version {version!r} is unknown")
                cell["metadata"] = upgraded_metadata(cell)
            except (ValueError, TypeError) as error:
                problem = (
                    f"nbgrader cannot read this cell's role ({error}). Set it again in nbgrader's "
                    "toolbar, or upgrade nbgrader if a newer one wrote it."
                )
                raise FileError(master, problem, notebook.place(number, cell)) from error


def require_sound_roles(master: Path, cells: list[Cell]) -> None:
    seen: set[str] = set()
    for number, cell in enumerate(cells):
        role, source, problem = notebook.role(cell), cell["source"], ""
        name = role.get("grade_id")
        if any(role.get(kind) for kind in ("grade", "solution", "locked", "task")):
            if not name or name in seen:
                problem = "Give this cell an id of its own, in nbgrader's toolbar."
            elif role.get("grade") and not isinstance(role.get("points"), int | float):
                problem = "Give this cell its points, in nbgrader's toolbar."
            elif notebook.has_variants([cell]):
                problem = (
                    "Students type their id in this cell. Give it no role in nbgrader's toolbar."
                )
            seen.add(str(name))
        for words, allowed, kind in (
            ("SOLUTION", notebook.is_answer(cell), "Autograded answer"),
            ("HIDDEN TESTS", role.get("grade"), "Autograder tests"),
            ("MARK SCHEME", role.get("task"), "Manually graded task"),
        ):
            if f"BEGIN {words}" in source and not allowed:
                problem = f'It has BEGIN {words}, so mark it "{kind}" in nbgrader\'s toolbar.'
        is_needed = name or (cell["cell_type"] == "code" and not notebook.explores(cell))
        if notebook.is_for_practice(cell) and is_needed:
            problem = (
                f"An assessed release leaves out a cell with the tag `{notebook.PRACTICE}`, so "
                "give it only to text and `explore` cells that have no role in nbgrader's toolbar."
            )
        if problem:
            raise FileError(master, problem, notebook.place(number, cell))
