"""The figures of a dossier: its data sheet, and the year. All are made up."""

import math
from dataclasses import replace
from typing import NamedTuple

from autograder.structure_model.model import Part, Structure, from_rate
from autograder.structures.dice import Dice
from autograder.structures.generator.draft import PROBABILITIES

_PROBABILITIES = PROBABILITIES | {
    "tank": (2e-3, 5e-3, 1e-2, 2e-2),
    "handpump": (5e-2, 1e-1, 2e-1),
    "crank": (3e-2, 5e-2, 1e-1),
    "hazard": (1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 5e-3),
    "cause": (1e-4, 2e-4, 5e-4, 1e-3, 2e-3),
    "mode": (3e-3, 6e-3, 1e-2, 2e-2),
}
_WAITING = ("diesel", "battery", "changeover", "tie", "sign", "hydraulic", "gate", "pump")
_INTERVALS = (168, 336, 730, 2190, 4380)  # hours: from a week to half a year
# Up to here the rules of thumb, λT/2 and λt, are within 1.5 % of the exact values.
_MOST_FROM_A_RATE = 0.02
# How far the yearly probability is from the norm, either way. Rounding must not decide.
_LEAST_GAP, _MOST_GAP = 1.15, 2.0


class Year(NamedTuple):
    demands: int
    one_in: int  # of so many top events, one leads to a flood
    period: int  # the whole system may flood once in so many years
    percent: int  # of which this structure may use so much

    @property
    def norm(self) -> float:
        return self.percent / (100 * self.period)


def with_figures(structure: Structure, dice: Dice) -> Structure:
    """Like parts get the same figure. Some rows have a rate: at least one of each sort."""
    modes = [mode for mode in structure.of_kind("mode") if mode.strikes]
    running = {mode.name for mode in modes} or {grid.name for grid in structure.of_kind("grid")}
    waiting = {structure[mode.strikes[0]].noun for mode in modes}
    idle = [part for part in structure.of_kind(*_WAITING) if not part.late]
    nouns = dice.shuffled(dict.fromkeys(part.noun for part in idle))
    waiting.update(nouns[: 0 if modes and dice.chance(50) else 1])
    hours = dice.pick((4, 6, 8, 12))

    def figure(part: Part) -> dict[str, float]:
        p = dice.pick(_PROBABILITIES[part.kind])
        most = min(p, _MOST_FROM_A_RATE)
        if part.name in running:
            rate = _one_digit(most / hours)
            return {"p": from_rate(rate, hours=hours), "rate": rate, "hours": hours}
        if part.noun in waiting:
            interval = dice.pick(_INTERVALS)
            rate = _one_digit(2 * most / interval)
            return {"p": from_rate(rate, interval), "rate": rate, "interval": interval}
        return {"p": p}

    figures: dict[object, dict[str, float]] = {}
    parts = []
    for part in structure.parts:
        like = part.noun, part.room if part.is_cause else "", part.name in running
        if like not in figures:
            figures[like] = figure(part)
        parts.append(replace(part, **figures[like]))  # type: ignore[arg-type]
    return structure.with_parts(*parts)


def year(per_demand: float, dice: Dice) -> Year:
    """Half of the structures meet their norm, and none is far from it."""
    meets = dice.chance(50)
    while True:
        found = Year(
            dice.pick((2, 3, 4, 6, 8, 12)),
            dice.pick((5, 10, 20, 50, 100, 200, 500)),
            dice.pick((100, 300, 1000, 3000, 10_000)),
            dice.pick((2, 4, 5, 10, 20)),
        )
        ratio = found.demands * per_demand / found.one_in / found.norm
        if _LEAST_GAP < (1 / ratio if meets else ratio) < _MOST_GAP:
            return found


def _one_digit(value: float) -> float:
    """Rounded down."""
    digits, _, power = f"{value:.6e}".partition("e")
    return float(f"{math.floor(float(digits))}e{power}")
