"""Telling someone who works in a notebook where a file went, or how one was read."""

import os
import sys
from html import escape
from pathlib import Path
from urllib.parse import quote

from ftlib.errors import FilePath


def say(text: str, html: str) -> None:
    """Show this in a notebook. A script, a command and the grader print nothing."""
    if _kernel():
        from IPython.display import display

        display({"text/plain": text, "text/html": html}, raw=True)


def say_saved(path: FilePath) -> None:
    """Say where this file is. A script, a command and the grader print nothing."""
    if not (kernel := _kernel()):
        return
    file = Path(path).parent.resolve() / Path(path).name  # a symbolic link keeps its own name
    name, link = file.name, escape(file.name)
    if kernel == "pyodide_kernel":
        place = "in this browser. To keep a copy, download it from the file list."
    elif (folder := _notebook_folder()) and file.is_relative_to(folder):
        name = file.relative_to(folder).as_posix()
        # JupyterLab opens a link that starts from the notebook's folder.
        link = f'<a href="{quote(name)}">{escape(name)}</a>'
        place = f"in this notebook's folder: {folder}"
    else:
        place = f"in the folder {file.parent}"
    # The classes keep MathJax from reading the dollar signs of a name as a formula.
    html = f'<div class="tex2jax_ignore mathjax_ignore">Saved {link} {escape(place)}</div>'
    say(f"Saved {name} {place}", html)


def _kernel() -> str:
    name = type(sys.stdout).__module__.partition(".")[0]
    return name if name in ("ipykernel", "pyodide_kernel") else ""


def _notebook_folder() -> Path | None:
    """Jupyter's server names the notebook. The working folder may have changed since."""
    notebook = Path(os.environ.get("JPY_SESSION_NAME", ""))
    return notebook.parent.resolve() if notebook.is_absolute() else None
