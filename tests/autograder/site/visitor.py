"""A web server for the site, and a learner's hands on its page."""

import io
import json
import re
import threading
import zipfile
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import expect

from autograder.course import notebook
from tests.autograder.widgets.mouse import FRONT

SUB_PATH = "/some one/course/"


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
        self.page.goto(self.server.address + (path and f"lab/index.html?path={path}"))
        self.wait_for_page()

    def wait_for_page(self):
        expect(self.page.locator("#ft-bar")).to_be_visible()
        expect(self.page.locator("#ft-loading")).to_have_count(0)

    def wait_for_set_up(self):
        expect(self.front.locator(".jp-InputPlaceholder")).to_have_count(1)

    def open(self, path):
        self.menu("File", "filebrowser:open-path")
        self.page.locator(".jp-Dialog input").fill(path)
        self.page.keyboard.press("Enter")
        expect(self.page).to_have_url(re.compile(f"{re.escape(path)}$"))
        self.wait_for_set_up()

    def close_lesson(self):
        self.wait_until_saved()
        self.menu("File", "application:close")

    def menu(self, title, command):
        self.page.get_by_role("menuitem", name=title, exact=True).click()
        self.page.locator(f'.lm-Menu [data-command="{command}"]').click()

    def run_all(self):
        self.menu("Run", "runmenu:run-all")
        prompts = self.front.locator(".jp-CodeCell .jp-InputPrompt")
        expect(prompts.last).to_contain_text(re.compile(r"\d"))
        expect(prompts.filter(has_text="*")).to_have_count(0)
        expect(self.errors).to_have_count(0, timeout=1)

    @property
    def errors(self):
        return self.front.locator('[data-mime-type="application/vnd.jupyter.stderr"]')

    def run_new_cell(self, code):
        self.front.locator(".jp-Notebook-footer").click()
        cell = self.front.locator(".jp-CodeCell").last
        cell.locator(".cm-content").fill(code)
        self.page.keyboard.press("Control+Enter")
        return cell

    def press(self, name):
        self.page.locator("#ft-bar").get_by_role("button", name=name).click()

    def wait_until_saved(self):
        expect(self.page.locator("#ft-saving")).to_have_attribute("data-state", "saved")

    def download(self, folder, student=None):
        with self.page.expect_download() as started:
            self.press("Download")
            if student:
                self.dialog.get_by_label("Your own id").fill(student)
                self.dialog.get_by_role("button", name="Download").click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def offer(self, name, content):
        self.press("Restore")
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.dialog.locator("input").set_input_files(file)
        self.dialog.get_by_role("button", name="Restore", exact=True).click()

    def restore(self, name, content):
        with self.page.expect_event("load"):
            self.offer(name, content)
        self.wait_for_page()


def files_in(path):
    with zipfile.ZipFile(path) as archive:
        return {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}


def solved(site, masters, assignments):
    """A zip as Download gives it, with the masters' answers."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for assignment in assignments:
            for path in (site / "files" / assignment).glob("*.ipynb"):
                nb = json.loads(path.read_text("utf-8"))
                answers = answers_of(masters / assignment / path.name)
                for cell in nb["cells"]:
                    name = notebook.role(cell).get("grade_id")
                    cell["source"] = answers.get(name, cell["source"])
                archive.writestr(f"work/{assignment}/{path.name}", json.dumps(nb))
    return content.getvalue()
