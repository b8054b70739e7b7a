"""Pictures that suit a light page, a dark page and paper: fault trees, sketches and charts."""

from typing import TYPE_CHECKING

from ftlib.drawing import symbols
from ftlib.drawing.chart import Axis, Chart
from ftlib.drawing.diagram import Diagram
from ftlib.drawing.palette import PAPER
from ftlib.drawing.sketch import Sketch
from ftlib.drawing.tree import draw

__all__ = ["PAPER", "Axis", "Chart", "Diagram", "Plot", "Sketch", "draw", "literal", "symbols"]

if TYPE_CHECKING:
    from ftlib.drawing.figure import Plot, literal
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ftlib.drawing' has no attribute {name!r}")
        from ftlib.drawing import figure  # most lessons have no still plot

        return getattr(figure, name)
