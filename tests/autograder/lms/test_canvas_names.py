"""Canvas puts a group's name before its own two numbers, also if that name ends in a number."""

import pytest

from autograder.course import Course
from autograder.lms import feedback_files, file_names
from autograder.roster import records
from autograder.roster.class_list import Person
from tests.autograder.classroom import ONE, enrol
from tests.autograder.lms.test_collect import collect, files_in

CLASS = [
    Person("ann", "Ann", "Proef", group="team_7", lms_id="41"),
    Person("bob", "Bob", "Proef", group="2026_101", lms_id="7"),
]


@pytest.mark.parametrize(
    ("people", "name", "parts"),
    [
        (CLASS, "team_7_41_902_a.ipynb", ("team_7", "41", "a.ipynb")),
        (CLASS, "team_7_LATE_41_902_a.ipynb", ("team_7", "41", "a.ipynb")),
        (CLASS, "team_7_41_902_1_a.ipynb", ("team_7", "41", "1_a.ipynb")),
        (CLASS, "team_7_41_text.html", ("team_7", "41", "text.html")),
        (CLASS, "2026_101_7_902_a.ipynb", ("2026_101", "7", "a.ipynb")),
        (CLASS, "proefbob_7_41_902_a.ipynb", ("proefbob", "7", "902_a.ipynb")),
        (CLASS[1:], "team_7_41_902_a.ipynb", ("team_7", "41", "a.ipynb")),
        ([], "team_7_41_902_a.ipynb", ("team_7", "41", "a.ipynb")),
        ([], "proefann_4100_902_2026_a.ipynb", ("proefann", "4100", "2026_a.ipynb")),
    ],
)
def test_a_number_in_a_name_is_not_the_user_s(people, name, parts):
    source, file = file_names.origin(name, "Canvas", file_names.Directory(people))
    assert (source.who, source.key, file) == parts and source.prefix + file == name


def test_the_work_and_its_feedback_reach_that_group(course):
    enrol(course, "name,canvas_user_id,login_id,group_name\nA,41,ann,team_7\nB,7,bob,team_8\n")
    collect(course, {"team_7_41_902_a.ipynb": "seven", "team_8_7_903_a.ipynb": "eight"})
    assert files_in(course) == {"ann/a.ipynb": "seven", "bob/a.ipynb": "eight"}
    uploads = records.read(Course(course), ONE).uploads
    for student, user_and_file in {"ann": ["41", "902"], "bob": ["7", "903"]}.items():
        name, _ = feedback_files.for_upload(uploads[student], "<main></main>")
        assert [part for part in name.split("_") if part.isdigit()] == user_and_file


def test_work_from_before_the_class_list_finds_that_group(course):
    collect(course, {"team_7_41_902_a.ipynb": "seven"})
    enrol(course, "name,canvas_user_id,login_id,group_name\nA,41,ann,team_7\nB,7,bob,team_8\n")
    assert files_in(course) == {"ann/a.ipynb": "seven"}
