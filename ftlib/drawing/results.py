"""Plots of results: a ranking of parts, and the spread of a probability with what drives it."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ftlib.display import Measure, cell_text
from ftlib.drawing.chart import Axis, Chart
from ftlib.drawing.lettering import text_width, wrap
from ftlib.drawing.sketch import Sketch
from ftlib.notation import scientific

# On the 16 cm of a page's text, letters of 12 pixels are then 8 points high.
_WIDTH, _NAMES, _LINE = 680, 240, 13
_BINS, _MOST_DRIVERS, _MOST_DECADES = 60, 6, 12


def ranking(
    title: str, values: Mapping[str, float], labels: Mapping[str, str], total: int
) -> Sketch:
    """A bar for each of `values`, which are the first of `total`."""
    note = f"The highest {len(values)} of {total:,}." if total > len(values) else ""
    words = {name: cell_text(Measure(value)).replace("-", "−") for name, value in values.items()}
    text = f"{title}: {', '.join(f'{name} {word}' for name, word in words.items())}. {note}".strip()
    left, height = _room_for_names(list(values), labels)
    sketch = Sketch(_WIDTH, 36 + height * len(values), text)
    sketch.write(4, 12, title, 13, align="left", bold=True)
    finite = [0.0, *filter(math.isfinite, values.values())]
    axis = Axis(min(finite), 1.05 * max(finite) or (0 if min(finite) else 1))
    length = _WIDTH - left - 84
    zero = left + length * axis.fraction(0)
    for row, (name, value) in enumerate(values.items()):
        y = 30 + height * (row + 0.5)
        end = zero if math.isnan(value) else left + length * axis.fraction(value)
        _write_name(sketch, left - 8, y, name, labels)
        fill = "blue" if math.isfinite(value) else "blue-tint"
        sketch.box(min(zero, end), y - 9, abs(end - zero), 18, "none", fill)
        sketch.write(max(zero, end) + 6, y, words[name], align="left")
    sketch.line([(zero, 30), (zero, sketch.height - 6)], "grey", 1)
    return _with_note(sketch, note)


def spread(
    samples: Sequence[float],
    drivers: Mapping[str, tuple[float, float]],
    labels: Mapping[str, str],
    norm: float | None,
    note: str,
) -> Sketch:
    """A histogram of sorted `samples`, and under it, on the same axis, each driver's range."""
    shown = dict(list(drivers.items())[:_MOST_DRIVERS])
    tail, low, high = len(samples) // 1000, *(samples[len(samples) * n // 20] for n in (1, 19))
    ends = [
        samples[tail],
        samples[-1 - tail],
        norm or 0,
        *(p for two in shown.values() for p in two),
    ]
    axis = _log_axis([p for p in ends if p > 0] or [1])
    summary = f"Nine in ten samples lie between {scientific(low, 2)} and {scientific(high, 2)}."
    if norm is not None:
        summary += f" {_percent(bisect_right(samples, norm) / len(samples))} meet the norm."
    text = f"{summary} The spread comes most from {next(iter(shown))}." if shown else summary
    left, height = _room_for_names(list(shown), labels)
    chart = _histogram(samples, axis, norm, _WIDTH - left + 36)
    across = left - chart.left
    top = 24 + chart.height + 34
    sketch = Sketch(_WIDTH, top + height * len(shown) + 8 if shown else top - 30, text)
    sketch.write(4, 12, summary, 13, align="left", bold=True)
    sketch.inset(chart, across, 24)
    if not shown:
        return sketch
    title = "What drives the spread: one input goes from its 5th to its 95th percentile"
    if len(drivers) > len(shown):
        title += f" ({len(shown)} of {len(drivers):,})"
    sketch.write(4, top - 14, title, 13, align="left", bold=True)
    for row, (name, two) in enumerate(shown.items()):
        y = top + height * (row + 0.5)
        start, end = sorted(across + chart.at(p, 0)[0] for p in two)
        _write_name(sketch, left - 8, y, name, labels)
        sketch.line([(left, y), (across + chart.right, y)], "grey-tint", 1)
        sketch.box(start - 1, y - 8, end - start + 2, 16, "none", "grey" if row else "orange")
    if norm is not None:
        x = across + chart.at(norm, 0)[0]
        sketch.line([(x, top), (x, sketch.height - 6)], "ink", 1.2, dashed=True)
    return _with_note(sketch, note)


def _with_note(sketch: Sketch, note: str) -> Sketch:
    if note:
        sketch.height = sketch.write(
            4, sketch.height + 4, note, 11, "muted", "left", width=_WIDTH - 8
        )
    return sketch


def _histogram(samples: Sequence[float], axis: Axis, norm: float | None, width: float) -> Chart:
    # The norm is an edge, so that no bar stands on both sides of it.
    step, anchor = (axis.high / axis.low) ** (1 / _BINS), max(norm or 0, axis.low)
    first = math.ceil(math.log(axis.low / anchor, step) + 1e-9)
    edges = [axis.low, *(anchor * step ** (first + n) for n in range(_BINS - 1)), axis.high]
    # The outer bars also hold the few samples that lie beyond the axis.
    below = [0, *(bisect_right(samples, edge) for edge in edges[1:-1]), len(samples)]
    heights = [100 * (upper - lower) / len(samples) for lower, upper in pairwise(below)]
    chart = Chart(axis, Axis(0, 1.15 * max(heights), "Samples (%)"), "", width, 230, right=40)
    for (low, high), height in zip(pairwise(edges), heights, strict=True):
        colour = "red" if norm is not None and low >= norm else "blue"
        chart.bar((low * step**0.05, 0), (high / step**0.05, height), colour)
    if norm is not None:
        x = chart.at(norm, 0)[0]
        chart.line([(x, chart.top - 6), (x, chart.bottom)], "ink", 1.2, dashed=True)
        on_left = axis.fraction(norm) < 0.75
        words = f"norm {scientific(norm)}"
        chart.write(
            x + (5 if on_left else -5), chart.top - 2, words, align="left" if on_left else "right"
        )
    return chart


def _log_axis(values: list[float]) -> Axis:
    high = min(1.3 * max(values), 1.05)
    low = max(min(values) / 1.3, high / 10**_MOST_DECADES)
    ticks = None
    if high / low < 4:
        ticks = {p: scientific(p) for p in Axis(low, high).marks()}
        ticks = dict(list(ticks.items())[:: 1 + len(ticks) // 6])
    elif high / low < 300:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        digits = (1, 2, 5) if high / low < 50 else (1, 3)
        marks = (digit * 10.0**power for power in powers for digit in digits)
        ticks = {p: scientific(p, 1) for p in marks if low <= p <= high}
    return Axis(low, high, "Probability of the top event", log=True, ticks=ticks)


def _name_lines(name: str, labels: Mapping[str, str]) -> tuple[list[str], list[str]]:
    """A label above its name, or a name alone."""
    if label := labels.get(name):
        return wrap(label, _NAMES, 12, 2), wrap(name, _NAMES, 11, 1)
    return wrap(name, _NAMES, 12, 2), []


def _room_for_names(names: list[str], labels: Mapping[str, str]) -> tuple[float, float]:
    """The width of the column with the names, and the height of a row."""
    rows = [[line for part in _name_lines(name, labels) for line in part] for name in names]
    width = max((text_width(line, 12) for row in rows for line in row), default=0)
    return max(width + 18, 60), _LINE * max([2, *map(len, rows)]) + 4


def _write_name(sketch: Sketch, x: float, y: float, name: str, labels: Mapping[str, str]) -> None:
    main, small = _name_lines(name, labels)
    y -= _LINE / 2 * (len(main) + len(small) - 1)
    y = sketch.write(x, y, "\n".join(main), align="right")
    sketch.write(x, y - 1.5, "\n".join(small), 11, "muted", "right")


def _percent(share: float) -> str:
    """Rounded down, so that 100 % means all."""
    return f"{math.floor(1000 * share + 1e-9) / 10:g} %"
