"""A picture in a lesson's text: {{ show.dam() }} becomes a file, and a Markdown image of it.

JupyterLab shows no SVG in the outputs or attachments of a notebook that it has not run itself.
"""

import re
from typing import Any
from urllib.parse import quote

from autograder.checks import lesson_file

# An image takes its colour scheme from the page that shows it, and so follows the theme.
_LOOK = "color-scheme:light dark;color:CanvasText;background:Canvas"


class StillPictures:
    def __init__(self, lesson: str) -> None:
        self._lesson = lesson
        self.files: dict[str, str] = {}  # by name, for the folder of the lesson file

    def markdown(self, diagram: Any) -> str:
        name = f"{self._lesson}-{len(self.files) + 1}.svg"
        svg = diagram.html[diagram.html.index("<svg") : diagram.html.rindex("</svg>")] + "</svg>"
        self.files[name] = re.sub(r' style="[^"]*"', f' style="{_LOOK}"', svg, count=1)
        description = re.sub(r"[\[\]<>$\\\s]+", " ", diagram.text).strip()
        return f"![{description}]({lesson_file.FOLDER}/{quote(name)})"


def is_picture(value: object) -> bool:
    return hasattr(value, "svg") and hasattr(value, "html")
