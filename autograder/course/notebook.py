"""Reading a notebook's cells, and the role that nbgrader's toolbar gives each."""

import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ftlib.errors import FileError
from ftlib.files.text import read_text

Cell = dict[str, Any]

EXPLORE = "explore"  # the tag of cells that only show something; grading skips them
PRACTICE = "practice"  # the tag of cells that give an answer away; assessed releases lack them
GIVEN = "given"  # the tag of a dropped task's answer cell, which students get with its solution
RESIT_NOTICE = "resit-notice"  # the tag of the cell that a resit's release starts with
# The spaces keep it apart from LaTeX's braces.
PLACEHOLDER = re.compile(r"\{\{ (.+?) \}\}", re.DOTALL)
_ARGUMENTS = r"""(?:"[^"\n]*"|'[^'\n]*'|[^)\n"']){0,200}"""
VARIANT_CALL = re.compile(rf"(?m)^([^#\n]{{0,200}}\bcheck\.variant\()({_ARGUMENTS})\)")
_REGION = r"^([ \t]*)[^\n]*BEGIN {0}[^\n]*\n(.*?)^[^\n]*END {0}[^\n]*$\n?"
SOLUTION = re.compile(_REGION.format("SOLUTION"), re.MULTILINE | re.DOTALL)
HIDDEN = re.compile(_REGION.format("HIDDEN TESTS"), re.MULTILINE | re.DOTALL)


def read_cells(path: Path) -> list[Cell]:
    try:
        cells: list[Cell] = json.loads(read_text(path))["cells"]
        return [cell | {"source": "".join(cell["source"])} for cell in cells]
    except (json.JSONDecodeError, KeyError, TypeError) as error:
        problem = "is damaged or incomplete. Save it again from JupyterLab, or restore a backup."
        raise FileError(path, problem) from error


def role(cell: Cell) -> dict[str, Any]:
    """What nbgrader's toolbar says of a cell."""
    return dict(cell["metadata"].get("nbgrader", {}))


def is_answer(cell: Cell) -> bool:
    return bool(role(cell).get("solution"))


def is_test(cell: Cell) -> bool:
    return bool(role(cell).get("grade")) and not is_answer(cell) and cell["cell_type"] == "code"


def explores(cell: Cell) -> bool:
    return EXPLORE in cell["metadata"].get("tags", ())


def is_for_practice(cell: Cell) -> bool:
    return PRACTICE in cell["metadata"].get("tags", ())


def is_given(cell: Cell) -> bool:
    return GIVEN in cell["metadata"].get("tags", ())


def is_resit_notice(cell: Cell) -> bool:
    return RESIT_NOTICE in cell["metadata"].get("tags", ())


def has_variants(cells: list[Cell]) -> bool:
    return any(VARIANT_CALL.search(c["source"]) for c in cells if c["cell_type"] == "code")


def fill_in_id(cells: list[Cell], argument: str) -> None:
    """Put this code between the brackets of check.variant(…)."""
    for cell in cells:
        if cell["cell_type"] == "code":
            cell["source"] = VARIANT_CALL.sub(lambda m: f"{m[1]}{argument})", cell["source"])


def with_pictures(text: str, cell: Cell) -> str:
    """The Markdown `text` with the cell's pasted pictures inside it, so that it can travel."""
    for name, content in cell.get("attachments", {}).items():
        for kind, data in content.items():
            address = f"data:{kind};base64,{''.join(''.join(data).split())}"
            for spelling in (name, quote(name)):
                text = text.replace(f"attachment:{spelling}", address)
    return text


def place(number: int, cell: Cell) -> str:
    name = role(cell).get("grade_id")
    return f"cell {number + 1}" + (f" ({name})" if name else "")


def solution_of(cell: Cell) -> str:
    """An answer cell without its BEGIN and END lines."""
    return SOLUTION.sub(r"\2", cell["source"]).rstrip()
