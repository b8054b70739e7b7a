"""The files beside the masters, which nbgrader would release with any solution that is in them."""

import codecs
import re
from pathlib import Path

from autograder.authoring import markers
from autograder.course import Course, notebook
from autograder.course.folder import course_root_of_master
from autograder.course.words import quoted
from autograder.nbgrader_glue.calls import FileRules
from ftlib.errors import FileError

_STUB = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()\n"
_MOST_SEARCHED = 2 * 10**6  # for misspelt markers; a larger file is data
_REGION_MEND = (
    "Move that part to an answer cell, a test cell or answer_key.py, or take this file out of the "
    "folder. If students are to complete this Python file, list it in "
    "c.Autograde.exclude_overwriting: its solutions are then taken out."
)


def rules_for(folder: Path) -> FileRules:
    """For the masters in `folder`. Those that ship with the package are in no course."""
    root = course_root_of_master(folder)
    return FileRules.of(Course(root), folder.name) if root == folder.parent.parent else FileRules()


def handout(folder: Path, rules: FileRules, solved: bool = False) -> dict[str, bytes]:
    """The files as students get them, or with the solutions of those that they must complete."""
    files = {}
    for name, path in rules.beside_masters(folder).items():
        content = blank = path.read_bytes()
        is_code = path.suffix == ".py"
        if len(content) <= _MOST_SEARCHED and (found := markers.slip(_text(content), is_code)):
            raise FileError(path, found[1], f"line {found[0]}")
        if is_code and name in rules.editable:
            blank = _fill_regions(content, _STUB)
            content = _fill_regions(content, r"\2") if solved else blank
        if marker := markers.first_marker(_text(blank)):
            problem = f"has {marker[1]}, but students would get this file whole. {_REGION_MEND}"
            raise FileError(path, problem, f"line {marker[0]}" if blank == content else None)
        files[name] = content
    return files


def require_no_regions(release: Path) -> None:
    """For a release that an earlier version made, without looking at these files."""
    for path in sorted(filter(Path.is_file, release.rglob("*"))):
        text = _text(path.read_bytes())
        if path.suffix == ".ipynb":
            cells = notebook.read_cells(path)
            has_slip = any(markers.slip(c["source"], c["cell_type"] == "code") for c in cells)
        else:
            has_slip = len(text) <= _MOST_SEARCHED and bool(
                markers.slip(text, path.suffix == ".py")
            )
        if has_slip or markers.first_marker(text):
            problem = "seems to hold a solution or a hidden test."
            raise FileError(path, f"{problem} Run `ftcourse release {quoted(release.name)}` again.")


def _fill_regions(content: bytes, filling: str) -> bytes:
    """Latin-1 keeps each byte as it is, whatever the file's encoding."""
    text = content.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    filled = notebook.SOLUTION.sub(filling, re.sub("\r\n?", "\n", text))
    return filled.encode("latin-1") if notebook.SOLUTION.search(text) else content


def _text(content: bytes) -> str:
    """Enough to find markers in any file, also in UTF-16 or in an editor's swap file."""
    return content.replace(b"\0", b"").decode(errors="replace")
