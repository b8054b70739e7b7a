"""Running a student's copy from top to bottom, and marking it."""

from typing import Any

from autograder.authoring import own_process
from autograder.checks.test_cell import mark
from autograder.course import notebook


def work(request: dict[str, Any]) -> dict[str, Any]:
    """The share of the points that each test cell earns, and the errors, by cell number."""
    cells, variables = request["cells"], dict[str, Any]()
    shares, errors = {}, {}
    for number, result in own_process.run_cells(cells, variables):
        cell = cells[number]
        if problem := own_process.failure(result):
            errors[number] = problem
        if name := request["checks"].get(notebook.role(cell).get("grade_id")):
            shares[number] = mark(request["name"], name, variables).share
        elif notebook.is_test(cell):
            shares[number] = float(not problem)
    return {"shares": shares, "errors": errors}
