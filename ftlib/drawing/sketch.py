"""Drawing by hand: lines, boxes and words. Colours are names from `ftlib.drawing.palette`."""

from __future__ import annotations

import math
from collections.abc import Sequence

from schemdraw.elements import Element
from schemdraw.segments import SegmentCircle, SegmentPoly

from ftlib.drawing.diagram import Diagram, Shape, Words
from ftlib.drawing.lettering import printable, wrap

Point = tuple[float, float]
LEADING = 1.2


class Sketch(Diagram):
    """An empty picture to draw on. Positions are in pixels, with (0, 0) at the top left.

    A colour is "ink", "muted", "paper", "blue", "orange", "green", "red", "purple" or "grey".
    The last six also have a pale form, such as "blue-tint".

    Args:
        width: In pixels.
        height: In pixels.
        text: What it shows, in words, for a terminal or a screen reader.

    >>> import ftlib as ft
    >>> sketch = ft.drawing.Sketch(200, 100, "A pump")
    >>> sketch.box(50, 30, 100, 40, text="Pump")
    >>> sketch
    A pump
    """

    def line(
        self,
        points: Sequence[Point],
        colour: str = "ink",
        weight: float = 1.2,
        *,
        dashed: bool = False,
    ) -> None:
        """Draw a line.

        Args:
            points: The (x, y) positions that it passes through.
            colour: Such as "blue".
            weight: The thickness of the line, in pixels.
            dashed: True for a dashed line.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.line([(10, 50), (190, 50)], "blue", dashed=True)
        """
        segment = SegmentPoly([(x, -y) for x, y in points], closed=False)
        self._shapes.append(Shape(segment, 0, 0, colour, "none", weight, dashed))

    def arrow(self, points: Sequence[Point], colour: str = "ink", weight: float = 1.2) -> None:
        """Draw a line with an arrowhead at its end.

        Args:
            points: The (x, y) positions that it passes through.
            colour: Such as "blue".
            weight: The thickness of the line, in pixels.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.arrow([(10, 50), (190, 50)])
        """
        (x0, y0), (x, y) = points[-2:]
        angle, size = math.atan2(y - y0, x - x0), 5 + 2 * weight
        barbs = [
            (x - size * math.cos(a), y - size * math.sin(a)) for a in (angle - 0.4, angle + 0.4)
        ]
        self.line(points, colour, weight)
        self.polygon([(x, y), *barbs], colour, colour, weight)

    def polygon(
        self, points: Sequence[Point], stroke: str = "ink", fill: str = "none", weight: float = 1.2
    ) -> None:
        """Draw a closed shape.

        Args:
            points: The (x, y) positions of its corners.
            stroke: The colour of the outline, or "none".
            fill: The colour inside, such as "blue-tint", or "none".
            weight: The thickness of the line, in pixels.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.polygon([(20, 90), (100, 20), (180, 90)], fill="green-tint")
        """
        segment = SegmentPoly([(x, -y) for x, y in points])
        self._shapes.append(Shape(segment, 0, 0, stroke, fill, weight))

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        stroke: str = "ink",
        fill: str = "none",
        weight: float = 1.2,
        *,
        text: str = "",
        size: float = 12,
    ) -> None:
        """Draw a rectangle.

        Args:
            x, y: Its top left corner.
            width, height: Its size.
            stroke: The colour of the outline, or "none".
            fill: The colour inside, such as "blue-tint", or "none".
            weight: The thickness of the line, in pixels.
            text: Words for its middle, which are wrapped to fit.
            size: The height of the letters, in pixels.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.box(50, 30, 100, 40, fill="blue-tint", text="Pump")
        """
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        self.polygon(corners, stroke, fill, weight)
        lines = wrap(text, width - 8, size)
        top = y + (height - (len(lines) - 1) * size * LEADING) / 2
        self.write(x + width / 2, top, "\n".join(lines), size)

    def circle(
        self,
        x: float,
        y: float,
        radius: float,
        stroke: str = "ink",
        fill: str = "none",
        weight: float = 1.2,
    ) -> None:
        """Draw a circle.

        Args:
            x, y: Its centre.
            radius: In pixels.
            stroke: The colour of the outline, or "none".
            fill: The colour inside, such as "blue-tint", or "none".
            weight: The thickness of the line, in pixels.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.circle(100, 50, 20, fill="red-tint")
        """
        self._shapes.append(Shape(SegmentCircle((0, 0), radius), x, y, stroke, fill, weight))

    def place(
        self, symbol: Element, x: float, y: float, stroke: str = "ink", fill: str = "none"
    ) -> None:
        """Draw a fault tree symbol.

        Args:
            symbol: One of `ftlib.drawing.symbols`.
            x, y: The middle of its top.
            stroke: The colour of the outline, or "none".
            fill: The colour inside, such as "blue-tint", or "none".

        >>> import ftlib as ft
        >>> from ftlib.drawing.symbols import AndGate
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.place(AndGate(), 100, 30)
        """
        self._shapes += [Shape(segment, x, y, stroke, fill, 1.3) for segment in symbol.segments]

    def write(
        self,
        x: float,
        y: float,
        text: str,
        size: float = 12,
        colour: str = "ink",
        align: str = "center",
        *,
        bold: bool = False,
        width: float | None = None,
    ) -> float:
        """Write text, and give the y at which a next line would go.

        Args:
            x, y: Where it goes; y is the middle of the first line.
            text: One or more lines.
            size: The height of the letters, in pixels.
            colour: Such as "blue".
            align: Which part of the text is at x: "left", "center" or "right".
            bold: True for bold letters.
            width: If given, longer lines are wrapped to this many pixels.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.write(100, 20, "Sea side", size=10)
        32.0
        """
        for line in wrap(text, width, size, 40) if width else printable(text).splitlines():
            self._words.append(Words(line, x, y, size, colour, align, bold))
            y += size * LEADING
        return y

    def inset(self, other: Diagram, x: float, y: float, zoom: float = 1) -> None:
        """Put another picture inside this one.

        Args:
            other: That picture.
            x, y: Where its top left corner goes.
            zoom: 0.5 halves its size.

        >>> import ftlib as ft
        >>> sketch = ft.drawing.Sketch(200, 100, "An example")
        >>> sketch.inset(ft.Event("Pump", 0.1).draw(), 10, 10, zoom=0.5)
        """
        self._shapes += [
            shape._replace(x=x + shape.x * zoom, y=y + shape.y * zoom, zoom=shape.zoom * zoom)
            for shape in other._shapes
        ]
        self._words += [
            words._replace(x=x + words.x * zoom, y=y + words.y * zoom, size=words.size * zoom)
            for words in other._words
        ]
