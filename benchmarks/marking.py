"""From Enter to the next answer on screen, in a synthetic class, in Chromium.

The time runs from the key event to the end of the first frame that shows the next answer, and
includes saving the mark. The peer is Formgrader's page for the next submission, without saving.
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

from nbgrader.api import Gradebook

sys.path.insert(0, str(Path(__file__).parents[1]))

from autograder.course import Course
from autograder.demo.synthetic import write_submissions
from tests.browser import chromium, marking_server, new_page
from tests.support import run

ASSIGNMENT, TARGET_MS = "afsluitdijk-1", 100
WATCH = """() => {
    window.took = new Promise(done => addEventListener("keydown", key => {
        new MutationObserver((_, observer) => {
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - key.timeStamp)));
        }).observe(document.getElementById("screen"), {childList: true});
    }, {once: true, capture: true}));
}"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=300)
    parser.add_argument("--steps", type=int, default=60)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "course")
        run("ftcourse", "init", root)
        run("ftcourse", "release", ASSIGNMENT, cwd=root)
        write_submissions(Course(root), ASSIGNMENT, options.students)
        run("ftcourse", "grade", ASSIGNMENT, cwd=root)
        with Gradebook(Course(root).db_url) as gradebook:
            ids = [nb.id for nb in gradebook.notebook_submissions("1a-culvert", ASSIGNMENT)]
        with marking_server(root, ASSIGNMENT, scratch) as (url, _), chromium() as browser:
            page, ours, theirs = new_page(browser, 1366, 650), [], []
            page.goto(url)
            for _ in range(options.steps):
                page.wait_for_selector("#screen[aria-busy=false]")  # it takes no Enter at once
                page.keyboard.press("1")
                page.evaluate(WATCH)
                page.keyboard.press("Enter")
                ours.append(page.evaluate("window.took"))
            for notebook in ids[:8]:
                began = time.perf_counter()
                page.goto(f"{url.partition('/marking')[0]}/formgrader/submissions/{notebook}/")
                theirs.append(1000 * (time.perf_counter() - began))
    median, peer = statistics.median(ours), statistics.median(theirs)
    print(f"| Next answer, of {options.students} | Median | Slowest | Against the first |")
    print("| :-- | --: | --: | --: |")
    print(f"| By question (target {TARGET_MS} ms) | {median:.0f} ms | {max(ours):.0f} ms | 1.0 × |")
    print(f"| Formgrader | {peer:.0f} ms | {max(theirs):.0f} ms | {peer / median:.1f} × |")


if __name__ == "__main__":
    main()
