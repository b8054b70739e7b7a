"""The result of 1a reaches 1b and 1c under the grader, as it does in Jupyter."""

from tests.autograder.grading.classroom import ASSIGNMENT, B, C, Work, full_but, marks
from tests.support import run

AS_RELEASED = 'p_culvert = check.result_of("1a-culvert", "p_culvert", stand_in=1e-3)'


def test_it_is_carried_and_without_it_the_later_steps_still_earn_half(course):
    for student, in_1a in {"carried": "culvert.probability()", "skipped": "..."}.items():
        work = Work(course, student)
        work.answer("p_culvert", f"p_culvert = {in_1a}")
        for later in (B, C):
            work.answer("p_culvert", AS_RELEASED, later)
        work.save()
    run("ftcourse", "grade", ASSIGNMENT, cwd=course)
    assert marks(course) == {
        "carried": full_but(),
        "skipped": full_but(a_p_culvert=0, b_p_open=1, c_p_system=0.5),
    }
