"""Handing JavaScript to anywidget, which takes one module and cannot follow relative imports."""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import \{[\w\s,$]*\} from "(\.[^"]+)";\n', re.MULTILINE)


def bundle(entry: Path) -> str:
    """The module `entry`, with the files that it imports put in, each once.

    They come to share one scope, so import by name, without `as`, and keep top-level names unique.
    """
    seen: set[Path] = set()

    def inlined(file: Path) -> str:
        if file in seen:
            return ""
        seen.add(file)
        text = file.read_text("utf-8")
        return _IMPORT.sub(lambda match: inlined((file.parent / match[1]).resolve()), text)

    return inlined(entry.resolve())
