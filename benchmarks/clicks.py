"""How long a click or a slider step takes to reach the screen, in JupyterLab and Chromium.

The time runs from the browser's mouse or key event to the end of the first frame that is drawn
after the picture has changed. The peer is the least that any widget can cost: a plain button that
changes one word by way of the same kernel.

    python benchmarks/clicks.py [STEPS]
"""

import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from playwright.sync_api import Locator, Page

sys.path.insert(0, str(Path(__file__).parents[1]))

from autograder.study.folder import make_study_folder
from tests.browser import chromium, new_page, run_all, study_lab

TARGET = 50
SET_UP = """
import ipywidgets
import ftlib as ft
from autograder import practice
from autograder.cases.afsluitdijk import Case, show
from autograder.checks.tables import Tables
from autograder.course import resources
from autograder.structures.generator import generate
from autograder.structures.view import SideBySide
from autograder.widgets import TreeBuilder

case = Case(Tables(resources.TEMPLATE / "data"))
Cp, Ep, HE, Cc, Ec, CC, Cg, Eg, Jg, Q1, Q2, Q3 = case.events("Cp Ep HE Cc Ec CC Cg Eg Jg Q1 Q2 Q3")
gate = Cg | Eg | Jg
culvert = (gate.copy("G1") & gate.copy("G2")) | Cc | Ec | CC
one, two, three = (ft.Exactly(i, [culvert.copy(n) for n in (1, 2, 3)]) for i in (1, 2, 3))
system = (one & Q1) | (two & Q2) | ((three | Cp | Ep | HE) & Q3)
"""
PEER = """
button, word = ipywidgets.ToggleButton(description="Click"), ipywidgets.HTML("False")
button.observe(lambda change: setattr(word, "value", str(change.new)), "value")
ipywidgets.VBox([button, word])
"""
SPOT, SLIDER = ".ft-sides-part button", "[role=slider][aria-label^=Ep]"
TOOLS = "[data-tool=above], [data-tool=undo]"  # these move every box of the tree
# The cell, what to work, and what changes then.
CASES = {
    "A plain button and one word (peer)": (PEER, "button.jupyter-button", ".widget-html-content"),
    "Click: one culvert": ("show.failures(culvert)", SPOT, ".ft-sides-body"),
    "Click: the system, 33 events": ("show.failures(system)", SPOT, ".ft-sides-body"),
    "Click: a structure of level 3": (
        "SideBySide(generate(3, 7), practice(3, 7).solution())",
        SPOT,
        ".ft-sides-body",
    ),
    "Click: the builder, on one culvert": (
        "TreeBuilder(case.components, tree=culvert, on_tree=print)",
        TOOLS,
        ".ftb-canvas",
    ),
    "Click: the builder, on a tree of level 3": (
        "problem = practice(3, 7)\n"
        "TreeBuilder(problem.events, tree=problem.solution(), on_tree=print)",
        TOOLS,
        ".ftb-canvas",
    ),
    "Slider step: the system": (
        "show.sliders(system, case.norm)",
        SLIDER,
        ".widget-html-content:has(svg)",
    ),
}
WATCH = """element => {
    window.took = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error("The picture did not change")), 20000);
        let began;
        for (const type of ["click", "keydown"])
            addEventListener(type, event => began = event.timeStamp, {capture: true, once: true});
        const observer = new MutationObserver(() => {
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
        });
        observer.observe(element, {childList: true, subtree: true});
    });
}"""


def milliseconds(page: Page, changes: Locator, step: Callable[[], None]) -> float:
    changes.evaluate(WATCH)
    step()
    took = float(page.evaluate("window.took"))
    page.wait_for_timeout(150)  # as a person would, let the page come to rest
    return took


def measure(page: Page, cell: Locator, control: str, changes: str, steps: int) -> list[float]:
    controls, view = cell.locator(control), cell.locator(changes).last
    controls.first.scroll_into_view_if_needed()
    turns = iter(range(steps + 2))

    def step() -> None:
        turn = next(turns)
        if control == SLIDER:
            controls.first.press("ArrowRight" if turn % 20 < 10 else "ArrowLeft")
        else:
            controls.nth(turn // 2 % controls.count()).click()

    return [milliseconds(page, view, step) for _ in range(steps + 2)][2:]


def main(steps: int = 40) -> None:
    with TemporaryDirectory() as scratch, chromium() as browser:
        folder = Path(scratch, "study")
        make_study_folder(folder)
        with study_lab(folder, scratch) as address:
            sources = [SET_UP, *(source for source, _, _ in CASES.values())]
            book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(s) for s in sources])
            book.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
            nbformat.write(book, folder / "clicks.ipynb")
            page = new_page(browser, 1366, 768)
            page.goto(address("clicks.ipynb"))
            run_all(page)
            cells = page.locator(".jp-CodeCell:visible")
            times = {
                title: measure(page, cells.nth(number), control, changes, steps)
                for number, (title, (_, control, changes)) in enumerate(CASES.items(), 1)
            }
    peer = statistics.median(next(iter(times.values())))
    print("| Step | Median | Nine in ten within | Times the peer | Target |")
    print("| :-- | --: | --: | --: | --: |")
    for title, took in times.items():
        median, most = statistics.median(took), statistics.quantiles(took, n=10)[-1]
        print(f"| {title} | {median:.0f} ms | {most:.0f} ms | {median / peer:.1f} | {TARGET} ms |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
