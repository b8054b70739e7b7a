"""From a dossier's tree to a decision: the right answer to each step, and the known slips."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from autograder.judging.verdict import Verdict
from autograder.structure_model.development import Development
from autograder.structure_model.mistakes import RATE, against_the_rules
from autograder.structure_model.model import FROM_A_RATE, Measure, Structure
from autograder.structure_model.words import listed
from ftlib import FaultTreeError, Node
from ftlib.values import suggestion

__all__ = ["Decision", "Slip"]

QUESTIONS = ("probabilities", "per_demand", "per_year", "meets_norm", "best_measure")
LIKELIEST = "The likeliest failure taken for the most important"
_RATE_AS_SUCH = "A rate per hour is not a probability. Which number of hours belongs to it?"


class Slip(NamedTuple):
    """A wrong answer that is foreseen, in the order of the arguments of `key.mistake`."""

    title: str
    value: Any
    message: str


class Decision:
    """What follows from the tree of a dossier. Each question is the name of its right answer.

    `probabilities` has those of the rows with a rate. `per_demand` is that of the top event, and
    `per_year` that of a flood. `best_measure` names the event of the offer, within the budget,
    that lowers it most; it is None if there are no offers.
    """

    tolerance = FROM_A_RATE

    def __init__(self, structure: Structure, tree: Node) -> None:
        if structure.dossier is None:
            raise FaultTreeError(
                "Only a dossier has a note, a year and a norm. Take one with practice(level=4)."
            )
        self._structure, self._tree, self._dossier = structure, tree, structure.dossier
        self.probabilities = {part.name: part.p for part in structure.parts if part.rate}
        self.per_demand = tree.probability()
        self.demands, self.too_much = self._dossier.demands, self._dossier.too_much
        self.per_year = self.yearly(self.per_demand)
        self.norm, self.budget = self._dossier.norm, self._dossier.budget
        self.meets_norm = self.per_year <= self.norm

    def yearly(self, per_demand: float) -> float:
        """The probability of a flood in a year, if the top event has this one on each demand."""
        return self.demands * per_demand * self.too_much

    @cached_property
    def after(self) -> dict[str, float]:
        """For each offer, by its event: the yearly probability once it is carried out."""
        return {
            m.part: self.yearly(self._with({m.part: self._structure[m.part].p / m.factor}))
            for m in self._dossier.measures
        }

    @cached_property
    def best_measure(self) -> str | None:
        return min((m.part for m in self._affordable), key=self.after.__getitem__, default=None)

    def slips(self, question: str) -> list[Slip]:
        """List the wrong answers that can be told from the right one, and from each other."""
        kept, values = [], [self._answer(question)]
        for slip in self._slips(question):
            if not any(self._near(slip.value, value, 2 * self.tolerance) for value in values):
                kept.append(slip)
                values.append(slip.value)
        return kept

    def wrong_factors(self) -> Iterator[Slip]:
        """Yield the mistakes in going from a demand to a year, each as the factor that it takes."""
        yield Slip(
            "A demand taken for a year",
            1.0,
            "That is for one demand. How many does a year have, and does each failure flood?",
        )
        yield Slip(
            "The demands left out",
            self.too_much,
            "That is the probability of a flood on one demand. How many does a year have?",
        )
        yield Slip(
            "Not every failure is a flood",
            self.demands,
            "That is how often the top event occurs. The norm counts only the floods that do "
            "harm. In how many cases does the note say that this happens?",
        )

    def verdict(self, question: str, answer: Any) -> Verdict:
        """Judge one answer. Of `probabilities` it speaks of the first row that is wrong."""
        right, slips = self._answer(question), list(self._slips(question))
        if answer is None or answer is Ellipsis:
            return Verdict("blank")
        if not isinstance(right, dict):
            return self._compare(answer, right, slips)
        if not isinstance(answer, Mapping) or answer.keys() != right.keys():
            return Verdict("wrong", f"Give a probability for each of {listed(right)}, by name.")
        for name, value in right.items():
            own = [slip._replace(value=slip.value[name]) for slip in slips]
            if (verdict := self._compare(answer[name], value, own)).outcome != "right":
                verdict.message = f"Look again at `{name}`. {verdict.message}"
                return verdict
        return Verdict("right", share=1)

    def _compare(self, answer: Any, right: Any, slips: list[Slip]) -> Verdict:
        if self._near(answer, right, self.tolerance):
            return Verdict("right", share=1)
        if fitting := [slip for slip in slips if self._near(answer, slip.value, self.tolerance)]:
            slip = fitting[0]
            if isinstance(right, float):
                slip = min(fitting, key=lambda slip: abs(slip.value - answer))
            return Verdict("wrong", slip.message, mistake=slip.title)
        if not isinstance(right, float):
            return Verdict("wrong", "That is not the right choice. What do your own numbers say?")
        if not _is_number(answer):
            return Verdict("wrong", "Give a number, such as 3.6e-3.")
        if not 0 < answer <= 1:
            return Verdict("wrong", "A probability lies between 0 and 1.")
        times = max(answer / right, right / answer)
        how_far = f"about {float(f'{times:.1g}'):g} times " * (times >= 2)
        return Verdict(
            "wrong", f"Your number is {how_far}too {'high' if answer > right else 'low'}."
        )

    def _answer(self, question: str) -> Any:
        if question not in QUESTIONS:
            mend = suggestion(question, QUESTIONS)
            raise FaultTreeError(f"There is no question {question!r}. {mend}")
        return getattr(self, question)

    def _near(self, answer: Any, value: Any, tolerance: float) -> bool:
        if isinstance(value, dict):
            return all(self._near(answer[name], p, tolerance) for name, p in value.items())
        if not isinstance(value, float):
            return type(answer) is type(value) and bool(answer == value)
        return _is_number(answer) and (
            math.isclose(answer, value, rel_tol=tolerance) or answer == float(f"{value:.2g}")
        )

    @property
    def _affordable(self) -> list[Measure]:
        return [measure for measure in self._dossier.measures if measure.price <= self.budget]

    def _with(self, figures: Mapping[str, float]) -> float:
        events = self._tree.events()
        return self._tree.probability({name: p for name, p in figures.items() if name in events})

    def _slips(self, question: str) -> Iterator[Slip]:
        if question == "probabilities":
            yield from self._of_rates()
        elif question == "per_demand":
            yield from self._of_the_tree
        elif question == "per_year":
            yield from (s._replace(value=self.per_demand * s.value) for s in self.wrong_factors())
            yield from (s._replace(value=self.yearly(s.value)) for s in self._of_the_tree)
        elif question == "meets_norm":
            message = "Write both as a probability a year. The norm is the most that is allowed."
            yield Slip("The norm misread", not self.meets_norm, message)
        else:
            yield from self._of_measures()

    def _of_rates(self) -> Iterator[Slip]:
        rows = [self._structure[name] for name in self.probabilities]
        yield Slip(RATE, {row.name: float(row.rate) for row in rows}, _RATE_AS_SUCH)
        yield Slip(
            "The whole test interval",
            {row.name: row.rate * row.interval or row.p for row in rows},
            "That is the probability just before a test. A storm can come at any moment: how long "
            "ago was the last test, on average?",
        )
        yield Slip(
            "Half the running time",
            {row.name: row.rate * row.hours / 2 or row.p for row in rows},
            "This part must last all of those hours. Why would you take half of them?",
        )

    @cached_property
    def _of_the_tree(self) -> list[Slip]:
        lead = "A tree with this mistake gives your number."
        slips = [
            Slip(title, Development(changed).tree().probability(), f"{lead} {message}")
            for title, message, changed in against_the_rules(self._structure)
        ]
        for title, figures, message in self._of_rates():
            slips.append(Slip(title, self._with(figures), f"{lead} {message}"))
        return slips

    def _of_measures(self) -> Iterator[Slip]:
        structure, offers = self._structure, self._affordable
        for measure in self._dossier.measures:
            if measure not in offers:
                yield Slip("Over the budget", measure.part, "The owner cannot pay for that one.")
        if offers:
            yield Slip(
                LIKELIEST,
                max(offers, key=lambda m: structure[m.part].p).part,
                "That event is the most likely one. But what else must fail before it matters?",
            )
            yield Slip(
                "The largest factor taken for the best",
                max(offers, key=lambda m: m.factor).part,
                "That measure does most to its own event. But how much does that event matter?",
            )


def _is_number(answer: object) -> bool:
    return (
        isinstance(answer, int | float) and not isinstance(answer, bool) and math.isfinite(answer)
    )
