"""The report's two pictures."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ftlib.drawing.chart import Axis, Chart
from ftlib.notation import scientific


@dataclass
class Proposal:
    """A place on the points plot, and who chose it."""

    points: float
    probability: float
    norm: float
    outcome: str
    designs: list[str] = field(default_factory=list)
    teams: list[str] = field(default_factory=list)


def spread(scores: Sequence[float], most: float, unit: str) -> Chart:
    top = max(1, math.ceil(max([most, *scores])))
    width = math.ceil(top / 16)
    bins = top // width + 1
    counts = Counter(int(score // width) for score in scores)
    highest = max(counts.values())
    step = next(s for s in (1, 2, 5, 10, 20, 50, 100, highest) if highest / s <= 6)
    levels = range(0, highest + step, step)
    edges = {float(n * width): str(n * width) for n in range(bins)}
    chart = Chart(
        Axis(0, bins * width, "Points; a bar runs from its own figure up to the next", ticks=edges),
        Axis(0, levels[-1], f"Number of {unit}s", ticks={float(n): str(n) for n in levels}),
        f"The spread of marks, from {min(scores):g} to {max(scores):g} out of {most:g} points.",
        height=260,
    )
    for number, count in counts.items():
        chart.bar(((number + 0.04) * width, 0), ((number + 0.96) * width, count))
    return chart


def points_plot(proposals: Sequence[Proposal]) -> Chart:
    """Each proposal has its number in the list. The area of its dot grows with its teams."""
    norm, costs = proposals[0].norm, [proposal.points for proposal in proposals]
    chart = Chart(
        Axis(min(0, *costs) - 1, max(10, *costs) + 2, "Investment points"),
        Axis.decades([norm, *(p.probability for p in proposals)], "Probability of a flood"),
        "The class's designs: their points against their probability of failure, and the norm.",
        height=380,
    )
    chart.level(norm, f"Norm, {scientific(norm, 2)}")
    colours = {"right": "green", "partial": "blue"}
    chart.legend({"Cheapest that passes": "green", "Passes": "blue", "Fails": "orange"})
    crowd = max(len(proposal.teams) for proposal in proposals)
    line = chart.at(0, norm)[1]
    taken: list[tuple[float, float]] = []
    for number, proposal in enumerate(proposals, 1):
        radius = 4 + 7 * math.sqrt(len(proposal.teams) / crowd)
        colour = colours.get(proposal.outcome, "orange")
        chart.dot(proposal.points, proposal.probability, colour, radius)
        x, y = chart.at(proposal.points, proposal.probability)
        x += radius + 4
        if abs(y - line) < 8:
            y = line - 8 if y < line else line + 8
        while any(abs(x - a) < 16 and abs(y - b) < 13 for a, b in taken):
            x += 17
        taken.append((x, y))
        chart.write(x, y, str(number), 13, align="left")
    return chart
