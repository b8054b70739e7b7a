"""From rates to probabilities, for one cause and for Haarlem."""

import math

import numpy as np

from autograder.cases.flooding.case import SCENARIOS, Case
from autograder.cases.flooding.show.bars import bars, still_bars
from autograder.cases.waiting import needs
from ftlib import OR, Event, Node, flooding
from ftlib.drawing import Axis, Chart, Diagram, Sketch
from ftlib.widgets import Explorer, choice, slider
from ftlib.widgets.explorer import View

_LONGEST, _MOST_INCIDENTS = 60, 12


def poisson() -> Explorer:
    def render(rate: float, period: int) -> View:
        mean, chance = rate * period, flooding.at_least_one(rate, period)
        counts = Chart(
            Axis(-0.6, _MOST_INCIDENTS + 0.6, "Number of incidents, x"),
            Axis(0, 1, "P(x)"),
            "",
            380,
            280,
        )
        for x, p in enumerate(flooding.poisson(np.arange(_MOST_INCIDENTS + 1), rate, period)):
            counts.bar((x - 0.4, 0), (x + 0.4, p), "blue" if x else "grey")
        counts.legend({"none": "grey", "at least one": "blue"})
        growth = Chart(Axis(0, _LONGEST, "Period t, weeks"), Axis(0, 1.5, " "), "", 380, 280)
        times = np.linspace(0, _LONGEST, 121)
        growth.curve(zip(times, flooding.at_least_one(rate, times), strict=True))
        leaves = min(_LONGEST, 1.5 / rate)
        growth.curve([(0, 0), (leaves, rate * leaves)], "orange", dashed=True)
        growth.dot(period, chance, radius=5)
        if mean <= 1.5:
            growth.dot(period, mean, "orange")
        growth.legend({"λt": "orange", "P(at least one)": "blue"})
        both = Sketch(770, 280, "The chance of each number of incidents, and of one or more.")
        both.inset(counts, 0, 0)
        both.inset(growth, 390, 0)
        return [
            both,
            f"Expected number: λt = {mean:.3g}. Probability of at least one: {chance:.3g}. "
            f"Taken as a probability, λt would be {mean / chance - 1:.0%} too high.",
        ]

    controls = {
        "rate": slider("Rate λ, a week", 0.03, 0.01, 0.2, 0.01),
        "period": slider("Period t, weeks", 8, 1, _LONGEST),
    }
    return Explorer(controls, render)


@needs("tree of Haarlem")
def rates(tree: Node) -> Explorer:
    """Sliders for each cause's rate and for the period. `tree` has a week's probabilities."""
    events = tree.events()
    weekly = {name: round(-math.log1p(-min(e.p, 0.99)), 3) for name, e in events.items()}
    controls = {
        f"λ {name}": slider(f"λ {name}", rate, 0, round(2 * rate + 0.2, 1), 0.001)
        for name, rate in weekly.items()
    }

    def render(period: int, **chosen: float) -> View:
        chances = {name: flooding.at_least_one(chosen[f"λ {name}"], period / 7) for name in events}
        top, total = tree.probability(chances), sum(chances.values())
        rows = {name: [p] for name, p in chances.items()} | {"TOP EVENT": [top]}
        days = "one day" if period == 1 else f"{period} days"
        verdict = (
            "no probability at all" if total > 1 else f"{total / top - 1 if top else 0:.0%} more"
        )
        return [
            bars(rows, Axis(0, 1, f"Probability of at least one incident in {days}"), "{:.3f}"),
            f"The top event is {top:.3f}. Adding the causes gives {total:.3f}: {verdict}.",
        ]

    return Explorer({"period": slider("Period, days", 7, 1, 56), **controls}, render)


@needs("tree of Haarlem")
def shares(tree: Node) -> Diagram:
    """Each cause's contribution beside its Fussell–Vesely importance."""
    top, contributions = tree.probability(), flooding.contributions(tree).fillna(0)
    rows = {
        name: [contributions[name], 1 - tree.probability({name: 0}) / top if top else 0]
        for name in contributions.index
    }
    series = ["contribution", "Fussell–Vesely"]
    return still_bars(rows, "Share of the flooded weeks", "{:.1%}", series)


def scenarios(case: Case) -> Explorer:
    def render(scenario: str) -> View:
        events = [
            flooding.from_count(case.short_names[symbol], count, case.haarlem.days / 7)
            for symbol, count in case.consequences[scenario].items()
        ]
        return OR(events, label=f"{SCENARIOS[scenario]}, in a week").draw()

    menu = {title: scenario for scenario, title in SCENARIOS.items()}
    return Explorer({"scenario": choice("Consequence", menu)}, render)


@needs("tree of Haarlem")
def pessimistic(tree: Node, case: Case) -> Diagram:
    # A share is a cause's probability over the top event's, so this recovers the inputs.
    top = case.figures["pessimistic_top"]
    worst = OR([Event(s, share * top) for s, share in case.pessimistic_shares.items()])
    own, theirs = flooding.contributions(tree).fillna(0), flooding.contributions(worst)
    rows = {name: [own.get(symbol, 0), theirs[symbol]] for symbol, name in case.names.items()}
    return still_bars(rows, "Contribution", "{:.0%}", ["your tree", "pessimistic"])
