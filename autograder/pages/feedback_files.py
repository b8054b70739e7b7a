"""The feedback page as a file that an LMS takes back, and that opens for the student."""

import json
import re
from typing import Any

from autograder.exchange.parcel import pack as zipped
from autograder.lms import file_names

_ALERTS = {"right": "success", "wrong": "warning", "note": "warning"}
_WARNING = (
    '<div class="alert alert-warning"><p>Canvas has given this page the name of your own notebook. '
    "Do not save it over your work.</p></div>"
)
_FORMULA = re.compile(r'<math alttext="([^"]*)".*?</math>', re.DOTALL)


def for_upload(upload: dict[str, Any], page: str) -> tuple[str, bytes]:
    """The name and content of the file that answers an upload in a course's records.

    Canvas shows it under the name of the student's own file, whatever we call it. So there it
    must be a file of that kind.
    """
    name = f"{upload['prefix']}feedback"
    if file_names.system_of([f"{name}.html"]) == "Canvas":
        theirs = upload.get("file", ".ipynb").lower()
        if theirs.endswith(".ipynb"):
            return f"{name}.ipynb", _as_notebook(page).encode()
        if theirs.endswith(".zip"):
            return f"{name}.zip", zipped({"feedback.html": page.encode()})
    return f"{name}.html", page.encode()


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
