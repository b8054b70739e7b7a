"""The still plots of the report and of lesson 4b."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ftlib.drawing.figure import Plot, literal
from ftlib.drawing.palette import PAPER
from ftlib.flooding.findings import Findings
from ftlib.flooding.poisson_check import SEASONS, season_of
from ftlib.flooding.rates import poisson

_CHARTED = 12
_INK = PAPER["ink"]


def rate_chart(found: Findings) -> Plot:
    """Incidents a week for the commonest causes, with both kinds of doubt."""
    causes = found.causes.head(_CHARTED)
    rows, lower = np.arange(len(causes)), causes["rate_per_week"]
    upper = causes["incidents_max"] / found.weeks
    names = [literal(name if len(name) <= 36 else f"{name[:35]}…") for name in causes.index]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        low, high = causes["rate_low"], causes["rate_high"]
        parts: dict[str, Any] = {
            "certain (lower estimate)": axes.barh(rows, lower, 0.64),
            "its 95 % interval": axes.hlines(rows, low, high, _INK),
            "doubtful (to the upper)": axes.barh(rows, upper - lower, 0.64, left=lower),
            "middle": axes.scatter((lower + upper) / 2, rows, 28, _INK, marker="D", zorder=3),
        }
        axes.set_yticks(rows, names)
        axes.set_ylim(max(len(rows), 1) - 0.5, -0.5)
        axes.set(xlim=(0, 1.04 * max([*upper, *high, 0.01])), xlabel="Incidents a week")
        axes.grid(axis="x")
        figure.legend(list(parts.values()), list(parts), loc="outside upper right", ncols=4)

    text = "Incidents a week by cause. The table of the ranking has the same figures."
    return Plot(draw, text, height=90 + 28 * max(len(names), 1))


def poisson_chart(found: Findings, cause: str | None = None) -> Plot:
    """The weekly counts beside a Poisson process: their spread, by season, and by year."""
    weekly = found.weekly(cause)
    mean, counts = weekly.mean() if len(weekly) else 0, np.bincount(weekly, minlength=4)
    seasons = weekly.groupby(season_of(weekly)).mean().reindex(range(4))
    years = weekly.groupby(np.arange(len(weekly)) // 52).agg(["mean", "size"])
    years = years[years["size"] >= min(26, len(weekly))]  # a few last weeks would say little

    def draw(figure: Figure) -> None:
        spread, by_season, by_year = figure.subplots(1, 3)
        numbers = np.arange(len(counts))
        spread.bar(numbers, counts / max(len(weekly), 1), label="record")
        spread.plot(numbers, poisson(numbers, mean), "o--", color=_INK, ms=4, lw=1, label="Poisson")
        spread.set(title="Clustering", xlabel="Incidents in a week", ylabel="Share of the weeks")
        spread.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        spread.legend()
        by_season.bar(range(4), seasons.fillna(0))
        by_season.set_xticks(range(4), [name.replace("-", "-\n") for name in SEASONS])
        by_season.set(title="Season", ylabel="Incidents a week")
        by_year.bar(years.index + 1, years["mean"])
        by_year.set(title="Trend", xlabel="Year of the record")
        by_year.sharey(by_season)
        for axes in (by_season, by_year):
            axes.axhline(mean, color=_INK, ls="--", lw=1)
        by_season.set_ylim(0, 1.1 * max([*seasons.dropna(), *years["mean"], 0.01]))
        for axes in (spread, by_year):
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))

    return Plot(draw, "Incidents a week: their spread, by season and by year.", 800, 240)
