"""Headless Chromium, and the course's JupyterLab on loopback."""

import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.support import BIN, need_program

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--disable-gpu",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]
PATIENCE = 120_000
expect.set_options(timeout=PATIENCE)
# JupyterLab draws a notebook's cells a few at a time. Its status bar knows how many there are.
ALL_CELLS_DRAWN = """() => {
    const tab = document.querySelector("#jp-main-dock-panel .lm-TabBar-tab.jp-mod-current");
    const panel = document.getElementById(tab?.dataset.id);
    const total = document.querySelector('[title="Go to cell…"]')?.textContent.split("/")[1];
    return Boolean(panel) && !panel.querySelector(".jp-Spinner")
        && panel.querySelectorAll(".jp-Cell .jp-Cell-inputWrapper").length === Number(total);
}"""
_NO_CELL_RUNS = """() => {
    const prompts = [...document.getElementsByClassName("jp-InputPrompt")].map(p => p.textContent);
    return prompts.some(text => /\\d/.test(text)) && !prompts.some(text => text.includes("*"));
}"""
FORMGRADER_LOADED = "window.formgrader?.grades?.loaded && formgrader.comments?.loaded"
# Tests save what work they can. Benchmarks measure the browser as people have it.
_IN_A_TEST = "PYTEST_VERSION" in os.environ
# JupyterLab outgrows a small heap many times over while it loads.
_LARGE_HEAP = (
    "--js-flags=--min-semi-space-size=64 --max-semi-space-size=64 --initial-old-space-size=512"
    " --no-flush-bytecode"
)
_NO_WEBGL = "--disable-3d-apis"  # JupyterLab's terminal would draw with it, on the processor
# Without a GPU, a spinner or a blinking cursor keeps a core busy.
_NO_ANIMATION = """{
    const still = new CSSStyleSheet();
    still.replaceSync("*, ::before, ::after { animation: none !important }");
    document.adoptedStyleSheets.push(still);
}"""


@contextmanager
def chromium():
    shell = ["chromium-headless-shell"] if _IN_A_TEST else []  # the same engine, with no window
    program = need_program(*shell, "chromium", "chromium-browser", "google-chrome")
    flags = [*QUIET, _LARGE_HEAP, _NO_WEBGL] if _IN_A_TEST else QUIET
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser, width=1300, height=900, **options):
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    if _IN_A_TEST:
        context.add_init_script(_NO_ANIMATION)
    page = context.new_page()
    page.set_default_timeout(PATIENCE)
    return page


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for_port(port, process, seconds=PATIENCE / 1000):
    deadline = time.monotonic() + seconds
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise AssertionError(f"no server on port {port}; exit status {process.poll()}")


@contextmanager
def study_lab(folder, scratch, dark=False, command=(BIN / "ftcourse", "study")):
    """Run `ftcourse study`, and yield a function from a notebook's path to its address.

    At the end, the server and its kernels are killed without warning.
    """
    port, token, scratch = free_port(), token_hex(16), Path(scratch)
    settings = {
        "apputils-extension/themes": f'{{"theme": "JupyterLab {"Dark" if dark else "Light"}"}}',
        # Every cell in the page, so that those out of view can be found too.
        "notebook-extension/tracker": '{"windowingMode": "none"}',
        # Whatever gets saved, we saved.
        "docmanager-extension/plugin": '{"autosave": false}',
    }
    for name, text in settings.items():
        file = scratch / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    environment = os.environ | {
        "JUPYTER_TOKEN": token,
        "JUPYTERLAB_SETTINGS_DIR": str(scratch / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(scratch / "workspaces"),
        "JUPYTER_DATA_DIR": str(scratch / "data"),
        "IPYTHONDIR": str(scratch / "ipython"),
    }
    command = [*command, folder, "--no-browser", f"--port={port}"]
    with subprocess.Popen(command, env=environment) as server:
        try:
            wait_for_port(port, server)
            base = f"http://127.0.0.1:{port}"
            yield lambda path="": f"{base}/{path and 'lab/tree/'}{path}?token={token}&reset"
        finally:
            _kill_below(server)


def _kill_below(command):
    """SIGKILL for what the command has started. It then clears up and ends by itself."""
    started = []
    with suppress(psutil.NoSuchProcess):
        started = psutil.Process(command.pid).children(recursive=True)
    for process in started:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    if not started:
        command.terminate()


@contextmanager
def marking_server(course, assignment, scratch):
    """Run `ftcourse mark --by-question`, and yield the address that it prints, and its process."""
    environment = os.environ | {"JUPYTER_DATA_DIR": str(Path(scratch, "data"))}
    port, log = free_port(), Path(scratch, "marking.log")
    command = [BIN / "ftcourse", "mark", assignment, "--by-question", "--no-browser"]
    with (
        log.open("w") as said,
        subprocess.Popen(
            [*command, f"--port={port}"], cwd=course, env=environment, stdout=said
        ) as server,
    ):
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not (address := re.search(r"(http://127\S+)\n", log.read_text())):
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.02)
            socket.create_connection(("127.0.0.1", port)).close()  # it works once it is printed
            yield address[1], server
        finally:
            server.terminate()


def wait_for_kernel(page):
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")


class KernelReplies:
    """Counts the runs that the page's kernels have finished, also those that show nothing."""

    def __init__(self, page):
        self.page, self.count = page, 0
        page.on(
            "websocket", lambda ws: "/kernels/" in ws.url and ws.on("framereceived", self._note)
        )

    def _note(self, frame):
        self.count += b"execute_reply" in frame

    def wait_for(self, count):
        deadline = time.monotonic() + PATIENCE / 1000
        while self.count < count:
            assert time.monotonic() < deadline, f"{self.count} of {count} replies from the kernel"
            self.page.wait_for_timeout(50)


def wait_for_cells(page):
    """Until then, the last cell in the page is not the notebook's last, and clicks get lost."""
    page.wait_for_function(ALL_CELLS_DRAWN, polling=100)


def wait_while_running(page):
    """Before an `expect`, which describes the whole page each time that it looks in vain."""
    # All lessons in one notebook take minutes on a busy machine.
    page.wait_for_function(_NO_CELL_RUNS, polling=100, timeout=4 * PATIENCE)


def run_all(page):
    """Run the open notebook, and wait for its last code cell."""
    wait_for_cells(page)
    wait_for_kernel(page)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
    wait_while_running(page)
    last_prompt = page.locator(".jp-CodeCell:visible .jp-InputPrompt").last
    expect(last_prompt).to_contain_text(re.compile(r"\d"))
    wait_for_kernel(page)
