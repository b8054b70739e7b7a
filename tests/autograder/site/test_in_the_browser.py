"""Both editions, each built once, in a Chromium that can reach no other host."""

import io
import json
import re
import shutil
import zipfile
from importlib.util import find_spec

import pytest
from playwright.sync_api import expect

from autograder.checks import lesson_file
from autograder.course import notebook, resources
from tests.autograder.classroom import ONE, enrol, ftcourse, zipped
from tests.autograder.grading.classroom import POINTS, A, marks
from tests.autograder.site import firefox
from tests.autograder.site.visitor import Visitor, files_in, serving, solved
from tests.autograder.widgets.mouse import Mouse, cell, run_cell, source
from tests.browser import chromium, new_page
from tests.support import need, need_program, run

LESSON, OWN = f"{ONE}/{A}.ipynb", "own-structure"
NEW_WORDS = "This paragraph was mended."


@pytest.fixture(scope="module")
def browser():
    need(find_spec("jupyterlite_core"), "the extra `site`")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("self-study") / "site"
    said = run("ftcourse", "site", "site", cwd=folder.parent).stdout
    assert "Left out: scale-up, which needs numpy." in said
    return folder


@pytest.fixture(scope="module")
def teaching(browser, released_course, tmp_path_factory):
    """A course, with its site in site/. Its lesson 1a is not quite that of self-study."""
    course = shutil.copytree(released_course, tmp_path_factory.mktemp("teaching") / "course")
    shutil.rmtree(course / "release" / "afsluitdijk-2")
    ftcourse(course, "release", OWN, "--variants", 3)
    nb = json.loads((course / "release" / LESSON).read_text("utf-8"))
    nb["cells"][0]["source"] = f"{''.join(nb['cells'][0]['source'])}\n\n{NEW_WORDS}"
    (course / "release" / LESSON).write_text(json.dumps(nb), "utf-8")
    settings = (course / "course.toml").read_text("utf-8")
    titled = re.sub(r"(?m)^title = .*", 'title = "Dikes & <b>dams</b> $1"', settings)
    (course / "course.toml").write_text(titled, "utf-8")
    assert f": {ONE}, {OWN}." in ftcourse(course / "source", "site", "../site")
    return course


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


def test_an_error_before_python_has_started_does_not_cancel_the_set_up(visitor):
    visitor.go("afsluitdijk-1/1a-culvert.ipynb")
    expect(visitor.run_new_cell("1 / 0")).to_contain_text("ZeroDivisionError")
    visitor.wait_for_set_up()
    expect(visitor.run_new_cell("callable(check)")).to_contain_text("True")


def test_from_the_link_through_every_lesson_to_a_mark(visitor, site, course, tmp_path):
    page, front = visitor.page, visitor.front
    visitor.go()
    expect(front).to_contain_text("Your work lives in this browser only")
    expect(front).to_contain_text("Not in the browser: scale-up (it needs numpy)")
    expect(front).not_to_contain_text("saved in this folder")
    front.get_by_role("link", name="1a · One culvert").click()
    picture = front.get_by_role("img", name="The dam in cross-section")
    expect(picture).to_have_js_property("naturalWidth", 840)
    visitor.wait_for_set_up()
    visitor.run_all()
    wrong = answer(page, "gate", "gate = Cg & Eg & Jg").locator(".ft-wrong")
    expect(wrong).to_be_visible()
    expect(answer(page, "gate", "gate = Cg | Eg | Jg").locator(".ft-right")).to_be_visible()
    both = Mouse(page, "both_gates").open()
    both.press("OR", "gate", "Cc")
    both.write("wrong")
    first_visit = visitor.server.bytes_sent()
    assert 20e6 < first_visit <= 35e6

    visitor.wait_until_saved()
    page.reload()
    visitor.wait_for_page()
    expect(cell(page, "gate =")).to_contain_text("gate = Cg | Eg | Jg")
    assert source(page, "both_gates =") == "both_gates = ft.OR(gate, Cc)"
    expect(visitor.run_new_cell("import numpy")).to_contain_text("browser edition has no numpy")
    assert visitor.server.bytes_sent() < first_visit / 100
    expect(visitor.run_new_cell("while True: print(1)")).to_contain_text("a loop in it")
    expect(visitor.run_new_cell("while True: pass")).to_contain_text("[*]")
    visitor.press("Stop")
    expect(page.get_by_text("Stopped. Your answers stay")).to_be_visible()
    expect(visitor.run_new_cell("6 * 7")).to_contain_text("42")

    visitor.offer("photos.zip", b"PK not whole")
    expect(visitor.dialog).to_contain_text("photos.zip is not a whole zip file")
    visitor.dialog.get_by_role("button", name="OK").click()
    lessons = sorted(site.glob("files/*/*.ipynb"), key=lambda path: path.name)
    assignments = {lesson.parent.name for lesson in lessons} - {OWN}  # that has a test below
    assert assignments == {"basics", ONE, "afsluitdijk-2", "developing-trees"}
    visitor.restore("work.zip", solved(site, resources.MASTERS, assignments))
    for lesson in (lesson for lesson in lessons if lesson.parent.name in assignments):
        visitor.open(f"{lesson.parent.name}/{lesson.name}")
        visitor.run_all()
        data = lesson.parent / lesson_file.FOLDER / f"{lesson.stem}.json"
        if data.exists():
            expect(front.locator(".ft-right")).to_have_count(len(lesson_file.read(data)["keys"]))
        try_out = TRY_OUT.get(lesson.stem)
        if try_out:
            try_out(visitor)
        visitor.close_lesson()
    visitor.press("Start page")
    expect(front.get_by_role("row", name="1c ·")).to_contain_text("done")

    work = visitor.download(tmp_path)
    saved = files_in(work)
    (before,) = (saved[name] for name in saved if re.fullmatch(f"earlier/.+/{LESSON}", name))
    assert b"while True: pass" in before and b"while True: pass" not in saved[LESSON]
    data = f"{ONE}/lesson-data/{A}.json"
    assert saved[data] == (site / "files" / data).read_bytes()
    assert f"{ONE}/.version.json" in saved and f".progress/{A}.json" in saved
    enrol(course)
    (course / "lms.zip").write_bytes(zipped({f"eve_55_9_{work.name}": work.read_bytes()}))
    ftcourse(course, "collect", ONE, "lms.zip", "--match", 55, "eve")
    ftcourse(course, "grade", ONE)
    assert marks(course)["eve"] == POINTS


def move_a_slider(visitor):
    widget = visitor.front.locator(".ft-explorer").last
    expect(widget.locator("svg").last).to_contain_text("3.96 × 10−4")
    for _ in range(20):
        widget.get_by_role("slider", name="Cc: Culvert control fails").press("ArrowRight")
    expect(widget.locator("svg").last).to_contain_text("3.82 × 10−3")


def save_the_summary(visitor):
    page = visitor.page
    expect(visitor.run_new_cell('show.summary(system, case).save("s.pdf")')).to_contain_text(".svg")
    visitor.run_new_cell('show.summary(system, case).save("summary.svg")')
    with page.expect_download() as started:
        page.locator(".jp-toast-button", has_text="Download").click()
    assert "flooding through culverts" in started.value.path().read_text("utf-8")


def fail_a_part(visitor):
    part = visitor.front.locator(".ft-sides-part button").first
    part.press("Space")
    expect(part).to_have_attribute("aria-pressed", "true")


TRY_OUT = {A: move_a_slider, "1c-system": save_the_summary, "2b-developing-trees": fail_a_part}


def test_a_newer_site_keeps_the_work_and_a_variant_is_handed_in(visitor, teaching, tmp_path):
    page, front = visitor.page, visitor.front
    visitor.go(LESSON)
    cell(page, "gate =").locator(".cm-content").fill("gate = Cg | Eg | Jg  # Zoë’s")
    visitor.run_new_cell("mine = 1")

    # In a second tab, without waiting for the first to save.
    visitor.server.show(teaching / "site")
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
    first = visitor.download(tmp_path, "cas")
    assert first.name == f"{ONE}-cas.zip"
    assert not [name for name in files_in(first) if "lesson-data" in name or "earlier" in name]

    visitor.press("Start page")
    expect(front.get_by_role("heading", name="Dikes & <b>dams</b> $1")).to_be_visible()
    front.get_by_role("link", name="Your own structure").click()
    visitor.wait_for_set_up()
    ftcourse(teaching, "solution", OWN, "--for", "eve", "--to", tmp_path / "solved")
    (worked,) = (tmp_path / "solved").glob("*.ipynb")
    for given in notebook.read_cells(worked):
        if given["id"] == "variant" or (notebook.is_answer(given) and given["cell_type"] == "code"):
            cell(page, f"{given['id']} =").first.locator(".cm-content").fill(given["source"])
    visitor.run_all()
    expect(front.locator(".ft-variant")).to_contain_text("for eve")
    expect(front.locator(".ft-right")).to_have_count(0)
    own = visitor.download(tmp_path, "eve")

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
    others = {"pyodide", "jupyterlite-core", "jupyterlite-pyodide-kernel", "fflate", "react"}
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
    visitor.page.goto(visitor.server.address)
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
