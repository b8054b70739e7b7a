import openpyxl
import pytest

from tests.autograder.classroom import ONE, TWO, expected, exported, ftcourse, mark_all, rows
from tests.support import run


def lines(course, layout, *options):
    said = ftcourse(course, "export", ONE, "--format", layout, *options)
    return (course / "exports" / f"{ONE}-{layout}.csv").read_text("utf-8").splitlines(), said


def test_an_answer_without_a_mark_is_flagged_and_never_a_zero(graded):
    waiting = ["/".join(key) for key in expected(graded, "ann").written]
    row = exported(graded)["bob"]
    assert waiting and row["needs_manual_grade"].split() == waiting
    assert "not marked" in row["status"] and {row[label] for label in waiting} == {""}
    table, said = lines(graded, "brightspace")
    assert table[2] == "0000002,bob,,#" and "left empty" in said
    table, _ = lines(graded, "brightspace", "--provisional")
    assert table[2] == f"0000002,bob,{expected(graded, 'ann').total:g},#"


def test_the_layouts_of_the_three_systems(graded):
    score = f"{expected(graded, 'ann').total + mark_all(graded, 'ann', 0.75):g}"
    assert lines(graded, "brightspace")[0][:2] == [
        f"OrgDefinedId,Username,{ONE} Points Grade,End-of-Line Indicator",
        f"0000001,ann,{score},#",
    ]
    assert lines(graded, "canvas")[0][:3] == [
        f"Student,ID,SIS User ID,SIS Login ID,Section,{ONE}",
        f"Points Possible,,,,,{exported(graded)['ann']['max_score']}",
        f'"Voorbeeld, Zoë",,0000001,ann,,{score}',
    ]
    assert lines(graded, "moodle")[0][:2] == [
        f"First name,Last name,ID number,Username,Email address,{ONE}",
        f"Zoë,Voorbeeld,0000001,ann,ann@example.org,{score}",
    ]


def test_no_submission_is_a_zero_only_once_it_is_due(graded):
    ftcourse(graded, "due", ONE, "2020-01-01")
    assert lines(graded, "brightspace")[0][-1] == "0000006,fay,0,#"
    ftcourse(graded, "due", ONE, "2199-01-01", "--for", "fay")
    assert lines(graded, "brightspace")[0][-1] == "0000006,fay,,#"


def test_a_name_that_looks_like_a_formula_stays_text(graded):
    assert exported(graded)["eve"]["first_name"] == "'=1+1"
    assert lines(graded, "moodle")[0][5].startswith("'=1+1,")
    ftcourse(graded, "export", ONE, "--to", "marks.xlsx")
    sheet = openpyxl.load_workbook(graded / "marks.xlsx").active
    eve = dict(zip((cell.value for cell in sheet[1]), sheet[6], strict=True))
    assert (eve["first_name"].value, eve["first_name"].data_type) == ("=1+1", "s")
    assert (eve["student_number"].value, eve["score"].value) == (
        "0000005",
        expected(graded, "eve").total,
    )


@pytest.mark.slow
def test_plain_nbgrader_exports_the_same(graded):
    run("nbgrader", "export", cwd=graded)
    both = rows(graded / "grades.csv")
    for assignment in (ONE, TWO):
        ours = list(exported(graded, assignment).values())
        theirs = [{h: row[h] for h in ours[0]} for row in both if row["assignment"] == assignment]
        assert theirs == ours and len(ours) == 6


def test_canvas_gets_no_empty_mark_since_that_would_erase_its_own(graded):
    mark_all(graded, "ann")
    table, said = lines(graded, "canvas")
    assert [row.split(",")[-3] for row in table[2:]] == ["ann", "bob", "fay"]
    assert "rows are left out" in said and len(lines(graded, "canvas", "--provisional")[0]) == 8
