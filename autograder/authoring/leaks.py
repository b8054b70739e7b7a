"""Searching what students will get for solutions, hidden tests and answers."""

import math
import re
from collections.abc import Iterator, Sequence
from urllib.parse import unquote

from autograder.authoring.build import Build
from autograder.course import notebook

_PLAIN_DIGITS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-", "{}")
_NUMBER = re.compile(
    r"(?<![\w.])(\d+\.\d+)(?:[eE]([-+]?\d+)|\s*(?:×|·|\\times|\\cdot)\s*10\^?(-?\d+))?"
)
# Shorter lines, such as "return total", turn up by chance.
_TELLING_LENGTH = 20


def readable_parts(built: Build) -> str:
    """What can be read in the lesson file without offering an answer."""
    return "\n".join(text for key in built.sealed_keys.values() for text in (key.title, *key.hints))


def is_in_model_answers_only(file: str, assignment: Sequence[Build], released: str) -> bool:
    """Whether a written answer links to this file, and no cell that students get does."""
    link = re.compile(rf"""(\]\(<?|src=["'])(\./)?{re.escape(file)}[>)"' ]""")
    cells = (cell for built in assignment for cell in built.cells if notebook.is_answer(cell))
    linked = any(link.search(unquote(cell["source"])) for cell in cells)
    return linked and file not in unquote(released)


def leaks(text: str, assignment: Sequence[Build]) -> Iterator[str]:
    """Each secret of the assignment that stands in `text`."""
    squeezed, written = _squeeze(text), list(_written_numbers(text))
    given = [number for built in assignment for number in _given_numbers(built)]
    for built in assignment:
        for what, line in _secret_lines(built):
            if _squeeze(line) in squeezed:
                yield f"It shows a line of {what} in {built.name}: {line[:60]!r}."
        for name, values in built.secret_numbers.items():
            for spelling, number, digits in written:
                if _rounds_to(values, number, digits) and not _rounds_to(given, number, digits):
                    yield f"It shows {spelling}, which is the answer `{name}` of {built.name}."


def _secret_lines(built: Build) -> Iterator[tuple[str, str]]:
    for cell in built.cells:
        name = notebook.role(cell).get("grade_id")
        if notebook.is_answer(cell):
            regions = [m[2] for m in notebook.SOLUTION.finditer(cell["source"])] or [cell["source"]]
            what, lines = f"the solution `{name}`", "\n".join(regions).splitlines()
        else:
            hidden = "\n".join(m[2] for m in notebook.HIDDEN.finditer(cell["source"]))
            tests = re.findall(r"^.*(?:\bassert\b|\.key\(|\.mistake\(\S).*$", hidden, re.MULTILINE)
            what, lines = f"the hidden test `{name}`", tests
        for line in lines:
            code = (line.partition("  #")[0] if cell["cell_type"] == "code" else line).strip()
            routine = code.startswith(("#", "import ", "from ", "def ", "for "))
            if len(_squeeze(code)) >= _TELLING_LENGTH and not routine:
                yield what, code


def _given_numbers(built: Build) -> Iterator[float]:
    yield from built.given
    for table in built.tables.values():
        for label, column in table.items():
            if label.startswith("number "):
                yield from (value for value in column.values() if value is not None)


def _written_numbers(text: str) -> Iterator[tuple[str, float, int]]:
    for found in _NUMBER.finditer(text.translate(_PLAIN_DIGITS)):
        digits = len(found[1].replace(".", "").lstrip("0"))
        if digits >= 2:
            yield found[0], float(f"{found[1]}e{found[2] or found[3] or 0}"), digits


def _rounds_to(values: Sequence[float], number: float, digits: int) -> bool:
    return any(math.isclose(float(f"{v:.{digits}g}"), number, rel_tol=1e-9) for v in values)


def _squeeze(text: str) -> str:
    return "".join(text.split()).replace("'", '"')
