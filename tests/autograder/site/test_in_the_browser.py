"""The notebooks of both editions, in a browser."""

import io
import json
import re
import shutil
import zipfile

import pytest
from nbformat.v4 import new_markdown_cell
from playwright.sync_api import expect

from autograder.checks import lesson_file
from autograder.checks.variant import plain_id
from autograder.course import notebook, resources
from autograder.site import lite
from autograder.study.folder import missing_lessons
from tests.autograder.classroom import ONE, enrol, ftcourse, zipped
from tests.autograder.grading.classroom import POINTS, A, marks
from tests.autograder.site import firefox
from tests.autograder.site.visitor import Visitor, files_in, one_after_another, serving, solved
from tests.autograder.widgets.hands import Hands, cell, run_cell
from tests.browser import new_page, wait_for_cells
from tests.support import need_program

pytestmark = pytest.mark.slow

LESSON, OWN = f"{ONE}/{A}.ipynb", "own-structure"
LEFT_OUT = "urban-flooding/4b-your-data.ipynb"
TOGETHER = "basics/together.ipynb"
NEW_WORDS = "This paragraph was mended."


@pytest.fixture(scope="module")
def teaching(browser, made_once, released_course):
    """A course, with its site in site/. Its lesson 1a is not quite that of self-study."""

    def make(course):
        shutil.copytree(released_course, course)
        shutil.rmtree(course / "release" / "afsluitdijk-2")
        ftcourse(course, "release", OWN, "--variants", 3)
        nb = json.loads((course / "release" / LESSON).read_text("utf-8"))
        nb["cells"][0]["source"] = f"{''.join(nb['cells'][0]['source'])}\n\n{NEW_WORDS}"
        (course / "release" / LESSON).write_text(json.dumps(nb), "utf-8")
        settings = (course / "course.toml").read_text("utf-8")
        titled = re.sub(r"(?m)^title = .*", 'title = "Dikes & <b>dams</b> $1"', settings)
        (course / "course.toml").write_text(titled, "utf-8")
        assert f": {ONE}, {OWN}." in ftcourse(course / "source", "site", "../site")

    return made_once("course with a site", make)


@pytest.fixture
def visitor(browser, site):
    page, asked = new_page(browser, 1366, 768), []
    page.context.on("request", lambda request: asked.append(request.url))
    with serving(site) as server:
        yield Visitor(page, server)
    page.context.close()
    host = server.address.split("/some")[0]
    assert asked and [url for url in asked if not url.startswith((host, "blob:", "data:"))] == []


def answer(page, name, code):
    cell(page, f"{name} =").locator(".cm-content").fill(code)
    run_cell(page, f"{name} =")
    run_cell(page, f'check("{name}")')
    return cell(page, f'check("{name}")')


def test_an_early_cell_waits_for_the_set_up(visitor):
    page = visitor.page
    with visitor.python_held_back():
        page.goto(f"{visitor.server.address}read/{ONE}/{A}.html")
        page.get_by_role("link", name="Do this in the notebook").first.click()
        visitor.wait_for_page()
        wait_for_cells(page)
        expect(visitor.front.locator("strong", has_text="Task 1 ·")).to_be_in_viewport()
        cell(page, "gate =").locator(".cm-content").fill("gate = Cg | Eg | Jg")
        for text in ("gate =", 'check("gate")'):
            run_cell(page, text, "Shift+Enter")
            expect(cell(page, text)).to_contain_text("[*]")
    check = cell(page, 'check("gate")')
    expect(check).not_to_contain_text("[*]")
    assert visitor.errors.all_inner_texts() == []
    expect(check.locator(".ft-right:visible")).to_be_visible()
    page.locator(".jp-toast-button", has_text="Run the cells above").click()
    expect(cell(page, "show.guess(").first).to_contain_text("fewer jams")


def test_an_early_error_cancels_neither_the_set_up_nor_the_next_cell(visitor):
    with visitor.python_held_back():
        visitor.go(f"{ONE}/1b-bernoulli.ipynb")
        failing, later = visitor.run_new_cell("1 / 0"), visitor.run_new_cell("callable(check)")
        expect(later).to_contain_text("[*]")
    expect(failing).to_contain_text("ZeroDivisionError")
    expect(later).to_contain_text("True")
    visitor.wait_for_set_up()

    # Nor does an error cancel the next cell later on.
    cell(visitor.page, "1 / 0").locator(".cm-content").fill("sum(range(30_000_000)) / 0")
    later.locator(".cm-content").fill("'the' + ' next'")
    for text in ("sum(range", "'the'"):
        run_cell(visitor.page, text)
    expect(later).to_contain_text("the next")

    visitor.wait_until_saved()
    visitor.server.shutdown()  # and a second visit needs no network
    visitor.server.server_close()
    visitor.page.reload()
    visitor.wait_for_page()
    expect(visitor.run_new_cell("callable(check) and 6 * 7")).to_contain_text("42")


def test_from_the_link_through_every_lesson_to_a_mark(visitor, site, course, tmp_path):
    page, front = visitor.page, visitor.front
    visitor.go(LESSON)
    picture = front.get_by_role("img", name="The dam in cross-section")
    expect(picture).to_have_js_property("naturalWidth", 840)
    expect(answer(page, "gate", "gate = Cg & Jg").locator(".ft-wrong:visible")).to_be_visible()
    run_cell(page, "both_gates =")
    both = Hands.under_check(page, "both_gates")
    both.press("OR", "gate", "Cc")
    both.check("wrong")
    assert not [path for path, _ in visitor.server.sent if "numpy" in path]
    first_visit = visitor.server.bytes_sent()
    assert 20e6 < first_visit <= 35e6

    expect(visitor.run_new_cell("while True: print(1)")).to_contain_text("a loop in it")
    expect(visitor.run_new_cell("while True: pass")).to_contain_text("[*]")
    page.evaluate("{ const now = Date.now; Date.now = () => now() + 5000; }")  # Stop appears then
    visitor.press("Stop")
    expect(page.get_by_text("Stopped. Your answers are safe")).to_be_visible()
    # It needs the new Python's set-up, and numpy, which no cell has imported.
    expect(visitor.run_new_cell('Cg.probability({"Cg": [0.25]})')).to_contain_text("array([0.25])")
    assert visitor.server.bytes_sent() < 4e6

    visitor.offer("photos.zip", b"PK not whole")
    expect(visitor.dialog).to_contain_text("photos.zip is not a complete zip file")
    visitor.dialog.get_by_role("button", name="OK").click()
    lessons = site.glob("files/*/*.ipynb")
    assignments = {lesson.parent.name for lesson in lessons}
    assert "own-dossier" in assignments
    assignments -= {OWN, "own-dossier"}  # variants have a test below
    assert assignments == {
        *("basics", ONE, "afsluitdijk-2", "developing-trees", "scale-up", "urban-flooding"),
        "shared-load",
    }
    work = solved(site, resources.MASTERS, assignments)
    # Python takes longer to start than a lesson to run, so they share one. 1c comes last.
    in_order = sorted(work, key=lambda path: (ONE in path, path.split("/")[1]))
    work[TOGETHER] = one_after_another({path: work[path] for path in in_order})
    work[TOGETHER].cells.append(new_markdown_cell(f"[Next lesson](../{LEFT_OUT})"))
    files = {f"work/{path}": json.dumps(nb) for path, nb in work.items()}
    with visitor.python_held_back():
        visitor.restore("work.zip", zipped(files), then_at=LEFT_OUT)
        hear_what_is_missing(visitor)
        expect(front).to_contain_text("Your work lives in this browser only")
        expect(front).to_contain_text("4b · From a call register to advice needs pandas")
        expect(front).not_to_contain_text("saved in this folder")
        visitor.open(TOGETHER)
        visitor.start_run_all()
    with visitor.not_drawn():
        visitor.wait_for_run_all()
    expect(front.locator(".jp-Cell:has(.ft-right)")).to_have_count(
        sum(count_checks(site, p) for p in in_order)
    )
    expect(front.locator(".ft-skipped")).to_contain_text(["This cell needs matplotlib"] * 2)
    assert visitor.server.bytes_sent() < first_visit / 100  # not even numpy is fetched again
    front.get_by_role("link", name="Next lesson").click()
    hear_what_is_missing(visitor)
    move_a_slider(visitor)
    fail_a_part(visitor)
    save_the_summary(visitor)
    visitor.close_lesson()
    visitor.press("Start page")
    expect(front.get_by_role("row", name="1c ·")).to_contain_text("done")
    visitor.wait_until_saved()
    with visitor.slow_storage():
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")  # back to this tab
        expect(page.locator("#ft-saving")).to_have_attribute("data-state", "saving")
        visitor.wait_until_saved()
        expect(page.get_by_text("File Changed")).to_have_count(0)

    work = visitor.download(tmp_path)
    saved = files_in(work)
    (before,) = (saved[name] for name in saved if re.fullmatch(f"earlier/.+/{LESSON}", name))
    assert b"while True: pass" in before and b"while True: pass" not in saved[LESSON]
    assert b"both_gates = ft.OR(gate, Cc, name=" in before
    data = f"{ONE}/lesson-data/{A}.json"
    assert saved[data] == (site / "files" / data).read_bytes()
    assert f"{ONE}/.version.json" in saved and f".progress/{A}.json" in saved
    zipfile.ZipFile(work).extractall(tmp_path)
    assert [m.name for m in missing_lessons(tmp_path / "my-course-work")] == ["4b-your-data.ipynb"]
    enrol(course)
    (course / "lms.zip").write_bytes(zipped({f"eve_55_9_{work.name}": work.read_bytes()}))
    ftcourse(course, "collect", ONE, "lms.zip", "--match", 55, "eve")
    ftcourse(course, "grade", ONE)
    assert marks(course)["eve"] == POINTS


def count_checks(site, lesson):
    path = site / "files" / lesson
    data = path.parent / lesson_file.FOLDER / f"{path.stem}.json"
    return len(lesson_file.read(data)["keys"]) if data.exists() else 0


def hear_what_is_missing(visitor):
    expect(visitor.dialog).to_contain_text("needs the package pandas")
    to_read = f"{visitor.server.address}read/urban-flooding/4b-your-data.html"
    expect(visitor.dialog.get_by_role("link")).to_have_attribute("href", to_read)
    visitor.dialog.get_by_role("button", name="OK").click()


def move_a_slider(visitor):
    widget = cell(visitor.page, "show.sliders(culvert").locator(".ft-explorer")
    expect(widget.locator("svg").last).to_contain_text("3.96 × 10−4")
    widget.get_by_role("slider", name="Cc: Culvert control fails").focus()
    for _ in range(20):
        visitor.page.keyboard.press("ArrowRight")
    expect(widget.locator("svg").last).to_contain_text("3.82 × 10−3")


def save_the_summary(visitor):
    page = visitor.page
    expect(visitor.run_new_cell('show.summary(system, case).save("s.pdf")')).to_contain_text(".svg")
    visitor.run_new_cell('show.summary(system, case).save("summary.svg")')
    with page.expect_download() as started:
        page.locator(".jp-toast-button", has_text="Download").click()
    assert "flooding through culverts" in started.value.path().read_text("utf-8")


def fail_a_part(visitor):
    part = visitor.front.locator(".ftw-spot").first
    part.press("Space")
    expect(part).to_have_attribute("aria-pressed", "true")


def test_a_newer_site_keeps_the_work_and_a_variant_is_handed_in(visitor, teaching, tmp_path):
    page, front = visitor.page, visitor.front
    visitor.go(LESSON)
    cell(page, "gate =").locator(".cm-content").fill("gate = Cg | Eg | Jg  # Zoë’s")
    visitor.run_new_cell("mine = 1")

    # In a second tab, without waiting for the first to save.
    visitor.server.show(teaching / "site")
    teaching = shutil.copytree(teaching, tmp_path / "course", ignore=shutil.ignore_patterns("site"))
    second = Visitor(page.context.new_page(), visitor.server)
    second.go(LESSON)
    expect(page.locator("#ft-loading")).to_contain_text("now open in another tab")
    page.close()
    visitor, page, front = second, second.page, second.front
    expect(page).to_have_title(re.compile(re.escape("Dikes & <b>dams</b> $1")))
    expect(visitor.dialog).to_contain_text(f"There is a new version of {LESSON}.")
    visitor.dialog.get_by_role("button", name="OK").click()
    expect(front).to_contain_text(NEW_WORDS)
    expect(cell(page, "gate =")).to_contain_text("# Zoë’s")
    expect(cell(page, "mine = 1")).to_have_count(1)
    visitor.press("Download")
    notes = visitor.dialog.locator(".ft-notes")
    expect(notes).to_contain_text(
        "for: both_gates, p_both_gates, culvert, p_culvert, same_cause_reply."
    )
    expect(notes).to_contain_text("1b-bernoulli.ipynb has no answers yet.")
    visitor.dialog.get_by_role("button", name="Cancel").click()
    first = visitor.download(tmp_path, "cas")
    assert first.name == f"{ONE}-cas.zip"
    assert not [name for name in files_in(first) if "lesson-data" in name or "earlier" in name]

    visitor.press("Start page")
    expect(front.get_by_role("heading", name="Dikes & <b>dams</b> $1")).to_be_visible()
    front.get_by_role("link", name="Your own structure").click()
    visitor.wait_for_set_up()
    ftcourse(teaching, "solution", OWN, "--for", "eve", "--to", tmp_path / "solved")
    (worked,) = (tmp_path / "solved").glob("*.ipynb")
    cells = notebook.read_cells(worked)
    for given in cells:
        if given["id"] == "variant" or (notebook.is_answer(given) and given["cell_type"] == "code"):
            cell(page, f"{given['id']} =").first.locator(".cm-content").fill(given["source"])
    visitor.run_all()
    expect(front.locator(".ft-variant")).to_contain_text("for eve")
    expect(front.locator(".jp-Cell:has(.ft-right)")).to_have_count(0)
    visitor.press("Download")
    written = [c["id"] for c in cells if notebook.is_answer(c) and c["cell_type"] == "markdown"]
    expect(visitor.dialog).to_contain_text(f"has no answer yet for: {', '.join(written)}.")
    visitor.dialog.get_by_role("button", name="Download").click()  # under the id of last time
    expect(visitor.dialog).to_contain_text("was made for “eve”, but you hand it in as “cas”")
    visitor.dialog.get_by_role("button", name="Cancel").click()
    assert visitor.download(tmp_path, "cas", anyway=True).name == f"{OWN}-cas.zip"
    own = visitor.download(tmp_path, "Eve")
    ids = ["Zoë", "Group 03", "team", "s0040@TU.nl", "Straße", "ＡＢ-1", "x00", "groep-A.b"]
    script = f"{visitor.server.address}extensions/fault-tree-course-site/hand_in.js"
    in_the_page = "async ([script, ids]) => ids.map((await import(script)).plainId)"
    assert page.evaluate(in_the_page, [script, ids]) == list(map(plain_id, ids))

    enrol(teaching)
    for assignment, download in ((ONE, first), (OWN, own)):
        assert "1 new" in ftcourse(teaching, "collect", assignment, download)
        ftcourse(teaching, "grade", assignment)
    assert marks(teaching)["cas"][A]["gate"] == 2
    earned = marks(teaching, OWN)["eve"][worked.stem]
    assert earned["tree"] > 0 and earned["best_buy"] > 0


def test_a_course_s_site_holds_no_solution_and_no_key(teaching):
    site, release = teaching / "site", teaching / "release"
    for path in filter(lambda path: path.is_file(), site.glob("files/*/**/*")):
        original = release / path.relative_to(site / "files")
        if path.suffix == ".ipynb":
            texts = [[c["source"] for c in notebook.read_cells(nb)] for nb in (path, original)]
            assert texts[0] == texts[1]
        else:
            assert path.read_bytes() == original.read_bytes()
    (wheel,) = site.glob("static/*/fault_tree_course-*.whl")
    names = zipfile.ZipFile(io.BytesIO(wheel.read_bytes())).namelist()
    assert "ftlib/__init__.py" in names
    assert [name for name in names if re.search(r"\.ipynb|answer_key|/demo/|bundled", name)] == []
    seed = json.loads((teaching / "records" / OWN / "release.json").read_text())["seed"]
    for path in filter(lambda path: path.is_file(), site.rglob("*")):
        assert not re.search(rf'BEGIN SOLUTION|"solutions": |{seed}'.encode(), path.read_bytes())


def test_everything_that_is_passed_on_has_its_licence(site):
    page = (site / "licences.html").read_text("utf-8")
    texts = dict(re.findall(r"(?s)<summary>(\S+) .*?<pre>(.*?)</pre>", page))
    wheels = {path.name.split("-")[0].replace("_", "-") for path in site.glob("static/*/*.whl")}
    of_the_kernel = {"piplite", "ipykernel", "pyodide-kernel", "jedi"}
    others = {"pyodide", "numpy", "fflate", "react", *lite.TOOLS}
    assert [n for n in (wheels - of_the_kernel) | others if len(texts.get(n, "")) < 200] == []
    assert "Mozilla Public License" in texts["micropip"]
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in texts["typing-extensions"]


@pytest.mark.parametrize(
    ("lack", "words"),
    [
        ("delete Navigator.prototype.serviceWorker", "allows no service worker"),
        ("IDBFactory.prototype.open = () => { throw Error() }", "your work would be lost"),
        ("Object.defineProperty(window, 'isSecureContext', {value: false})", "Try https://"),
    ],
)
def test_a_browser_that_cannot_keep_work_is_told_before_any_is_done(visitor, lack, words):
    visitor.page.add_init_script(lack)
    visitor.page.goto(f"{visitor.server.address}lab/index.html")
    expect(visitor.page.get_by_role("alert")).to_contain_text(words)
    assert visitor.server.bytes_sent() < 1e6


def test_a_lesson_in_firefox(site, tmp_path):
    program = need_program("firefox-esr", "firefox")
    with serving(site) as server, firefox.opened(program, tmp_path) as tab:
        tab.go(f"{server.address}lab/index.html?path={LESSON}")
        tab.wait_for(".jp-InputPlaceholder")
        tab.type_over("gate = ...", "gate = Cg | Eg | Jg")
        tab.click("[role=menuitem]", "Run")
        tab.click('.lm-Menu [data-command="runmenu:run-all"]')
        tab.wait_for(".ft-right")
        tab.wait_for(".jp-CodeCell", "This picture is made from your own tree")
        tab.wait_for("#ft-saving[data-state=saved]")
        assert not tab.find('[data-mime-type="application/vnd.jupyter.stderr"]')
        tab.go(f"{server.address}lab/index.html?path={LESSON}")
        tab.wait_for(".cm-line", "gate = Cg | Eg | Jg")
