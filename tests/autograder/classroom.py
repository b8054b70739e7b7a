"""A small synthetic class, and the instructor's hands."""

import contextlib
import csv
import io
import json
import re
import zipfile
from html import unescape
from unittest import mock

from nbgrader.api import Gradebook

from autograder import cli
from autograder.course import Course
from autograder.demo import synthetic

ONE, TWO = "afsluitdijk-1", "afsluitdijk-2"
CLASS_LIST = """\
Username,Student number,First name,Last name,Email,Group,Role
ann,0000001,Zoë,Voorbeeld,ann@example.org,A,student
bob,0000002,René,van der Proef,bob@example.org,A,student
cas,0000003,Çağla,Synthetic,cas@example.org,B,student
dee,0000004,Dee,Synthetic,dee@example.org,B,student
eve,0000005,=1+1,<b>Bold</b>,eve@example.org,,student
fay,0000006,Fay,Silent,fay@example.org,,student
teacher,0000007,Synthetic,Teacher,teacher@example.org,,instructor
"""
# In this order, a second apart, from 13:00 on the course's clock. So dee's counts for group B.
HANDED_IN = ["ann", "cas", "dee", "eve"]
COUNTS_FOR = {"ann": "ann", "bob": "ann", "cas": "dee", "dee": "dee", "eve": "eve"}
SEED = 3


def ftcourse(course, *arguments, status=0):
    """The real command, but in this process: each new one takes 5 s to import nbgrader."""
    output, found = io.TextIOWrapper(io.BytesIO(), "utf-8"), 0
    with (
        contextlib.chdir(course),
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        mock.patch("sys.argv", ["ftcourse", *map(str, arguments)]),
    ):
        try:
            cli.main()
        except SystemExit as stop:
            found = stop.code
    output.seek(0)
    text = output.read()
    assert found == status, text
    return text


def enrol(course, text=CLASS_LIST, *options):
    (course / "class.csv").write_text(text, "utf-8")
    return ftcourse(course, "roster", "class.csv", *options)


def expected(course, student, assignment=ONE):
    return synthetic.work_of(Course(course), assignment, student, SEED)[1]


def gradebook(course):
    return Gradebook(Course(course).db_url, Course(course).id)


def mark(course, student, notebook, cell, points, comment=None, assignment=ONE):
    """What Formgrader does when a marker types a mark and a comment."""
    with gradebook(course) as book:
        grade = book.find_grade(cell, notebook, assignment, student)
        grade.manual_score, grade.needs_manual_grade = points, False
        book.find_comment(cell, notebook, assignment, student).manual_comment = comment
        book.db.commit()


def mark_all(course, student, points=1):
    """Returns the points given."""
    written = expected(course, student).written
    for notebook, cell in written:
        mark(course, student, notebook, cell, points)
    return points * len(written)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def exported(course, assignment=ONE):
    ftcourse(course, "export", assignment)
    return {row["student_id"]: row for row in rows(course / "exports" / f"{assignment}.csv")}


def page_of(course, student, assignment=ONE):
    (page,) = {p.read_text("utf-8") for p in course.glob(f"feedback/{student}/{assignment}/*.html")}
    return page


def words(page):
    return " ".join(unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]+>", " ", page)).split())


def rewrite(path, **sources):
    """Replace the text of cells, by nbgrader's id."""
    content = json.loads(path.read_text("utf-8"))
    for cell in content["cells"]:
        name = cell["metadata"].get("nbgrader", {}).get("grade_id")
        cell["source"] = sources.pop(name, cell["source"])
    assert not sources
    path.write_text(json.dumps(content), "utf-8")


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
