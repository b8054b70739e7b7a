"""Marking by question: rubrics, marks that follow an item, and markers who work at once."""

import shutil
import socket
import sqlite3
from contextlib import closing

import pytest

from autograder.course import Course, notebook, resources
from autograder.grading.marking_guide import split_rubric
from autograder.pages import feedback, report
from autograder.pages.marking.desk import Changed, Confirm, Desk
from autograder.results import mark_sheet
from ftlib import FaultTreeError
from tests.autograder.classroom import ONE, exported, ftcourse, mark, page_of, rewrite, words

A, CELL = "1a-culvert", "same_cause_reply"
QUESTION = f"{A}/{CELL}"
ANSWERS = {"ann": "Mixed cases  are missed.", "dee": "Mixed cases are missed.", "eve": "No idea."}


class Marker:
    def __init__(self, course, name="one"):
        self.desk, self.name, self.shown = Desk(Course(course), ONE), name, {}
        self.do("start")

    def do(self, action, **more):
        place = {key: self.shown.get(key) for key in ("question", "answer", "seen")}
        self.shown = self.desk.handle(place | {"action": action, "marker": self.name} | more)
        return words(self.shown.get("html", ""))

    def save(self, met, **more):
        entered = {"met": met, "points": None, "comment": "", "together": False}
        return self.do("save", **entered | more)

    def open(self, text):
        """Go to the answer with this text, marked or not."""
        self.do("question", question=QUESTION, answer="")
        ids = self.shown["html"].split('id="jump"')[1].split("</select>")[0].split('value="')[1:]
        for answer in (part.partition('"')[0] for part in ids):
            self.do("open", answer=answer)
            if text in self.shown["html"]:
                return self
        raise AssertionError(text)


@pytest.fixture(scope="module")
def written_once(made_once, graded_once):
    def make(folder):
        shutil.copytree(graded_once, folder)
        for student, text in ANSWERS.items():
            rewrite(folder / "submitted" / student / ONE / f"{A}.ipynb", **{CELL: text})
        ftcourse(folder, "grade", ONE)

    return made_once("written", make)


@pytest.fixture
def course(written_once, tmp_path):
    return shutil.copytree(written_once, tmp_path / "course")


def scores(course):
    return {student: exported_row[QUESTION] for student, exported_row in exported(course).items()}


@pytest.mark.parametrize(
    "master", sorted(resources.MASTERS.glob("*/*.ipynb")), ids=lambda p: p.stem
)
def test_the_items_of_each_rubric_add_up_to_its_points(master):
    for cell in notebook.read_cells(master):
        if notebook.is_answer(cell) and notebook.role(cell).get("grade"):
            model, items = split_rubric(cell["source"])
            assert sum(points for _, points in items) == notebook.role(cell)["points"]
            assert model and "point:" not in model


@pytest.mark.parametrize(
    ("rubric", "note"),
    [
        ("**Rubric.** 1 point: names it. 0,5 points: says why. Be kind.", "\n\nBe kind."),
        ("## Rubric\n\n- 1 pt: Names it.\n- **0.5 marks**: says why.", ""),
        ("Rubric:\n1. Names it. (1 point)\n2. says why. [0.5 points]", ""),
    ],
)
def test_a_rubric_can_be_written_in_several_ways(rubric, note):
    expected = f"It is so.{note}", [("Names it.", 1), ("Says why.", 0.5)]
    assert split_rubric(f"It is so.\n\n{rubric}") == expected


def test_marks_follow_an_item_and_reach_export_feedback_and_report(course):
    marker = Marker(course).open("Mixed cases")
    assert "Also mark 1 identical answer" in marker.do("open")
    marker.save([1], together=True, comment="And *why*?")
    marker.open("No idea").save([1, 2], points=0.5)
    change = {"item": 1, "text": "Sees the mixed cases", "points": 1.5}
    with pytest.raises(Confirm, match="ticked for 3 answers, and 2 marks will change"):
        marker.open("No idea").do("item", **change)
    assert scores(course)["bob"] == "1"
    marker.do("item", **change, confirmed=True)
    marker.do("item", item=None, text="Added later", points=-1)
    ftcourse(course, "grade", ONE, "--force", "--student", "ann")
    found = scores(course)
    assert [found[s] for s in ("ann", "bob", "cas", "dee", "eve")] == ["1.5"] * 4 + ["0.5"]
    ftcourse(course, "feedback", ONE)
    page = words(page_of(course, "bob"))
    assert "Met Sees the mixed cases" in page and "Not met Sees that another term" in page
    assert "And why" in page and "Added later" not in page
    ftcourse(course, "report", ONE)
    report = words((course / "reports" / f"{ONE}.html").read_text("utf-8"))
    assert "Sees the mixed cases +1.5 3 of 3" in report and "expose the error. +1 1 of 3" in report


def test_two_markers_get_different_answers_and_undo_nothing(course):
    one, two = Marker(course), Marker(course, "two")
    assert one.shown["answer"] != two.shown["answer"]
    assert "Another marker has this answer open" in two.do("open", answer=one.shown["answer"])
    one.save([1, 2])
    with pytest.raises(FaultTreeError, match="changed elsewhere"):
        two.save([])
    assert "2" in scores(course).values() and "0" not in map(scores(course).get, ANSWERS)


def test_a_mark_from_formgrader_stays_unless_the_marker_confirms(course):
    marker = Marker(course).open("No idea")
    marker.save([1])
    mark(course, "eve", A, CELL, 0.25, "Typed.")
    assert "A mark of 0.25 was typed in Formgrader" in marker.open("No idea").do("open")
    marker.do("item", item=1, text="Other words", points=2)
    with pytest.raises(Confirm, match="0.25"):
        marker.save([2])
    marker.save(None, comment="Only the comment changes.")
    assert scores(course)["eve"] == "0.25"
    marker.open("No idea").save([2], confirmed=True)
    assert scores(course)["eve"] == "1"


def test_a_changed_answer_comes_back_and_a_blank_one_is_skipped(course):
    marker = Marker(course).open("No idea")
    marker.save([1])
    rewrite(course / "submitted/eve" / ONE / f"{A}.ipynb", **{CELL: "A second try."})
    rewrite(course / "submitted/dee" / ONE / f"{A}.ipynb", **{CELL: " "})
    ftcourse(course, "grade", ONE)
    shown = Marker(course).open("A second try").do("open")
    assert "0 of 2 marked" in shown and "changed after it got a mark of 1" in shown


def test_a_rubric_of_a_newer_release_is_left_alone(course):
    Marker(course)
    with closing(sqlite3.connect(course / "gradebook.db")) as db, db:
        db.execute("update ftcourse_rubric set format = 99")
    with pytest.raises(FaultTreeError, match="newer release"):
        Marker(course)
    with closing(sqlite3.connect(course / "gradebook.db")) as db:
        assert db.execute("select format from ftcourse_rubric").fetchall() == [(99,)]


@pytest.mark.parametrize(
    "key",
    [
        {"action": "names", "names": True},
        {"action": "flag", "flagged": True},
        {"action": "reload"},
        {"action": "open"},
        {"action": "item", "item": 2, "text": "Other words", "points": 1, "confirmed": True},
    ],
    ids=lambda key: key["action"],
)
def test_no_key_takes_in_the_mark_of_another_marker(course, key):
    one, two = Marker(course).open("No idea"), Marker(course, "two").open("No idea")
    two.save([2], points=1.5, comment="Fair.")
    shown = one.do(**key)
    assert "a mark of 1.5. It had none" in shown and "The saved comment is “Fair.”" in shown
    for _ in range(2):
        with pytest.raises(Changed, match=r"a mark of 1\.5") as refusal:
            one.save([1])
        one.shown = refusal.value.screen
    one.shown["seen"] = one.shown["now"]  # K
    one.save([1])
    assert one.open("No idea").shown["now"]["mark"] == 1


def test_a_changed_rubric_refuses_a_save_and_a_change_also_on_the_next_answer(course):
    one, two = Marker(course), Marker(course, "two")
    two.do("item", item=1, text="Cheaper", points=0.5)
    two.do("item", item=None, text="New", points=0.25)
    assert "add up to 1.75, but the question is worth 2" in two.do("open")
    said = "Item 1 has a new text.*Item 1 is worth 0.5. It was worth 1.*Item 3 is new"
    with pytest.raises(Changed, match=said):
        one.do("item", item=1, text="Mine", points=1)
    one.do("next")
    with pytest.raises(Changed, match=said):
        one.save([1, 2])
    assert "Item 3 is new" in one.do("reload", accept=True)
    one.save([1, 2])
    assert "1.5" in scores(course).values()


def test_a_yes_counts_only_for_the_figures_that_were_asked_about(course):
    one, two = Marker(course), Marker(course, "two")
    one.save([1])
    change = {"item": 1, "text": "Dearer", "points": 1.5}
    with pytest.raises(Confirm, match=r"1 mark will change\. The items add up to 2\.5") as asked:
        one.do("item", **change)
    two.save([1])
    mark(course, next(s for s in ANSWERS if not scores(course)[s]), A, CELL, 0.25)
    with pytest.raises(
        Confirm, match=r"2 marks will change\. 1 mark from Formgrader will not change"
    ):
        one.do("item", **change, confirmed=str(asked.value))


def test_identical_answers_are_marked_only_as_the_marker_saw_them(course):
    marker = Marker(course).open("Mixed cases  are")
    mark(course, "dee", A, CELL, 0.25)
    marker.do("names", together=True)
    with pytest.raises(Changed, match="Left out: 1 identical answer"):
        marker.save([1], together=True)
    marker.save([1])
    assert (scores(course)["ann"], scores(course)["dee"]) == ("1", "0.25")


def test_an_open_page_follows_grading(course):
    marker = Marker(course).open("No idea")
    work = course / "submitted/eve" / ONE
    shutil.copytree(work, course / "submitted/fay" / ONE)
    rewrite(work / f"{A}.ipynb", **{CELL: "A second try."})
    other = Marker(course, "two").open("Mixed cases  are")
    newer = shutil.copytree(course / "submitted/ann" / ONE, course / "submitted/bob" / ONE)
    (newer / "timestamp.txt").write_text("2026-03-06 14:00:00 UTC")
    ftcourse(course, "grade", ONE)
    with pytest.raises(Changed, match="answer has changed"):
        marker.save([1])
    assert "0 of 4 marked" in marker.do("reload")
    with pytest.raises(FaultTreeError, match="does not count any more"):
        other.save([1])
    assert "of 4 marked" in other.do("next")


def test_the_command_warns_of_a_rubric_and_refuses_a_port_in_use(course):
    Marker(course).do("item", item=1, text="Cheaper", points=0.5)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        said = ftcourse(course, "mark", ONE, "--no-browser", f"--port={port}", status=2)
    assert "add up to 1.5" in said and f"Port {port} is in use" in said and "http" not in said


def test_the_rows_of_the_feedback_add_up_to_the_mark(course):
    marker = Marker(course).open("No idea")
    with pytest.raises(FaultTreeError, match="press 0"):
        marker.save(None)
    marker.save(None, points=1.5)
    marker.open("Mixed cases  are").save([1], points=1.25)
    marker.open("Mixed cases are").do("item", item=None, text="A bonus", points=0.5)
    marker.save([1, 2, 3])
    sheet = mark_sheet.read(Course(course), ONE)
    pages = {r.team.counts: words(feedback.page(sheet, r)) for r in sheet.results if r.graded}
    assert "Not met" not in pages["eve"]
    assert (
        "0 / 1 Adjusted Your instructor added points for the answer as a whole +0.25"
        in pages["ann"]
    )
    assert "Adjusted The items add up to more than the question's maximum −0.5" in pages["dee"]
    shown = words(report.page(sheet))
    assert "add up to 2.5, but the question is worth 2" in shown and "2 of 2" in shown
