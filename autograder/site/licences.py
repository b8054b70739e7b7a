"""One page with the licence of everything that the site passes on."""

import json
import re
import zipfile
from collections.abc import Iterator
from html import escape
from importlib.metadata import distribution
from pathlib import Path

from autograder.site.downloads import FFLATE, PYODIDE, WHEELS
from autograder.site.lite import TOOLS

PAGE = "licences.html"
_LICENCE = re.compile(r"(?i)\.dist-info/(.*/)?(licen[cs]e|copying|notice)[^/]*$")
_PYODIDE = """Pyodide is under the Mozilla Public License 2.0, whose text is under micropip.
Part of it is compiled to bytecode here, and nothing is changed. Its source is at
https://github.com/pyodide/pyodide.

It holds CPython, copyright the Python Software Foundation, under the licence whose text is under
typing-extensions. It was compiled with Emscripten, which is under the MIT licence."""


def write(site: Path) -> None:
    entries = "".join(
        f"<details><summary>{escape(name)}</summary><pre>{escape(text)}</pre></details>\n"
        for name, text in dict([*_python(), *sorted(_javascript(site))]).items()
    )
    head = (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>Licences</title><style>'
        ":root{color-scheme:light dark;font:16px/1.5 system-ui;max-width:50em;margin:2em auto}"
        "pre{white-space:pre-wrap}</style><h1>Licences</h1><p>This site is made with:</p>\n"
    )
    (site / PAGE).write_text(head + entries, "utf-8")


def _python() -> Iterator[tuple[str, str]]:
    for name in ("fault-tree-course", *TOOLS):
        found = distribution(name)
        files = [file for file in found.files or [] if _LICENCE.search(file.as_posix())]
        yield f"{name} {found.version}", "\n\n".join(file.read_text("utf-8") for file in files)
    yield f"pyodide {PYODIDE.version}", _PYODIDE
    for pin in WHEELS.values():
        with zipfile.ZipFile(pin.path) as wheel:
            texts = [
                wheel.read(name).decode() for name in filter(_LICENCE.search, wheel.namelist())
            ]
        yield f"{pin.name} {pin.version}", "\n\n".join(texts)


def _javascript(site: Path) -> Iterator[tuple[str, str]]:
    yield f"fflate {FFLATE.version}", FFLATE.read("LICENSE").decode()
    for file in site.rglob("third-party-licenses.json"):
        for package in json.loads(file.read_text("utf-8"))["packages"]:
            text = package.get("extractedText") or f"Licence: {package.get('licenseId')}"
            yield f"{package['name']} {package['versionInfo']}", text
