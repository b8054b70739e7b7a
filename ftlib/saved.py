"""Telling someone who works in a notebook where a file went, or how one was read."""

import os
import sys
from collections.abc import Sequence
from html import escape
from pathlib import Path
from urllib.parse import quote

from ftlib.errors import FilePath, warn


def say(text: str, html: str) -> None:
    """Show this in a notebook. A script, a command and the grader print nothing."""
    if in_a_notebook():
        from IPython.display import display

        display({"text/plain": text, "text/html": html}, raw=True)


def say_saved(*paths: FilePath, remarks: Sequence[str] = ()) -> None:
    """Say where a file is, or a series of files in one folder.

    A script, a command and the grader print nothing. They get the remarks as warnings.
    """
    if not (kernel := _kernel()):
        for remark in remarks:
            warn(paths[0], remark)
        return
    folder = Path(paths[0]).parent.resolve()  # a symbolic link keeps its own name
    names = [Path(path).name for path in (paths[0], *paths[1:][-1:])]
    links = list(map(escape, names))
    if kernel == "pyodide_kernel":
        place = "in this browser. To keep a copy, download it from the file list."
    elif (home := _notebook_folder()) and folder.is_relative_to(home):
        names = [(folder / name).relative_to(home).as_posix() for name in names]
        # JupyterLab opens a link that starts from the notebook's folder.
        links = [f'<a href="{quote(name)}">{escape(name)}</a>' for name in names]
        place = f"in this notebook's folder: {home}"
    else:
        place = f"in the folder {folder}"
    start = f"Saved {len(paths)} pages as" if len(paths) > 1 else "Saved"
    lines = [place, *remarks]
    html = f"{start} {' to '.join(links)} {'<br>'.join(map(escape, lines))}"
    # The classes keep MathJax from reading the dollar signs of a name as a formula.
    html = f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'
    say(f"{start} {' to '.join(names)} " + "\n".join(lines), html)


def in_a_notebook() -> bool:
    return bool(_kernel())


def _kernel() -> str:
    name = type(sys.stdout).__module__.partition(".")[0]
    return name if name in ("ipykernel", "pyodide_kernel") else ""


def _notebook_folder() -> Path | None:
    """Jupyter's server names the notebook. The working folder may have changed since."""
    notebook = Path(os.environ.get("JPY_SESSION_NAME", ""))
    return notebook.parent.resolve() if notebook.is_absolute() else None
