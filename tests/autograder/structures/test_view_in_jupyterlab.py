"""The view and Show me with real clicks and keys, on a laptop's screen."""

import shutil

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser import chromium, new_page, run_all, study_lab

pytestmark = pytest.mark.slow

CELLS = [
    # As a notebook of the first release sets up: it makes no call for Show me.
    """
import ftlib as ft
from autograder import open_lesson
from autograder.cases.afsluitdijk import Case, show

check = open_lesson("1a-culvert")
case = Case(check.tables)
Cp, Ep, HE, Cc, Ec, CC, Cg, Eg, Jg, Q1, Q2, Q3 = case.events("Cp Ep HE Cc Ec CC Cg Eg Jg Q1 Q2 Q3")
""",
    "gate = ft.OR(Cg, Eg, Jg, name='<b>Gate</b> costs $1 or $2')",
    "both_gates = ft.OR(cause.copy('a') & cause.copy('b') for cause in (Cg, Eg, Jg))",
    "check('both_gates')",
    """
culvert = (gate.copy("G1") & gate.copy("G2")) | Cc | Ec | CC
one, two, three = (ft.Exactly(i, [culvert.copy(n) for n in (1, 2, 3)]) for i in (1, 2, 3))
show.failures((one & Q1) | (two & Q2) | ((three | Cp | Ep | HE) & Q3))
""",
]


def click_on_word(page, view, word, number=0):
    """Where a learner would: on the symbol left of a part's name, as the picture has it."""
    name = view.locator(".ft-sides-part svg").get_by_text(word, exact=True).nth(number)
    name.scroll_into_view_if_needed()
    box = name.bounding_box()
    page.mouse.click(box["x"] - 14, box["y"] + box["height"])


def pressed(view, side):
    return view.locator(f'.ft-sides-{side} button[aria-pressed="true"]')


def test_show_me_and_the_view_answer_to_mouse_and_keyboard(study_folder, tmp_path):
    folder = shutil.copytree(study_folder, tmp_path / "study")
    with study_lab(folder, tmp_path) as address, chromium() as browser:
        book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
        book.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(book, folder / "afsluitdijk-1" / "mine.ipynb")
        page = new_page(browser, 1366, 768)
        page.goto(address("afsluitdijk-1/mine.ipynb"))
        run_all(page)
        expect(page.locator(".ft-sides")).to_have_count(2)
        expect(page.locator(".jp-FileBrowser")).to_be_visible()
        example, system = page.locator(".ft-sides").all()

        expect(page.locator(".ft-verdict")).to_contain_text("(Cg) in gate 1; gate power fails (Eg)")
        expect(example.locator("svg")).to_have_count(0)
        example.get_by_role("button", name="Show me").click()
        status = example.get_by_role("status")
        expect(status).to_contain_text("✗ They disagree. In reality both sluice gates stay open")
        expect(status).to_contain_text("Failed: Cg[G1], Eg[G2].")
        expect(pressed(example, "event")).to_have_count(2)
        click_on_word(page, example, "Cg", 1)
        expect(status).to_contain_text("✓ The structure and your tree agree: both sluice gates")
        expect(
            example.get_by_role("button", name="Gate control fails (Cg[b])", pressed=True)
        ).to_be_visible()
        example.get_by_role("button", name="Hide").click()
        expect(status).to_be_hidden()

        status = system.get_by_role("status")
        expect(system).to_contain_text("<b>Gate</b> costs $1 or $2")
        at_first = system.locator(".ft-sides-part svg").inner_html()
        click_on_word(page, system, "Ec", 1)
        expect(system).to_contain_text("Culvert 2: OPEN")
        expect(status).to_contain_text("agree: the lake does not flood")
        click_on_word(page, system, "Q1")
        expect(status).to_contain_text("agree: the lake floods")
        expect(pressed(system, "part")).to_have_count(4)
        whole = system.bounding_box()
        left, right = (pane.bounding_box() for pane in system.locator(".ft-sides-pane").all())
        assert whole["height"] <= 640 and whole["x"] + whole["width"] <= 1366
        assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]

        system.get_by_role("button", name="Mend all").press("Enter")
        expect(status).to_contain_text("Nothing has failed")
        assert system.locator(".ft-sides-part svg").inner_html() == at_first
        for key in ("Tab", "ArrowRight", "Space"):  # Tab returns to Q1, the last that was used
            page.keyboard.press(key)
        expect(status).to_contain_text("Occurs: Q2, Q3.")
        for key in ("Tab", "Enter"):
            page.keyboard.press(key)
        expect(status).to_contain_text("Occurs: Q1, Q2, Q3.")
        expect(system.locator(".ft-sides-event button:focus")).to_have_count(1)
