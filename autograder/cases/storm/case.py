"""The figures of the case, from the course's data tables."""

import math
from typing import TYPE_CHECKING

import ftlib as ft

if TYPE_CHECKING:
    from autograder.checks.tables import Tables

_OFFERS = ("rails", "twin", "apart", "cable")
_FIGURES = ("diesel", "jam", "norm", "sections", "section", "rho")


class Case:
    """A barrier with its storms, a dike, and four offers. `check.tables` has the figures.

    In `barrier`, an event with a fragility curve has that curve's average as its probability.
    """

    def __init__(self, tables: "Tables") -> None:
        levels = tables.read("storm_levels", "storm")
        self.storms = list(levels)
        self.weights = {storm: levels.probability(storm, "weight") for storm in levels}
        if not math.isclose(total := sum(self.weights.values()), 1):
            raise ft.FaultTreeError(
                f"The weights in storm_levels add up to {total:g}. Each year has one "
                "worst storm, so make them add up to 1."
            )
        self.curves = {
            name: [levels.probability(storm, name) for storm in levels]
            for name in ("Grid", "Inflow")
        }
        figures = tables.read("storm_figures", "quantity", require=_FIGURES)
        self.norm, self.rho = (figures.probability(name, "value") for name in ("norm", "rho"))
        self.sections = round(figures.number("sections", "value", 2, 100))
        self.section = ft.Event(
            "Section", figures.probability("section", "value"), "The section breaches"
        )
        grid = ft.Event("Grid", self._average("Grid"), "The grid fails")
        inflow = ft.Event("Inflow", self._average("Inflow"), "Too much water flows in")
        diesel = ft.Event("Diesel", figures.probability("diesel", "value"), "The diesel fails")
        jam = ft.Event("Jam", figures.probability("jam", "value"), "The gate jams")
        stays_open = ft.OR(ft.AND(grid, diesel, name="No power"), jam, name="The gate stays open")
        self.barrier = ft.AND(stays_open, inflow, name="The town floods")

        offers = tables.read("storm_offers", "offer", require=_OFFERS)
        self.prices = {name: round(offers.number(name, "price", lowest=1)) for name in _OFFERS}
        self.factors = {name: offers.number(name, "value", lowest=1) for name in ("rails", "cable")}
        self.rhos = {name: offers.probability(name, "value") for name in ("twin", "apart")}

    def table(self) -> str:
        """The storms with their weights and fragility curves, as a Markdown table."""
        figures = {"Weight": [*self.weights.values()]} | {
            f"`{n}`": curve for n, curve in self.curves.items()
        }
        rows = [["The year's worst storm", *self.storms], [":--", *[":-:"] * len(self.storms)]]
        rows += [[name, *(f"{p:g}" for p in row)] for name, row in figures.items()]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)

    def _average(self, name: str) -> float:
        return math.fsum(
            w * p for w, p in zip(self.weights.values(), self.curves[name], strict=True)
        )
