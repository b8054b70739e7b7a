"""Judging a tree against the simulator, in every situation."""

import math
from collections.abc import Sequence
from itertools import islice

from autograder.judging.counterexample import CounterExample, in_words
from autograder.judging.truth_table import Situations, tree_table
from autograder.judging.verdict import Verdict
from autograder.structure_model.mistakes import COPIED, IDLE, Mistake, left_out, mistakes
from autograder.structure_model.model import FLOW, KINDS, TOP, Structure
from autograder.structure_model.simulator import outages, simulate
from autograder.structure_model.words import clauses, flow, listed, outcomes
from ftlib import FaultTreeError, Node
from ftlib.model import Voting
from ftlib.values import suggestion

# Each node holds a truth table, and each input of a gate costs a pass over one.
_MOST_NODES, _MOST_PASSES = 1500, 10_000
_SAMPLE = 60
_ONE_SLIP = 0.6

# For each part, the names under which a tree holds it.
Copies = dict[str, list[str]]


class Judge:
    """The judge of trees for one event of a structure. `model` is that event's model tree."""

    def __init__(self, structure: Structure, model: Node, event: str = TOP) -> None:
        self.structure, self.model, self.event = structure, model, event
        self.situations = Situations(structure.by_name)
        self.truth = outages(structure, self.situations.failed, self.situations.everywhere)[event]

    def verdict(self, answer: object) -> Verdict:
        if answer is None or answer is Ellipsis:
            return Verdict("blank", "Build a tree from the events, and check it.")
        try:
            tree = _checked(answer)
            copies, unknown = self._recognise(tree)
        except FaultTreeError as error:
            return Verdict("wrong", str(error))
        if unknown:
            return Verdict(
                "wrong",
                f"This structure has no part `{unknown[0]}`. "
                f"{suggestion(unknown[0], self.structure.by_name)} Use the given events alone.",
            )

        table = self._table(tree, copies)
        if any(names[1:] for names in copies.values()):
            return self._judge_copies(tree, copies, table)
        if table == self.truth:
            return Verdict("right", self._remark(tree, copies), share=1.0)
        return self._refuted(table, copies, *self._diagnosis(table))

    def nearness(self, answer: object) -> float:
        """Rate a tree from 0 to 1, which only a right one gets; see `Problem.nearness`."""
        try:
            tree = _checked(answer)
            copies, unknown = self._recognise(tree)
        except FaultTreeError:
            return 0.0
        table = self._table(tree, copies)
        theirs, ours = self.situations.minimal(table), self.situations.minimal(self.truth)
        share = (theirs & ours).bit_count() / (theirs | ours).bit_count()
        if table != self.truth:
            one_slip = share > 0 and self._single_slip(table) is not None
            share = min(0.9, max(share, _ONE_SLIP) if one_slip else share)
        if any(names[1:] for names in copies.values()):
            share *= _ONE_SLIP
        return share * len(copies) / max(1, len(copies) + len(unknown))

    def _recognise(self, tree: Node) -> tuple[Copies, list[str]]:
        """The tree's events that are parts, and the names of its other events."""
        copies: Copies = {}
        unknown = []
        for name, event in sorted(tree.events().items()):
            untagged = (name[:end] for end in reversed(range(len(name))) if name[end] == "[")
            origins = (name, *untagged, event.kind)
            part = next((origin for origin in origins if origin in self.structure.by_name), None)
            if part is None:
                unknown.append(name)
            else:
                copies.setdefault(part, []).append(name)
        return copies, unknown

    def _table(self, tree: Node, copies: Copies) -> int:
        failed = self.situations.failed
        occurs = {name: failed[part] for part, names in copies.items() for name in names}
        return tree_table(tree, occurs, self.situations.everywhere)

    def _judge_copies(self, tree: Node, copies: Copies, table: int) -> Verdict:
        copied = [part for part, names in copies.items() if names[1:]]

        def message(part: str) -> str:
            names = listed(f"`{name}`" for name in copies[part][:4])
            return (
                f"Your tree has {names} as independent events, but there is only one "
                f"{self.structure[part].title}. Use the same event in every branch."
            )

        if table != self.truth:
            words = f"{message(copied[0])} Something else is wrong too."
            return self._refuted(table, copies, COPIED, words)
        # Let one copy stand for the real part, and the others hold.
        for real in (0, -1):
            one_copy = {part: [names[real]] for part, names in copies.items()}
            if (alone := self._table(tree, one_copy)) != self.truth:
                spare = [name for names in copies.values() for name in names if name != names[real]]
                verdict = self._refuted(alone, one_copy, COPIED, "", spare)
                verdict.message = message(next(p for p in copied if p in verdict.detail["failed"]))
                return verdict
        words = f"{message(copied[0])} The copy counts its failure twice."
        return Verdict("wrong", words, mistake=COPIED)

    def _remark(self, tree: Node, copies: Copies) -> str:
        events = tree.events()
        for part, (name,) in copies.items():
            if not math.isclose(events[name].p, self.structure[part].p, rel_tol=0.01):
                return (
                    f"The logic is right. But `{name}` has probability {self.structure[part].p:g}, "
                    f"not {events[name].p:g}, so the numbers in your tree are off."
                )
        return f"Your tree agrees with the structure in all {self.situations.count:,} situations."

    def _diagnosis(self, table: int) -> tuple[str | None, str]:
        if slip := self._single_slip(table):
            return slip.title, slip.message
        matters = self.situations.matters
        for part in self.structure.parts:
            if matters(part.name, table) and not matters(part.name, self.truth):
                occurs = outcomes(self.structure, self.event)[0]
                return IDLE, f"Does it ever depend on {part.title} whether {occurs}?"
        for part in self.structure.parts:
            if matters(part.name, self.truth) and not matters(part.name, table):
                return left_out(part)
        return None, "Follow this situation through the structure, and then up through your tree."

    def _single_slip(self, table: int) -> Mistake | None:
        # Few mistakes are wrong in the same situations, so try a handful of those before all.
        sample = list(islice(self.situations.listed(table ^ self.truth), _SAMPLE))
        all_of_them = (1 << len(sample)) - 1
        failed = {
            name: sum(1 << index for index, parts in enumerate(sample) if name in parts)
            for name in self.situations.names
        }
        expected = all_of_them ^ outages(self.structure, failed, all_of_them)[self.event]
        everywhere = self.situations.everywhere
        for mistake in mistakes(self.structure, self.model, self.event):
            if (
                mistake.table(failed, all_of_them) == expected
                and mistake.table(self.situations.failed, everywhere) == table
            ):
                return mistake
        return None

    def _refuted(
        self, table: int, copies: Copies, title: str | None, message: str, spare: Sequence[str] = ()
    ) -> Verdict:
        """A verdict with the smallest counter-example; among those, a likely one.

        The `spare` events of the tree are copies that do not fail with their part.
        """
        structure = self.structure
        wrong = islice(self.situations.listed(table ^ self.truth), _SAMPLE)
        failed = min(wrong, key=lambda s: (len(s), -math.prod(sorted(structure[n].p for n in s))))
        occurs = bool(outages(structure, dict.fromkeys(failed, 1), 1)[self.event])
        faults = [f"{p.title} {KINDS[p.kind].breaks}" for p in structure.parts if p.name in failed]
        effects = _effects(structure, failed, self.event) if failed else []
        words = in_words(faults, outcomes(structure, self.event), occurs, effects, bool(spare))
        links = {name: [part] for part, names in copies.items() for name in names}
        places = {part.name: place for place, part in enumerate(structure.in_order())}
        found = CounterExample(
            kinds=[structure[name].symbol for name in places],
            failed=sorted(places[name] for name in failed),
            pairing={name: [places[p] for p in links.get(name, ())] for name in (*links, *spare)},
            also=[],
            occurs=occurs,
        )
        detail = {"failed": sorted(failed), "occurs": occurs, "links": links}
        return Verdict("wrong", message, 0.0, title, words, detail=detail, situation=found)


def _checked(answer: object) -> Node:
    if not isinstance(answer, Node):
        advice = "Join the events with gates such as `ft.OR` and `ft.AND`."
        if isinstance(answer, float):
            advice = "Leave out `.probability()`: the check needs the tree itself."
        raise FaultTreeError(f"This is not a tree, but of type {type(answer).__name__}. {advice}")
    nodes = answer.nodes()
    passes = sum(len(n.inputs) * (n.k + 1 if isinstance(n, Voting) else 1) for n in nodes)
    if len(nodes) > _MOST_NODES or passes > _MOST_PASSES:
        raise FaultTreeError("This tree is far larger than the structure that it should describe.")
    return answer


def _effects(structure: Structure, failed: frozenset[str], event: str) -> list[str]:
    """What follows from these failures, in words."""
    state = simulate(structure, failed)
    starved = [p for p in structure.parts if p.name not in {*state.working, *failed, event}]
    if event in structure.by_name:
        starved = [p for p in starved if p.name in structure.upstream(event)]
    effects = clauses(starved, lambda part: KINDS[part.kind].is_out)
    if structure.demand and event in (TOP, FLOW):
        effects.append(f"the flow is {flow(state.flow)}")
    return effects
