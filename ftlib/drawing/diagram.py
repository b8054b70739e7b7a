"""A finished picture, and its output as SVG, PNG and PDF. Units are pixels, with y downward."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from schemdraw.backends import svg as svg_backend
from schemdraw.segments import SegmentCircle, SegmentPoly
from schemdraw.transform import Transform
from schemdraw.types import BBox

from ftlib.atomic import write_whole
from ftlib.drawing.lettering import printable
from ftlib.drawing.palette import PAGE, PAPER
from ftlib.errors import FileError, FilePath
from ftlib.saved import say_saved

FONT = "Helvetica,Arial,'Liberation Sans',sans-serif"
_EXPONENT = re.compile("([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_DASHES = "stroke-dasharray:7.4,3.2;"
_OWN_STYLE = ("color", "fill", "lw", "ls", "cornerradius", "hatch")
_BASELINE = 0.35  # below the middle of a line, in font sizes
_EXPONENT_SIZE, _EXPONENT_RISE = 0.82, 0.344  # in font sizes
NARROWING = 0.86  # of text in PNG and PDF, since DejaVu Sans is wider than Helvetica
DPI, _MOST_PIXELS, _LONGEST_SIDE = 144, 40e6, 30_000


class Shape(NamedTuple):
    segment: Any  # one of schemdraw's, which have y upward
    x: float
    y: float
    stroke: str
    fill: str
    weight: float
    dashed: bool = False
    zoom: float = 1


class Words(NamedTuple):
    text: str
    x: float
    y: float
    size: float
    colour: str
    align: str
    bold: bool


class Diagram:
    """A picture, such as `tree.draw()` gives. It shows itself in a notebook.

    Args:
        width: In pixels.
        height: In pixels.
        text: What it shows, in words, for a terminal or a screen reader.

    >>> import ftlib as ft
    >>> ft.Event("Pump", 0.1).draw().text
    'Pump: 0.1'
    """

    _smallest_text: float = 0  # smaller words and exponents get this size

    def __init__(self, width: float, height: float, text: str) -> None:
        self.width, self.height, self.text = width, height, printable(text)
        self._shapes: list[Shape] = []
        self._words: list[Words] = []

    @property
    def svg(self) -> str:
        """The picture as the text of an SVG file, dark on white.

        >>> import ftlib as ft
        >>> ft.Event("Pump", 0.1).draw().svg[:4]
        '<svg'
        """
        return self._svg(PAPER, "", '<rect width="100%" height="100%" fill="#fff"/>')

    @property
    def html(self) -> str:
        """The picture as HTML, in the colours of the page around it. It shrinks to fit.

        >>> import ftlib as ft
        >>> ft.Event("Pump", 0.1).draw().html[:4]
        '<div'
        """
        style = f"max-width:100%;min-width:{0.6 * self.width:.0f}px;height:auto;display:block"
        # The classes keep MathJax from reading a user's dollar signs as a formula.
        return (
            '<div class="ft-diagram tex2jax_ignore mathjax_ignore" style="overflow-x:auto;'
            f'width:100%;color:var(--jp-content-font-color1,inherit)">'
            f"{self._svg(PAGE, style)}</div>"
        )

    def save(self, path: str | os.PathLike[str], *, page: str | None = None) -> None:
        """Write the picture to a file. In a notebook, it says where the file is.

        Args:
            path: The file. Its ending chooses the format: .svg, .png or .pdf. A very large PNG
                gets a lower resolution, with a warning.
            page: For a tree: the paper to divide it over, such as "A4". See `tree.save`.

        >>> import ftlib as ft
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     ft.Event("Pump", 0.1).draw().save(f"{folder}/pump.svg")
        """
        self._save(path, page)

    def _save(self, path: FilePath, page: str | None) -> list[Path]:
        if page is not None:
            raise FileError(
                path, "Only the drawing of a tree can be divided over pages. Leave out page=."
            )
        say_saved(path, remarks=write_picture(self, path))
        return [Path(path)]

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        return {"text/html": self.html, "image/svg+xml": self.svg, "text/plain": self.text}

    def _svg(self, colours: Mapping[str, str], style: str, background: str = "") -> str:
        shapes = "".join(_svg_shape(shape, colours) for shape in self._shapes)
        # schemdraw reads text as markup and mathematics, so text is written here, as text.
        words = "".join(_svg_words(words, colours, self._smallest_text) for words in self._words)
        start = svg_start(self, f'font-family="{FONT}" style="{style}"') + background
        return f'{start}<g stroke-linecap="round" stroke-linejoin="round">{shapes}</g>{words}</svg>'

    def _svg_size(self) -> str:
        width, height = round(self.width), round(self.height)
        return f'width="{width}" height="{height}" viewBox="0 0 {width} {height}"'

    def _most_dpi(self) -> float:
        by_area = (_MOST_PIXELS / self.width / self.height) ** 0.5
        return 72 * min(by_area, _LONGEST_SIDE / max(self.width, self.height))

    def _through_matplotlib(self, form: str) -> bytes:
        file = io.BytesIO()
        with drawn_figure(self) as figure:
            figure.savefig(file, format=form, dpi=min(DPI, self._most_dpi()))
        return file.getvalue()


def picture_format(path: FilePath) -> str:
    form = Path(path).suffix.lower().lstrip(".")
    if form not in ("svg", "png", "pdf"):
        raise FileError(path, "does not have the ending of a picture file. Use .svg, .png or .pdf.")
    return form


def write_picture(diagram: Diagram, path: FilePath) -> list[str]:
    """Write one file, and give what its maker should know about it."""
    form = picture_format(path)
    write_whole(path, diagram.svg if form == "svg" else diagram._through_matplotlib(form))
    if form == "png" and (share := diagram._most_dpi() / DPI) < 1:
        shrunk = f"This picture is very large, so it has {share:.0%} of the usual resolution."
        return [f"{shrunk} Save it as .svg or .pdf, or draw a part with depth= or top=."]
    return []


def svg_start(diagram: Diagram, attributes: str) -> str:
    """Write the opening tag of a picture's SVG, and its description for a screen reader."""
    summary = escape(diagram.text.partition("\n")[0])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {diagram._svg_size()} role="img" '
        f'aria-label="{summary}" {attributes}><desc>{escape(diagram.text)}</desc>'
    )


@contextmanager
def drawn_figure(diagram: Diagram) -> Iterator[Any]:
    """Draw a picture on a matplotlib figure, where a pixel is a point."""
    from schemdraw.backends import mpl

    with empty_figure(diagram, {}) as page:
        axes = page.add_axes((0, 0, 1, 1))
        figure = mpl.Figure(ax=axes, inches_per_unit=1 / 72)
        for shape in diagram._shapes:
            _draw_shape(shape, figure, PAPER)
        for words in diagram._words:
            _draw_words(words, axes, diagram._smallest_text)
        axes.set(xlim=(0, diagram.width), ylim=(-diagram.height, 0))
        axes.set_axis_off()
        yield page


@contextmanager
def empty_figure(diagram: Diagram, style: dict[str, Any], **options: Any) -> Iterator[Any]:
    """Make a matplotlib figure of a picture's size, which a learner's own style cannot reach."""
    from matplotlib import rc_context, rcParamsDefault
    from matplotlib.figure import Figure

    plain: Any = {name: value for name, value in rcParamsDefault.items() if name != "backend"}
    with rc_context(plain | {"pdf.fonttype": 42} | style):
        yield Figure((diagram.width / 72, diagram.height / 72), **options)


def _draw_shape(shape: Shape, figure: Any, colours: Mapping[str, str]) -> None:
    shape.segment.draw(
        figure,
        Transform(0, (shape.x, -shape.y), zoom=shape.zoom),
        color=colours[shape.stroke],
        fill=None if shape.fill == "none" else colours[shape.fill],
        lw=shape.weight * shape.zoom,
        ls="--" if shape.dashed else None,
        zorder=1,
    )


def _draw_words(words: Words, axes: Any, smallest: float) -> None:
    """Write a line in pieces, so that its exponents are raised digits, as in SVG."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    size, share = _sizes(words, smallest)
    pieces = []
    for number, text in enumerate(_EXPONENT.split(words.text)):
        scale, rise = (share, _EXPONENT_RISE) if number % 2 else (1, 0)
        font = FontProperties(
            size=NARROWING * size * scale, weight="bold" if words.bold else "normal"
        )
        pieces.append((text.translate(_LOWERED), font, -words.y + (rise - _BASELINE) * size))
    x, align, widths = words.x, words.align, [0.0]
    if len(pieces) > 1:
        measure = text_to_path.get_text_width_height_descent
        widths = [measure(text, font, False)[0] for text, font, _ in pieces]
        x, align = x - sum(widths) * {"left": 0, "center": 0.5, "right": 1}[align], "left"
    for (text, font, y), width in zip(pieces, widths, strict=True):
        axes.text(x, y, text, font=font, color=PAPER[words.colour], ha=align, parse_math=False)
        x += width


def _sizes(words: Words, smallest: float) -> tuple[float, float]:
    """The size of these words, and that of an exponent as a share of it."""
    size = max(words.size, smallest)
    return size, max(_EXPONENT_SIZE, smallest / size) if smallest else _EXPONENT_SIZE


def _svg_shape(shape: Shape, colours: Mapping[str, str]) -> str:
    """Plain polygons and circles are written here, several times faster than by schemdraw."""
    segment, x, y, zoom = shape.segment, shape.x, shape.y, shape.zoom
    if type(segment) not in (SegmentPoly, SegmentCircle) or any(map(vars(segment).get, _OWN_STYLE)):
        figure = svg_backend.Figure(BBox(0, 0, 1, 1), inches_per_unit=1 / 72)
        _draw_shape(shape, figure, colours)
        return "".join(ElementTree.tostring(tag, "unicode") for _, tag in figure.svgelements)
    style = f"stroke:{colours[shape.stroke]};fill:{colours[shape.fill]};"
    style += f"stroke-width:{shape.weight * zoom:.3g};{_DASHES if shape.dashed else ''}"
    if isinstance(segment, SegmentCircle):
        across, up = segment.center
        place = f'cx="{x + across * zoom:.1f}" cy="{y - up * zoom:.1f}"'
        return f'<circle {place} r="{segment.radius * zoom:.1f}" style="{style}"/>'
    points = " ".join([f"{x + a * zoom:.1f},{y - b * zoom:.1f}" for a, b in segment.verts])
    return f'<{"polygon" if segment.closed else "polyline"} points="{points}" style="{style}"/>'


def _svg_words(words: Words, colours: Mapping[str, str], smallest: float) -> str:
    size, share = _sizes(words, smallest)
    # Fonts draw the superscript digits tiny and unevenly, and the exponent matters most.
    text = _EXPONENT.sub(
        lambda found: (
            f'<tspan dy="-.{100 * _EXPONENT_RISE / share:.0f}em" font-size="{share:.0%}">'
            f'{found[0].translate(_LOWERED)}</tspan><tspan dy=".344em">\u200b</tspan>'
        ),
        escape(words.text),
    )
    weight = ";font-weight:700" if words.bold else ""
    return (
        f'<text x="{words.x:.1f}" y="{words.y + _BASELINE * size:.1f}" '
        f'font-size="{size:.3g}" text-anchor="{_ANCHORS[words.align]}" '
        f'style="fill:{colours[words.colour]}{weight}">{text}</text>'
    )
