"""Sheets of paper: their sizes, and writing them as PDF, SVG or PNG. Units are points."""

from __future__ import annotations

import io
import os
import re
from contextlib import suppress
from pathlib import Path

from ftlib.atomic import write_whole
from ftlib.drawing.diagram import NARROWING, Diagram, drawn_figure, empty_figure, picture_format
from ftlib.drawing.sketch import Sketch
from ftlib.errors import FileError, FilePath
from ftlib.values import first_few

_MM = 72 / 25.4
_PAPERS = {"a4": (210, 297), "a3": (297, 420), "letter": (215.9, 279.4)}
PAGE_MARGIN, _PRINT_DPI = 20 * _MM, 300
SMALL = 11  # the smallest text, in pixels
# Points for a pixel. The first gives 7 points, with a little to spare for rounding.
ZOOMS = (7.05 / NARROWING / SMALL, 0.85, 1.0)
_MARK = "ftlib-page"  # in each file of a page, to tell it from a user's own

Size = tuple[float, float]


class Page(Sketch):
    def __init__(self, paper: Size, content: Sketch, zoom: float) -> None:
        super().__init__(*paper, content.text)
        self._smallest_text = SMALL * zoom
        self.inset(content, PAGE_MARGIN, PAGE_MARGIN, zoom)

    def _svg_size(self) -> str:
        return (
            f'class="{_MARK}" width="{self.width / _MM:g}mm" height="{self.height / _MM:g}mm" '
            f'viewBox="0 0 {self.width:.2f} {self.height:.2f}"'
        )


def paper_sizes(path: FilePath, page: object) -> list[Size]:
    """The width and height in points, for each way up that `page` allows."""
    name, *way = str(page).lower().split() or [""]
    if name not in _PAPERS or way not in ([], ["portrait"], ["landscape"]):
        raise FileError(
            path,
            f'{page!r} is not a known page. Use "A4", "A3" or "Letter". You may add "portrait" or '
            '"landscape", as in "A4 landscape".',
        )
    short, long = (side * _MM for side in _PAPERS[name])
    sizes = {"portrait": (short, long), "landscape": (long, short)}
    return [sizes[word] for word in way or sizes]


def fits_on_a4(picture: Diagram) -> bool:
    """Whether a tree in one piece can be read when it is shrunk to fit between the margins."""
    sides = zip(sorted((picture.width, picture.height)), _PAPERS["a4"], strict=True)
    return all(side * ZOOMS[0] <= paper * _MM - 2 * PAGE_MARGIN for side, paper in sides)


def write_pages(pages: list[Diagram], path: FilePath) -> list[Path]:
    """Write one PDF, or a file for each page. Nothing is written until all are drawn."""
    form, path = picture_format(path), Path(path)
    files = [path]
    if form != "pdf" and len(pages) > 1:
        digits = len(str(len(pages)))  # so that the files sort in the order of the pages
        files = [path.with_stem(f"{path.stem}-{n + 1:0{digits}}") for n in range(len(pages))]
        for file in files:
            if os.path.lexists(file) and not _is_page(file):
                raise FileError(
                    file,
                    "exists, and is not a page of a tree, so nothing was saved. Move that file, "
                    "or save the tree under another name.",
                )
    contents = (
        [_pdf(pages)] if form == "pdf" else [p.svg if form == "svg" else _png(p) for p in pages]
    )
    for file, content in zip(files, contents, strict=True):
        write_whole(file, content)
    return files


def left_over(path: FilePath, written: list[Path]) -> list[str]:
    """A remark on files of an earlier save under this name. They may be in use, so they stay."""
    path, old = Path(path), []
    pattern = rf"{re.escape(path.stem)}(-\d+)?{re.escape(path.suffix)}"
    with suppress(OSError):
        others = {file for file in path.parent.iterdir() if re.fullmatch(pattern, file.name)}
        old = sorted(f.name for f in others - set(written) if f == path or _is_page(f))
    if not old:
        return []
    return [f"Older files are still there: {first_few(old, 6)}. Delete those you do not need."]


def _is_page(file: Path) -> bool:
    with suppress(OSError):
        if file.is_file():
            with file.open("rb") as opened:
                return _MARK.encode() in opened.read(2000)
    return False


def _pdf(pages: list[Diagram]) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    file = io.BytesIO()
    # The fonts are written last, and need the plain style too.
    with empty_figure(pages[0], {}), PdfPages(file) as document:
        for page in pages:
            with drawn_figure(page) as figure:
                document.savefig(figure)
    return file.getvalue()


def _png(page: Diagram) -> bytes:
    file = io.BytesIO()
    with drawn_figure(page) as figure:
        figure.savefig(file, format="png", dpi=_PRINT_DPI, metadata={"Software": _MARK})
    return file.getvalue()
