"""The start page in the browser: that of a study folder, or a list of a course's assignments."""

import json
import re
from pathlib import Path
from urllib.parse import quote

from autograder.course.notebook import Cell
from autograder.site.lessons import Edition
from autograder.study.folder import START_PAGE
from autograder.study.overview import heading, overview

_ON_A_COMPUTER = re.compile(r"(?s)Your work is saved in this folder.*?(?=\n\n|\Z)")


def write(files: Path, edition: Edition) -> None:
    text = Path(__file__).with_name("start.md").read_text("utf-8")
    parts = dict(re.findall(r"(?s)<!-- (\w+) -->\s*(.*?)\s*(?=<!--|\Z)", text))
    page = files / START_PAGE
    if edition.is_course:
        title = re.sub(r"([^\w\s])", r"\\\1", edition.title)
        opening = [f"# {title}", parts["storage"], _assignments(edition)]
        cells = [_text("welcome", *opening), _text("guide", parts["course"], parts["browser"])]
    else:
        welcome, progress, guide = json.loads(page.read_text("utf-8"))["cells"]
        progress["outputs"][0]["data"] = {"text/markdown": overview(files)}
        progress["metadata"] = {"jupyter": {"source_hidden": True}}  # or the links would move
        guide["source"] = _ON_A_COMPUTER.sub(parts["browser"], guide["source"])
        cells = [_text("welcome", welcome["source"], parts["storage"]), progress, guide]
    if edition.left_out:
        needs = [f"`{name}` (it needs {package})" for name, package in edition.left_out.items()]
        mend = parts["install_course" if edition.is_course else "install"]
        cells.insert(-1, _text("left-out", f"**Not in the browser:** {', '.join(needs)}. {mend}"))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    nb = {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": cells}
    page.write_text(json.dumps(nb), "utf-8")


def _assignments(edition: Edition) -> str:
    rows = ["| Assignment | Lesson | Time |", "| :-- | :-- | --: |"]
    for assignment, lessons in edition.assignments.items():
        for lesson in lessons:
            title, time = heading(lesson)
            name = f"`{assignment}`" if lesson == lessons[0] else ""
            rows.append(f"| {name} | [{title}]({quote(f'{assignment}/{lesson.name}')}) | {time} |")
    return "\n".join(rows)


def _text(name: str, *paragraphs: str) -> Cell:
    return {"id": name, "cell_type": "markdown", "metadata": {}, "source": "\n\n".join(paragraphs)}
