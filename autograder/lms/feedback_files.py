"""The feedback pages as files: in feedback/, and in a zip that an LMS takes back."""

import json
import re
from pathlib import Path
from typing import Any

from autograder.course.clock import TIMESTAMP_FILE
from autograder.exchange.parcel import pack as zipped
from autograder.exchange.store import SECRET
from autograder.lms import file_names
from autograder.results.mark_sheet import Result, Sheet
from autograder.roster import records
from ftlib.atomic import write_whole

_ALERTS = {"right": "success", "wrong": "warning", "note": "warning"}
_WARNING = (
    '<div class="alert alert-warning"><p>Canvas has given this page the name of your own notebook. '
    "Do not save it over your work.</p></div>"
)
_FORMULA = re.compile(r'<math alttext="([^"]*)".*?</math>', re.DOTALL)


def save(sheet: Sheet, result: Result, page: str) -> None:
    """Put the page in each member's folder in feedback/.

    nbgrader looks for feedback by notebook, so the page is there under each notebook's name.
    """
    course = sheet.course
    for student in result.team.folders:
        folder = course.feedback / student / sheet.assignment
        folder.mkdir(parents=True, exist_ok=True)
        for lesson in sheet.lessons:
            write_whole(folder / f"{lesson.name}.html", page)
        own = student if student in result.team.handed_in else result.team.counts or ""
        for name, owner in ((TIMESTAMP_FILE, own), (SECRET, student)):
            if (source := course.submitted / owner / sheet.assignment / name).is_file():
                write_whole(folder / name, source.read_bytes())


def is_current(sheet: Sheet, result: Result) -> bool:
    """Tell whether every member has a page with today's marks and comments."""
    for student in result.team.folders:
        try:
            with _first_page(sheet, student).open("rb") as file:
                if result.digest.encode() not in file.read(1000):
                    return False
        except OSError:
            return False
    return True


def write_zip(sheet: Sheet) -> Path | None:
    """Zip the pages under the names by which the LMS knows the uploads, if there were any."""
    uploads = records.read(sheet.course, sheet.assignment).uploads
    files = dict(
        for_upload(upload, path.read_text("utf-8"))
        for student, upload in uploads.items()
        if (path := _first_page(sheet, student)).is_file()
    )
    if not files:
        return None
    target = sheet.course.exports / f"{sheet.assignment}-feedback.zip"
    target.parent.mkdir(exist_ok=True)
    write_whole(target, zipped(files))
    return target


def for_upload(upload: dict[str, Any], page: str) -> tuple[str, bytes]:
    """Give the name and content of the file that answers an upload in a course's records.

    Canvas shows it under the name of the student's own file, whatever we call it. So there it
    must be a file of that kind.
    """
    name = f"{upload['prefix']}feedback"
    if file_names.system_of([f"{name}.html"]) == "Canvas":
        # Canvas takes the first two numbers for the user and the file, also the 7 of team_7.
        for _ in range(sum(map(str.isdigit, name.split("_"))) - 2):
            name = re.sub(r"(^|_)(\d+_)", r"\1n\2", name, count=1)
        theirs = upload.get("file", ".ipynb").lower()
        if theirs.endswith(".ipynb"):
            return f"{name}.ipynb", _as_notebook(page).encode()
        if theirs.endswith(".zip"):
            return f"{name}.zip", zipped({"feedback.html": page.encode()})
    return f"{name}.html", page.encode()


def _first_page(sheet: Sheet, student: str) -> Path:
    return sheet.course.feedback / student / sheet.assignment / f"{sheet.lessons[0].name}.html"


def _as_notebook(page: str) -> str:
    """Jupyter drops a page's style, links within it and MathML, but has boxes and LaTeX."""
    body = _WARNING + page.partition("<main>")[2].rpartition("</main>")[0]
    body = re.sub(r'<a href="#[^"]*">(.*?)</a>', r"\1", body)
    body = re.sub(r"<h3><span>(.*?)</span><span>", r"<h3><span>\1</span> · <span>", body)
    body = re.sub(
        r'<div class="box (\w+)">',
        lambda box: f'<div class="alert alert-{_ALERTS.get(box[1], "info")}">',
        body,
    )
    body = body.replace("<img ", '<img style="background-color: white" ')
    # A student's own dollar sign must not open a formula.
    body = _FORMULA.sub(r"$\1$", body.replace("$", "<span>$</span>"))
    # On one line and without dollar signs, Markdown leaves the HTML alone.
    parts = [
        part.replace("\n", "&#10;").replace("$", "&#36;") for part in re.split("(?=<h2>)", body)
    ]
    cells = [
        {"cell_type": "markdown", "id": f"part-{number}", "metadata": {"editable": False}}
        | {"source": f"<div>{part}</div>"}
        for number, part in enumerate(parts)
    ]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    return json.dumps({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})
