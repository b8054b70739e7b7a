"""The figures of the case, from the course's data tables, and the designs of part 2."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import combinations
from numbers import Integral
from typing import TYPE_CHECKING, Any

from autograder.cases.afsluitdijk import structure
from autograder.structure_model.model import Structure
from ftlib import Event, FaultTreeError
from ftlib.notation import scientific

DUPLICABLE = ("Cp", "Ep", "Cc", "Ec", "Cg", "Eg")
MOST_GATES = 5
_WHY_NOT = {
    "Jg": "A jam belongs to the gate itself, so only another gate helps: raise `gates`.",
    "HE": "Human error is not a part that can be bought twice.",
    "CC": "A second culvert structure would be another culvert, and there are always three.",
}
if TYPE_CHECKING:
    from autograder.checks.tables import Tables
    from autograder.structures.view.show_me import Viewer

# The lessons' trees are written for this layout; a table may change the figures, not the dam.
_LEVELS = {
    **dict.fromkeys(("Cp", "Ep", "HE"), "primary"),
    **dict.fromkeys(("Cc", "Ec", "CC"), "culvert"),
    **dict.fromkeys(("Cg", "Eg", "Jg"), "gate"),
}
_LEAVES_OPEN = {"primary": "all culverts", "culvert": "one culvert", "gate": "one sluice gate"}
_CHANGES = ("gate", "culvert", "primary", "extra_gate", "remove_gate")
_OPEN = ("1", "2", "3")


@dataclass(frozen=True, init=False)
class Design:
    """`Design(duplicate=["Cg", "Ec"], gates=2)`. Symbols may be text or the events themselves.

    A design against the rules can be written down, so that its check can explain the rule.
    """

    duplicate: tuple[str, ...]
    gates: Any

    def __init__(self, duplicate: Iterable[str | Event] | str | Event = (), gates: int = 2) -> None:
        several = isinstance(duplicate, Iterable) and not isinstance(duplicate, str)
        parts: Any = duplicate if several else [duplicate]
        texts = [part.kind if isinstance(part, Event) else str(part) for part in parts]
        # Quotes around the whole list, as in ["Cg, Ec"], can mean only one thing.
        symbols = re.findall(r"[^\s,;]+", " ".join(texts))
        order = {symbol: place for place, symbol in enumerate(DUPLICABLE)}
        symbols.sort(key=lambda symbol: order.get(symbol, len(order)))
        object.__setattr__(self, "duplicate", tuple(symbols))
        object.__setattr__(self, "gates", gates)

    def require_legal(self) -> None:
        for symbol in self.duplicate:
            if symbol not in DUPLICABLE:
                why = _WHY_NOT.get(symbol, "Mind the capitals: `Cc` and `CC` are different parts.")
                raise FaultTreeError(
                    f"`{symbol}` cannot be duplicated: only control and power can "
                    f"({', '.join(DUPLICABLE)}). {why}"
                )
            if self.duplicate.count(symbol) > 1:
                raise FaultTreeError(
                    f"`{symbol}` is listed twice. Name it once: that gives it one twin, in every "
                    "culvert and gate."
                )
        whole = isinstance(self.gates, Integral) and not isinstance(self.gates, bool)
        if not whole or not 1 <= self.gates <= MOST_GATES:
            raise FaultTreeError(
                f"`gates` is the number of sluice gates in each culvert, a whole number from 1 to "
                f"{MOST_GATES}, not {self.gates!r}."
            )

    def as_choice(self) -> str:
        """What a check compares; see `autograder.answer_kinds.choices`."""
        self.require_legal()
        return repr(self)

    def __repr__(self) -> str:
        symbols = ", ".join(f'"{symbol}"' for symbol in self.duplicate)
        return f"Design(duplicate=[{symbols}], gates={self.gates})"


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

    def assume_usual_figures(self, assume: Callable[[bool, str], None]) -> None:
        """What lessons 1a to 3 all take for granted. A master passes its `check.assume`."""
        for symbol, event in self.components.items():
            assume(
                0 < event.p <= 0.02,
                "each part's probability is small: above 0, and at most 0.02 "
                f"(components: {symbol} is now {event.p:g})",
            )
        one, two, three = (event.p for event in self.hydraulics.values())
        assume(
            0 < one < two < three <= 0.9,
            "each further open culvert makes a flood more likely, from above 0 to at most 0.9 "
            f"(hydraulics: now {one:g}, {two:g} and {three:g})",
        )
        assume(self.share > 0, "the culverts get a share of the norm (norm: it is now 0)")

    def assume_usual_prices(self, assume: Callable[[bool, str], None]) -> None:
        """What the lessons with designs take for granted."""
        for change, points in self.costs.items():
            assume(
                points < 0 if change == "remove_gate" else points > 0,
                "removing a sluice gate has negative points, and each other change positive ones "
                f"(investments: {change} now has {points:g})",
            )

    def times_norm(self, p: float, decimals: int = 1) -> str:
        """`p` over the norm, with more decimals where it would otherwise read as 0 or 1."""
        ratio = p / self.norm
        while decimals < 6 and round(ratio, decimals) in (0, 1):
            decimals += 1
        return f"{ratio:.{decimals}f}"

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

    def pumping_station(self) -> "Viewer":
        """Lesson 0's four pumps, for `check.illustrate`. The workbench then offers only them."""
        return _viewer(structure.four_pumps())

    def basement(self) -> "Viewer":
        """Lesson 0's two pumps on one socket, for `check.illustrate`."""
        return _viewer(structure.two_pumps())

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


def _viewer(pumps: Structure) -> "Viewer":
    from autograder.structures.view.show_me import viewer  # heavy, and no set-up cell needs it

    return viewer(pumps)
