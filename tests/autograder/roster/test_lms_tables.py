"""Synthetic class lists, in the layouts and words of each system."""

import pytest

from autograder.roster.class_list import Person
from autograder.roster.class_list_file import read_people
from ftlib.errors import FaultTreeError
from tests.autograder.classroom import enrol

PARTICIPANTS = """\
First name,Last name,Email address,Groups
Ann,Proef,ann@example.org,"Lab A, Team 1"
Bob,Proef,bob@example.org,"Lab B, Team 1"
Cas,Proef,cas@example.org,Lab A
Dee,Proef,dee@example.org,Lab A
Eve,Proef,eve@example.org,
"""


@pytest.fixture
def read(tmp_path):
    def read(text, known=(), **options):
        (tmp_path / "class.csv").write_text(text, "utf-8")
        people, remarks = read_people(tmp_path / "class.csv", known, **options)
        return people, " ".join(remarks)

    return read


def groups(found):
    return [person.group for person in found[0]]


def test_the_command_takes_the_choice_of_groups_and_shows_those_that_go(course):
    assert "5 students, 1 group," in enrol(course, PARTICIPANTS, "--groups-named", "Team")
    assert "ann@example.org (Team 1 -> none)" in enrol(course, PARTICIPANTS, "--no-groups")


@pytest.mark.parametrize("header", ["Groups", "Groepen"])
def test_the_instructor_says_which_of_several_groups_counts(read, header):
    text = PARTICIPANTS.replace("Groups", header)
    with pytest.raises(FaultTreeError, match=r"line 2.*'Lab A', 'Team 1'.*named Lab, .*named Team"):
        read(text)
    assert groups(read(text, groups_named="team")) == ["Team 1", "Team 1", "", "", ""]
    assert groups(read(text, groups_named="Lab")) == ["Lab A", "Lab B", "Lab A", "Lab A", ""]
    assert groups(read(text, no_groups=True)) == [""] * 5


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (PARTICIPANTS, {"groups_named": "Crew"}, "starts with 'Crew'. Its groups are 'Lab A'"),
        ('id,Groups\na,"Team 1, Team 2"\n', {"groups_named": "Team"}, "a longer text"),
        ("id,name\na,A\n", {"groups_named": "Team"}, "no column of groups"),
        (PARTICIPANTS, {"groups_named": "Team", "no_groups": True}, "cannot be used together"),
        (PARTICIPANTS, {"group_column": "Groups", "no_groups": True}, "cannot be used together"),
    ],
)
def test_a_choice_that_settles_nothing_is_refused(read, text, options, message):
    with pytest.raises(FaultTreeError, match=message):
        read(text, **options)


def test_a_teacher_may_be_in_every_group(read):
    text = 'id,Role,Groups\nann,Student,Team 1\ntom,Teacher,"Team 1, Team 2"\n'
    assert groups(read(text)) == ["Team 1", ""]


@pytest.mark.parametrize("header", ["Group", "Groups"])
@pytest.mark.parametrize(
    ("cell", "is_in_several"),
    [
        ("Default group", False),
        ("Standaard groep", False),
        ("No groups", False),
        ("Geen groepen", False),
        ("Not a member of any group, so unable to make submissions.", False),
        ("Lid van geen enkele groep, dus kan geen inzendingen doen.", False),
        ("Member of more than one group, so unable to make submissions.", True),
        ("Lid van meer dan één groep, dus kan geen inzendingen doen.", True),
    ],
)
def test_moodle_s_words_for_no_single_group_make_no_group(read, header, cell, is_in_several):
    found = read(f'id,{header}\nann,"{cell}"\nbob,"{cell}"\ncas,Team 1\n')
    assert groups(found) == ["", "", "Team 1"]
    assert ("several groups for ann, bob" in found[1]) == is_in_several


def test_a_comma_in_one_group_s_name_stays(read):
    found = read('id,Group\nann,"Wind, water"\nbob,"Wind, water"\n')
    assert groups(found) == ["Wind, water"] * 2 and "the name of one group" in found[1]


def test_a_group_as_large_as_a_class_gets_a_remark(read):
    text = "id,Groups\n" + "".join(f"s{n},Lab {'AB'[n % 2]}\n" for n in range(24))
    assert "The 12 students of the group 'Lab A' share one mark. The same is true" in read(text)[1]


@pytest.mark.parametrize(
    "header",
    [
        "Group project Text Grade",
        "Group Points Grade <Numeric MaxPoints:10>",
        "Group project Scheme Symbol",
        "Assignment: Group project (Real)",
        "Group (Real)",
        "Groep (Echt)",
        "Groepscijfer",
        "Group mark",
        "Group role",
        "Team leader",
    ],
)
def test_a_grade_is_no_group(read, header):
    assert groups(read(f"Username,{header}\nann,pass\nbob,pass\n")) == ["", ""]
    both = f"Username,{header},Benchmark groups\nann,7,Red\nbob,7,Blue\n"
    assert groups(read(both)) == ["Red", "Blue"]


def test_no_grade_of_a_canvas_gradebook_is_a_group(read):
    text = (
        "Student,ID,SIS User ID,SIS Login ID,Section,Group (31),Group Project,"
        "Group Project Current Score,Group Project Unposted Final Score\n"
        "    Points Possible,,,,,5.00,10.00,(read only),(read only)\n"
        '"Proef, Ann",41,01,ann,A,4,8,80,80\n"Proef, Bob",42,02,bob,A,4,8,80,80\n'
    )
    assert groups(read(text, [Person("ann", group="Red")])) == ["Red", ""]
    assert groups(read(text, [Person("ann", group="Red")], no_groups=True)) == ["", ""]


def test_a_column_that_may_hold_groups_or_marks_is_asked_about(read):
    text = "id,Group Project\nann,8\nbob,8\n"
    with pytest.raises(FaultTreeError, match=r'--group-column "Group Project".*\n  --no-groups'):
        read(text)
    assert groups(read(text, no_groups=True)) == ["", ""]
    assert groups(read(text, group_column="Group Project")) == ["8", "8"]
    assert groups(read(text.replace("Group Project", "Project group"))) == ["8", "8"]


@pytest.mark.parametrize("order", [1, -1])
def test_canvas_s_own_rows_are_left_out_when_names_have_two_columns(read, order):
    lines = [
        "LastName,FirstName,ID,SIS User ID,SIS Login ID,Section,Group",
        "    Points Possible,,,,,,10",
        "Proef,Ann,41,01,ann,A,8",
        "Student,Test,99,,5fe3c0ffee,A,",
    ]
    people, _ = read("\n".join(",".join(line.split(",")[::order]) for line in lines))
    assert [(p.id, p.name, p.lms_id, p.group) for p in people] == [("ann", "Ann Proef", "41", "")]


@pytest.mark.parametrize("name", ["Ann", "Ann Proef", '"Proef, Ann"'])
def test_a_name_beside_a_surname_and_a_team_s_name(read, name):
    (ann,), _ = read(f"Username,Name,Surname,Team Name\nann,{name},Proef,Red\n")
    assert (ann.first_name, ann.last_name, ann.group) == ("Ann", "Proef", "Red")


@pytest.mark.parametrize("cell", ["Participant 412", "Deelnemer412"])
def test_a_worksheet_gives_the_participant_s_number(read, cell):
    (ann,), _ = read(f"Identificatie,Volledige naam,E-mailadres\n{cell},Ann Proef,a@example.org\n")
    assert ann.lms_id == "412"
