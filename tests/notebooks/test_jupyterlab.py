"""A learner's first minutes, in the JupyterLab that `ftcourse study` starts."""

import re
import shutil

from playwright.sync_api import expect

from tests.browser import chromium, new_page, run_all, study_lab, wait_for_kernel

ANSWERS = {
    "gate": "gate = Cg | Eg | Jg",
    "both_gates": "both_gates = ft.OR(part.copy(1) & part.copy(2) for part in (Cg, Eg, Jg))",
    "culvert": "culvert = ft.OR(gate.copy(1) & gate.copy(2), Cc, Ec, CC)",
}


def test_a_learner_opens_a_lesson_gets_feedback_and_moves_a_slider(study_folder, tmp_path):
    folder = shutil.copytree(study_folder, tmp_path / "work")
    with study_lab(folder, tmp_path) as address, chromium() as browser:
        page, requests = new_page(browser), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address())
        wait_for_kernel(page)
        page.get_by_role("link", name="1a · One culvert").click()
        expect(page.get_by_role("heading", name="1a · One culvert")).to_be_visible()
        for name, source in ANSWERS.items():
            stub = page.locator(".cm-content", has_text=re.compile(rf"^{name} = \.\.\."))
            stub.fill(source)
        run_all(page)

        expect(page.locator(".ft-right")).to_have_count(2)
        wrong = page.locator(".ft-wrong")
        expect(wrong).to_contain_text("Must both gates fail for the same reason?")
        hint = wrong.get_by_text("How many gates must fail")
        expect(hint).to_be_hidden()
        wrong.get_by_text("Hint 1 of").click()
        expect(hint).to_be_visible()

        widget = page.locator(".ft-explorer").last
        expect(widget).to_contain_text("P = 3.96 × 10−4")
        expect(page.locator(".ft-still").last).to_be_hidden()
        handle = widget.locator(".widget-slider", has_text="Cc").locator(".noUi-handle").first
        for _ in range(20):
            handle.press("ArrowRight")
        expect(widget.locator("svg").last).to_contain_text("3.82 × 10−3")
        widget.get_by_role("button", name="Reset").click()
        expect(widget.locator("svg").last).to_contain_text("3.96 × 10−4")

        with page.expect_response(lambda r: r.request.method == "PUT" and "1a-culvert" in r.url):
            page.get_by_role("menuitem", name="File", exact=True).click()
            page.locator('.lm-Menu [data-command="docmanager:save"]').click()
        lesson = folder / "afsluitdijk-1"
        shutil.copy(lesson / "1a-culvert.ipynb", lesson / "next-day.ipynb")
        page.close()
        page = new_page(browser)
        page.goto(address("afsluitdijk-1/next-day.ipynb"))
        expect(page.locator(".ft-still").last).to_contain_text("This is a still picture")
        expect(page.locator(".ft-still svg").last).to_be_visible()

    assert all(url.startswith((address().split("/?")[0], "blob:", "data:")) for url in requests)
    assert '"both_gates": "wrong"' in (folder / ".progress" / "1a-culvert.json").read_text()
