"""The table of lessons on the start page."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from urllib.parse import quote

from autograder.checks import lesson_file
from autograder.course.notebook import Cell, read_cells
from autograder.structures.progress import Progress
from autograder.study.progress_file import outcomes, unsaved
from autograder.study.versions import assignment_and_number
from ftlib.errors import FileError

PROGRESS_CODE = """# Your progress. Run this cell if the table is not up to date.
from autograder import progress

progress()"""
_MARKS = {"right": "●", "blank": "○"}
_LEGEND = "● right &nbsp; ◐ tried &nbsp; ○ still to do"
_ON_VERSIONS = (
    "Some lessons have a **new version**, in a folder of its own. Your earlier notebooks are "
    "as you left them, and still work. Checks count in either."
)

_ON_UNSAVED = (
    "In {lesson}, the saved code of {names} is not the code that was checked. Run those cells and "
    "their checks again, and save."
)


def progress() -> None:
    """Show how far you are in each lesson."""
    from IPython.display import Markdown, display

    display(Markdown(overview(Path.cwd())))


def overview(study: Path) -> str:
    def link(text: str, notebook: Path) -> str:
        return f"[{text}]({quote(notebook.relative_to(study).as_posix())})"

    rows = ["| Lesson | Time | Checks | Progress |", "| :-- | --: | :-- | :-- |"]
    following, notes, warnings = "", [_LEGEND], []
    for newest, *earlier in _lessons(study):
        title, time = heading(newest)
        links, checks = link(title, newest), _checks(newest)
        recorded = outcomes(study, newest.stem)
        begun = next(filter(_started, [newest, *earlier]), newest) if earlier else newest
        if earlier:
            mine = next(filter(_started, earlier), earlier[0])
            links += f" · new version, or {link('the earlier one', mine)}"
            notes = [_LEGEND, _ON_VERSIONS]
            # A lesson that was done stays done, until the learner takes up its new version.
            if not _started(newest) and recorded.keys() <= set(_checks(mine)):
                checks = _checks(mine)
        lost = [n for n in unsaved(study, newest.stem, _code([newest, *earlier])) if n in checks]
        if lost:
            names = ", ".join(f"`{name}`" for name in lost)
            warnings.append(_ON_UNSAVED.format(names=names, lesson=link(title, begun)))
        states = ["tried" if name in lost else recorded.get(name, "blank") for name in checks]
        right = states.count("right")
        status = "done" if right == len(states) else f"{right} of {len(states)}"
        marks = " ".join(_MARKS.get(state, "◐") for state in states)
        rows.append(f"| {links} | {time} | {marks} | {status if states else _practised(newest)} |")
        if right < len(states) and not following:
            following = f"**Next:** {link(title, begun)}"
    return "\n\n".join(
        [following or "**Every check is right. Well done.**", "\n".join(rows), *notes, *warnings]
    )


def _lessons(study: Path) -> list[list[Path]]:
    """Each lesson's notebooks, the newest version first."""
    found: dict[tuple[str, str], dict[int, Path]] = defaultdict(dict)
    for file in study.glob(f"*/{lesson_file.FOLDER}/*.json"):
        assignment, number = assignment_and_number(file.parent.parent)
        found[file.name, assignment][number] = file.parent.parent / f"{file.stem}.ipynb"
    return [
        [versions[number] for number in sorted(versions, reverse=True)]
        for _, versions in sorted(found.items())
    ]


def _practised(notebook: Path) -> str:
    try:
        return Progress.load(notebook.parent).summary()
    except FileError:
        return ""


def _checks(notebook: Path) -> list[str]:
    try:
        file = notebook.parent / lesson_file.FOLDER / f"{notebook.stem}.json"
        return list(lesson_file.read(file)["keys"])
    except FileError:
        return ["unknown"]


def _cells(notebook: Path) -> list[Cell]:
    try:
        return read_cells(notebook)
    except FileError:
        return []


def _code(versions: list[Path]) -> Iterator[str]:
    """The saved code cells of a lesson, and then of what lies beside it, such as a renamed copy."""
    beside = (path for version in versions for path in version.parent.glob("*.ipynb"))
    for notebook in chain(versions, (path for path in beside if path not in versions)):
        yield from (cell["source"] for cell in _cells(notebook) if cell.get("cell_type") == "code")


def _started(notebook: Path) -> bool:
    # The set-up cell runs by itself, so one cell that has run is no work yet.
    return sum(bool(cell.get("execution_count")) for cell in _cells(notebook)) > 1


def heading(notebook: Path) -> tuple[str, str]:
    openings = (cell["source"] for cell in _cells(notebook) if cell["source"][:2] == "# ")
    opening = next(openings, f"# {notebook.stem}")
    minutes = re.search(r"(\d+) minutes", opening)
    title = re.sub(r"[\[\]|<>]", "", opening[2:].partition("\n")[0])
    return title, f"{minutes[1]} min" if minutes else ""
