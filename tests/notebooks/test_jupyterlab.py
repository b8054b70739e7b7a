"""A learner's first minutes, in the JupyterLab that `ftcourse study` starts."""

import re
import shutil

import nbformat
from playwright.sync_api import expect

from tests.browser import chromium, new_page, run_all, study_lab, wait_for_kernel

ANSWERS = {
    "gate": "gate = Cg | Eg | Jg",
    "both_gates": "both_gates = ft.OR(part.copy(1) & part.copy(2) for part in (Cg, Eg, Jg))",
    "p_both_gates": "p_both_gates = both_gates.probability()",
    "p_culvert": "p_culvert = culvert.probability()",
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
        picture = page.get_by_role("img", name="The dam in cross-section")
        expect(picture).to_have_js_property("naturalWidth", 840)
        for name, source in ANSWERS.items():
            stub = page.locator(".cm-content", has_text=re.compile(rf"^{name} = \.\.\."))
            stub.click()
            page.keyboard.press("ControlOrMeta+a")
            page.keyboard.insert_text(source)
        run_all(page)

        expect(page.locator(".ft-right")).to_have_count(3)
        wrong = page.locator(".ft-wrong")
        expect(wrong).to_contain_text("Must both gates fail for the same reason?")
        hint = wrong.get_by_text("How many sluice gates must fail")
        expect(hint).to_be_hidden()
        wrong.get_by_text("Hint 1 of").click()
        expect(hint).to_be_visible()

        widget = page.locator(".ft-explorer").last
        expect(widget).to_contain_text("P = 3.96 × 10−4")
        expect(page.locator(".ft-still").last).to_be_hidden()
        handle = widget.get_by_role("slider", name="Cc: Culvert control fails")
        for _ in range(20):
            handle.press("ArrowRight")
        expect(widget.locator("svg").last).to_contain_text("3.82 × 10−3")
        expect(handle).to_have_attribute("aria-valuetext", "3.8e-3")
        widget.get_by_role("button", name="Reset").press("Enter")
        expect(widget.locator("svg").last).to_contain_text("3.96 × 10−4")

        page.get_by_role("button", name="rarer jams").press("Enter")
        expect(page.get_by_role("button", name="Guess again")).to_be_focused()
        widget.get_by_text("You guessed “rarer jams”").press("Enter")
        expect(widget.get_by_text("Not what you guessed")).to_be_visible()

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
    assert "rarer jams" in (lesson / ".kept" / "guesses.json").read_text()


def test_every_widget_fits_a_laptop_and_names_its_controls(study_folder, tmp_path):
    folder, cells = shutil.copytree(study_folder, tmp_path / "work"), []
    for assignment in ("basics", "afsluitdijk-1", "afsluitdijk-2"):
        shutil.copytree(folder / "solutions" / assignment, folder / "all", dirs_exist_ok=True)
    for path in sorted((folder / "all").glob("*.ipynb")):
        nb = nbformat.read(path, 4)
        code = [c for c in nb.cells if c.cell_type == "code" and not c.id.endswith("-test")]
        cells += [nbformat.v4.new_code_cell(cell.source) for cell in code]
    nb.cells = cells
    nbformat.write(nb, folder / "all" / "widgets.ipynb")
    with study_lab(folder, tmp_path) as address, chromium() as browser:
        page = new_page(browser, 1366, 768)
        page.goto(address("all/widgets.ipynb"))
        run_all(page)
        expect(page.get_by_role("slider", name="Sluice gates")).to_have_count(2)
        expect(page.locator("[role=slider]:not([aria-label])")).to_have_count(0)
        expect(page.get_by_role("button", name="Duplicate Ep", pressed=True)).to_have_count(1)
        page.evaluate("document.querySelectorAll('.ft-explorer details').forEach(d => d.open = 1)")
        outputs = page.locator(".jp-CodeCell", has_text="show.").locator(".jp-OutputArea")
        heights = outputs.evaluate_all("all => all.map(output => output.offsetHeight)")
        assert len(heights) >= 20 and min(heights) > 40 and max(heights) <= 640, heights
