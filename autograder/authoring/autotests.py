"""nbgrader's ### AUTOTEST lines, written out as the tests that they stand for."""

import re
from pathlib import Path
from typing import Any

from autograder.authoring import own_process
from autograder.course import notebook
from autograder.course.folder import course_root_of_master
from autograder.course.notebook import Cell
from autograder.nbgrader_glue.calls import with_autotests
from ftlib.errors import FileError

TEMPLATES = "autotests.yml"
_LINE = re.compile(r"^\s*#.*AUTOTEST", re.MULTILINE)


def write_out(master: Path, cells: list[Cell]) -> None:
    """Replace those lines in `cells`. nbgrader does the work, by running the master in a kernel."""
    asking = [
        n for n, c in enumerate(cells) if c["cell_type"] == "code" and _LINE.search(c["source"])
    ]
    if not asking:
        return
    root = course_root_of_master(master.parent)
    places = [folder / TEMPLATES for folder in (master.parent, root) if folder]
    templates = next(filter(Path.is_file, places), None)
    for number in asking:
        problem = ""
        if not notebook.is_test(cells[number]):
            problem = (
                'It has an AUTOTEST line, so mark it "Autograder tests" in nbgrader\'s toolbar.'
            )
        elif notebook.has_variants(cells):
            problem = "An AUTOTEST line holds one answer for all variants. Use check.key instead."
        elif not templates:
            problem = (
                f"Its AUTOTEST line needs nbgrader's {TEMPLATES} in the course folder. Copy that "
                "from a course made by `nbgrader quickstart --autotest`, or use `assert`."
            )
        if problem:
            raise FileError(master, problem, notebook.place(number, cells[number]))
    request = {"cells": cells, "templates": str(templates)}
    found = own_process.in_own_process(__name__, request, master.parent, master)
    if "error" in found:
        raise FileError(master, f"its AUTOTEST lines cannot be written out: {found['error']}")
    for number in asking:
        cells[number]["source"] = found["sources"][number]


def work(request: dict[str, Any]) -> dict[str, Any]:
    try:
        return {"sources": with_autotests(request["cells"], request["templates"])}
    except Exception as error:  # from the master's code, or from the templates
        what = getattr(error, "ename", type(error).__name__), getattr(error, "evalue", error)
        return {"error": f"{what[0]}: {what[1]}. Look at those lines, and at {TEMPLATES}."}
