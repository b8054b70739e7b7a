"""The forwards to the operations and the gradebook, called as programs of a release call them."""

from datetime import datetime, timedelta

import nbformat
from nbgrader.api import Gradebook

from autograder.course import Course
from tests.autograder.classroom import ONE, expected, mark


def test_teams_extensions_and_penalties_with_nbgraders_own_objects(graded):
    from autograder.course.nbgrader_calls import gradebook_copy

    from autograder.grading import group_marks, late_penalties
    from autograder.roster import teams

    course = Course(graded)
    with Gradebook(course.db_url, course.id) as gradebook:
        found = teams.released(gradebook, ONE)
        handed_in = gradebook.find_submission(ONE, "eve").timestamp
        found.duedate = handed_in - timedelta(hours=1)
        everyone = teams.teams(course, gradebook, found)
        assert [team.counts for team in everyone] == ["ann", "dee", "eve", None, None]
        late_penalties.extend(course, found, everyone[0], datetime(2099, 1, 1))
        gradebook.find_grade(
            *reversed(expected(graded, "cas").written[0]), ONE, "cas"
        ).needs_manual_grade = True
        group_marks.settle(course, found, everyone[1:2])
        assert gradebook.find_submission(ONE, "eve").needs_manual_grade
        assert not gradebook.find_submission(ONE, "cas").needs_manual_grade
        gradebook.db.commit()

    def penalised(gradebook):
        submissions = gradebook.assignment_submissions(ONE)
        return {s.student_id for s in submissions if s.late_submission_penalty}

    with gradebook_copy(course) as copy:
        assert late_penalties.settle_in(copy, course, ONE)[0].extended
        assert penalised(copy) == {"cas", "dee", "eve"}
    with Gradebook(course.db_url, course.id) as gradebook:
        assert penalised(gradebook) == set()
    late_penalties.settle(course, ONE)
    with Gradebook(course.db_url, course.id) as gradebook:
        assert penalised(gradebook) == {"cas", "dee", "eve"}


def test_entering_marks_and_writing_feedback(graded):
    from autograder.grading import batch
    from autograder.grading.gradebook_entry import Stamp, enter_marks
    from autograder.pages import feedback
    from autograder.results import mark_sheet
    from autograder.roster import class_list
    from autograder.runner.skeleton import read_skeletons

    course, lesson = Course(graded), "1a-culvert"
    nb = nbformat.read(graded / "autograded" / "ann" / ONE / f"{lesson}.ipynb", 4)
    mark(graded, "ann", *expected(graded, "ann").written[0], 1)
    with Gradebook(course.db_url, course.id) as gradebook:
        assert read_skeletons(course, ONE, gradebook)[0].name == lesson
        entry = gradebook.find_submission_notebook(lesson, ONE, "ann")
        before = {grade.name: grade.score for grade in entry.grades}
        for grade in entry.grades:
            grade.auto_score = None
        enter_marks(entry, nb, Stamp(course, ONE, "ann"))
        assert {grade.name: grade.score for grade in entry.grades} == before
    assert batch.pending(course, ONE) == []
    (graded / ".graded" / ONE / "eve.json").unlink()
    assert batch.pending(course, ONE) == ["eve"]

    sheet = mark_sheet.read(course, ONE)
    page = feedback.write(sheet, sheet.results[0])
    assert (graded / "feedback" / "bob" / ONE / f"{lesson}.html").read_text("utf-8") == page
    assert feedback.is_current(sheet, sheet.results[0]) and class_list.FILE == "roster.json"


def test_a_release_yields_its_lines(tmp_path):
    from autograder.authoring.release import choose, release

    from autograder.authoring.build import build_all
    from tests.autograder.authoring.masters import exercise, setup, write_master

    builds = build_all([write_master(tmp_path, [setup(), *exercise("x", "x = 0.5")])])
    choose(Course(tmp_path), "quiz", individual=True)
    said = list(release(Course(tmp_path), "quiz", builds))
    assert said[0].startswith("Student version") and "works alone" in said[1]
    assert (tmp_path / "release" / "quiz" / "quiz.ipynb").is_file()
