"""The variants of this assignment. This file is never released."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from random import Random
from typing import Any

from IPython.display import HTML

import ftlib as ft
from autograder import practice
from autograder.structures import display, schematic
from autograder.structures.decision import Slip
from autograder.structures.problem import Problem

# What makes the variants alike. Difficulty counts the inputs of all gates in the model tree, plus
# 3 for each support that crosses a redundancy.
LEVEL = 4
EVENTS = range(14, 18)  # the rows of the data sheet
RULES = range(3, 4)  # of inference, without which the tree would be wrong
DIFFICULTY = range(36, 51)
ROWS_WITH_A_RATE = range(3, 5)
LEAST_GAIN = 0.15  # the share of the risk that the best measure takes away


def draw_variant(random: Random) -> dict[str, Any]:
    family = random.choice(["pumping", "barrier", "tunnel"])
    while not suits(problem := practice(LEVEL, random.getrandbits(128), family=family)):
        pass
    structure, dossier = problem.structure, problem.structure.dossier
    without_offers = replace(structure, dossier=replace(dossier, measures=()))
    tabs = display.tabs(structure, "synthetic")
    return {
        "dossier": HTML(display.as_html(without_offers, "synthetic")),
        "price_list": HTML(display.offers(structure)),
        "papers": {"Drawing": schematic.draw(structure)} | {t: HTML(tabs[t]) for t in tabs},
        "top_events": {"tree": problem.wording()},
        "events": dict(problem.events),
        "asked_figures": {"probabilities": list(problem.decision.probabilities)},
        "offers": {m.part: {"factor": m.factor, "price": m.price} for m in dossier.measures},
        "budget": dossier.budget,
        "secret": Answers(problem),
    }


def suits(problem: Problem) -> bool:
    if len(problem.events) not in EVENTS or problem.difficulty not in DIFFICULTY:
        return False
    decision = problem.decision
    if len(decision.probabilities) not in ROWS_WITH_A_RATE or len(problem.rules) not in RULES:
        return False
    if decision.after[decision.best_measure] > (1 - LEAST_GAIN) * decision.per_year:
        return False
    # All events under one gate must earn nothing, with or without the rows that do not matter.
    choices = (problem.events, problem.solution().events())
    lists = (gate(events.values()) for gate in (ft.OR, ft.AND) for events in choices)
    return not any(map(problem.nearness, lists))


class Answers:
    """What only the master knows of a dossier."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.decision = problem, problem.decision

    def tree_of(self, events: Mapping[str, ft.Event]) -> ft.Node:
        """The model tree, made of the student's events."""
        model = self.problem.solution()
        return model.replace({event: events[name] for name, event in model.events().items()}.get)

    def slips_in_the_rates(self) -> Iterator[Slip]:
        """Each slip in all rows, in the rows of one sort, and in a single row."""
        right, structure = self.decision.probabilities, self.problem.structure
        waiting = [name for name in right if structure[name].interval]
        running = [name for name in right if name not in waiting]
        found = [right]
        for slip in self.decision.slips("probabilities"):
            for rows in (right, waiting, running, *([name] for name in right)):
                if (value := right | {name: slip.value[name] for name in rows}) not in found:
                    found.append(value)
                    yield slip._replace(value=value)

    def slips_in_the_ratio(self) -> Iterator[Slip]:
        decision, note = self.decision, self.problem.note
        yield Slip(
            "The ratio upside down",
            lambda p_year: decision.norm / p_year,
            "You divided the norm by your probability. Divide your probability by the norm.",
        )
        for percent in map(int, re.findall(r"(\d+)\s%", note)):
            if f" {(years := percent / 100 / decision.norm):,.0f} years" in note:
                yield Slip(
                    "The whole norm taken for one structure",
                    lambda p_year, years=years: p_year * years,
                    "That norm is for the whole system. How much of it may this structure use?",
                )

    def weak_spot(self) -> str:
        """The likeliest minimal cut set, in words."""
        events = self.problem.events
        chance = {s: math.prod(events[name].p for name in s) for s in self.problem.cut_sets()}
        worst = max(chance, key=chance.__getitem__)
        faults = ", and ".join(lower_first(events[name].label) for name in sorted(worst))
        share = chance[worst] / self.decision.per_demand
        problem = self.problem
        lost = [
            lower_first(words)
            for event, words in problem.intermediate_events.items()
            if event in events and event not in worst and problem.fails(worst, event)
        ]
        then = f" Then {', '.join(lost)}, and nothing takes over in time." if lost else ""
        return f"{faults}.{then} That is about {share:.0%} of the risk"

    def doubt(self) -> str:
        """A statement of the dossier to check on site, and what hangs on it."""
        structure, decision = self.problem.structure, self.decision
        tree = self.problem.solution()
        readings = {}
        for part in structure.parts:
            if part.is_cause and part.name in tree.events():
                readings[f"that {lower_first(part.fault)} as often as stated. If it never does"] = (
                    replace(part, room="", strikes=())
                )
            elif part.late:
                readings[f"how long {part.title} takes. If it is in time"] = replace(
                    part, late=False
                )
            elif part.too_small_for:
                readings[f"what {part.title} can drive. If it is large enough"] = replace(
                    part, too_small_for=()
                )
        years = {
            words: Problem(structure.with_parts(part)).per_year for words, part in readings.items()
        }
        words = min(years, key=years.__getitem__)
        return f"{words}, the risk is {1 - years[words] / decision.per_year:.0%} lower"

    def measure(self) -> str:
        """The best measure and what it brings, in words."""
        decision, dossier = self.decision, self.problem.structure.dossier
        best = next(m for m in dossier.measures if m.part == decision.best_measure)
        after = decision.after[best.part]
        norm = "is then met" if after <= decision.norm else "is still not met, so more is needed"
        return (
            f"{lower_first(best.text)}, for {best.price} thousand euros. That lowers the risk by "
            f"{1 - after / decision.per_year:.0%}, to {once_in(after)}. The norm "
            + ("is met without it, so it is not urgent" if decision.meets_norm else norm)
        )

    def verdict(self) -> str:
        decision = self.decision
        return (
            f"Your structure {'meets' if decision.meets_norm else 'does not meet'} the norm. It "
            f"lets a flood happen {once_in(decision.per_year)}, and the norm allows "
            f"{once_in(decision.norm)}"
        )

    def inferred(self) -> str:
        """For the marker: what the student had to read between the lines."""
        structure, matter = self.problem.structure, self.problem.solution().events()
        facts = [f"This dossier takes these rules: {'; '.join(self.problem.rules).lower()}."]
        for part in structure.parts:
            if part.name in matter and len(struck := structure.struck_by(part)) > 1:
                facts.append(f"{matter[part.name].label}: that stops {', '.join(struck)}.")
            if part.late:
                facts.append(f"The {part.title} comes too late.")
            if part.too_small_for:
                facts.append(f"The {part.title} is too small for {', '.join(part.too_small_for)}.")
        return " ".join(facts)


def once_in(yearly: float) -> str:
    return f"about once in {float(f'{1 / yearly:.2g}'):,.0f} years"


def lower_first(text: str) -> str:
    return text[:1].lower() + text[1:]
