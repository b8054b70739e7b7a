"""Judging a tree by its logic."""

from collections import Counter
from typing import Any

from autograder.checks import counterexample, locks, numbers
from autograder.checks.equivalence import same_logic
from autograder.checks.fingerprints import (
    PROBES,
    WIDTH,
    Fingerprint,
    fingerprint,
    foldings,
    probe_values,
    same,
    with_known_kinds,
)
from autograder.checks.tree_data import from_rows
from autograder.checks.verdict import Verdict, from_note
from ftlib import Event, FaultTreeError, House, Node


def require_tree(answer: object, name: str) -> Node:
    if not isinstance(answer, Node):
        mend = " Leave out `.probability()`: the check needs the tree itself."
        raise FaultTreeError(
            f"`{name}` should be a tree, built from events with logic gates such as `ft.OR` "
            f"and `ft.AND`. Yours is of type {type(answer).__name__}."
            + (mend if isinstance(answer, float) else "")
        )
    return answer


def recognised(answer: object, key: dict[str, Any]) -> Node:
    """The answer as a tree over the lesson's kinds of event.

    An event of the learner's own is known by its name or by its probability. A name can mislead,
    as "CC1" for a culvert does, so of the two readings the one that earns more counts.
    """
    tree = require_tree(answer, key["name"])

    def otherwise(event: Event) -> str | None:
        fitting = _kinds_with(event.p, key)
        return fitting[0] if len(fitting) == 1 else next(iter(key["parts"]), None)

    def without_name(node: Node) -> Node | None:
        if isinstance(node, Event) and node.kind not in key["known_kinds"]:
            return Event(node.name, node.p, node.label, kind=otherwise(node) or node.kind)
        return None

    by_name = with_known_kinds(tree, key["known_kinds"], otherwise)
    if by_name is tree or "oracle" not in key:
        return by_name
    by_figure = with_known_kinds(tree.replace(without_name), key["known_kinds"], otherwise)
    if _kinds_of(by_name) == _kinds_of(by_figure):
        return by_name
    return max(by_name, by_figure, key=lambda reading: _worth(_judge_logic(reading, key), key))


def _kinds_of(tree: Node) -> list[str]:
    return [event.kind for event in tree.events().values()]


def _worth(verdict: Verdict, key: dict[str, Any]) -> float:
    return float(key["follow_share"] if verdict.outcome == "follows" else verdict.share)


def _kinds_with(p: float, key: dict[str, Any]) -> list[str]:
    """The kinds of the right tree that have this probability."""
    notes = locks.unlock(key["salt"], key["figures"], locks.nearby(p, numbers.WIDTH, reach=1))
    return [note["kind"] for note in notes if numbers.close(p, note["value"], 0.01)]


def part_prints(key: dict[str, Any]) -> dict[str, Fingerprint]:
    return {kind: part["fingerprint"] for kind, part in key["parts"].items()}


def judge_tree(answer: object, key: dict[str, Any]) -> Verdict:
    tree = recognised(answer, key)
    verdict, events = _judge_logic(tree, key), tree.events().values()
    if verdict.outcome == "right":
        if odd := [event for event in events if event.kind not in _kinds_with(event.p, key)]:
            # A key that knows mistakes in the probabilities asks for more than the logic.
            for note in (note for note in _fitting(tree, key) if "figures" in note):
                if any(numbers.close(e.p, note["figures"].get(e.kind, -1), 0.01) for e in odd):
                    return from_note(note)
                verdict = Verdict("partial", share=0.5)
            verdict.message = (
                f"The logic is right. But look again at the probability of `{odd[0].name}`: it is "
                f"not {odd[0].p:.3g}, so the numbers in your tree are off."
            )
    elif not verdict.mistake or verdict.mistake in (_WRONG_LEVEL, _STRAY, _COPIES):
        for kind, part in key["parts"].items():
            if len({event.p for event in events if event.kind == kind}) > 1:
                return Verdict("wrong", part["unequal"])
    return verdict


def _judge_logic(tree: Node, key: dict[str, Any]) -> Verdict:
    verdict = _look_up(tree, key)
    if verdict and verdict.outcome == "right":
        return verdict

    oracle = locks.decrypt(key["salt"], key["oracle"])
    kinds = {event.kind for event in tree.events().values()}
    for kind, part in key["parts"].items():
        if kinds.isdisjoint(part["kinds"]):
            continue
        views = list(foldings(tree, kind, part["kinds"]))
        for folded, shape in views:
            known = _look_up(folded, key)
            if known and known.outcome == "right" and not same(shape, part["fingerprint"]):
                return Verdict("follows", part["message"])
        if views:
            tree = next((f for f, shape in views if same(shape, part["fingerprint"])), views[0][0])
            verdict = verdict or _look_up(tree, key)
            continue
        verdict = verdict or Verdict("wrong", part["tangled"], mistake=_title(_COPIES, key))
        if oracle["enough"][kind] not in kinds:
            return verdict
        tree = _through_one_cause(tree, kind, part["kinds"], oracle["enough"][kind])

    verdict = verdict or _compare_events(tree, oracle["kinds"], key)
    if kinds <= set(key["known_kinds"]):  # of an unknown event, nobody can say what it does
        verdict.example, verdict.situation = counterexample.find(tree, oracle)
    return verdict


def _through_one_cause(tree: Node, kind: str, inner: list[str], cause: str) -> Node:
    """For a counter-example, let each subtree fail only by a `cause` that is enough on its own."""

    def swap(node: Node) -> Node | None:
        if not isinstance(node, Event) or node.kind not in inner:
            return None
        return Event(node.name, 0.5, kind=kind) if node.kind == cause else House(node.name, False)

    return tree.replace(swap)


def _look_up(tree: Node, key: dict[str, Any]) -> Verdict | None:
    return next(map(from_note, _fitting(tree, key)), None)


def _fitting(tree: Node, key: dict[str, Any]) -> list[dict[str, Any]]:
    """The notes of the foreseen answers that have this tree's logic, in the author's order."""
    marks = [fingerprint(tree, part_prints(key))]
    if any(event.share != 1 and name == event.kind for name, event in tree.events().items()):
        # Earlier releases sealed a common cause's untagged member with only its share of a probe.
        probes = (probe_values(tree, probe, part_prints(key)) for probe in range(PROBES))
        marks.append([tree.probability(values) for values in probes])
    fitting = [
        note
        for mark in marks
        for note in locks.unlock(key["salt"], key["locks"], locks.nearby(mark[0], WIDTH, reach=1))
        if same(note["value"], mark) and _has_logic_of(tree, note)
    ]
    return sorted(fitting, key=lambda note: note["case"])


def _has_logic_of(tree: Node, note: dict[str, Any]) -> bool:
    """Other logic can share a fingerprint. Known mistakes and keys of format 1 hold no tree."""
    if "tree" not in note:
        return True
    subtrees = {kind: from_rows(rows) for kind, rows in note["subtrees"].items()}
    return same_logic(from_rows(note["tree"]), tree, subtrees)


_WRONG_LEVEL = "An event at the wrong level"
_STRAY, _COPIES = "An event that does not belong", "Too few or too many copies"


def _title(plain: str, key: dict[str, Any]) -> str:
    return _WRONG_LEVEL if key.get("levels") else plain


def _compare_events(tree: Node, kinds: list[str], key: dict[str, Any]) -> Verdict:
    """Name the slips that any tree can have, from which events it holds and how often."""
    has, needs = Counter(event.kind for event in tree.events().values()), Counter(kinds)
    if strange := [kind for kind in has if kind not in key["known_kinds"]]:
        return Verdict(
            "wrong",
            f"The check does not know the event `{strange[0]}`. Build the tree from the events "
            'that this lesson provides, and make twins of them with `.copy("tag")`.',
        )
    if extra := [kind for kind in has if kind not in needs]:
        return Verdict(
            "wrong",
            f"`{extra[0]}` does not belong in this tree. What stops working when it occurs?",
            mistake=_title(_STRAY, key),
        )
    if needs.keys() - has.keys():
        return Verdict(
            "wrong",
            "Something that can contribute to the top event is missing from your tree.",
            mistake="An event left out",
        )
    for kind, count in has.items():
        if count != needs[kind]:
            held = "one event" if count == 1 else f"{count} independent events"
            return Verdict(
                "wrong",
                f"Your tree has {held} of kind `{kind}`. How many of these are there in reality? "
                "A part that is shared appears under one name; separate parts each need a copy.",
                mistake=_title(_COPIES, key),
            )
    return Verdict("wrong", "The right events are there, but the logic gates join them wrongly.")
