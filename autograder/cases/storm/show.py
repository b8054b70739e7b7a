"""Lesson 3b: one storm, correlated margins, the length effect, and beta against rho."""

import math
import random
from collections.abc import Callable, Mapping
from functools import cache
from statistics import NormalDist
from typing import Any

import ftlib as ft
from autograder.cases.storm.case import Case
from autograder.cases.waiting import after_an_attempt, needs
from autograder.widgets.guess import Guess, Guesses
from ftlib.drawing import Axis, Chart, Diagram, Sketch
from ftlib.drawing.gauge import against_norm
from ftlib.notation import scientific
from ftlib.widgets import Explorer, slider

__all__ = [
    "barrier",
    "beta_and_rho",
    "bounds",
    "guess",
    "length_effect",
    "levels",
    "offers",
    "one_storm",
]

_REPORT = ("too high", "about right", "a little too low", "far too low")
_HALFWAY = ("less than half of the way", "half of the way", "more than half of the way")
_BETA = ("too high", "about right", "too low")
_GUESSES = Guesses(
    [
        Guess("report", "The report's result is", _REPORT),
        Guess("halfway", "At ρ = 0.5, the two systems have moved", _HALFWAY),
        Guess("beta_for_rho", "With β = ρ, the dike's result is", _BETA),
    ]
)
guess = _GUESSES.guess
# Closer together near 1, where the curves are steep.
_RHOS = [1 - (step / 16) ** 2 for step in range(16, -1, -1)]
_EACH, _YEARS = 0.1, 300


def barrier() -> Diagram:
    """The barrier between the sea and the town, with its two power supplies."""
    sketch = Sketch(
        760,
        190,
        "A gate between the sea and a town is lowered by a motor. The motor gets its power from "
        "the grid or from a diesel generator. A storm raises the sea, and also hits the grid.",
    )
    waves = [(x, 132 + 4 * math.sin(x / 9)) for x in range(10, 331, 4)]
    sketch.polygon([*waves, (370, 152), (560, 152), (560, 182), (10, 182)], "none", "blue-tint")
    sketch.line([*waves, (370, 152), (560, 152)], "blue", 2)
    sketch.polygon([(560, 182), (560, 144), (750, 144), (750, 182)], "none", "green-tint")
    for x in (590, 640, 690):
        house = [(x, 144), (x, 124), (x + 16, 110), (x + 32, 124), (x + 32, 144)]
        sketch.polygon(house, "ink", "grey-tint")
    sketch.line([(10, 182), (750, 182)], "grey", 2)
    sketch.write(110, 162, "Sea", 13)
    sketch.write(465, 168, "Harbour", 13)
    sketch.write(655, 164, "Town", 13)
    sketch.arrow([(270, 162), (350, 166)], "blue", 2)
    sketch.write(262, 162, "Inflow", 13, align="right")
    sketch.box(334, 64, 14, 56, fill="orange-tint")
    sketch.write(356, 94, "Gate (open)", 13, align="left")
    sketch.line([(341, 46), (341, 64)])
    for x, name in ((190, "Grid"), (306, "Motor"), (422, "Diesel")):
        sketch.box(x, 18, 70, 28, fill="grey-tint", text=name, size=13)
    sketch.arrow([(260, 32), (304, 32)])
    sketch.arrow([(422, 32), (378, 32)])
    sketch.box(24, 18, 80, 28, "purple", "purple-tint", 2, text="Storm", size=13)
    sketch.arrow([(104, 32), (186, 32)], "purple", 2)
    sketch.arrow([(64, 46), (64, 120)], "purple", 2)
    return sketch


@after_an_attempt
def one_storm(case: Case) -> Explorer:
    """The year's probability, while the grid's failures move from all years to the stormy ones."""
    average, report = case.barrier.events()["Grid"].p, case.barrier.probability()

    def curve(share: float) -> list[float]:
        return [average + share / 100 * (p - average) for p in case.curves["Grid"]]

    def year(share: float) -> float:
        curves = case.curves | {"Grid": curve(share)}
        return ft.under_load(case.barrier, case.weights, curves).probability

    true = year(100)
    scale = Axis(
        0, 1.15 * max(true, report, case.norm) / case.norm, "Probability of a flood ÷ norm"
    )

    def render(share: float) -> list[Diagram | str]:
        p = year(share)
        grid = _bars(
            dict(zip(case.storms, curve(share), strict=True)),
            Axis(0, 1, "The grid fails"),
            lambda value: f"{value:.2g}",
            400,
        )
        results = {"Averages first": report / case.norm, "Storm by storm": p / case.norm}
        flood = _bars(results, scale, lambda value: f"{value:.2g}", 340, limit=1)
        text = (
            f"The grid's average: {average:.2g}. "
            f"Storm by storm: {scientific(p)}, {against_norm(p, case.norm)}."
        )
        return [text, _side_by_side(text, grid, flood)]

    ratio = true / report
    return _GUESSES.with_result(
        Explorer({"share": slider("The storm's effect on the grid (%)", 0, 0, 100, 5)}, render),
        "report",
        _REPORT[(ratio > 0.8) + (ratio > 1.25) + (ratio > 3)],
        f"Storm by storm, the result is {scientific(ratio, 2)} times as high. The grid fails most "
        "in the years with the highest sea, and averages hide that.",
    )


@after_an_attempt
def levels(case: Case) -> Any:
    """What `ft.under_load` gives for the barrier, with the storms' names."""
    return ft.under_load(case.barrier, case.weights, case.curves)


def bounds() -> Explorer:
    """Two margins in many years, and a series and a parallel system between their bounds."""
    pair = [ft.Event("Part", _EACH).copy(number) for number in (1, 2)]
    systems = {"Series (OR)": ft.OR(pair), "Parallel (AND)": ft.AND(pair)}
    hues = dict(zip(systems, ("orange", "blue"), strict=True))
    rng, mean = random.Random(3), -NormalDist().inv_cdf(_EACH)
    years = [[rng.gauss(0, 1) for _ in range(3)] for _ in range(_YEARS)]

    @cache
    def probability(name: str, rho: float) -> float:
        return ft.correlated(systems[name], "Part", rho).probability

    def moved(rho: float) -> float:
        start, now, end = (probability("Series (OR)", at) for at in (0, rho, 1))
        return (start - now) / (start - end)

    def margins(rho: float) -> Chart:
        low, high = mean - 3.2, mean + 3.2
        axes = (Axis(low, high, f"Margin of part {n}", ticks={0: "0"}) for n in (1, 2))
        chart = Chart(next(axes), next(axes), "", 290, 290, right=14)
        chart.curve([(0, low), (0, high)], "grey", 1)
        chart.curve([(low, 0), (high, 0)], "grey", 1)
        for shared, *own in years:
            x, y = (mean + math.sqrt(rho) * shared + math.sqrt(1 - rho) * part for part in own)
            chart.dot(x, y, ("grey", "purple", "blue")[(x < 0) + (y < 0)], 2.3)
        chart.legend({"One fails": "purple", "Both": "blue"})
        return chart

    def render(rho: float) -> list[Diagram | str]:
        now = {name: probability(name, rho) for name in systems}
        text = " ".join(f"{name}: {p:.3f}." for name, p in now.items())
        text += f" Each has moved {moved(rho):z.0%} of the way to fully dependent."
        label = "The system fails"
        chart = Chart(Axis(0, 1, "Correlation ρ"), Axis(0, 0.22, label), "", 470, 290, right=125)
        chart.legend(hues)
        ends = {probability(name, 0): "independent" for name in systems} | {
            _EACH: "fully dependent"
        }
        for p, words in ends.items():
            chart.level(p, "", "grey")
            chart.write(chart.right + 10, chart.at(1, p)[1], words, align="left")
        for name, hue in hues.items():
            chart.curve(((at, probability(name, at)) for at in _RHOS), hue)
            chart.dot(rho, now[name], hue, 6)
        return [text, _side_by_side(text, margins(rho), chart)]

    return _GUESSES.with_result(
        Explorer({"rho": slider("ρ", 0.0, 0, 1, 0.01)}, render),
        "halfway",
        _HALFWAY[0],
        f"It is {moved(0.5):.0%} of the way. Most of the change comes when ρ is close to 1.",
    )


@after_an_attempt
def length_effect(case: Case) -> Explorer:
    """How many times more likely a breach is in a whole dike than in one section."""
    own, double = case.sections, 2 * case.sections
    counts = sorted({1, 2, *(math.ceil(own * times) for times in (0.25, 0.5, 1, 1.5, 2, 2.5))})
    dikes = {n: _dike(case, n) for n in counts}

    @cache
    def factors(rho: float) -> dict[int, float]:
        return {
            n: ft.correlated(dike, "Section", rho).probability / case.section.p
            for n, dike in dikes.items()
        }

    def render(rho: float) -> list[Diagram | str]:
        found = factors(rho)
        text = f"The length effect is {found[own]:.1f} for {own} sections, "
        text += f"and {found[double]:.1f} for {double}."
        x, y = Axis(0, counts[-1], "Number of sections"), Axis(0, counts[-1], "Length effect")
        chart = Chart(x, y, text, height=270, right=125)
        for bound, words in ((0, "independent"), (1, "fully dependent")):
            chart.curve(factors(bound).items(), "grey", 1.5, dashed=True)
            height = chart.at(0, factors(bound)[counts[-1]])[1]
            chart.write(chart.right + 10, height - 2, words, align="left")
        chart.curve(found.items())
        for n in (own, double):
            chart.dot(n, found[n], radius=5)
        return [text, chart]

    return Explorer({"rho": slider("ρ", case.rho, 0, 1, 0.01)}, render)


@after_an_attempt
def beta_and_rho(case: Case) -> Explorer:
    """The beta-factor model beside the correlation, for the dike and for two parts in parallel."""
    systems = {
        f"Series: the dike of {case.sections} sections": _dike(case, case.sections),
        "Parallel: two single sections, one behind the other": ft.AND(
            case.section.copy(n) for n in (1, 2)
        ),
    }
    true = {name: ft.correlated(t, "Section", case.rho).probability for name, t in systems.items()}

    def ratio(name: str, beta: float) -> float:
        return float(ft.common_cause(systems[name], "Section", beta).probability() / true[name])

    highest = 1.15 * max(2, *(min(ratio(name, beta), 5) for name in systems for beta in (0, 1)))
    curves = {name: [(n / 50, ratio(name, n / 50)) for n in range(51)] for name in systems}

    def render(beta: float) -> list[Diagram | str]:
        y = Axis(0, highest, f"The result with β, divided by the result with ρ = {case.rho:g}")
        chart = Chart(Axis(0, 1, "β"), y, "The two models' ratio against β.", height=280, right=90)
        chart.area([(0, 0), (1, 0), (1, 1), (0, 1)], "red")
        chart.level(1, "", "grey")
        chart.write(chart.right + 8, chart.at(1, 1)[1] - 4, "equal", align="left")
        chart.write(chart.right + 8, chart.at(1, 0.4)[1], "too low", colour="red", align="left")
        hues = dict(zip(systems, ("orange", "blue"), strict=True))
        chart.legend({name.partition(":")[0]: hue for name, hue in hues.items()})
        lines: list[Diagram | str] = []
        for name, hue in hues.items():
            chart.curve([point for point in curves[name] if point[1] <= highest] or [(0, 0)], hue)
            now = ratio(name, beta)
            chart.dot(beta, now, hue, 6)
            lines.append(f"{name}. β gives {now:.2f} times the result with ρ.")
        return [*lines, chart]

    found = ratio(next(iter(systems)), case.rho)
    return _GUESSES.with_result(
        Explorer({"beta": slider("β", case.rho, 0, 1, 0.01)}, render),
        "beta_for_rho",
        _BETA[(found < 1.1) + (found < 0.9)],
        f"It is {found:.2f} times the result with ρ. The β that fits a series system does not fit "
        "a parallel one, so no rule can turn ρ into β.",
    )


def _has_probabilities(answer: Any) -> bool:
    return (
        isinstance(answer, dict)
        and bool(answer)
        and all(isinstance(p, float) and 0 <= p <= 1 for p in answer.values())
    )


@needs("probabilities after each offer", _has_probabilities)
def offers(after: Mapping[str, float], case: Case) -> Diagram:
    """The learner's probability of a flood after each offer, against the norm, cheapest first."""
    names = sorted((name for name in case.prices if name in after), key=case.prices.__getitem__)
    ratios = {f"{name}: € {case.prices[name]:,},000": after[name] / case.norm for name in names}
    scale = Axis(0, 1.15 * max([1, *ratios.values()]), "Your probability of a flood ÷ norm")
    return _bars(ratios, scale, lambda value: scientific(value, 2), 700, limit=1)


def _dike(case: Case, sections: int) -> ft.Node:
    return ft.OR(case.section.copy(number) for number in range(sections))


def _bars(
    values: Mapping[str, float],
    scale: Axis,
    words: Callable[[float], str],
    width: float,
    limit: float | None = None,
) -> Chart:
    """A bar for each value. With a `limit`, those above it are red and the others green."""
    names = Axis(-0.6, len(values) - 0.4, ticks=dict(enumerate(values)))
    text = "; ".join(f"{name}: {words(value)}" for name, value in values.items())
    chart = Chart(names, scale, f"{scale.label}. {text}.", width, 240, right=44 if limit else 24)
    for place, value in enumerate(values.values()):
        hue = "blue" if limit is None else "red" if value > limit else "green"
        chart.bar((place - 0.3, 0), (place + 0.3, value), hue)
        x, y = chart.at(place, value)
        line = chart.at(place, limit or 0)[1]
        chart.write(x, (line if 0 < y - line < 18 else y) - 9, words(value))
    if limit:
        chart.level(limit, "", "ink")
        chart.write(chart.right + 6, chart.at(0, limit)[1], "norm", align="left")
    return chart


def _side_by_side(text: str, left: Diagram, right: Diagram) -> Sketch:
    sketch = Sketch(left.width + 20 + right.width, left.height, text)
    sketch.inset(left, 0, 0)
    sketch.inset(right, left.width + 20, 0)
    return sketch
