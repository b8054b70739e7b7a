"""From the link to a first check, beside the same from a fresh copy and `python3 run.py`.

Both open lesson 1a in a new Chromium profile, answer its first task and wait for the verdict. The
site comes over loopback, uncompressed. run.py installs without pip's cache, as on a new laptop.

    python benchmarks/site.py [VISITS] [--no-install] [--site DIR]
"""

import argparse
import gzip
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from urllib.parse import unquote, urlsplit

from playwright.sync_api import Browser, Page, expect

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.autograder.site.visitor import SUB_PATH, serving
from tests.autograder.widgets.hands import FRONT, cell, run_cell
from tests.browser import chromium, new_page, study_lab
from tests.support import ROOT, run

LESSON = "afsluitdijk-1/1a-culvert.ipynb"


def first_check(page: Page, address: str, answer: str = "gate = Cg | Eg | Jg") -> float:
    start = perf_counter()
    page.goto(address)
    page.locator(f"{FRONT} .jp-InputPlaceholder").wait_for()  # the set-up is folded
    expect(page.locator("#ft-loading")).to_have_count(0)
    task = cell(page, "gate =")
    task.locator(".cm-content").click()
    task.locator(".cm-content").fill(answer)
    for _ in range(10):  # on a second visit it is folded before it has run
        task.locator(".cm-content").click()
        run_cell(page, "gate =")
        expect(task.locator(".jp-InputPrompt")).to_contain_text(re.compile(r"\d"))
        if "NameError" not in task.inner_text():
            break
        page.wait_for_timeout(500)
    cell(page, 'check("gate")').locator(".cm-content").click()
    run_cell(page, 'check("gate")')
    expect(
        page.locator(".ft-right:visible" if "|" in answer else ".ft-wrong:visible")
    ).to_be_visible()
    return perf_counter() - start


def in_the_browser(browser: Browser, site: Path, visits: int) -> float:
    first, second = [], []
    for _ in range(visits):
        with serving(site) as server:
            page = new_page(browser, 1366, 768)
            address = f"{server.address}lab/index.html?path={LESSON}"
            first.append(first_check(page, address))
            paths = [unquote(urlsplit(path).path).removeprefix(SUB_PATH) for path, _ in server.sent]
            first_size = server.bytes_sent()
            # Without outputs, so that none from the first visit passes for new.
            page.get_by_role("menuitem", name="Edit", exact=True).click()
            page.locator('.lm-Menu [data-command="editmenu:clear-all"]').click()
            expect(page.locator("#ft-saving")).to_have_attribute("data-state", "saved")
            second.append(first_check(page, address, "gate = Cg & Eg & Jg"))
            second_size = server.bytes_sent()
            page.context.close()
    files = [site / path for path in paths if (site / path).is_file()]
    compressed = sum(len(gzip.compress(file.read_bytes(), 6)) for file in files)
    print(f"First visit:  {statistics.median(first):5.1f} s, {first_size / 1e6:.1f} MB", end=" ")
    print(f"({compressed / 1e6:.1f} MB with gzip)")
    print(f"Second visit: {statistics.median(second):5.1f} s, {second_size / 1e6:.2f} MB")
    return statistics.median(first)


def installed(browser: Browser, scratch: Path) -> float:
    copy = scratch / "copy"
    subprocess.run(["git", "clone", "--quiet", ROOT, copy], check=True)
    command = [getattr(sys, "_base_executable", sys.executable), copy / "run.py"]
    start = perf_counter()
    subprocess.run([*command, "--version"], env=os.environ | {"PIP_NO_CACHE_DIR": "1"}, check=True)
    with study_lab(copy / "my-course-work", scratch, command=[*command, "study"]) as address:
        first_check(new_page(browser, 1366, 768), address(LESSON))
        return perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("visits", nargs="?", type=int, default=3)
    parser.add_argument("--no-install", action="store_true", help="leave out run.py")
    parser.add_argument("--site", type=Path, help="a self-study edition that is built already")
    given = parser.parse_args()
    with TemporaryDirectory() as scratch, chromium() as browser:
        site = given.site or Path(scratch, "site")
        if not given.site:
            start = perf_counter()
            run("ftcourse", "site", site, cwd=scratch)
            print(f"Building:     {perf_counter() - start:5.1f} s")
        seconds = in_the_browser(browser, site, given.visits)
        if not given.no_install:
            peer = installed(browser, Path(scratch))
            print(f"run.py:       {peer:5.1f} s. The link takes {seconds / peer:.2f} of that.")


if __name__ == "__main__":
    main()
