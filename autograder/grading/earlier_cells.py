"""A notebook from an earlier release: it has cells that were dropped, and lacks added ones."""

from autograder.course.earlier_releases import signature
from autograder.course.notebook import Cell, is_answer, is_test, role
from autograder.runner.graded_notebook import Notes, cell_in_words
from autograder.runner.skeleton import Skeleton


def without_dropped(skeleton: Skeleton, handed_in: list[Cell]) -> list[Cell]:
    """Such text is not the student's, or answers nothing. Code stays: an answer may need it."""
    texts = (cell for cell in skeleton.cells if cell["cell_type"] != "code")
    dropped = set(skeleton.history.texts) - set(map(signature, texts))
    return [c for c in handed_in if c["cell_type"] == "code" or signature(c) not in dropped]


def never_seen(skeleton: Skeleton, versions: dict[int, list[Cell]], notes: Notes) -> set[int]:
    """The indexes of added answers that the notebook lacks with their question, and their tests."""
    found: set[int] = set()
    for index, cell in enumerate(skeleton.cells):
        if versions[index]:
            continue
        is_added = is_answer(cell) and role(cell)["grade_id"] in skeleton.history.added
        if is_added and not (versions[index - 1] and versions[index + 1]):
            found.add(index)
            text = "was added in a later release than this notebook comes from."
            notes.add(f"{cell_in_words(cell)} {text}", flag=True)
        elif is_test(cell) and index - 1 in found:
            found.add(index)
    return found
