"""A student's answers and outputs as the pages show them, with hidden tests left out."""

import builtins
import re
from dataclasses import dataclass, field
from typing import Any

from autograder.course import notebook
from autograder.pages import markup
from autograder.roster.notebook_files import PICTURE_TYPES
from autograder.runner.graded_notebook import Work

WITHHELD = "(Not shown, because it quotes a hidden test.)"
_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_MOST_OUTPUT = 2000


@dataclass
class Answer:
    source: str
    is_code: bool
    errors: list[str] = field(default_factory=list)
    printed: str = ""
    pictures: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)  # its outputs in Markdown


class Screen:
    """A filter for text that quotes a hidden test, as a later cell's output or error can."""

    def __init__(self, work: Work) -> None:
        regions = [m[2] for name in work.cells for m in notebook.HIDDEN.finditer(work.source(name))]
        lines = {line.strip() for region in regions for line in region.splitlines()}
        self.secrets = {line for line in lines if len(line) > 5}

    def __call__(self, text: str) -> str:
        text = _COLOUR.sub("", text)
        plain = text.replace("\\'", "'")  # as it reads inside a printed list
        return WITHHELD if any(secret in plain for secret in self.secrets) else text


def of_cell(work: Work, cell: notebook.Cell, with_outputs: bool) -> Answer:
    source, screen = joined(cell.get("source", "")), Screen(work)
    shown = Answer(source, cell.get("cell_type") == "code", pictures=pasted(cell))
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if output["output_type"] == "error":
            # No traceback: it may pass through a function that a hidden test has defined.
            error = screen(f"{output.get('ename')}: {output.get('evalue')}")
            shown.errors.append(markup.shortened(error, _MOST_OUTPUT))
        elif not with_outputs:
            continue
        elif address := picture(data):
            shown.pictures.append(address)
        elif text := markdown_of(data):
            shown.texts.append(screen(text))
        else:
            shown.printed += joined(output.get("text") or data.get("text/plain", ""))
    shown.printed = markup.shortened(screen(shown.printed), _MOST_OUTPUT)
    return shown


def failure(work: Work, name: str) -> str:
    """Only the kind of error in an ordinary test: its message may hold the expected value."""
    kinds = (str(output.get("ename")) for output in work.outputs(name))
    return next((kind for kind in kinds if kind.endswith("Error") and hasattr(builtins, kind)), "")


def pasted(cell: notebook.Cell) -> list[str]:
    """The pictures in a written answer, such as a photo of a sketch."""
    return list(filter(None, map(picture, cell.get("attachments", {}).values())))


def picture(data: dict[str, Any]) -> str:
    kind = next((kind for kind in PICTURE_TYPES if kind in data), "")
    return kind and markup.image(joined(data[kind]), kind.removeprefix("image/"))


def markdown_of(data: dict[str, Any]) -> str:
    """What `Markdown(…)`, `Latex(…)` or `Math(…)` displayed."""
    return joined(data.get("text/markdown") or data.get("text/latex") or "")


def joined(text: Any) -> str:
    """A notebook file keeps text as a string or as a list of lines."""
    return "".join(map(str, text)) if isinstance(text, list) else str(text)
