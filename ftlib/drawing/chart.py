"""Charts that are quick enough to follow a slider, and that take the page's colours."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from ftlib.drawing.lettering import text_width
from ftlib.drawing.sketch import Point, Sketch
from ftlib.notation import power_of_ten

_TICK_SIZE = 12


@dataclass(frozen=True)
class Axis:
    """One axis of a `Chart`.

    Args:
        low: The value at its start.
        high: The value at its end.
        label: What it measures.
        log: True for a logarithmic scale.
        ticks: {value: text} for its marks. Without it, round numbers are chosen.

    >>> import ftlib as ft
    >>> ft.drawing.Axis(1e-6, 1e-2, "Probability", log=True).label
    'Probability'
    """

    low: float
    high: float
    label: str = ""
    log: bool = False
    ticks: Mapping[float, str] | None = None

    @classmethod
    def decades(cls, values: Iterable[float], label: str = "") -> Self:
        """A logarithmic axis that runs from one power of ten to another.

        Args:
            values: The numbers that must fit on it.
            label: What it measures.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis.decades([0.003, 0.04])
        >>> axis.low, axis.high
        (0.001, 0.1)
        """
        powers = [math.log10(value) for value in values if value > 0] or [0]
        high = math.ceil(max(powers))
        return cls(10.0 ** min(math.floor(min(powers)), high - 1), 10.0**high, label, log=True)

    def fraction(self, value: float) -> float:
        """How far along the axis a `value` lies, from 0 to 1. One beyond an end counts as that end.

        >>> import ftlib as ft
        >>> ft.drawing.Axis(0, 20).fraction(5)
        0.25
        """
        value = min(max(value, self.low), self.high)
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def marks(self) -> Mapping[float, str]:
        """The marks along the axis, as {value: text}.

        >>> import ftlib as ft
        >>> ft.drawing.Axis(1, 100, log=True).marks()
        {100.0: '100', 10.0: '10', 1.0: '1'}
        """
        if self.ticks is not None:
            return self.ticks
        if self.log:
            first = math.ceil(math.log10(self.low) - 1e-9)
            last = math.floor(math.log10(self.high) + 1e-9)
            powers = range(last, first - 1, -1 - (last - first) // 10)
            return {10.0**power: power_of_ten(power) for power in powers}
        # The smallest of 1, 2, 5, 10, 20 … that needs at most seven steps.
        least = abs(self.high - self.low) / 7 or 1
        unit = 10.0 ** math.floor(math.log10(least))
        step = next(size * unit for size in (1, 2, 5, 10) if size * unit >= least * (1 - 1e-9))
        counts = range(math.floor(self.low / step), math.ceil(self.high / step) + 1)
        rounded = (float(f"{count * step:.12g}") for count in counts)
        return {v: f"{v:z,g}".replace("-", "−") for v in rounded if self.low <= v <= self.high}


class Chart(Sketch):
    """A `Sketch` with two axes, which is quick enough to follow a slider.

    Args:
        x: The horizontal `Axis`.
        y: The vertical `Axis`.
        text: What it shows, in words, for a terminal or a screen reader.
        width, height: Its size, in pixels.
        right: The room to the right of the plot, for the names of curves.

    >>> import ftlib as ft
    >>> x, y = ft.drawing.Axis(0, 3, "Pumps"), ft.drawing.Axis(1e-3, 1, "All fail", log=True)
    >>> chart = ft.drawing.Chart(x, y, "Each pump makes it ten times as safe.")
    >>> chart.curve([(n, 0.1**n) for n in range(4)])
    """

    def __init__(
        self,
        x: Axis,
        y: Axis,
        text: str,
        width: float = 720,
        height: float = 340,
        right: float = 24,
    ) -> None:
        super().__init__(width, height, text)
        self.x, self.y = x, y
        x_marks, y_marks = x.marks(), y.marks()
        self.left = 16 + max((text_width(mark, _TICK_SIZE) for mark in y_marks.values()), default=8)
        self.right, self.top = width - right, 34 if y.label else 12
        self.bottom = height - (48 if x.label else 28)
        self._legend_end = self.right
        for value, mark in y_marks.items():
            level = self.at(x.low, value)[1]
            self.line([(self.left, level), (self.right, level)], "grey-tint", 1)
            self.write(self.left - 7, level, mark, _TICK_SIZE, align="right")
        for value, mark in x_marks.items():
            across = self.at(value, y.low)[0]
            self.line([(across, self.bottom), (across, self.bottom + 4)], "grey", 1)
            self.write(across, self.bottom + 16, mark, _TICK_SIZE)
        corner = (self.left, self.bottom)
        self.line([(self.left, self.top), corner, (self.right, self.bottom)], "grey", 1)
        self.write((self.left + self.right) / 2, height - 11, x.label, 13)
        self.write(4, 12, y.label, 13, align="left")

    def at(self, x: float, y: float) -> Point:
        """The position in pixels of the data point (`x`, `y`), for any method of a `Sketch`.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.write(*chart.at(5, 10), "Top", size=10)
        24.0
        """
        return (
            self.left + self.x.fraction(x) * (self.right - self.left),
            self.bottom - self.y.fraction(y) * (self.bottom - self.top),
        )

    def curve(
        self,
        points: Iterable[Point],
        colour: str = "blue",
        weight: float = 2,
        *,
        dashed: bool = False,
    ) -> None:
        """Draw a line through data points.

        Args:
            points: The (x, y) values.
            colour: Such as "orange".
            weight: The thickness of the line, in pixels.
            dashed: True for a dashed line.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.curve([(0, 0), (5, 8), (10, 9)])
        """
        self.line([self.at(*point) for point in points], colour, weight, dashed=dashed)

    def dot(self, x: float, y: float, colour: str = "blue", radius: float = 4) -> None:
        """Mark the data point (`x`, `y`) with a dot of this `colour` and `radius` in pixels.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.dot(5, 8, "red")
        """
        self.circle(*self.at(x, y), radius, "none", colour)

    def area(self, points: Iterable[Point], colour: str = "blue") -> None:
        """Tint an area, such as the band between two curves.

        Args:
            points: The (x, y) values of its corners.
            colour: A hue, such as "orange". Its pale form is used.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.area([(0, 2), (10, 4), (10, 8), (0, 3)])
        """
        self.polygon([self.at(*point) for point in points], "none", f"{colour}-tint")

    def bar(self, corner: Point, opposite: Point, colour: str = "blue") -> None:
        """Draw a bar of this `colour`, from one (x, y) `corner` to the `opposite` one.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.bar((1, 0), (2, 7))
        """
        (x0, y0), (x1, y1) = self.at(*corner), self.at(*opposite)
        self.box(x0, y0, x1 - x0, y1 - y0, "none", colour)

    def level(self, y: float, label: str, colour: str = "red", side: str = "right") -> None:
        """Draw a dashed horizontal line, such as a norm.

        Args:
            y: Its value.
            label: The words above it.
            colour: Such as "green".
            side: Where the label goes: "left" or "right".

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.level(6, "Norm")
        """
        self.curve([(self.x.low, y), (self.x.high, y)], colour, 1.5, dashed=True)
        across = self.right - 2 if side == "right" else self.left + 6
        self.write(across, self.at(self.x.low, y)[1] - 10, label, 12, colour, side)

    def legend(self, colours: Mapping[str, str]) -> None:
        """Say above the plot what the colours mean.

        Args:
            colours: {name: colour}.

        >>> import ftlib as ft
        >>> axis = ft.drawing.Axis(0, 10)
        >>> chart = ft.drawing.Chart(axis, axis, "An example")
        >>> chart.legend({"Original": "blue", "Improved": "green"})
        """
        for name, colour in reversed(list(colours.items())):
            self.write(self._legend_end, 12, name, align="right")
            self._legend_end -= text_width(name, 12) + 30
            self.box(self._legend_end + 15, 7, 10, 10, "none", colour)
