"""Working the builder in a browser, with real clicks and keys."""

import re

from playwright.sync_api import expect

# JupyterLab hides the other tabs in a way that Playwright still counts as visible.
FRONT = '.jp-NotebookPanel:visible:not([style*="content-visibility: hidden"])'


def cell(page, text):
    """The code cell with a line that starts so."""
    line = page.locator(".cm-line", has_text=re.compile(f"^{re.escape(text)}"))
    return page.locator(f"{FRONT} .jp-CodeCell", has=line)


def source(page, text):
    return "\n".join(cell(page, text).locator(".cm-line").all_text_contents())


def run_cell(page, text):
    cell(page, text).locator(".cm-content").press("Control+Enter")


class Mouse:
    """The builder under `check(name)`."""

    def __init__(self, page, name):
        self.page, self.name = page, name
        self.check = cell(page, f'check("{name}")')
        self.host = self.check.locator(".ftb-host")
        self.status = self.host.locator(".ftb-status")
        self.code = self.host.locator(".ftb-code")

    def open(self):
        run_cell(self.page, f'check("{self.name}")')
        self.press("Build with the mouse")
        expect(self.host.get_by_role("tree")).to_be_visible()
        return self

    def settle(self):
        expect(self.host).not_to_have_attribute("aria-busy", "true")

    def button(self, name):
        return self.host.get_by_role("button", name=re.compile(rf"^{re.escape(name)}( |$)")).first

    def press(self, *names):
        for name in names:
            self.button(name).click()
            self.settle()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()

    def type(self, text):
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.type(text)
        self.keys("Enter")

    def fill(self, label, text):
        self.host.get_by_label(label, exact=True).click()
        self.type(text)

    def box(self, text):
        return self.host.get_by_role("treeitem", name=text).first

    def select(self, text):
        self.box(text).click()
        self.settle()

    def drag(self, thing, onto):
        thing.drag_to(self.box(onto), steps=3)
        self.settle()

    def write(self, outcome="right"):
        self.button("Write the code and check").click()
        self.expect_checked(outcome)

    def expect_checked(self, outcome):
        expect(self.check.locator(f".ft-{outcome}")).to_be_visible()
        expect(self.button("Write the code and check")).to_be_focused()
