"""Putting the site together."""

import json
from collections.abc import Callable
from pathlib import Path

from autograder.course import Course
from autograder.site import destination, downloads, lessons, licences, lite, packages, start_page
from autograder.site.downloads import Programs
from autograder.site.lessons import Edition
from autograder.study.folder import START_PAGE


def build_site(folder: Path, course: Course | None, say: Callable[[str], None]) -> Edition:
    """The site of a course's released assignments; without a course, the self-study edition."""
    lite.require_tools()
    with destination.replacing(folder) as site:
        say("Preparing the lessons…")
        files = site.with_name("files")  # JupyterLite empties the folder that it builds in
        edition = lessons.gather(files, course)
        start_page.write(files, edition)
        programs = Programs(site.parent)
        downloads.fetch(programs, say)
        say("Building the site…")
        lite.build(site)
        kernel = site / "extensions" / lite.KERNEL
        kernel_settings, sizes = packages.write(site, kernel, programs, say)
        lite.configure(site, edition.title, kernel_settings)
        licences.write(site)
        about = lessons.list_files(files) | {
            "start": START_PAGE,
            "handIn": list(edition.assignments) if course else [],
            "python": sizes,
        }
        (site / "site.json").write_text(json.dumps(about), "utf-8")
        files.rename(site / "files")
        (site / ".nojekyll").touch()  # or GitHub Pages drops names that start with an underscore
        for path in site.rglob("*"):
            path.touch()  # a web server says that a file has not changed if its date is old
    return edition
