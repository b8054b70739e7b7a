"""Marking by question in a real browser, on the demo's class."""

import json
import re
import shutil
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
from playwright.sync_api import expect

from autograder.course import Course, lock
from tests import browser
from tests.autograder.classroom import ONE, exported, ftcourse, gradebook, mark, rewrite
from tests.autograder.pages.test_feedback import MARKUP

pytestmark = pytest.mark.slow

QUESTION = "1a-culvert/same_cause_reply"


def status(url, headers):
    body = json.dumps({"action": "start", "marker": "x"}).encode()
    try:
        return build_opener(ProxyHandler({})).open(Request(url, body, headers)).status
    except HTTPError as error:
        return error.code


def ready(page):
    expect(page.locator("#screen")).to_have_attribute("aria-busy", "false")


def test_a_class_is_marked_with_the_keys_alone(demo_course, tmp_path):
    course = shutil.copytree(demo_course, tmp_path / "course")
    for number, path in enumerate(sorted(course.glob(f"submitted/*/{ONE}/1a*.ipynb"))):
        rewrite(
            path, same_cause_reply="\n\n".join([rf"Reply {number}: $\frac{{3}}{{9}}$", *MARKUP])
        )
    ftcourse(course, "grade", ONE)
    with browser.marking_server(course, ONE, tmp_path) as (url, server), browser.chromium() as app:
        page, asked, questions = browser.new_page(app, 1366, 650), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.accept()))
        page.goto(url)
        count, press = page.locator("#count"), page.keyboard.press
        expect(count).to_have_text("0 of 3 marked")
        ready(page)
        for part in (".student mfrac", ".task", ".model", "img[alt^='Their tree']", "#total"):
            expect(page.locator(part).first).to_be_in_viewport()
        assert "Group" not in page.locator("#screen").inner_text()
        press("n")
        expect(page.get_by_role("heading", name="Group")).to_be_visible()

        first = page.locator(".student").inner_text()
        page.keyboard.type("pc")  # into the field for points
        press("Enter")
        expect(page.get_by_role("alert").first).to_contain_text("as a number")
        page.locator("#points").fill("")
        press("Escape")
        for box in page.locator("input[name=met]").all():
            box.uncheck()
        page.keyboard.type("122")
        expect(page.locator("#total")).to_have_text("1")
        press("c")
        page.locator("#comment").fill("Good <b>start</b> 2")
        press("Enter")
        expect(count).to_have_text("1 of 3 marked")
        ready(page)
        assert page.locator(".student").inner_text() != first
        page.locator("#comment").fill("")
        page.get_by_role("button", name="Good <b>start</b> 2").click()
        expect(page.locator("#comment")).to_have_value("Good <b>start</b> 2")
        press("Escape")
        press("f")
        expect(page.get_by_text("⚑ flagged")).to_be_visible()
        press("ArrowLeft")
        expect(page.locator(".student")).to_have_text(first, use_inner_text=True)
        page.get_by_label("Change item 1").click()
        page.locator("#item-points").fill("1.25")
        press("Enter")
        expect(page.locator("#total")).to_have_text("1.25")
        assert "will change" in questions[-1]
        ready(page)

        base, token = url.partition("/marking")[0], url.partition("token=")[2]
        api = f"{base}/api/marking/{ONE}"
        cookies = "; ".join(f"{c['name']}={c['value']}" for c in page.context.cookies())
        assert status(api, {}) == 403
        assert status(api, {"Cookie": cookies, "Origin": "http://elsewhere.invalid"}) in (403, 404)
        assert status(api, {"Cookie": cookies}) == 403
        assert status(api, {"Authorization": f"token {token}"}) == 200

        for process in psutil.Process(server.pid).children():
            process.kill()
        server.wait()
        page.keyboard.type("2")
        press("Enter")
        expect(page.get_by_role("alert").first).to_contain_text("Not saved. The server does not")
        assert page.title() != "ran" and sum("/api/" not in address for address in asked) == 1
        assert all(address.startswith(base) for address in asked)
    assert "1.25" in {row[QUESTION] for row in exported(course).values()}


def saved(course):
    """The mark and the comment of each answer that has a mark."""
    notebook, cell = QUESTION.split("/")
    with gradebook(course) as book:
        found = [
            (book.find_grade(cell, notebook, ONE, row.student.id).manual_score, row.student.id)
            for row in book.assignment_submissions(ONE)
        ]
        return {
            (points, book.find_comment(cell, notebook, ONE, student).manual_comment)
            for points, student in found
            if points is not None
        }


def keys(page, *names):
    ready(page)
    for name in names:
        page.keyboard.press(name)


def change_item(page, opener, points, text=None):
    ready(page)
    page.get_by_role("button", name=opener).click()
    if text:
        page.locator("#item-text").fill(text)
    page.locator("#item-points").fill(points)
    page.keyboard.press("Enter")


def test_two_markers_at_once_and_a_fast_one_and_formgrader(graded, tmp_path):
    course, (notebook, cell) = graded, QUESTION.split("/")
    for number, path in enumerate(sorted(course.glob(f"submitted/*/{ONE}/{notebook}.ipynb"))):
        rewrite(path, **{cell: f"Reply {number}."})
    ftcourse(course, "due", ONE, "2026-03-06 12:00")
    ftcourse(course, "grade", ONE)
    with browser.marking_server(course, ONE, tmp_path) as (url, _), browser.chromium() as app:
        a, b = (browser.new_page(app, 1366, 650) for _ in "ab")
        for page in (a, b):
            page.on("dialog", lambda dialog: dialog.accept())
            page.goto(url)
            ready(page)
        first, changes = a.locator(".student").inner_text(), a.locator("#changes")
        assert b.locator(".student").inner_text() != first

        # B marks the answer that A has open. Neither N nor Enter again gets A past that.
        b.locator("#jump").select_option(a.locator("#jump").input_value())
        expect(b.get_by_text("Another marker has this answer open")).to_be_visible()
        keys(b, "p", *"1.5", "Escape", "c", *"Fair", "Enter")
        expect(b.locator("#count")).to_have_text("1 of 3 marked")
        keys(a, "1", "n", "Enter")
        for _ in range(2):
            expect(a.locator("#refused")).to_be_visible()
            expect(changes).to_contain_text("a mark of 1.5")
            keys(a, "Enter")
        ready(a)
        assert saved(course) == {(1.5, "Fair")}
        expect(a.locator("#total")).to_have_text("1")
        keys(a, "t")
        expect(a.locator("#total")).to_have_text("1.5")
        keys(a, "ArrowRight")
        expect(a.locator(".student")).not_to_have_text(first)

        # B changes the rubric, while A has ticked the items and begun a change of their own.
        keys(a, "1", "2", "c", *"Mine", "Escape", "a")
        change_item(b, "Change item 1", "0.5")
        expect(b.locator("#warning")).to_contain_text("add up to 1.5")
        change_item(b, "Add an item", "0.25", "Added by B")
        expect(b.locator("#warning")).to_contain_text("add up to 1.75")
        a.locator("#item-text").fill("Added by A")
        a.locator("#item-points").fill("0.25")
        a.keyboard.press("Enter")
        expect(a.locator("#item-problem")).to_contain_text("Item 3 is new")
        a.get_by_role("button", name="anyway").click()
        expect(a.get_by_label("Change item 4")).to_be_visible()
        expect(a.locator("#warning")).to_have_count(0)
        keys(b, "1", "c", "Enter")  # from the comment, where K must not end up
        expect(b.locator("#changes")).to_contain_text("Item 4 is new")
        assert saved(course) == {(1.5, "Fair")}
        keys(b, "k", "Enter")
        expect(b.locator("#count")).to_contain_text("0 of 3")  # the next question
        assert saved(course) == {(1.5, "Fair"), (0.5, None)}

        # Keys during a save reach no other question's rubric, and the page says so.
        with lock.held(Course(course)):
            keys(a, "Enter", "2", "Enter")
        expect(a.locator("#ignored")).to_have_text(re.compile(": 2 Enter$"))
        expect(a.locator("#count")).to_contain_text("0 of 3")
        keys(a, "Enter")
        expect(a.locator("#problem")).to_contain_text("press 0 for no points")
        expect(a.locator("#total")).to_have_text("–")
        assert saved(course) == {(1.5, "Fair"), (0.5, None), (1.5, "Mine")}

        # A deliberate 0, and ← at once: it waits for the save.
        second = a.locator("#jump").input_value()
        keys(a, "0", "Enter", "ArrowLeft")
        expect(a.locator("#count")).to_contain_text("1 of 3")
        ready(a)
        expect(a.locator("#jump")).to_have_value(second)
        expect(a.locator("#none")).to_be_checked()

        # On the same rubric they are entered for the next answer, but none of them saves it.
        with lock.held(Course(course)):
            keys(a, "Enter", "Enter", "1", "c", *"Ahead 22", "Backspace", "Enter", "1")
        expect(a.locator("#ignored")).to_have_text(re.compile(": Enter Enter 1$"))
        ready(a)
        expect(a.locator("#comment")).to_have_value("Ahead 2")
        expect(a.locator("input[name=met]").first).to_be_checked()
        expect(a.locator("#count")).to_contain_text("1 of 3")

        # Enter alone does not confirm a mark that was given for an earlier answer.
        rewrite(course / f"submitted/eve/{ONE}/{notebook}.ipynb", **{cell: "A second try."})
        ftcourse(course, "grade", ONE)
        a.locator("#question").select_option(QUESTION)
        expect(a.locator(".student")).to_have_text("A second try.")
        keys(a, "Enter")
        expect(a.locator("#problem")).to_contain_text("press S")
        assert QUESTION in exported(course)["eve"]["needs_manual_grade"]
        keys(a, "s", "Enter")
        expect(a.locator("#question")).not_to_have_value(QUESTION)
        row = exported(course)["eve"]
        assert QUESTION not in row["needs_manual_grade"]

        # Formgrader has that rubric, and the penalty on the marks as they are at this moment.
        formgrader = f"{url.partition('/marking')[0]}/formgrader"
        mark(course, "eve", notebook, cell, 2)
        late = {}
        for table, text in (
            (f"manage_submissions/{ONE}", "eve"),
            ("manage_students", "eve"),
            ("manage_students/eve", ONE),
            (f"manage_students/eve/{ONE}", notebook),
            (f"gradebook/{ONE}/{notebook}", "=1+1"),
        ):
            a.goto(f"{formgrader}/{table}")
            late[table] = a.locator("tr", has_text=text).locator(".late-penalty").inner_text()
        row, texts = exported(course)["eve"], list(late.values())
        figures = [float(figure) for figure in re.findall(r"[\d.]+", texts[0])]
        expected = [float(row["late_submission_penalty"]), float(row["score"])]
        assert figures == pytest.approx(expected, abs=0.006) and figures[0] > 0
        assert texts[0] == texts[2] != texts[3] == texts[4]
        a.locator("tr", has_text="=1+1").locator("a:visible").click()
        for text in ("Added by B", "handed in late"):
            expect(a.get_by_text(text)).to_be_visible()
        for table in ("gradebook", f"gradebook/{ONE}"):
            a.goto(f"{formgrader}/{table}")
            expect(a.get_by_text("before late penalties")).to_be_visible()
