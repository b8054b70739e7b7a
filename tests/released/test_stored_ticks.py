"""The rubric ticks that a release stored stay with their marks."""

import pytest

from autograder.course import Course
from autograder.gradebook import book
from tests.released.conftest import ARCHIVES


@pytest.mark.parametrize(
    "release", [path for path in ARCHIVES if "217443a" not in path.name], indirect=True
)  # the first release had no rubrics
def test_ticks_follow_a_change_of_id(release, then):
    course, expected, found = Course(release / "course"), {}, {}
    for assignment, results in then["course"].items():
        with book.opened(course, assignment) as gradebook:
            for student, questions in results["ticks"].items():
                gradebook.give_submission(student, new := f"new-{student}")
                gradebook.commit()
                for label, items in questions.items():
                    place = tuple(label.split("/"))
                    rubric = gradebook.rubric_of(place)
                    ticks = rubric.behind(gradebook.manual_mark(new, place), [new])
                    expected[student, label] = items
                    found[student, label] = list(map(list, rubric.outcomes(ticks)))
    assert found == expected and expected
