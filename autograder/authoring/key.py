"""An exercise as its author declares it, in the hidden part of its test cell."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from autograder.answer_kinds.follow_through import BRANCH, CALCULATION, RESTS_ON, Calculation
from autograder.answer_kinds.numbers import WIDEST_TOLERANCE, close
from autograder.answer_kinds.sealed_key import Declaration, Foreseen
from autograder.answer_kinds.table import kind_named, kind_of
from autograder.judging.answer_data import to_rows
from autograder.judging.verdict import Verdict
from autograder.learning import skills
from ftlib import Event, FaultTreeError, Node

Offers = Mapping[str, Mapping[str, float]]


@dataclass
class Table:
    """A follow-through step that is data already. `answer_kinds.follow_through` reads it."""

    how: str
    content: Any


@dataclass
class Key(Declaration):
    """Made by `check.key(name, title)`. docs/exercises.md describes each method."""

    figures: str | None = None  # of a tree: the earlier answer with probabilities of its events

    def __post_init__(self) -> None:
        self.foreseen = [Foreseen(self.answer, Verdict("right", share=1))]
        self.type = "tree" if self.structure else kind_of(self)
        self.relative_error = kind_named(self.type).usual_error(self.answer)

    def hint(self, text: str) -> None:
        self.hints.append(text)

    def tests(self, *names: str | Iterable[str]) -> None:
        """The skills that a right answer shows. A wrong one counts against the first."""
        for given in names:
            self.skills += map(skills.named, [given] if isinstance(given, str) else given)

    def remark(self, text: str, detail: dict[str, Any] | None = None) -> None:
        """What to say to the right answer. It stays sealed until then, so it may name it."""
        self.foreseen[0].verdict = Verdict("right", text, share=1, detail=detail or {})

    def also(
        self, value: Any, remark: str = "", *, exact: bool = False, detail: Any = None
    ) -> None:
        """Another right answer. An `exact` number gets no tolerance, only rounding."""
        verdict = Verdict("right", remark, share=1, detail=detail or {})
        self.foreseen.append(Foreseen(value, verdict, exact))

    def published(self, value: float, remark: str, *, true_value: float) -> None:
        """A published figure, which is right for as long as the tables give `true_value`."""
        if close(self.answer, true_value, 1e-3, rounding=False):
            self.also(value, remark, exact=True)
            self.remark(remark)

    def partly(self, value: Any, share: float, message: str, *, detail: Any = None) -> None:
        if not 0 < share < 1:
            raise FaultTreeError(f"A partly right answer earns between 0 and 1, not {share}.")
        verdict = Verdict("partial", message, share, detail=detail or {})
        self.foreseen.append(Foreseen(value, verdict))

    def mistake(
        self,
        title: str,
        value: Any,
        message: str,
        *,
        optional: bool = False,
        detail: Any = None,
        skill: str | None = None,
    ) -> None:
        """A known mistake. With other figures, an `optional` one may equal another answer.

        `value` may be a function of earlier answers, which its arguments are named after.
        `skill` is the one that it counts against, if that is not the key's first; "" is none.
        """
        step = None
        if inspect.isroutine(value) and self.type != "function":
            if self.type not in ("numbers", "tree"):
                raise FaultTreeError(
                    f'Give the value of the mistake "{title}". It can be a function of earlier '
                    "answers only if the answer is a number or a tree."
                )
            step = value
            value = step(*(self._earlier(name).answer for name in sources_of(step)))
        if skill is not None:
            detail = (detail or {}) | {"skill": skill and skills.named(skill)}
        verdict = Verdict("wrong", message, mistake=title, detail=detail or {})
        self.foreseen.append(Foreseen(value, verdict, optional=optional, step=step))

    def follows(self, step: Callable[[Any], Any]) -> None:
        """How this answer follows from the earlier one that the step's argument is named after."""
        names = sources_of(step)
        if len(names) != 1:
            raise FaultTreeError(f"A follow-through step takes one earlier answer, not {names}.")
        self.rules.append((self._earlier(names[0]).name, step))

    def follows_calls(self, function: str, calls: Iterable[Sequence[Any]]) -> None:
        """The answer is the learner's own function on these arguments; text names a variable."""
        self.rules.append((self._earlier(function).name, [list(call) for call in calls]))

    def follows_varied(self, tree: str, kind: str, values: str) -> None:
        """The answer is an earlier tree's probability, with `kind` at each of earlier `values`."""
        self.rules += [(self._earlier(name).name, [tree, kind, values]) for name in (tree, values)]

    def probability_of(self, tree: str) -> None:
        """The answer is an earlier tree's probability: it follows it and shares its mistakes."""
        tree = self._earlier(tree).name
        if self._figures_of(tree):
            self._calculates(tree, {})
        else:
            self.rules.append((tree, lambda earlier: earlier.probability()))
        for known in self._earlier(tree).foreseen[1:]:
            verdict = known.verdict
            if verdict.outcome == "right":
                # Another right tree may have another value, which is right only with that tree.
                verdict = replace(verdict, detail={"only_from": tree})
            else:
                lead = "A sum or a tree with this mistake gives your number."
                verdict = replace(verdict, message=f"{lead} {verdict.message}")
            self.foreseen.append(Foreseen(known.value.probability(), verdict, optional=True))

    def probabilities_after(self, tree: str, offers: Offers) -> None:
        """The answer has, for each offer, the earlier tree's probability with that one change."""
        if (
            self.type != "numbers"
            or not isinstance(self.answer, dict)
            or {*self.answer} != {*offers}
        ):
            raise FaultTreeError(
                f"`{self.name}` must be a dictionary with a number for each offer."
            )
        self._calculates(tree, {name: offers[name] for name in self.answer})

    def figures_from(self, answer: str) -> None:
        """Some events of this tree take their probability from that earlier dictionary."""
        source = self._earlier(answer)
        if self.type != "tree" or source.type != "numbers" or not isinstance(source.answer, dict):
            raise FaultTreeError(
                f"`{self.name}` must be a tree, and `{answer}` a dictionary of probabilities."
            )
        self.figures = source.name

    def rests_on(self, *answers: str) -> None:
        """Follow-through, or a right choice, earns marks only if all these are real attempts.

        A right choice must also be what the learner's own earlier answer leads to.
        """
        self.rules += [(self._earlier(name).name, Table(RESTS_ON, None)) for name in answers]

    def cut_sets_of(self, tree: str, largest: int | None = None) -> None:
        """The answer is an earlier tree's minimal cut sets, of up to `largest` events each."""
        if self.type != "sets" or self._earlier(tree).type != "tree":
            raise FaultTreeError(f"`{self.name}` must be a list of sets, and `{tree}` a tree.")
        self.rules.append((self._earlier(tree).name, Table("cut sets", {"largest": largest})))

    def develops(self, problem: Any, event: str = "top") -> None:
        """The answer is a tree for this event of a structure, whose simulator then judges it."""
        if self.type != "tree" or not hasattr(problem, "structure"):
            raise FaultTreeError(f"`{self.name}` must be a tree, for a problem from practice(…).")
        self.structure = problem, event

    def contains(self, *branches: str) -> None:
        """The answer has these earlier trees in it. With the learner's own, it follows."""
        names = {self._earlier(name).answer: self._earlier(name).name for name in branches}
        if self.type != "tree" or not set(names) <= set(self.answer.nodes()):
            raise FaultTreeError(f"`{self.name}` is not built from {' and '.join(names.values())}.")
        stand_ins = {node: Event(f"{BRANCH}{name}", 0.5) for node, name in names.items()}
        frame = Table("branches", to_rows(self.answer.replace(stand_ins.get)))
        self.rules += [(name, frame) for name in names.values()]

    def best_buy(self, tree: str, offers: Offers, budget: float | None = None) -> None:
        """The answer is the event whose offer, {"p": …, "price": …}, gains most for its price.

        With a `budget`, it is the one that gains most, of those that cost no more than that.
        """
        _require_offers(offers)
        has_factor = any("p" not in offer for offer in offers.values())
        if budget is not None or has_factor or self._figures_of(tree):
            self._calculates(tree, offers, budget)
        else:
            table = {name: [offer["p"], offer["price"]] for name, offer in offers.items()}
            self.rules.append((self._earlier(tree).name, Table("best buy", table)))

    def tolerance(self, relative_error: float, *, rounding: bool = True) -> None:
        """Without `rounding`, the value rounded to a few digits must also lie within it."""
        if not 0 <= relative_error <= WIDEST_TOLERANCE:
            raise FaultTreeError(f"A tolerance is relative, from 0 to {WIDEST_TOLERANCE}.")
        self.relative_error, self.rounding, self.has_own_margin = relative_error, rounding, True

    def wording(self, occurs: str, does_not: str, places: dict[str, str] | None = None) -> None:
        """For counter-examples: the top event in words, and what each copy tag stands for."""
        self.outcomes, self.places = (occurs, does_not), places or {}

    def levels(self) -> None:
        """The structure has levels, so a stray event or a wrong copy is "at the wrong level"."""
        self.has_levels = True

    def implies(self, *kinds: str) -> None:
        """In reality each of these comes with the next, so no counter-example may part them."""
        if strange := set(kinds) - {event.kind for event in self.answer.events().values()}:
            raise FaultTreeError(f"`{self.name}` has no event of kind {min(strange)!r}.")
        self.implications += pairwise(kinds)

    def stands_for(self, kind: str, tree: Node, noun: str) -> None:
        """Learners may write one event of this kind, or the whole `tree`."""
        self.parts[kind] = (tree, noun)

    def options(self, choices: Iterable[str]) -> None:
        self.choices = sorted(choices)

    def inputs(self, visible: Iterable[Sequence[Any]], hidden: Iterable[Sequence[Any]]) -> None:
        """A function's arguments for the notebook's check, and those that only grading adds."""
        self.visible_inputs, self.hidden_inputs = list(visible), list(hidden)

    def by_hand(self, libraries: Iterable[str] = ("ftlib", "scipy")) -> None:
        """A number, sets or a choice must be typed. A function may call none of the libraries."""
        if self.type == "tree" or hasattr(self.answer, "as_choice"):
            raise FaultTreeError(f"`{self.name}` cannot be typed without code. Remove by_hand().")
        self.forbidden, self.typed = list(libraries), self.type != "function"

    def _figures_of(self, tree: str) -> str | None:
        source = self._earlier(tree)
        return source.figures if isinstance(source, Key) else None

    def _calculates(self, tree: str, offers: Offers, budget: float | None = None) -> None:
        """Let the answer follow from the tree, and from the answer that has its figures."""
        if self._earlier(tree).type != "tree":
            raise FaultTreeError(f"`{tree}` must be a tree.")
        _require_offers(offers)
        figures = self._figures_of(tree)
        asked = self._earlier(figures).answer if figures else {}
        events = self._earlier(tree).answer.events()
        table = Calculation(
            tree=tree,
            figures=figures,
            given={name: event.p for name, event in events.items() if name not in asked},
            offers={name: dict(offer) for name, offer in offers.items()},
            budget=budget,
        )
        self.rules += [(name, Table(CALCULATION, table)) for name in (figures, tree) if name]

    def _earlier(self, name: str) -> Declaration:
        if not isinstance(name, str):
            meant = next((key.name for key in self.earlier.values() if key.answer is name), "tree")
            raise FaultTreeError(f'Name the earlier answer in quotes, as in "{meant}".')
        if name not in self.earlier:
            known = ", ".join(self.earlier) or "none"
            raise FaultTreeError(f"`{name}` is not an earlier answer. Those are: {known}.")
        return self.earlier[name]


def sources_of(step: Callable[..., Any]) -> list[str]:
    """Name the earlier answers that a step takes. A default, as for a loop's variable, is none."""
    arguments = inspect.signature(step).parameters
    return [name for name, one in arguments.items() if one.default is one.empty] or list(arguments)


def _require_offers(offers: Offers) -> None:
    if not all(
        offer.get("price", 0) > 0 and ("p" in offer or offer.get("factor", 0) > 0)
        for offer in offers.values()
    ):
        raise FaultTreeError(
            'Write each offer as {"G": {"p": 0.001, "price": 40}}. For an event that becomes five '
            'times less likely, write "factor": 5 in place of "p".'
        )
