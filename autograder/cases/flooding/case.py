"""The figures of the case, from the course's data tables."""

from collections.abc import Iterable
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from ftlib import FaultTreeError
from ftlib.notation import counted

if TYPE_CHECKING:
    from autograder.checks.tables import Rows, Tables

# Each cause's symbol in the tables, and its label in ftlib's starter rules.
LABELS = {
    "gully": "Gully pot blocked",
    "manifold": "Manifold blocked or broken",
    "outflow": "No outflow",
    "overload": "Sewer overloaded",
    "pipe": "Sewer pipe blocked",
    "groundwater": "High groundwater",
    "mains": "Drinking water pipe burst",
}
SCENARIOS = {
    "any": "Any flooding",
    "building": "Buildings",
    "basement": "Basements",
    "public_area": "Public areas",
}
_QUANTIFIED = [symbol for symbol in LABELS if symbol != "groundwater"]
_SHARES = ("without_flooding", "in_dry_weather", "pessimistic_top", "rare_probability")
_AMOUNTS = ("prinsenbeek_overloads", "prinsenbeek_faults", "budget")


class Town(NamedTuple):
    inhabitants: float
    sewer_km: float
    calls: float
    days: float


class Measure(NamedTuple):
    """A maintenance measure. It prevents the share `removes` of the incidents of `cause`."""

    description: str
    cause: str
    removes: float
    cost: float


class Case:
    def __init__(self, tables: "Tables") -> None:
        towns = tables.read("flooding_towns", "town", require=("Prinsenbeek", "Haarlem"))
        self.prinsenbeek, self.haarlem = (
            Town(*(towns.number(town, column, lowest=1) for column in Town._fields))
            for town in ("Prinsenbeek", "Haarlem")
        )
        causes = tables.read("flooding_causes", "symbol", require=_QUANTIFIED)
        self.names = {symbol: causes.text(symbol, "cause") for symbol in _QUANTIFIED}
        self.incidents = {s: causes.number(s, "incidents", lowest=1) for s in _QUANTIFIED}
        self.margins = {s: causes.number(s, "margin", 0, n) for s, n in self.incidents.items()}
        self.pessimistic_shares = {
            s: causes.probability(s, "pessimistic_share") for s in self.names
        }

        floods = tables.read("flooding_consequences", "symbol", require=LABELS)
        self.short_names = {symbol: floods.text(symbol, "cause") for symbol in LABELS}
        self.consequences = {
            scenario: {symbol: floods.number(symbol, scenario, lowest=0) for symbol in LABELS}
            for scenario in SCENARIOS
        }
        figures = tables.read("flooding_figures", "quantity", require=_SHARES + _AMOUNTS)
        self.figures = {name: figures.probability(name, "value") for name in _SHARES}
        self.figures |= {name: figures.number(name, "value", lowest=0) for name in _AMOUNTS}
        self.budget = self.figures["budget"]
        measures = tables.read("flooding_measures", "measure")
        self.measures = {name: _measure(measures, name) for name in measures}

    def years(self) -> str:
        """The length of Haarlem's record, as the text gives it."""
        years = round(self.haarlem.days / 365)
        return "ten years" if years == 10 else counted(years, "year")

    def cost(self, plan: Iterable[str]) -> float:
        return sum(self.measures[name].cost for name in plan)

    def plans(self) -> list[set[str]]:
        """Every choice of one measure or more, within the budget or not."""
        sizes = range(1, len(self.measures) + 1)
        return [set(plan) for size in sizes for plan in combinations(self.measures, size)]

    def incident_table(self) -> str:
        rows = [
            [f"`{symbol}`", name, f"{self.incidents[symbol]} ± {self.margins[symbol]}"]
            for symbol, name in self.names.items()
        ]
        return _markdown(["Symbol", "Basic event", "Incidents"], rows, words=2)

    def consequence_table(self) -> str:
        rows = [
            [name, *(counts[symbol] for counts in self.consequences.values())]
            for symbol, name in self.short_names.items()
        ]
        return _markdown(["Cause", *SCENARIOS.values()], rows, words=1)

    def measure_table(self) -> str:
        rows = [
            [f"`{name}`", m.description, m.cause, f"{100 * m.removes:.0f} %", m.cost]
            for name, m in self.measures.items()
        ]
        return _markdown(["Name", "Measure", "Acts on", "Prevents", "Cost"], rows, words=3)


def _measure(table: "Rows", name: str) -> Measure:
    symbol = table.text(name, "symbol")
    if symbol not in LABELS:
        raise FaultTreeError(
            f"In data/flooding_measures, {name} acts on {symbol!r}. Choose from: "
            f"{', '.join(LABELS)}."
        )
    removes, cost = table.probability(name, "removes"), table.number(name, "cost", lowest=0)
    return Measure(table.text(name, "description"), LABELS[symbol], removes, cost)


def _markdown(header: list[str], rows: list[list], words: int) -> str:
    """The first `words` columns are set flush left."""
    sides = [":--"] * words + ["--:"] * (len(header) - words)
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, sides, *rows))
