"""Trees from files and to files."""

from __future__ import annotations

import math
import os
from numbers import Real

from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError, FileError
from ftlib.files.linking import link
from ftlib.files.mef.reader import read_mef
from ftlib.files.text import read_bytes
from ftlib.model import Node

_PICTURES = ("svg", "png", "pdf")
_MEF = ("xml", "opsa", "mef")


def load(
    *paths: str | os.PathLike[str], top: str | None = None, mission_time: float = 8760
) -> Node:
    """Read a fault tree from a file, and give its top event.

    Args:
        paths: One or more files that together hold the tree: Open-PSA MEF (XML), or tables (CSV,
            TSV, xlsx) with the columns name, gate, inputs and probability.
        top: The name of the gate to take. It is needed if the files have several top events.
        mission_time: The period, in hours, over which a failure rate gives a probability.

    >>> import ftlib as ft
    >>> from tempfile import TemporaryDirectory
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> with TemporaryDirectory() as folder:
    ...     ft.OR(a, b, name="Top").save(f"{folder}/tree.xml")
    ...     tree = ft.load(f"{folder}/tree.xml")
    >>> tree
    OR(a, b, name='Top')
    """
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise FaultTreeError(
            'Name one or more files, as in ft.load("plant.xml", "data.xml"). Unpack a list with *.'
        )
    if not isinstance(mission_time, Real) or not 0 <= float(mission_time) < math.inf:
        raise FaultTreeError(f"The mission time is a number of hours, not {mission_time!r}.")
    files = list(dict.fromkeys(map(os.fspath, paths)))
    tables = [file for file in files if not _is_mef(file)]
    if not tables:
        return link(read_mef(files, float(mission_time)), top, files[0])
    if tables != files:
        problem = "is not MEF, as the other files are. Give only MEF files, or only tables."
        raise FileError(tables[0], problem)
    from ftlib.files.tree_table import read_tree_tables  # loads pandas

    return link(read_tree_tables(files, top), top, files[0])


def save(tree: Node, path: str | os.PathLike[str]) -> None:
    """Save as Open-PSA MEF (.xml) or as a picture (.svg, .png, .pdf)."""
    if _ending(path) in _PICTURES:
        tree.draw().save(path)
    elif _ending(path) in _MEF:
        from ftlib.files.mef.writer import mef_text  # would slow the start of `ftlib analyse`

        write_whole(path, mef_text(tree))
    else:
        raise FileError(path, "has an unknown ending. Use .xml, .svg, .png or .pdf.")


def _ending(path: str | os.PathLike[str]) -> str:
    return os.fspath(path).rpartition(".")[2].lower()


def _is_mef(path: str) -> bool:
    # Whatever its name, XML starts with "<", after any byte-order mark and blank space.
    blank = b"\xef\xbb\xbf\xfe\xff\0 \t\r\n"
    return _ending(path) in _MEF or read_bytes(path).lstrip(blank)[:1] == b"<"
