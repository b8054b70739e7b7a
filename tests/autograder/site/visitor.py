"""A web server for the site, and a learner's hands on its page."""

import json
import re
import threading
import zipfile
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from autograder.course import notebook
from tests.autograder.widgets.hands import FRONT
from tests.browser import wait_for_cells, wait_while_running

SUB_PATH = "/some one/course/"
_HOLD_PYTHON = """
if (!sessionStorage.getItem("started")) {
    const post = Worker.prototype.postMessage, held = [];
    Worker.prototype.postMessage = function (...sent) { held.push([this, sent]); };
    window.startPython = () => {
        sessionStorage.setItem("started", "yes");
        Worker.prototype.postMessage = post;
        for (const [worker, sent] of held) post.apply(worker, sent);
    };
}
"""
_SLOW_STORAGE = """() => {
    const kind = IDBTransaction.prototype;
    const usual = Object.getOwnPropertyDescriptor(kind, "oncomplete");
    function set(tell) { usual.set.call(this, event => setTimeout(tell, 700, event)); }
    Object.defineProperty(kind, "oncomplete", { set });
    window.fastStorage = () => { Object.defineProperty(kind, "oncomplete", usual); };
}"""


class PlainServer(ThreadingHTTPServer):
    """It lets browsers cache all for an hour, compresses nothing, and counts what it sends."""

    request_queue_size = 128

    def __init__(self, site):
        super().__init__(("127.0.0.1", 0), partial(_Handler, directory=site))
        self.sent, self.missing = [], []
        self.address = f"http://127.0.0.1:{self.server_port}{SUB_PATH.replace(' ', '%20')}"

    def show(self, site):
        self.RequestHandlerClass = partial(_Handler, directory=site)

    def handle_error(self, request, client_address):
        pass

    def bytes_sent(self):
        """Since the last time that this was asked."""
        sent, self.sent = self.sent, []
        return sum(size for _, size in sent)


class _Handler(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        inside = path.replace("%20", " ").partition(SUB_PATH)
        return super().translate_path(f"/{inside[2]}" if inside[1] else "/outside")

    def send_header(self, keyword, value):
        if keyword == "Content-Length":
            self.server.sent.append((self.path, int(value)))
        if keyword == "Last-Modified":
            super().send_header("Cache-Control", "max-age=3600")
        super().send_header(keyword, value)

    def send_error(self, code, *more):
        self.server.missing.append(self.path)
        super().send_error(code, *more)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving(site):
    with PlainServer(site) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def answers_of(master):
    cells = notebook.read_cells(master)
    return {
        notebook.role(cell)["grade_id"]: notebook.solution_of(cell)
        for cell in cells
        if notebook.is_answer(cell) and cell["cell_type"] == "code"
    }


class Visitor:
    def __init__(self, page, server):
        self.page, self.server = page, server
        self.front = page.locator(FRONT)
        self.dialog = page.locator(".ft-dialog")

    def go(self, path=""):
        self.page.goto(f"{self.server.address}lab/index.html{path and '?path='}{path}")
        self.wait_for_page()

    def wait_for_page(self):
        expect(self.page.locator("#ft-bar")).to_be_visible()
        expect(self.page.locator("#ft-loading")).to_have_count(0)

    @contextmanager
    def python_held_back(self):
        """In a page that loads within this block, Python starts only when the block ends."""
        self.page.add_init_script(_HOLD_PYTHON)
        yield
        self.page.evaluate("startPython()")

    @contextmanager
    def slow_storage(self):
        """The page hears late that a write has ended, so the next save can start meanwhile."""
        self.page.evaluate(_SLOW_STORAGE)
        yield
        self.page.evaluate("fastStorage()")

    @contextmanager
    def not_drawn(self):
        """It spares the browser laying out a long notebook after each output."""
        style = self.page.add_style_tag(content=".jp-Notebook { display: none !important }")
        yield
        style.evaluate("style => style.remove()")

    def wait_for_set_up(self):
        expect(self.front.locator(".jp-InputPlaceholder")).to_have_count(1)

    def open(self, path):
        self.menu("File", "filebrowser:open-path")
        self.page.locator(".jp-Dialog input").fill(path)
        self.page.keyboard.press("Enter")
        expect(self.page).to_have_url(re.compile(f"{re.escape(path)}$"))

    def close_lesson(self):
        self.wait_until_saved()
        self.menu("File", "application:close")

    def menu(self, title, command):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(f'.lm-Menu [data-command="{command}"]').click()

    def run_all(self):
        self.start_run_all()
        self.wait_for_run_all()

    def start_run_all(self):
        wait_for_cells(self.page)
        self.menu("Run", "runmenu:run-all")

    def wait_for_run_all(self):
        wait_while_running(self.page)
        prompts = self.front.locator(".jp-CodeCell .jp-InputPrompt")
        expect(prompts.last).to_contain_text(re.compile(r"\d"))
        expect(prompts.filter(has_text="*")).to_have_count(0)
        assert self.errors.all_inner_texts() == []

    @property
    def errors(self):
        return self.front.locator('[data-mime-type="application/vnd.jupyter.stderr"]')

    def run_new_cell(self, code):
        wait_for_cells(self.page)
        cells = self.front.locator(".jp-Cell")
        cell = cells.nth(cells.count())
        # Not by its place, which shifts while the cells that scroll into view get their height.
        self.front.locator(".jp-Notebook-footer").dispatch_event("click")
        expect(cell).to_have_class(re.compile("jp-mod-active"))
        cell.locator(".cm-content").fill(code)
        cell.locator(".cm-content").press("Control+Enter")
        return cell

    def press(self, name):
        self.page.locator("#ft-bar").get_by_role("button", name=name).click()

    def wait_until_saved(self):
        expect(self.page.locator("#ft-saving")).to_have_attribute("data-state", "saved")

    def download(self, folder, student=None, anyway=False):
        with self.page.expect_download() as started:
            self.press("Download")
            if student:
                self.dialog.get_by_label("Your own id").fill(student)
                self.dialog.get_by_role("button", name="Download").click()
            if anyway:
                self.dialog.get_by_role("button", name="Download anyway").click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def offer(self, name, content):
        self.press("Restore")
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.dialog.locator("input").set_input_files(file)
        self.dialog.get_by_role("button", name="Restore", exact=True).click()

    def restore(self, name, content, then_at):
        """The page reloads after that, so this spares a visit to the path `then_at`."""
        self.page.evaluate("query => history.replaceState(null, '', query)", f"?path={then_at}")
        with self.page.expect_event("load"):
            self.offer(name, content)
        self.wait_for_page()


def files_in(path):
    with zipfile.ZipFile(path) as archive:
        return {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}


def solved(site, masters, assignments):
    """The site's notebooks by their paths, with the masters' answers."""
    notebooks = {}
    for assignment in assignments:
        for path in (site / "files" / assignment).glob("*.ipynb"):
            nb = notebooks[f"{assignment}/{path.name}"] = json.loads(path.read_text("utf-8"))
            answers = answers_of(masters / assignment / path.name)
            for cell in nb["cells"]:
                cell["source"] = answers.get(notebook.role(cell).get("grade_id"), cell["source"])
    return notebooks


def one_after_another(notebooks):
    """One notebook with the code of all. Each starts in its own folder, without variables."""
    cells = []
    for path, nb in notebooks.items():
        if cells:
            folder = path.split("/")[0]
            cells.append(new_code_cell(f"%reset -f\n__import__('os').chdir('../{folder}')"))
        cells += [
            new_code_cell(
                "".join(cell["source"]), metadata={"tags": cell["metadata"].get("tags", [])}
            )
            for cell in nb["cells"]
            if cell["cell_type"] == "code"
        ]
    # Written otherwise, so that `collect` does not take this notebook for one of those lessons.
    for cell in cells[1:]:
        cell.source = re.sub(r'(?<=open_lesson\()"', ' "', cell.source)
    cells[0].id = "setup"
    return new_notebook(cells=cells, metadata={"kernelspec": nb["metadata"]["kernelspec"]})
