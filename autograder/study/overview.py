"""The table of lessons on the start page."""

import json
import re
from pathlib import Path
from urllib.parse import quote

from autograder.checks import lesson_file
from autograder.course.notebook import read_cells
from autograder.study.progress_file import outcomes
from ftlib.errors import FileError

_MARKS = {"right": "●", "blank": "○"}


def progress() -> None:
    """Show how far you are in each lesson."""
    from IPython.display import Markdown, display

    display(Markdown(overview(Path.cwd())))


def overview(study: Path) -> str:
    rows = ["| Lesson | Time | Checks | |", "| :-- | --: | :-- | :-- |"]
    following = ""
    for file in sorted(study.glob(f"*/{lesson_file.FOLDER}/*.json"), key=lambda path: path.name):
        notebook = file.parent.parent / f"{file.stem}.ipynb"
        title, time = _heading(notebook)
        link = f"[{title}]({quote(notebook.relative_to(study).as_posix())})"
        recorded = outcomes(study, file.stem)
        states = [recorded.get(name, "blank") for name in _checks(file)]
        right = states.count("right")
        status = "done" if right == len(states) else f"{right} of {len(states)}"
        marks = " ".join(_MARKS.get(state, "◐") for state in states)
        rows.append(f"| {link} | {time} | {marks} | {status} |")
        if right < len(states) and not following:
            following = f"**Next:** {link}"
    legend = "● right &nbsp; ◐ tried &nbsp; ○ still to do"
    return "\n\n".join(
        [following or "**Every check is right. Well done.**", "\n".join(rows), legend]
    )


def _checks(file: Path) -> list[str]:
    try:
        return list(lesson_file.read(file)["keys"])
    except FileError:
        return ["unknown"]


def _heading(notebook: Path) -> tuple[str, str]:
    try:
        opening = next(
            cell["source"] for cell in read_cells(notebook) if cell["source"][:2] == "# "
        )
    except (FileError, StopIteration, json.JSONDecodeError):
        return notebook.stem, ""
    minutes = re.search(r"(\d+) minutes", opening)
    title = re.sub(r"[\[\]|<>]", "", opening[2:].partition("\n")[0])
    return title, f"{minutes[1]} min" if minutes else ""
