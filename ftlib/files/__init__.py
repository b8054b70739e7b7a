"""Trees from files and to files."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

from ftlib.errors import FaultTreeError, FileError, FilePath
from ftlib.files.formats import ending_of, named_by_content, named_by_ending, not_a_tree
from ftlib.files.galileo import read_galileo
from ftlib.files.linking import link
from ftlib.files.mef.reader import read_mef
from ftlib.files.options import Options
from ftlib.files.text import read_bytes
from ftlib.model import Node

if TYPE_CHECKING:
    from ftlib.files.receipt import Receipt

__all__ = ["load", "save"]

_PICTURES = ("svg", "png", "pdf")
_FORMATS = ("MEF", "Galileo", "a table")
_MEF = ("xml", "opsa", "mef")
_FOR_TABLES = (
    "rates",
    "unit",
    "columns",
    "decimal",
    "sheet",
    "header_row",
    "separator",
    "encoding",
)


def load(
    *paths: str | os.PathLike[str],
    top: str | None = None,
    mission_time: float = 8760,
    rates: bool = False,
    unit: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | Sequence[str] | None = None,
    header_row: int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Node:
    """Read a fault tree from a file, and give its top event.

    What had to be guessed or was left out is told in a `FileWarning`. A notebook also shows how a
    table was read. The arguments from `rates` on are for tables, to overrule that.

    Args:
        paths: One or more files that together hold the tree: Open-PSA MEF (XML), Galileo (.dft),
            or tables (CSV, TSV, xlsx) with the columns name, gate, inputs and probability.
        top: The name of the gate to take. It is needed if the files have several top events.
        mission_time: The period, in hours, over which a failure rate gives a probability.
        rates: Take the figures that have a period, such as "per hour", as failure rates.
        unit: That period, such as "per year", if the file does not say.
        columns: The header for a role, or "" for none, as in {"probability": "Q"}. The roles are
            name, gate, inputs, parent, probability, rate, unit, label, kind, k and error factor.
        decimal: The decimal sign, "." or ",".
        sheet: The sheet of a workbook, or a list of those that together hold the tree.
        header_row: The number of the row with the headers; 0 if there is none.
        separator: The sign between the cells of a text file.
        encoding: The code page of an old text file, such as "cp1250".

    >>> import ftlib as ft
    >>> from tempfile import TemporaryDirectory
    >>> a, b = ft.Event("a", 0.1), ft.Event("b", 0.2)
    >>> with TemporaryDirectory() as folder:
    ...     ft.OR(a, b, name="Top").save(f"{folder}/tree.xml")
    ...     tree = ft.load(f"{folder}/tree.xml")
    >>> tree
    OR(a, b, name='Top')
    """
    tree, receipts = load_with_receipts(paths, top, mission_time, dict(locals()))
    for receipt in receipts:
        from ftlib.files.receipt import as_html, choices, title
        from ftlib.saved import say

        lines = choices(receipt)  # the rest is in the warnings
        say("\n".join([title(receipt.path), *lines]), as_html("", receipt, lines))
    return tree


def load_with_receipts(
    paths: Sequence[FilePath], top: str | None, mission_time: float, reading: Mapping[str, Any]
) -> tuple[Node, list[Receipt]]:
    """As `load`, with the receipt of each table. `reading` has the arguments for tables."""
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise FaultTreeError(
            'Name one or more files, as in ft.load("plant.xml", "data.xml"). Unpack a list with *.'
        )
    if not isinstance(mission_time, Real) or not 0 <= float(mission_time) < math.inf:
        raise FaultTreeError(f"The mission time must be a number of hours, not {mission_time!r}.")
    files = list(dict.fromkeys(map(os.fspath, paths)))
    forms = [_format(file) for file in files]
    for file, form in zip(files, forms, strict=True):
        if form != (main := min(forms, key=_FORMATS.index)):
            problem = f"is not {main}, as the other files are. Give files of one format only."
            raise FileError(file, problem)
    for name in _FOR_TABLES if forms[0] != "a table" else ():
        if reading.get(name):
            raise FileError(
                files[0], f"is {forms[0]}, and {name}= is only for a table. Leave it out."
            )
    if forms[0] == "MEF":
        return link(read_mef(files, float(mission_time)), top, files[0]), []
    if forms[0] == "Galileo":
        return link(*read_galileo(files, top, float(mission_time)), files[0]), []
    from ftlib.files.tree_table import read_with_receipts  # loads pandas

    try:
        given = {name: reading.get(name) for name in _FOR_TABLES} | {"mission_time": mission_time}
        definitions, receipts = read_with_receipts(files, top, Options(given, reader="ft.load"))
        return link(definitions, top, files[0]), receipts
    except FileError as error:
        if other := named_by_ending(error.path):
            raise not_a_tree(error.path, other) from None
        raise


def save(tree: Node, path: str | os.PathLike[str], *, page: str | None = None) -> None:
    """Save as Open-PSA MEF (.xml) or as a picture (.svg, .png, .pdf), on pages if asked."""
    if ending_of(path) in _PICTURES:
        tree.draw().save(path, page=page)
    elif ending_of(path) in _MEF:
        if page is not None:
            raise FileError(
                path,
                "is a model, which has no pages. Leave out page=, or save as .pdf, .svg or .png.",
            )
        # These load pathlib, json and html, which would slow the start of `ftlib analyse`.
        from ftlib.atomic import write_whole
        from ftlib.files.mef.writer import mef_text
        from ftlib.saved import say_saved

        write_whole(path, mef_text(tree))
        say_saved(path)
    else:
        raise FileError(path, "has an unknown ending. Use .xml, .svg, .png or .pdf.")


def _format(path: str) -> str:
    if ending_of(path) in _MEF:
        return "MEF"
    start = read_bytes(path)[:100_000]
    # Without byte-order marks and the zeros of UTF-16, the first words read as ASCII.
    text = start.translate(None, b"\xef\xbb\xbf\xfe\xff\0").lstrip()
    other = named_by_content(start)
    if text.startswith(b"<") and "HTML" not in other:
        return "MEF"
    if other:
        raise not_a_tree(path, other)
    galileo = ending_of(path) == "dft" or re.search(
        rb'(?mi)^[ \t]*toplevel +("[^"\n]+"|\w+) *;', text
    )
    return "Galileo" if galileo else "a table"
