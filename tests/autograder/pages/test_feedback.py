import base64
import re
import shutil
import sys
import zipfile
from html.parser import HTMLParser

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from autograder.course import Course
from autograder.nbgrader_glue.calls import nbgrader_api
from autograder.pages import markup
from tests.autograder.classroom import (
    COUNTS_FOR,
    ONE,
    TWO,
    expected,
    ftcourse,
    mark,
    mark_all,
    page_of,
    rewrite,
    words,
    zipped,
)

MARKUP = [
    "<script>document.title = 'ran'</script>",
    "<img src=x onerror=\"document.title = 'ran'\">",
    r"$\text{<script>document.title = 'ran'</script>}$",
    r"$\text{&lt;script&gt;}$ $\href{javascript:void(0)}{x}$ $\style{color:red}{x}$",
    "![photo](http://example.invalid/photo.png) [link](javascript:void(0))",
    r"$\frac{$ $$\begin{nonsense}$$",
]


def live_parts(page):
    """Whatever in a page could run or fetch something."""
    found = []

    class Finder(HTMLParser):
        def handle_starttag(self, tag, attributes):
            found.extend([tag] * (tag in ("script", "link", "iframe", "object", "embed")))
            for name, value in attributes:
                outside = name in ("src", "href") and not value.startswith(("data:image/", "#"))
                found.extend([value] * (outside or name.startswith("on")))

    Finder().feed(page)
    return found + re.findall(r"url\(|@import", page)


def test_all_members_get_one_page_with_marks_trees_and_diagnoses(graded):
    work = expected(graded, "ann")
    mark(graded, "ann", *work.written[0], 1.5, "Compare $P_{nc}$ with the norm.")
    said = ftcourse(graded, "feedback", ONE)
    assert "5 students" in said and "Not marked yet" in said
    page = page_of(graded, "bob")
    assert page == page_of(graded, "ann") != page_of(graded, "cas") == page_of(graded, "dee")
    assert not (graded / "feedback" / "fay").exists()
    assert re.search(rf" {work.total + 1.5:g} / \d+ points so far", words(page))
    assert "<msub><mi>P</mi>" in page and "$" not in words(page) and not live_parts(page)
    pictures = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert len(pictures) >= 2 and b"Gate stays open" in base64.b64decode(pictures[0])
    for student, by in COUNTS_FOR.items():
        assert all(
            title in words(page_of(graded, student)) for title in expected(graded, by).mistakes
        )
    assert "Task 1" in words(page) and "<div" not in words(page)
    assert "&lt;b&gt;Bold" in page_of(graded, "eve")
    for secret in ("Model answer", "Rubric", "key.", "marking.score"):
        assert secret not in words(page)


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange needs Unix")
def test_feedback_reaches_the_exchange_unless_it_is_held(graded):
    def returned():
        return {path.read_text("utf-8") for path in (graded / "exchange").rglob("*.html")}

    ftcourse(graded, "feedback", ONE, "--hold")
    assert not returned()
    ftcourse(graded, "feedback", ONE)
    assert returned() == {page_of(graded, student) for student in COUNTS_FOR}


def test_formgrader_s_button_writes_the_same_pages(graded):
    ftcourse(graded, "due", ONE, "2026-03-05")
    mark_all(graded, "ann")
    assert nbgrader_api(Course(graded)).generate_feedback(ONE)["success"]
    theirs = {student: page_of(graded, student) for student in COUNTS_FOR}
    shutil.rmtree(graded / "feedback")
    ftcourse(graded, "feedback", ONE, "--hold")
    assert theirs == {student: page_of(graded, student) for student in COUNTS_FOR}
    assert "Handed in late: 10 %" in words(theirs["bob"])


def test_the_zip_for_an_lms_keeps_its_names(graded):
    name = "Fay Silent_7_assignsubmission_file/"
    work = (graded / "submitted" / "ann" / TWO / "2-design.ipynb").read_bytes()
    (graded / "lms.zip").write_bytes(zipped({f"{name}2-design (1).ipynb": work}))
    ftcourse(graded, "collect", TWO, "lms.zip")
    ftcourse(graded, "grade", TWO)
    ftcourse(graded, "feedback", TWO)
    with zipfile.ZipFile(graded / "exports" / f"{TWO}-feedback.zip") as pages:
        assert pages.namelist() == [f"{name}feedback.html"]
        page = pages.read(f"{name}feedback.html").decode()
    assert page == page_of(graded, "fay", TWO) and "2-design (1).ipynb" in words(page)


def test_no_hidden_test_of_an_ordinary_nbgrader_notebook_shows(enrolled):
    def cell(source, name, solution=False, points=None):
        role = {"grade_id": name, "solution": solution, "grade": points is not None}
        role |= {"locked": not solution, "task": False, "schema_version": 3}
        return new_code_cell(
            source, metadata={"nbgrader": role | ({"points": points} if points else {})}
        )

    solution = "def {}(x):\n    ### BEGIN SOLUTION\n    return {}\n    ### END SOLUTION"
    hidden = "### BEGIN HIDDEN TESTS\n{}\n### END HIDDEN TESTS"
    secret = "def probe():\n    assert square(98765) == 9754525225, 'secret words'\nprobe()"
    cells = [
        new_markdown_cell("Write $x^2$ as a function."),
        cell(solution.format("square", "x * x"), "square", solution=True),
        cell("assert square(2) == 4\n" + hidden.format(secret), "square-test", points=2),
        cell(solution.format("cube", "x * x * x"), "cube", solution=True),
        cell(hidden.format("assert cube(43210) == 43210**3"), "cube-test", points=1),
    ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    (enrolled / "source" / "extra").mkdir()
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}),
        enrolled / "source/extra/a.ipynb",
    )
    ftcourse(enrolled, "release", "extra")
    work = shutil.copytree(enrolled / "release" / "extra", enrolled / "submitted" / "ann" / "extra")
    rewrite(
        work / "a.ipynb",
        square="def square(x):\n    print('called with', x)\n    return x + x",
        cube="def cube(x):\n    return x**3\nprint(In)",
    )
    ftcourse(enrolled, "grade", "extra")
    graded = (enrolled / "autograded/ann/extra/a.ipynb").read_text("utf-8")
    assert "AssertionError" in graded and "called with 98765" in graded
    ftcourse(enrolled, "feedback", "extra")
    page = page_of(enrolled, "bob", "extra")
    assert not re.search("98765|9754525225|secret words|43210|HIDDEN", page)
    assert "1 / 3 points" in words(page) and "failed, with AssertionError" in words(page)
    assert "assert square ( 2 ) == 4" in words(page)


@pytest.mark.parametrize("text", MARKUP)
def test_a_student_s_markup_stays_text(text):
    shown = markup.markdown(text)
    assert not live_parts(shown) and "style=" not in shown and words(shown)


def test_formulas_become_mathml_and_code_does_not():
    shown = markup.markdown("$a_1 * b_1 * c$, `$x$`\n\n$$\nP = 1\n- \\frac{1}{2}\n$$")
    assert shown.count("<math") == 2 and shown.count("<msub>") == 2 and "<mfrac>" in shown
    assert "<code>$x$</code>" in shown and "<em>" not in shown and "<li>" not in shown


def test_feedback_before_grading_says_what_to_do(enrolled):
    assert f"ftcourse grade {ONE}" in ftcourse(enrolled, "feedback", ONE, status=2)
