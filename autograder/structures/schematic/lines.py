"""The look of each supply's line. They differ without colour too."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from autograder.structure_model.model import Supply
from ftlib.drawing import Sketch
from ftlib.drawing.sketch import Point


class Look(NamedTuple):
    hue: str
    tint: str
    weight: float
    word: str


LOOKS: dict[Supply, Look] = {
    "power": Look("orange", "orange-tint", 2.2, "power"),
    "signal": Look("green", "green-tint", 1.8, "signal"),
    "pressure": Look("purple", "purple-tint", 4.2, "oil pressure"),
    "water": Look("blue", "blue-tint", 4.5, "water"),
    "fuel": Look("ink", "grey-tint", 1.4, "fuel"),
}
_TICK, _BETWEEN_TICKS = 2.5, 7


def hue(supply: Supply, live: bool) -> str:
    return LOOKS[supply].hue if live else "grey"


def stroke(sketch: Sketch, points: Sequence[Point], supply: Supply, live: bool) -> None:
    colour, weight = hue(supply, live), LOOKS[supply].weight if live else 0.7
    sketch.line(points, colour, weight, dashed=supply == "signal")
    if live and supply == "pressure":
        sketch.line(points, "paper", 1.2)
    if supply == "fuel":
        for start, end in pairwise(points):
            _draw_ticks(sketch, start, end, colour, min(weight, 1.1))


def _draw_ticks(sketch: Sketch, start: Point, end: Point, colour: str, weight: float) -> None:
    count = round(math.dist(start, end) / _BETWEEN_TICKS)
    across, down = (_TICK, 0) if start[0] == end[0] else (0, _TICK)
    for step in range(1, count):
        x, y = (a + (b - a) * step / count for a, b in zip(start, end, strict=True))
        sketch.line([(x - across, y - down), (x + across, y + down)], colour, weight)
