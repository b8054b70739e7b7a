"""How a class list was read, and the flags that change it. All names are made up."""

import json

import pytest

from tests.support import run

LIST = """Class of 2027
Login;Called;Surname;Functie;Status
ann;Ann;Proef;student;active
bob;Bob;Proef;docent;suspended
ann;Ann;Proef;student;active
Totaal;2
"""


@pytest.fixture
def roster(tmp_path):
    run("ftcourse", "init", tmp_path / "course")
    (tmp_path / "class.csv").write_text(LIST)
    return lambda *flags, status=0: run(
        "ftcourse", "roster", "../class.csv", *flags, cwd=tmp_path / "course", status=status
    )


def test_the_receipt_and_its_flags(roster):
    done = roster("--dry-run", "--json")
    report = json.loads(done.stdout)
    receipt = report["receipt"]
    assert not report["applied"] and receipt["assumed"]["header_row"]["value"] == 2
    assert [each["examples"] for each in receipt["dropped"]] == [["line 5"], ["line 6"]]
    assert (receipt["unused"], receipt["others"]) == (
        {"Status": "with active, suspended"},
        ["Called", "Functie"],
    )
    assert "add --column role=Functie" in done.stderr and "[--header-row 2]" in done.stderr

    report = json.loads(
        roster("--column", "role=Functie", "--column", "first-name=Called", "--json").stdout
    )
    people = [(person["name"], person["role"]) for person in report["people"]]
    assert report["applied"] and people == [("Ann Proef", "student"), ("Bob Proef", "instructor")]
    assert "role is one of id" in roster("--column", "age=Status", status=2).stderr
