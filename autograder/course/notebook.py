"""Reading a notebook's cells, and the role that nbgrader's toolbar gives each."""

import json
import re
from pathlib import Path
from typing import Any

from ftlib.errors import FileError
from ftlib.files.text import read_text

Cell = dict[str, Any]

EXPLORE = "explore"  # the tag of cells that only show something; grading skips them
_REGION = r"^([ \t]*)[^\n]*BEGIN {0}[^\n]*\n(.*?)^[^\n]*END {0}[^\n]*$\n?"
SOLUTION = re.compile(_REGION.format("SOLUTION"), re.MULTILINE | re.DOTALL)
HIDDEN = re.compile(_REGION.format("HIDDEN TESTS"), re.MULTILINE | re.DOTALL)


def read_cells(path: Path) -> list[Cell]:
    try:
        cells: list[Cell] = json.loads(read_text(path))["cells"]
        return [cell | {"source": "".join(cell["source"])} for cell in cells]
    except (json.JSONDecodeError, KeyError, TypeError) as error:
        problem = "is not a whole notebook. Save it again from JupyterLab, or restore a backup."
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


def place(number: int, cell: Cell) -> str:
    name = role(cell).get("grade_id")
    return f"cell {number + 1}" + (f" ({name})" if name else "")


def solution_of(cell: Cell) -> str:
    """An answer cell without its BEGIN and END lines."""
    return SOLUTION.sub(r"\2", cell["source"]).rstrip()
