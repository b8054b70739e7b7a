"""A probability against a norm, on a logarithmic scale."""

import math

from ftlib.drawing.chart import Axis
from ftlib.drawing.sketch import Sketch
from ftlib.notation import scientific


def against_norm(p: float, norm: float) -> str:
    """Such as "2.2 times the norm: not safe enough"."""
    ratio = p / norm
    digits = 2
    while abs(ratio - 1) > 1e-12 and float(f"{ratio:.{digits}g}") == 1:
        digits += 1
    verdict = "meets the norm" if p <= norm else "not safe enough"
    return f"{scientific(ratio, digits)} times the norm: {verdict}"


def gauge(p: float, start: float, norm: float | None = None, width: float = 720) -> Sketch:
    """A bar that shows `p` against the `norm`. `start`, the unchanged value, fixes the scale."""
    if norm:
        text, colour = against_norm(p, norm), "green" if p <= norm else "red"
    else:
        moved = start and not math.isclose(p, start)
        text = f"{scientific(p / start)} times the value at the start" if moved else ""
        colour = "blue"
    text = ", which is ".join(filter(None, [f"P = {scientific(p)}", text]))
    anchors = [value for value in (start, norm) if value] or [1e-4]
    axis = Axis.decades([min(anchors) / 30, min(1, max(anchors) * 30)])
    sketch = Sketch(width, 88, text)

    def across(value: float) -> float:
        return 24 + (width - 48) * axis.fraction(value)

    sketch.write(24, 12, text, 14, colour if norm else "ink", "left", bold=True)
    edge = across(norm or 0)
    sketch.box(24, 44, edge - 24, 16, "none", "green-tint")
    sketch.box(edge, 44, width - 24 - edge, 16, "none", "red-tint" if norm else "grey-tint")
    for value, mark in axis.marks().items():
        sketch.line([(across(value), 60), (across(value), 65)], "grey")
        sketch.write(across(value), 76, mark)
    if norm:
        sketch.line([(edge, 42), (edge, 62)], "ink", 2)
        sketch.write(edge, 33, f"norm {scientific(norm)}", 12)
    sketch.circle(across(start), 52, 4, "grey")
    sketch.circle(across(p), 52, 7, "none", colour)
    return sketch
