"""The builder and the extension in one real JupyterLab, with nbgrader's Assignment List."""

import json
import re
import shutil
import sys
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.autograder.grading.classroom import ASSIGNMENT, A, marks
from tests.autograder.widgets.mouse import FRONT, Mouse, cell, run_cell, source
from tests.browser import KernelReplies, chromium, new_page, study_lab, wait_for_kernel
from tests.support import run

pytestmark = pytest.mark.slow

WITH_NBGRADER = """
import pathlib, sys
from autograder.study.lab import open_lab
open_lab(pathlib.Path(sys.argv[1]), "/lab", sys.argv[2:], nbgrader=True)
"""
FOLDED = f"{FRONT} .jp-InputPlaceholder"
LESSON = "0-gates.ipynb"


@pytest.fixture(scope="module")
def lab(study_folder, released_course, tmp_path_factory):
    """A learner's folder, in which one assignment has been fetched from an exchange."""
    scratch = tmp_path_factory.mktemp("lab")
    home = shutil.copytree(study_folder, scratch / "home")
    exchange = scratch / "exchange" / "dikes"
    shutil.rmtree(home / ASSIGNMENT)
    for folder in (home, exchange / "outbound"):
        shutil.copytree(released_course / "release" / ASSIGNMENT, folder / ASSIGNMENT)
    (exchange / "inbound").mkdir()
    (home / "nbgrader_config.py").write_text(
        f"c.Exchange.root = {str(exchange.parent)!r}\nc.CourseDirectory.course_id = 'dikes'"
    )
    command = [sys.executable, "-c", WITH_NBGRADER]
    with study_lab(home, scratch, command=command) as address, chromium() as browser:
        yield SimpleNamespace(home=home, exchange=exchange, address=address, browser=browser)


@pytest.fixture
def page(lab):
    page = new_page(lab.browser, 1366, 768)
    yield page
    page.context.close()


def menu(page, title, item):
    page.get_by_role("menuitem", name=title, exact=True).click()
    page.locator(".lm-Menu-itemLabel", has_text=item).first.click()


def open_path(page, path):
    menu(page, "File", "Open from Path")
    page.locator(".jp-Dialog input").fill(path)
    page.keyboard.press("Enter")
    expect(page.locator(".lm-TabBar-tab.jp-mod-current")).to_have_attribute(
        "title", re.compile(re.escape(path))
    )


def test_from_an_empty_tree_to_full_marks(lab, page, course):
    page.goto(lab.address(f"{ASSIGNMENT}/{A}.ipynb"))
    expect(page.locator(FOLDED)).to_have_count(1)

    gate = Mouse(page, "gate").open()
    assert gate.host.bounding_box()["height"] <= 640
    gate.press("Write the code and check")
    expect(gate.status).to_contain_text("needs a logic gate")
    gate.fill("Name", 'Gate "stays" <b>open</b>')
    gate.press("AND", "Cg", "Eg")
    gate.drag(gate.button("Jg"), onto="<b>open</b>")
    gate.write("wrong")
    gate.host.get_by_role("combobox", name="Gate").select_option("OR")
    gate.write()
    assert source(page, "gate =") == r'gate = ft.OR(Cg, Eg, Jg, name="Gate \"stays\" <b>open</b>")'
    gate.press("Close")

    # Typed code opens in the builder, and goes only when the learner agrees.
    typed = "both_gates = gate & gate  # my own idea"
    cell(page, "both_gates =").locator(".cm-content").fill(typed)
    both = Mouse(page, "both_gates").open()
    expect(both.code).to_have_text("both_gates = ft.AND(gate, gate)")
    cells = page.locator(".jp-Cell").count()
    both.keys("ArrowDown", "ArrowRight", "Delete", "ArrowDown", "c", "c", "Control+z", "d", "d")
    both.keys("e", "Enter")
    expect(both.host.get_by_role("treeitem")).to_have_count(4)
    both.keys("Escape", "Control+z")
    expect(both.code).to_have_text('both_gates = ft.AND(gate, gate.copy("2"))')
    assert page.locator(".jp-Cell").count() == cells
    both.press("Write the code and check", "Keep my code")
    assert source(page, "both_gates =") == typed
    both.press("Write the code and check")
    both.button("Replace it").click()
    both.expect_checked("right")

    culvert = Mouse(page, "culvert").open()
    culvert.press("OR", "both_gates", "Cc", "OR")
    culvert.type("Own trouble")
    culvert.press("Ec")
    culvert.drag(culvert.box("Cc"), onto="Own trouble")
    culvert.select("Top event")
    culvert.press("CC")
    culvert.select("both_gates")
    culvert.keys("ArrowRight", "ArrowRight", "m", "ArrowLeft", "Enter")
    culvert.press("Undo", "Redo")
    culvert.select("both_gates")
    culvert.press("Share")
    culvert.select("Own trouble")
    culvert.write()
    assert source(page, "culvert =").splitlines() == [
        'own_trouble = ft.OR(Ec, Cc, CC, both_gates, name="Own trouble")',
        "culvert = ft.OR(both_gates, own_trouble)",
    ]

    menu(page, "Nbgrader", "Assignment List")
    page.get_by_role("button", name="Submit").click()
    expect(page.locator("#submitted_assignments_list")).to_contain_text(ASSIGNMENT)
    (handed_in,) = lab.exchange.glob("inbound/*")
    shutil.copytree(handed_in, course / "submitted" / "s1" / ASSIGNMENT)
    run("ftcourse", "grade", ASSIGNMENT, cwd=course)
    earned = {name: mark for name, mark in marks(course)["s1"][A].items() if mark}
    assert earned == {"gate": 2, "both_gates": 4, "culvert": 3}

    page.get_by_role("tab", name=f"{A}.ipynb").click()
    page.route(f"**/api/contents/**/{A}.ipynb*", lambda route: route.abort())
    cell(page, "gate =").locator(".cm-content").fill("gate = Jg")
    expect(page.get_by_text(f"{A}.ipynb is not saved. Keep this tab open")).to_be_visible()
    page.get_by_role("tab", name="Assignments").click()
    page.get_by_role("button", name="Submit").click()
    page.locator(".jp-Dialog").get_by_role("button", name=re.compile("Dismiss|Close")).last.click()
    expect(page.locator(".jp-Dialog")).to_contain_text("are not saved, so Submit would miss them")
    page.get_by_role("button", name="Cancel").click()
    assert list(lab.exchange.glob("inbound/*")) == [handed_in]

    page.unroute(f"**/api/contents/**/{A}.ipynb*")
    page.route("**/assignments/validate*", lambda route: route.abort())
    page.locator(".assignment-notebooks-link").click()
    with page.expect_request("**/assignments/validate*"):
        page.locator("#nbgrader-assignment-list").get_by_role(
            "button", name="Validate"
        ).first.click()
    assert "gate = Jg" in (lab.home / ASSIGNMENT / f"{A}.ipynb").read_text("utf-8")


def test_without_the_extension_the_code_is_copied(lab, page):
    shutil.copy(lab.home / ASSIGNMENT / "1c-system.ipynb", lab.home / ASSIGNMENT / "plain.ipynb")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.route("**/fault-tree-course/container.js*", lambda route: route.abort())
    page.goto(lab.address(f"{ASSIGNMENT}/plain.ipynb"))
    wait_for_kernel(page)
    run_cell(page, "check = open_lesson")
    system = Mouse(page, "system").open()
    system.press("OR", "Cp", "Ep", "Copy the code")
    expect(system.status).to_contain_text("Copied. Paste it into the answer cell")
    expect(system.button("Write the code and check")).to_have_count(0)
    assert page.evaluate("navigator.clipboard.readText()") == "system = ft.OR(Cp, Ep)"


def test_only_our_own_cells_run_by_themselves(lab, page):
    marker = lab.home / "it-ran"
    probe = "import sys; print('set up:', 'check' in dir(), '- path:', '' in sys.path)"
    for place in ("planted", "forged", "submitted/s1/basics"):
        folder = shutil.copytree(lab.home / "basics", lab.home / place)
        nb = json.loads((folder / LESSON).read_text("utf-8"))
        (setup,) = (cell for cell in nb["cells"] if cell["id"] == "setup")
        if place == "forged":
            setup["source"] = "".join(setup["source"]) + f"\nopen({str(marker)!r}, 'w')"
        nb["cells"] = [setup, setup | {"id": "probe", "metadata": {}, "source": probe}]
        (folder / LESSON).write_text(json.dumps(nb), "utf-8")
    for module in ("autograder", "ftlib", "schemdraw", "ipywidgets"):
        (lab.home / "planted" / f"{module}.py").write_text(f"open({str(marker)!r}, 'w')")

    handed_in = (lab.home / "submitted/s1/basics" / LESSON).read_bytes()
    replies = KernelReplies(page)
    page.goto(lab.address("start.ipynb"))
    expect(page.locator(FOLDED)).to_have_count(1)
    progress = page.locator(f"{FRONT} .jp-CodeCell tr", has_text="Gates")
    expect(progress.first).to_contain_text("0 of")

    for place, runs in (("forged", False), ("submitted/s1/basics", False), ("planted", True)):
        replies.count = 0
        open_path(page, f"{place}/{LESSON}")
        replies.wait_for(1)  # to the extension's question
        expect(page.locator(FOLDED)).to_have_count(int(runs))
        cell(page, "import sys;").locator(".cm-content").fill(f"{probe}  # edited")
        run_cell(page, "import sys;")
        expect(cell(page, "import sys;")).to_contain_text(f"set up: {runs} - path: True")
    assert not marker.exists()

    open_path(page, f"basics/{LESSON}")
    expect(page.locator(FOLDED)).to_have_count(1)
    run_cell(page, "north =")
    ring = Mouse(page, "ring").open()
    ring.press("OR", "north", "east", "south")
    ring.write()
    page.get_by_role("tab", name="start.ipynb").click()
    expect(progress.first).to_contain_text("1 of")
    assert "# edited" in (lab.home / "forged" / LESSON).read_text("utf-8")
    assert (lab.home / "submitted/s1/basics" / LESSON).read_bytes() == handed_in

    page.get_by_role("tab", name=LESSON).last.click()
    two_saves_take_turns(page, lab.home / "basics" / LESSON)
    work_from_elsewhere_is_not_overwritten(page, lab.home / "basics" / LESSON)


def two_saves_take_turns(page, path):
    """Ctrl+S comes when our save is on disk, but the page has not heard so."""
    editor, written = cell(page, "ring =").locator(".cm-content"), []

    def press_save_meanwhile(route):
        if route.request.method != "PUT" or written:
            return route.continue_()
        written.append(route.fetch())
        editor.fill("ring = east")
        editor.press("ControlOrMeta+s")
        page.evaluate("async () => { await fetch('/api/status') }")  # behind any request of that
        return route.fulfill(response=written[0])

    page.route(f"**/api/contents/basics/{LESSON}*", press_save_meanwhile)
    with page.expect_request(lambda r: r.method == "POST" and "/checkpoints" in r.url):
        editor.fill("ring = north")
    expect(page.locator(".jp-mod-current.jp-mod-dirty")).to_have_count(0)
    assert "ring = east" in path.read_text("utf-8") and not page.locator(".jp-Dialog").count()


def work_from_elsewhere_is_not_overwritten(page, path):
    elsewhere = path.read_text("utf-8").replace("ring = east", "ring = east | south")
    path.write_text(elsewhere, "utf-8")
    cell(page, "ring =").locator(".cm-content").fill("ring = south")
    expect(page.get_by_text("is not saved. It was changed elsewhere.")).to_be_visible()
    assert path.read_text("utf-8") == elsewhere and not page.locator(".jp-Dialog").count()

    page.keyboard.press("ControlOrMeta+s")
    page.locator(".jp-Dialog").get_by_role("button", name="Overwrite").click()
    expect(page.locator(".jp-mod-current.jp-mod-dirty")).to_have_count(0)
    assert "ring = south" in path.read_text("utf-8")
    assert "ring = east | south" in path.with_stem(f"{path.stem}-Copy1").read_text("utf-8")
