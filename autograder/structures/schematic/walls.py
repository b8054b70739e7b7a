"""Drawing a room: its hatched walls, its name, and the water or the fire in it."""

import re
from collections.abc import Sequence

from autograder.structure_model.model import Part
from autograder.structures.schematic.items import Box
from autograder.structures.schematic.pipework import water_level
from autograder.structures.schematic.rooms import TITLE_SIZE, Room
from ftlib.drawing import Sketch
from ftlib.drawing.sketch import Point

HALF_WALL = 2
_HATCH, _FLAME = 6, 12
_FLOODED, _ON_FIRE, _OUT = "flooded", "on fire", "out"
# Only its wording tells what a hazard is.
_SIGNS = {_ON_FIRE: r"\b(fire|burn)", _FLOODED: r"\bflood"}


def draw_room(sketch: Sketch, room: Room, hazards: Sequence[Part]) -> None:
    """`hazards` are those that have occurred in it."""
    inner, outer = _grown(room.box, -HALF_WALL), _grown(room.box, HALF_WALL)
    fate = _fate(hazards[0]) if hazards else ""
    if fate:
        sketch.polygon(_corners(inner), "none", "blue-tint" if fate == _FLOODED else "red-tint")
    if fate == _FLOODED:
        water_level(sketch, inner.left, inner.right, inner.bottom - 3)
    elif fate == _ON_FIRE:
        _draw_flames(sketch, inner)
    colour = "red" if fate else "grey"
    sketch.line(_hatching(outer), colour, 0.7)
    for face in (inner, outer):
        sketch.polygon(_corners(face), colour, "none", 1)
    for words in (f"{room.title}: {fate}" if fate else room.title, room.title):
        if place := room.place_for(words):
            sketch.write(*place, words, TITLE_SIZE, "red" if fate else "ink", "left", bold=True)
            break


def _fate(hazard: Part) -> str:
    wording = f"{hazard.fault} {hazard.label}".lower().replace(hazard.room.lower(), "")
    return next((fate for fate, sign in _SIGNS.items() if re.search(sign, wording)), _OUT)


def _grown(box: Box, by: float) -> Box:
    return Box(box.left - by, box.top - by, box.right + by, box.bottom + by)


def _corners(box: Box) -> list[Point]:
    left, top, right, bottom = box
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _hatching(outer: Box) -> list[Point]:
    """One line, to keep the SVG small: round the outer face, and in and out at each stroke."""
    points: list[Point] = []
    lengths = (outer.right - outer.left, outer.bottom - outer.top) * 2
    ways = ((1, 0), (0, 1), (-1, 0), (0, -1))
    for (x, y), length, (across, down) in zip(_corners(outer), lengths, ways, strict=True):
        points.append((x, y))
        slant = 2 * HALF_WALL * (across + down)
        for along in range(_HATCH, round(length) - 2 * HALF_WALL, _HATCH):
            foot = x + across * along, y + down * along
            points += [foot, (foot[0] - slant, foot[1] + slant), foot]
    return points


def _draw_flames(sketch: Sketch, inner: Box) -> None:
    floor = inner.bottom
    outline: list[Point] = []
    for x in range(round(inner.left) + 2, round(inner.right) - _FLAME + 2, _FLAME):
        outline += [(x, floor), (x + 2, floor - 4), (x + 4, floor - 2), (x + 7, floor - 7)]
        outline += [(x + 10, floor)]
    sketch.polygon(outline, "red", "orange", 0.8)
