"""Marking by question in a real browser, on the demo's class."""

import json
import shutil
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
from playwright.sync_api import expect

from tests import browser
from tests.autograder.classroom import ONE, exported, ftcourse, rewrite
from tests.autograder.pages.test_feedback import MARKUP

pytestmark = pytest.mark.slow

QUESTION = "1a-culvert/same_cause_reply"


def status(url, headers):
    body = json.dumps({"action": "start", "marker": "x"}).encode()
    try:
        return build_opener(ProxyHandler({})).open(Request(url, body, headers)).status
    except HTTPError as error:
        return error.code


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
