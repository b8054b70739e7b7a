"""Finding a code answer whose cell is gone, or has lost the metadata that says what it is."""

from autograder.course.notebook import Cell, is_answer, role
from autograder.roster.filled_in import defines
from autograder.runner.graded_notebook import Notes, cell_in_words
from autograder.runner.skeleton import Skeleton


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
