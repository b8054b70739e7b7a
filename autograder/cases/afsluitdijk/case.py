"""The figures of the case, from the course's data tables."""

from itertools import combinations
from typing import TYPE_CHECKING

from autograder.cases.afsluitdijk.design import DUPLICABLE, MOST_GATES, Design
from ftlib import Event, FaultTreeError
from ftlib.notation import scientific

if TYPE_CHECKING:
    from autograder.checks.tables import Tables

# The lessons' trees are written for this layout; a table may change the figures, not the dam.
_LEVELS = {
    **dict.fromkeys(("Cp", "Ep", "HE"), "primary"),
    **dict.fromkeys(("Cc", "Ec", "CC"), "culvert"),
    **dict.fromkeys(("Cg", "Eg", "Jg"), "gate"),
}
_LEAVES_OPEN = {"primary": "all culverts", "culvert": "one culvert", "gate": "one sluice gate"}
_CHANGES = ("gate", "culvert", "primary", "extra_gate", "remove_gate")
_OPEN = ("1", "2", "3")


class Case:
    def __init__(self, tables: "Tables") -> None:
        components = tables.read("components", "symbol", require=_LEVELS)
        self.levels: dict[str, str] = dict(_LEVELS)
        self.components: dict[str, Event] = {
            symbol: Event(
                symbol,
                components.probability(symbol, "probability"),
                components.text(symbol, "component"),
            )
            for symbol in _LEVELS
        }
        flows = tables.read("hydraulics", "open_culverts", require=_OPEN)
        self.hydraulics: dict[int, Event] = {
            int(i): Event(f"Q{i}", flows.probability(i, "probability"), f"Q > Qmax with {i} open")
            for i in _OPEN
        }
        norm = tables.read("norm", "quantity", require=("dam_return_period", "non_closure_share"))
        self.return_period = norm.number("dam_return_period", "value", lowest=1)
        self.share = norm.probability("non_closure_share", "value")
        self.norm = self.share / self.return_period
        prices = tables.read("investments", "change", require=_CHANGES)
        self.costs: dict[str, float] = {name: prices.number(name, "points") for name in _CHANGES}

    def event(self, symbol: str) -> Event:
        known = self.components | {event.name: event for event in self.hydraulics.values()}
        if symbol not in known:
            raise FaultTreeError(f"There is no event {symbol!r}. Choose from: {', '.join(known)}.")
        return known[symbol]

    def events(self, symbols: str) -> list[Event]:
        """`Cg, Eg = case.events("Cg Eg")`"""
        return [self.event(symbol) for symbol in symbols.split()]

    def points(self, design: Design) -> float:
        """What a design costs, in investment points."""
        design.require_legal()
        twins = sum(self.costs[self.levels[symbol]] for symbol in design.duplicate)
        if design.gates == 1:
            return twins + self.costs["remove_gate"]
        return twins + (design.gates - 2) * self.costs["extra_gate"]

    def designs(self) -> list[Design]:
        """Every design that the rules allow."""
        return [
            Design(twins, gates)
            for gates in range(1, MOST_GATES + 1)
            for size in range(len(DUPLICABLE) + 1)
            for twins in combinations(DUPLICABLE, size)
        ]

    def component_table(self, *levels: str) -> str:
        """The components at these levels (by default all), as Markdown."""
        rows = [
            f"| `{symbol}` | {event.label} | {_LEAVES_OPEN[self.levels[symbol]]} "
            f"| {scientific(event.p)} |"
            for symbol, event in self.components.items()
            if not levels or self.levels[symbol] in levels
        ]
        head = ["| Symbol | Event | Leaves open | Probability |", "| :-- | :-- | :-- | --: |"]
        return "\n".join(head + rows)
