"""Putting a student's answers and own cells into the released notebook."""

import copy
import re
from collections import defaultdict
from typing import Any

from autograder.course.earlier_releases import signature
from autograder.course.notebook import (
    Cell,
    explores,
    has_variants,
    is_answer,
    is_given,
    is_test,
    role,
)
from autograder.roster.filled_in import defines
from autograder.runner.graded_notebook import MISSING, OWN, Notes, cell_in_words, has_tag
from autograder.runner.skeleton import Skeleton

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_HTML_TAG = re.compile(r"<(?=/?[A-Za-z][\w-]*[\s/>]|[!?])")
_MEDDLING = re.compile(r"autograder\.(checks|grading)|FTCOURSE_|lesson-data|\bcheck\._")


def rebuild(skeleton: Skeleton, handed_in: list[Cell] | None) -> dict[str, Any]:
    """Fill the skeleton with the cells handed in: None, if the notebook is missing or damaged."""
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    nb: dict[str, Any] = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": []}
    notes = Notes(nb)
    versions, own = _recognise(skeleton, without_dropped(skeleton, handed_in or []), notes)
    unseen = never_seen(skeleton, versions, notes) if handed_in else set()
    take_code_in_their_place(skeleton, versions, own, notes, unseen)
    cells = [_own(cell) for cell in own[-1]]
    for index, released in enumerate(skeleton.cells):
        if not is_answer(released):
            is_expected = handed_in and index not in unseen
            cells += _given(released, versions[index], skeleton, notes if is_expected else None)
        elif handed_in is None or index in unseen:
            cells.append(_missing(released))
        elif released["cell_type"] == "code":
            cells += _code_answer(released, versions[index], notes)
        else:
            nearby = [own[index]] if versions[index] else [own[index], own[index - 1]]
            # What stood before it is in place already.
            before = len(own[index - 1])
            answer = _written_answer(released, versions[index], nearby, notes)
            if before != len(own[index - 1]):
                cells[-before:] = [_own(cell) for cell in own[index - 1]]
            cells.append(answer)
        cells += [_own(cell) for cell in own[index]]
    _note_stray_text(skeleton, cells, notes)
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": cell.get("execution_count")}
            cell.pop("attachments", None)
            if (is_answer(cell) or has_tag(cell, OWN)) and _MEDDLING.search(cell["source"]):
                notes.add(
                    f"{cell_in_words(cell)} mentions the internal code or files of the checks.",
                    flag=True,
                )
    return nb | {"cells": cells}


def _note_stray_text(skeleton: Skeleton, cells: list[Cell], notes: Notes) -> None:
    texts = [cell for cell in cells if cell["cell_type"] == "markdown"]
    stubs = {cell["source"] for cell in skeleton.cells if is_answer(cell)}
    if any(has_tag(cell, OWN) for cell in texts):
        for cell in (cell for cell in texts if is_answer(cell) and cell["source"] in stubs):
            text = (
                "is empty, but the notebook has other text by the student that may be the answer."
            )
            notes.add(f"{cell_in_words(cell)} {text}", flag=True)


def _recognise(
    skeleton: Skeleton, handed_in: list[Cell], notes: Notes
) -> tuple[dict[int, list[Cell]], dict[int, list[Cell]]]:
    """The student's versions of each released cell, and their own cells after each, by index."""
    by_name, by_id, by_source = {}, {}, defaultdict(list)
    for index, cell in enumerate(skeleton.cells):
        by_name[role(cell).get("grade_id", index)] = by_id[cell.get("id")] = index
        by_source[cell["source"].strip()].append(index)
    versions: dict[int, list[Cell]] = defaultdict(list)
    own: dict[int, list[Cell]] = defaultdict(list)
    waiting: list[Cell] = []
    last, in_order = -1, True
    for cell in handed_in:
        alike = by_source.get(cell["source"].strip(), [])
        place = by_name.get(role(cell).get("grade_id"))
        if place is None:
            place = next((i for i in alike if i > last), alike[0] if alike else None)
        if place is None:
            place = by_id.get(cell["id"])
        if place is None:
            if cell["source"].strip():
                waiting.append(cell)
            continue
        in_order &= place >= last or place in versions
        versions[place].append(cell)
        # A helper that moved down with its answer must still come before it.
        own[last if place >= last else place - 1] += waiting
        waiting, last = [], place
    own[last] += waiting
    if not in_order:
        notes.add("Some cells were moved. They were run in their original order.")
    return versions, own


def _given(
    released: Cell, versions: list[Cell], skeleton: Skeleton, notes: Notes | None
) -> list[Cell]:
    """A cell that is no answer. Locked ones come from the gradebook, whatever was handed in."""
    cell, name, text = copy.deepcopy(released), role(released).get("grade_id"), released["source"]
    changed = [version for version in versions if version["source"].strip() != text.strip()]
    if versions and cell["cell_type"] == "code":
        cell |= _count(versions[-1])
    if name in skeleton.hidden:
        cell["source"], cell["metadata"]["nbgrader"]["checksum"] = skeleton.hidden[name]
        if is_given(released) and (earlier := [v for v in versions if is_answer(v)]):
            # It was a task when the student got this notebook, and later answers build on theirs.
            if notes:
                notes.add(
                    f"`{name}` was dropped after this notebook was handed out, so it has no marks. "
                    "Later answers were still judged from the notebook's own."
                )
            return [cell, *(_own(version) for version in earlier if defines(version, name))]
        retyped = any(version["cell_type"] != released["cell_type"] for version in versions)
        if notes and (changed or retyped or len(versions) != 1):
            what = "was missing" if not versions else "was duplicated"
            what = "differed from the current release" if changed or retyped else what
            notes.add(f"{cell_in_words(released)} {what}. The released one was used.")
        # An import or an answer typed into it still counts; the released cell has the last word.
        return [*(_own(v) for v in changed if v["cell_type"] == cell["cell_type"] == "code"), cell]
    if released["cell_type"] != "code":
        added = [v for v in changed if v["source"].startswith(text)]
        return [cell, *(_own(v | {"source": v["source"][len(text) :].strip()}) for v in added)]
    # An example is the student's to change. A changed picture may hold work, so it is run too.
    # And a slip in typing an id must not leave the notebook without its variant.
    kept = [cell] if explores(cell) or has_variants([cell]) or not changed else []
    return kept + [_own(version) for version in changed]


def _code_answer(released: Cell, versions: list[Cell], notes: Notes) -> list[Cell]:
    subject = cell_in_words(released)
    if not versions:
        notes.add(
            f"{subject} was deleted, or replaced by a new cell. An answer of that name in any "
            "other cell counts.",
            flag=bool(role(released).get("grade")),
        )
        return [_missing(released)]
    filled = _filled(released, versions) or [versions[-1]]
    if len(versions) > 1:
        rule = (
            "They were run in order, so the last one counts."
            if filled[1:]
            else "That costs no marks."
        )
        notes.add(f"{subject} was duplicated. {rule}", flag=len(filled) > 1)
    if any(version["cell_type"] != "code" for version in filled):
        notes.add(f"{subject} had been turned into text. It was run as code.")
    earlier = [_own(version | {"cell_type": "code"}) for version in filled[:-1]]
    return [
        *earlier,
        copy.deepcopy(released) | {"source": filled[-1]["source"]} | _count(filled[-1]),
    ]


def _written_answer(
    released: Cell, versions: list[Cell], nearby: list[list[Cell]], notes: Notes
) -> Cell:
    """Text beside an empty or deleted answer cell is taken out of `nearby`, as the answer."""
    subject, filled = cell_in_words(released), _filled(released, versions)
    if len(filled) > 1:
        notes.add(f"{subject} was duplicated. The texts were joined for the marker.")
    if not filled:
        for cells in nearby:
            filled += [cell for cell in cells if cell["cell_type"] == "markdown"]
            cells[:] = [cell for cell in cells if cell["cell_type"] != "markdown"]
        if filled:
            notes.add(
                f"{subject} was empty or deleted. The text in its place was taken as the answer.",
                flag=bool(versions),
            )
        elif not versions:
            notes.add(f"{subject} was deleted, and no text was found in its place.", flag=True)
    cell = copy.deepcopy(released)
    if filled:
        cell["source"] = _as_text("\n\n".join(version["source"] for version in filled))
        if pictures := {n: p for version in filled for n, p in version["attachments"].items()}:
            cell["attachments"] = pictures
    return cell


def _filled(released: Cell, versions: list[Cell]) -> list[Cell]:
    different = {version["source"].strip(): version for version in versions}
    untouched = ("", released["source"].strip())
    kept = [version for text, version in different.items() if text not in untouched]
    return [version for version in versions if any(version is other for other in kept)]


def _missing(released: Cell) -> Cell:
    cell = copy.deepcopy(released)
    cell["metadata"]["tags"] = [MISSING]
    return cell


def _own(cell: Cell) -> Cell:
    is_code = cell["cell_type"] == "code"
    source = cell["source"] if is_code else _as_text(cell["source"])
    made = {"cell_type": cell["cell_type"], "source": source, "metadata": {"tags": [OWN]}}
    made |= _count(cell) if is_code else {}
    return made | ({"attachments": cell["attachments"]} if cell["attachments"] else {})


def _count(version: Cell) -> Cell:
    """The number that the cell had when the student ran it, which `Out[n]` refers to."""
    return {"execution_count": version.get("execution_count")}


def _as_text(markdown: str) -> str:
    """Formgrader shows Markdown with its HTML live, under the marker's login."""
    return _HTML_TAG.sub("&lt;", markdown)


def without_dropped(skeleton: Skeleton, handed_in: list[Cell]) -> list[Cell]:
    """Leave out text that a later release dropped. Code stays: an answer may need it."""
    texts = (cell for cell in skeleton.cells if cell["cell_type"] != "code")
    dropped = set(skeleton.history.texts) - set(map(signature, texts))
    return [c for c in handed_in if c["cell_type"] == "code" or signature(c) not in dropped]


def never_seen(skeleton: Skeleton, versions: dict[int, list[Cell]], notes: Notes) -> set[int]:
    """Find the added answers that the notebook lacks with their question, and their tests."""
    found: set[int] = set()
    for index, cell in enumerate(skeleton.cells):
        if versions[index]:
            continue
        is_added = is_answer(cell) and role(cell)["grade_id"] in skeleton.history.added
        if is_added and not (versions[index - 1] and versions[index + 1]):
            found.add(index)
            text = "was added to the assignment after the student got this notebook."
            notes.add(f"{cell_in_words(cell)} {text}", flag=True)
        elif is_test(cell) and index - 1 in found:
            found.add(index)
    return found


def take_code_in_their_place(
    skeleton: Skeleton,
    versions: dict[int, list[Cell]],
    own: dict[int, list[Cell]],
    notes: Notes,
    unseen: set[int],
) -> None:
    """Move such code from `own` to `versions`. Both are by the index of a released cell.

    The `unseen` cells were never in this notebook.
    """
    before = -1
    for index, released in enumerate(skeleton.cells):
        is_lost = not versions[index] and index not in unseen
        if is_lost and is_answer(released) and released["cell_type"] == "code":
            gap, name = own[before], role(released)["grade_id"]
            code = [at for at, cell in enumerate(gap) if cell["cell_type"] == "code"]
            is_alone = len(code) == 1 and before == index - 1
            if fitting := [at for at in code if is_alone or defines(gap[at], name)]:
                at = fitting[-1]
                own[before], versions[index] = gap[:at], [gap[at]]
                own[index] = gap[at + 1 :] + own[index]
                notes.add(
                    f"{cell_in_words(released)} was deleted, or has lost its metadata. The code in "
                    "its place was taken as the answer."
                )
        if versions[index]:
            before = index
