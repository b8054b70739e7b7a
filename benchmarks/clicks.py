"""How long a step in the workbench takes to reach the screen, in JupyterLab and Chromium.

The time runs from the browser's mouse or key event to the end of the first frame that is drawn
after the page has changed. The peer is the least that any widget can cost: a plain button that
changes one word by way of the same kernel. All steps take turns, so a busy moment slows them alike.

    python benchmarks/clicks.py [ROUNDS]
"""

import statistics
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from playwright.sync_api import Locator, Page

sys.path.insert(0, str(Path(__file__).parents[1]))

from autograder.study.folder import make_study_folder
from tests.autograder.widgets.hands import Hands, cell
from tests.browser import chromium, new_page, run_all, study_lab

NOTEBOOK = "afsluitdijk-1/clicks.ipynb"
CLICK, VERDICT, VERDICT_MS, FRAME_MS = 1.25, 4 / 3, 150, 1000 / 60
IN_A_ROUND = 8
CELLS = [
    """
import ftlib as ft
from autograder import open_lesson
from autograder.cases.afsluitdijk import Case, show

check = open_lesson("1c-system")
case = Case(check.tables)
Cp, Ep, HE, Cc, Ec, CC, Cg, Eg, Jg, Q1, Q2, Q3 = case.events("Cp Ep HE Cc Ec CC Cg Eg Jg Q1 Q2 Q3")
gate = Cg | Eg | Jg
culvert = (gate.copy("G1") & gate.copy("G2")) | Cc | Ec | CC
culverts = [culvert.copy(n) for n in (1, 2, 3)]
""",
    """
import ipywidgets

button, word = ipywidgets.Button(description="Click"), ipywidgets.HTML("0")
button.on_click(lambda _: setattr(word, "value", str(int(word.value) + 1)))
ipywidgets.VBox([button, word])
""",
    "show.failures(culvert)",
    """
one, two, three = (ft.Exactly(i, culverts) for i in (1, 2, 3))
system = (one & Q1) | (two & Q2) | (ft.OR(three, Cp, Ep, name="All open") & Q3)
""",
    'check("system")',
    """
from pathlib import Path
from autograder.structures.practice_bench import PracticeBench
from autograder.widgets.workbench.widget import Workbench

bench = PracticeBench(Path())
bench.go_to(3, 7)
bench.start(bench.editor.stock.given, next(iter(bench.problem.mistakes())).tree())
Workbench(bench)
""",
    "show.sliders(system, case.norm)",
]
# A workbench says when Python has answered. Elsewhere, the first change to the page is the answer.
WATCH = """(element, needsPython) => {
    window.took = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error("The picture did not change")), 20000);
        let began;
        const listening = new AbortController();
        for (const type of ["pointerover", "pointermove", "pointerup", "keydown"]) {
            const note = event => { began = event.timeStamp; };
            addEventListener(type, note, {capture: true, signal: listening.signal});
        }
        const observer = new MutationObserver(() => {
            if (!began || element.ariaBusy === "true") return;
            observer.disconnect();
            listening.abort();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
        });
        const busy = needsPython && element.matches(".ft-workbench");
        const all = {childList: true, subtree: true, attributes: !needsPython};
        observer.observe(element, busy ? {attributeFilter: ["aria-busy"]} : all);
    });
}"""
SLIDER_VIEW = ".widget-html-content:has(svg)"
PEER = "A plain button and one word (peer)"
Step = tuple[str, Locator, Callable[[], object]]


def steps_with_python(page: Page) -> Iterator[Step]:
    """One round. Each step has its title, the element that it changes, and the action."""
    peer = cell(page, "import ipywidgets")
    for _ in range(IN_A_ROUND):
        yield PEER, peer.locator(".widget-html-content"), peer.locator(".jupyter-button").click

    for title, source in (
        ("one culvert", "show.failures"),
        ("the system, 33 events", "check("),
        ("level 3", "bench ="),
    ):
        hands = Hands(cell(page, source))
        parts = hands.root.locator(".ftw-spot")
        parts.first.click()  # which brings it into view, and has a lesson read its cells
        hands.settle()
        for turn in range(IN_A_ROUND):
            yield f"Fail a part: {title}", hands.root, parts.nth(turn // 2).click
        if not hands.button("Check").count():
            continue
        hands.root.locator(".ftw-branch > .ftw-box").first.click()
        hands.press("Gate above")  # which moves every box of the tree
        if hands.button("Replace it").count():
            hands.press("Replace it")
        for name in ("Undo", "Redo") * (IN_A_ROUND // 2):
            yield f"Change the tree: {title}", hands.root, hands.button(name).click
            yield f"Verdict: {title}", hands.root, hands.button("Check").click
        hands.press("Undo")

    sliders = cell(page, "show.sliders")
    slider, view = sliders.locator("[aria-label^=Ep][role=slider]"), sliders.locator(SLIDER_VIEW)
    for key in ("ArrowRight", "ArrowLeft") * (IN_A_ROUND // 2):
        yield "Slider step: the system", view.last, partial(slider.press, key)


def steps_without_python(page: Page) -> Iterator[Step]:
    hands = Hands(cell(page, "bench ="))
    boxes, mouse = hands.root.locator(".ftw-box"), page.mouse
    boxes.first.click()
    hands.button("Fit").click()
    areas = [boxes.nth(n).bounding_box() for n in range(1, IN_A_ROUND + 1)]
    spots = [(area["x"] + 8, area["y"] + 8) for area in areas if area]
    for spot in spots:
        yield "Hover", hands.root, partial(mouse.move, *spot)
        mouse.down()
        yield "Select", hands.root, mouse.up
    mouse.down()
    for spot in spots:
        yield "Drag", hands.root, partial(mouse.move, *spot)
    mouse.up()  # where it began
    for key in "+-" * (IN_A_ROUND // 2):
        yield "Zoom", hands.root, partial(page.keyboard.press, key)


def measure(page: Page, rounds: int) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
    times: dict[bool, dict[str, list[float]]] = {True: defaultdict(list), False: defaultdict(list)}
    for number in range(rounds + 1):
        for needs_python, steps in ((True, steps_with_python), (False, steps_without_python)):
            for title, changes, act in steps(page):
                page.wait_for_timeout(150)  # as a person would, let the page come to rest
                changes.evaluate(WATCH, needs_python)
                act()
                took = page.evaluate("window.took")
                if number:  # the first round warms up
                    times[needs_python][title].append(took)
    return times[True], times[False]


def main(rounds: int = 5) -> None:
    with TemporaryDirectory() as scratch, chromium() as browser:
        folder = Path(scratch, "study")
        make_study_folder(folder)
        book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(s.strip()) for s in CELLS])
        book.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(book, folder / NOTEBOOK)
        with study_lab(folder, scratch) as address:
            page = new_page(browser, 1366, 650)
            page.set_default_timeout(20_000)
            page.goto(address(NOTEBOOK))
            run_all(page)
            with_python, without = measure(page, rounds)

    medians = {title: statistics.median(took) for title, took in (with_python | without).items()}
    print("| Step | Median | Nine in ten within | Times the peer | Target |")
    print("| :-- | --: | --: | --: | --: |")
    for title, took in (with_python | without).items():
        kind, _, case = title.partition(": ")
        click = medians.get(f"Change the tree: {case}", 0)
        limits = {
            "Fail a part": CLICK * medians[PEER],
            "Change the tree": CLICK * medians[PEER],
            "Verdict": max(VERDICT * click, VERDICT_MS),
        } | dict.fromkeys(without, FRAME_MS)
        median, most = medians[title], statistics.quantiles(took, n=10)[-1]
        target = f"{limits[kind]:.0f} ms" if kind in limits else ""
        ratio = median / medians[PEER]
        print(f"| {title} | {median:.0f} ms | {most:.0f} ms | {ratio:.2f} | {target} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
