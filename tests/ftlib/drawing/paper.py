"""Reading a page back from its SVG file, as a reader does: from lines, frames and words alone."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from xml.etree import ElementTree

from ftlib.drawing import PAPER
from ftlib.drawing.lettering import text_width

SVG = "{http://www.w3.org/2000/svg}"
MM = 72 / 25.4


@dataclass(eq=False)
class Area:
    left: float
    top: float
    right: float
    bottom: float
    text: str = ""
    inputs: list = field(default_factory=list)

    @property
    def x(self):
        return (self.left + self.right) / 2

    def holds(self, other, slack=0.2):
        across = self.left - slack <= other.left and other.right <= self.right + slack
        return across and self.top - slack <= other.top and other.bottom <= self.bottom + slack

    def touches(self, other):
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def around(*points):
    xs, ys = zip(*points, strict=True)
    return Area(min(xs), min(ys), max(xs), max(ys))


class Page:
    def __init__(self, file):
        root = ElementTree.parse(file).getroot()
        self.millimetres = tuple(
            float(root.get(side).removesuffix("mm")) for side in ("width", "height")
        )
        self.width, self.height = map(float, root.get("viewBox").split()[2:])
        self.words, self.sizes, self.frames, self.triangles, self.lines, self.shapes = (
            [] for _ in range(6)
        )
        for element in root.iter(f"{SVG}text"):
            self._read_text(element)
        for element in root.iterfind(".//*[@points]"):
            self._read_shape(element)
        for area in self.frames + self.triangles:
            area.text = "\n".join(word.text for word in self.words if area.holds(word))
        self.title_size = float(root.find(f"{SVG}text").get("font-size"))
        self._follow_lines()

    def _read_text(self, element):
        text = "".join(element.itertext()).replace("\u200b", "")
        x, y, size = (float(element.get(name)) for name in ("x", "y", "font-size"))
        width = text_width(text, size)
        x -= width * {"start": 0, "middle": 0.5, "end": 1}[element.get("text-anchor")]
        self.words.append(Area(x, y - 0.72 * size, x + width, y + 0.15 * size, text))
        shares = [float(part.get("font-size", "100%")[:-1]) / 100 for part in element]
        self.sizes.append(size * min(shares, default=1))

    def _read_shape(self, element):
        points = [tuple(map(float, point.split(","))) for point in element.get("points").split()]
        style, area = element.get("style"), around(*points)
        self.shapes.append(area)
        if "dasharray" in style or (f"{PAPER['ink']};fill:none" in style and len(points) == 4):
            self.frames.append(area)
        elif len(points) == 3 and area.bottom - area.top > 15:  # the legend's is smaller
            self.triangles.append(area)
        elif f"stroke:{PAPER['grey']}" in style and area.bottom > area.top:
            self.lines.append(points)

    def _follow_lines(self):
        """Lines that meet join the frame above them to the frames that they end on."""
        groups = []
        for line in self.lines:
            met = [g for g in groups if any(_meet(line, other) for other in g)]
            groups = [g for g in groups if g not in met] + [sum(met, [line])]
        for group in groups:
            x, y = min((line[0] for line in group), key=lambda point: point[1])
            above = [f for f in self.frames if abs(f.x - x) < 0.3 and f.bottom < y + 0.3]
            ends = [around(line[-1]) for line in group]
            inputs = [f for f in self.frames if any(around((f.x, f.top)).holds(e) for e in ends)]
            max(above, key=lambda frame: frame.bottom).inputs = inputs

    def under(self, frame):
        """The words in and beside the symbol of this frame."""
        reach = Area(
            frame.left, frame.bottom, frame.right + 3, frame.bottom + 3.6 * self.title_size
        )
        return " ".join(word.text for word in self.words if reach.holds(word))

    def heading(self, frame):
        """The letter above this frame, and the pages that it comes from."""
        for triangle in self.triangles:
            if abs(triangle.x - frame.x) < 0.3 and 0 < frame.top - triangle.bottom < 8:
                starts = [
                    w
                    for w in self.words
                    if w.text.startswith("from page") and 0 < frame.top - w.bottom < 60
                ]
                first = min(
                    starts,
                    key=lambda w: min(abs(w.left - triangle.right), abs(w.right - triangle.left)),
                )
                lines = [
                    w.text
                    for w in self.words
                    if first.top <= w.top < frame.top
                    and w.left < first.right
                    and first.left < w.right
                ]
                return triangle.text, {int(n) for n in re.findall(r"\d+", " ".join(lines))}
        return None


def _meet(one, other):
    return any(
        around(*part).holds(around(a[0]))
        for a, b in ((one, other), (other, one))
        for part in pairwise(b)
    )
