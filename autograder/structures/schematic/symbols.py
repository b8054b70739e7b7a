"""A symbol for each kind of part, after those of single-line and process diagrams."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ftlib.drawing import Sketch
from ftlib.drawing.sketch import Point


@dataclass
class Pen:
    """Draws around (x, y). A symbol reaches 16 to each side, and 15 up and down."""

    sketch: Sketch
    x: float
    y: float
    ink: str = "ink"
    tint: str = "none"
    works: bool = True

    def line(self, *points: Point, weight: float = 1.4) -> None:
        self.sketch.line(self._placed(points), self.ink, weight)

    def shape(self, *points: Point, fill: str = "") -> None:
        self.sketch.polygon(self._placed(points), self.ink, fill or self.tint, 1.4)

    def box(self, left: float, top: float, right: float, bottom: float, fill: str = "") -> None:
        self.shape((left, top), (right, top), (right, bottom), (left, bottom), fill=fill)

    def circle(self, x: float, y: float, radius: float, fill: str = "") -> None:
        self.sketch.circle(self.x + x, self.y + y, radius, self.ink, fill or self.tint, 1.4)

    def frame(self) -> None:
        self.box(-16, -15, 16, 15)

    def wave(self, y: float, half: float, height: float, crests: float) -> None:
        steps = [step / 8 - 1 for step in range(17)]
        self.line(*((half * s, y + height * math.sin(math.pi * crests * s)) for s in steps))

    def rays(self, y: float, radius: float, *degrees: int) -> None:
        for angle in map(math.radians, degrees):
            ends = (radius, radius + 4)
            self.line(*((r * math.cos(angle), y - r * math.sin(angle)) for r in ends))

    def _placed(self, points: tuple[Point, ...]) -> list[Point]:
        return [(self.x + x, self.y + y) for x, y in points]


def _grid(pen: Pen) -> None:
    pen.shape((0, -15), (9, 15), (-9, 15))
    pen.line((-9, 15), (6, 5), (-3.6, -3), weight=1)
    pen.line((9, 15), (-6, 5), (3.6, -3), weight=1)
    for y, half in ((-9, 10), (-3, 14)):
        pen.line((-half, y + 3), (-half, y), (half, y), (half, y + 3))


def _diesel(pen: Pen) -> None:
    pen.circle(0, 0, 15)
    pen.wave(0, 9, 5, 1)


def _battery(pen: Pen) -> None:
    pen.box(-4, -15, 4, -12, pen.ink)
    pen.box(-11, -12, 11, 15)
    pen.line((-4, -4), (4, -4))
    pen.line((0, -8), (0, 0))
    pen.line((-4, 8), (4, 8))


def _changeover(pen: Pen) -> None:
    pen.frame()
    pen.line((0, 15), (0, 8), (8, -7) if pen.works else (-8, -7), weight=1.8)
    for x, y in ((-8, -8), (8, -8), (0, 8)):
        pen.circle(x, y, 1.8, pen.ink)


def _switchboard(pen: Pen) -> None:
    pen.frame()
    pen.line((0, -15), (0, -4))
    pen.line((-11, -4), (11, -4), weight=4)
    for x in (-8, 0, 8):
        pen.line((x, -4), (x, 9))


def _tie(pen: Pen) -> None:
    pen.frame()
    pen.line((-16, 0), (-8, 0), (7, -8), weight=1.8)
    pen.line((8, 0), (16, 0), weight=1.8)
    for x in (-8, 8):
        pen.circle(x, 0, 1.8, pen.ink)


def _sensor(pen: Pen) -> None:
    pen.circle(0, 0, 15)
    pen.shape((-5, -8), (5, -8), (0, 0), fill="none")
    for y, half in ((0, 10), (4, 6), (8, 2.5)):
        pen.line((-half, y), (half, y))


def _controller(pen: Pen) -> None:
    pen.frame()
    pen.box(-6, -6, 6, 6, "none")
    for along in (-3, 3):
        for side in (-1, 1):
            pen.line((along, 6 * side), (along, 10 * side))
            pen.line((6 * side, along), (10 * side, along))


def _operator(pen: Pen) -> None:
    pen.shape((-12, 15), (-11, 7), (-6, 3), (6, 3), (11, 7), (12, 15))
    pen.circle(0, -6, 6.5)
    pen.shape(
        (-9, -8),
        (-6.5, -9),
        (-4.5, -13.5),
        (0, -15),
        (4.5, -13.5),
        (6.5, -9),
        (9, -8),
        fill=pen.ink,
    )


def _hydraulic(pen: Pen) -> None:
    pen.frame()
    pen.circle(0, 0, 10, "none")
    pen.shape((-4.5, 2), (4.5, 2), (0, 9), fill=pen.ink)


def _tank(pen: Pen) -> None:
    """A drum, filled to its level if it works."""
    pen.shape((-9, -15), (9, -15), (13, -11), (13, 11), (9, 15), (-9, 15), (-13, 11), (-13, -11))
    pen.shape((0, -9), (5, 1), (5, 5), (2, 8), (-2, 8), (-5, 5), (-5, 1), fill=pen.ink)


def _handpump(pen: Pen) -> None:
    """A small oil pump under a lever."""
    pen.circle(0, 5, 10)
    pen.shape((-4.5, 7), (4.5, 7), (0, 14), fill=pen.ink)
    pen.line((0, -15), (0, -5))
    pen.line((-9, -7), (13, -12), weight=2.2)
    pen.circle(13, -12, 2.4, pen.ink)


def _crank(pen: Pen) -> None:
    """A handwheel."""
    pen.circle(0, 0, 15)
    pen.circle(0, 0, 11, "none")
    for x, y in ((0, 11), (9.5, -5.5), (-9.5, -5.5)):
        pen.line((0, 0), (x, y), weight=1.8)
    pen.circle(11, -7, 3.2, pen.ink)


def _rack(pen: Pen) -> None:
    pen.box(-16, -13, 16, 13)
    for x in (-12, -6, 0, 6):
        pen.line((x, 13), (x + 6, -13))


def _valve(pen: Pen) -> None:
    pen.shape((-16, -9), (16, 9), (16, -9), (-16, 9))
    pen.line((0, 0), (0, -15))
    pen.line((-6, -15), (6, -15))


def _main(pen: Pen) -> None:
    pen.box(-14, -6, 14, 6)
    for x in (-15, 15):
        pen.line((x, -10), (x, 10), weight=2.6)


def _pump(pen: Pen) -> None:
    pen.circle(0, 0, 15)
    pen.shape((-7, -12), (14, 0), (-7, 12), fill="blue" if pen.works else "none")


def _gate(pen: Pen) -> None:
    """The hoist and the leaf, which comes down 33 into its passage."""
    pen.box(-16, -29, 16, -19)
    pen.circle(0, -24, 2.5, pen.ink)
    top = 17 if pen.works else -15
    pen.line((0, -19), (0, top))
    pen.box(-4, top, 4, top + 31, pen.ink)


def flap(pen: Pen) -> None:
    """A gate that needs nothing: it hangs from a hinge in its passage."""
    pen.line((0, 19), (0, 46) if pen.works else (26, 26), weight=5)
    pen.circle(0, 18, 3.5, "paper")


def _wall(pen: Pen) -> None:
    pen.box(-16, -10, 16, 10)
    for y in (-3.3, 3.3):
        pen.line((-16, y), (16, y), weight=1)
    for x, y in ((-5, -10), (6, -10), (-10, -3.3), (0, -3.3), (11, -3.3), (-5, 3.3), (6, 3.3)):
        pen.line((x, y), (x, y + 6.6), weight=1)


def _sign(pen: Pen) -> None:
    pen.line((0, 5), (0, 15), weight=2)
    pen.circle(0, -5, 10, "red" if pen.works else "")
    if pen.works:
        pen.sketch.box(pen.x - 6.5, pen.y - 7, 13, 4, "none", "paper")
        pen.rays(-5, 12.5, -30, 0, 30, 150, 180, 210)


def _boom(pen: Pen) -> None:
    tip = (16, 1) if pen.works else (6, -12)
    pen.line((-11, -15), (-11, -1), weight=0.8)
    pen.box(-16, -1, -8, 15)
    pen.line((-12, 1), tip, weight=5)
    for share in (0.3, 0.7):
        ends = [(-12 + (tip[0] + 12) * s, 1 + (tip[1] - 1) * s) for s in (share, share + 0.14)]
        pen.sketch.line([(pen.x + x, pen.y + y) for x, y in ends], "paper", 2.6)


def _lighting(pen: Pen) -> None:
    pen.line((0, -15), (0, -9))
    pen.shape((-4, -9), (4, -9), (13, 2), (-13, 2))
    pen.circle(0, 4, 3.5, "orange" if pen.works else "none")
    if pen.works:
        pen.rays(4, 7, -30, -90, -150)


def _condition(pen: Pen) -> None:
    """It "works" while it does not occur, and the water is low."""
    pen.box(-16, -12, 16, 12, "none")
    for y in (7,) if pen.works else (-6, 0, 6):
        pen.wave(y, 12, 1.8, 2)


SYMBOLS: dict[str, Callable[[Pen], None]] = {
    "grid": _grid,
    "diesel": _diesel,
    "battery": _battery,
    "changeover": _changeover,
    "switchboard": _switchboard,
    "tie": _tie,
    "sensor": _sensor,
    "controller": _controller,
    "operator": _operator,
    "hydraulic": _hydraulic,
    "tank": _tank,
    "handpump": _handpump,
    "crank": _crank,
    "rack": _rack,
    "valve": _valve,
    "main": _main,
    "pump": _pump,
    "gate": _gate,
    "wall": _wall,
    "sign": _sign,
    "boom": _boom,
    "lighting": _lighting,
    "condition": _condition,
}
