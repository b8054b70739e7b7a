"""Still plots, made with matplotlib, that take the colours of a light or a dark page."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ftlib.drawing.diagram import DPI, FONT, Diagram, empty_figure, svg_start
from ftlib.drawing.lettering import printable
from ftlib.drawing.palette import PAPER

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLE = {
    **dict.fromkeys(("text.color", "axes.labelcolor"), PAPER["ink"]),
    **dict.fromkeys(("xtick.labelcolor", "ytick.labelcolor"), PAPER["ink"]),
    **dict.fromkeys(("axes.edgecolor", "xtick.color", "ytick.color"), PAPER["grey"]),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "legend.frameon"), False),
    **dict.fromkeys(("axes.facecolor", "figure.facecolor", "svg.fonttype"), "none"),
    "axes.prop_cycle": f"cycler(color={[PAPER[c] for c in ('blue', 'orange', 'green', 'purple')]})",
    "axes.axisbelow": True,
    "axes.titlesize": 13,
    "grid.color": PAPER["grey-tint"],
    "font.size": 12,
}


class Plot(Diagram):
    """A matplotlib figure that shows and saves itself like the other pictures.

    Colours from `ftlib.drawing.palette.PAPER` follow the page's theme. A plot is too slow to
    follow a slider; `Chart` is for that.

    Args:
        draw: A function that draws on the empty `Figure` that it is given.
        text: What the plot shows, in words, for a terminal or a screen reader.
        width: In pixels.
        height: In pixels.

    >>> from ftlib.drawing import Plot
    >>> Plot(lambda figure: figure.subplots().plot([1, 4, 9]), "The first three squares.")
    The first three squares.
    """

    def __init__(
        self, draw: Callable[[Figure], object], text: str, width: float = 720, height: float = 340
    ) -> None:
        super().__init__(width, height, text)
        self._draw = draw
        self._drawn = ""

    def _svg(self, colours: Mapping[str, str], style: str, background: str = "") -> str:
        if not self._drawn:
            with warnings.catch_warnings():
                # The browser sets the text, and has the letters that matplotlib's font lacks.
                warnings.filterwarnings("ignore", "Glyph .* missing")
                drawn = self._saved(format="svg").decode()
            # The head has a style sheet, which would reach the whole page.
            self._drawn = drawn[drawn.index('<g id="figure_1">') :]

        themed = {PAPER[name]: colour for name, colour in colours.items()}

        def restyle(found: re.Match[str]) -> str:
            rules = re.sub(r"'DejaVu Sans'[^;\"]*", FONT, found[0])
            return re.sub("#[0-9a-f]{6}", lambda colour: themed.get(colour[0], colour[0]), rules)

        own = 'xmlns:xlink="http://www.w3.org/1999/xlink" stroke-linejoin="round"'
        body = re.sub(r'style="[^"<>]*"(?=[^<>]*>)', restyle, self._drawn)
        return svg_start(self, f'{own} style="{style}"') + background + body

    def _through_matplotlib(self, form: str) -> bytes:
        return self._saved(format=form, dpi=DPI, facecolor="white")

    def _saved(self, **options: Any) -> bytes:
        file, style = io.BytesIO(), _STYLE | {"svg.hashsalt": self.text}
        with empty_figure(self, style, layout="constrained") as figure:
            self._draw(figure)
            figure.savefig(file, **options)
        return file.getvalue()


def literal(text: str) -> str:
    r"""A user's text as a label: matplotlib would read $…$ as a formula.

    >>> from ftlib.drawing import literal
    >>> print(literal("From $5 to $9"))
    From \$5 to \$9
    """
    return printable(text).replace("$", r"\$")
