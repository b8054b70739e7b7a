"""Whether an answer is what the learner's own earlier answer leads to.

The step from one answer to the next is often the solution itself, so a key does not hold it.
It holds a table of that step's results, made by `autograder.authoring.seal`.
docs/exercises.md states when a sound step earns marks.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypedDict

from autograder.answer_kinds.choices import ChoiceKey, as_choice
from autograder.answer_kinds.functions import call
from autograder.answer_kinds.numbers import NumbersKey, close
from autograder.answer_kinds.sealed_key import Keys, Rule, SealedKey
from autograder.answer_kinds.sets import are_cut_sets
from autograder.answer_kinds.trees import AnyTreeKey, TreeKey
from autograder.judging import locks
from autograder.judging.answer_data import from_rows
from autograder.judging.equivalence import Fingerprint, fingerprint, same, same_logic
from autograder.judging.verdict import Verdict
from ftlib import Event, FaultTreeError, Node

# Chebyshev points on [0, 1]: interpolation on them is stable, and exact up to degree 32.
NODES = [(1 - math.cos(math.pi * j / 32)) / 2 for j in range(33)]
_TABLE_ERROR = 2e-3
BRANCH = "the learner's own "  # starts the name of an event that stands for an earlier answer
CALCULATION = "calculation"  # a rule whose table is a `Calculation`
RESTS_ON = "rests on"  # a rule that is no step: see `Key.rests_on`
CURVES = "curves"  # a rule whose table is a `Curves`


class Curves(TypedDict):
    """A step from any number of earlier numbers, as each of them changes alone."""

    usual: list[float]  # its results from the right answers
    curves: list[tuple[str, str, list[Any]]]  # by earlier answer and entry; see `read_curve`


class WrongStep(TypedDict):
    """A known mistake, as a step from earlier answers."""

    sources: list[str]
    tables: dict[str, str]  # each way to recognise it, as a `Rule` has it
    verdict: dict[str, Any]


class Calculation(TypedDict):
    """What is worked out with the learner's own tree: its probability, or what offers do to it."""

    tree: str
    figures: str | None  # the earlier answer with the probabilities of some events
    given: dict[str, float]  # those of the other events
    offers: dict[str, dict[str, float]]  # each has a "price", and a new "p" or a "factor"
    budget: float | None


def follows(rule: Rule, key: SealedKey, keys: Keys, answers: Mapping[str, Any]) -> bool:
    """Tell whether the answer is what this rule makes of the learner's own earlier answer."""
    answer, source = answers[key.name], keys[rule.source]
    earlier, table = answers[rule.source], locks.decrypt(key.salt, rule.table)
    try:
        if rule.how == RESTS_ON:
            return True
        if rule.how == CALCULATION and isinstance(key, ChoiceKey):
            return as_choice(answer) in _best_offers(table, keys, answers)
        if rule.how == "branches":
            return _is_built_from_own(_tree(key, answers), from_rows(table), keys, answers)
        if rule.how == "best buy":
            return as_choice(answer) in _best_buys(_tree(source, answers), table)
        if rule.how == "polynomial":
            inputs = _fingerprint(source, answers)
            expected = [_polynomial(ys, x) for ys, x in zip(table, inputs, strict=True)]
            return same(expected, _fingerprint(key, answers))
        if rule.how == "cut sets":
            tree = _tree(source, answers)
            return any(are_cut_sets(answer, t, table["largest"]) for t in (tree, _untagged(tree)))
        if rule.how == CURVES:
            return any(_all_fit(key, answers, ys) for ys in _from_curves(table, keys, answers))
        if rule.how == "calls":
            rows = [[answers.get(a) if isinstance(a, str) else a for a in r] for r in table]
            expected = [call(earlier, rule.source, row) for row in rows]
        elif rule.how == CALCULATION:
            now, after = _calculated(table, keys, answers)
            expected = list(after.values()) or [now]
        elif rule.how == "varied":
            name, kind, values = table
            tree = _tree(keys[name], answers)
            expected = [tree.probability({kind: x}) for x in _numbers(keys[values], answers)]
        elif isinstance(source, AnyTreeKey):
            source.recognised(earlier)
            expected = read_curve(table, earlier.probability())
        else:
            expected = [y for x in _numbers(source, answers) for y in read_curve(table, x)]
        if not isinstance(key, NumbersKey):
            return isinstance(key, ChoiceKey) and expected == [as_choice(answer)]
        return _all_fit(key, answers, expected)
    except FaultTreeError:
        return False


def wrong_steps_taken(
    key: SealedKey, keys: Keys, answers: Mapping[str, Any]
) -> Iterator[WrongStep]:
    """Yield each known mistake that leads from the learner's own earlier answers to this one."""
    for sealed in key.wrong_steps:
        step: WrongStep = locks.decrypt(key.salt, sealed)
        rules = (Rule(step["sources"][0], how, table) for how, table in step["tables"].items())
        if any(follows(rule, key, keys, answers) for rule in rules):
            yield step


def implausible(
    rule: Rule,
    key: SealedKey,
    keys: Keys,
    answers: Mapping[str, Any],
    verdicts: Mapping[str, Verdict],
) -> str | None:
    """Name the earlier answer that is no real attempt, if any. `verdicts` has the earlier ones.

    Any step is sound on some nonsense, such as 0.123 for every answer, and that earns nothing.
    """
    if rule.how == "branches" and isinstance(key, AnyTreeKey):
        # The rest of a tree can show the method around a poor branch.
        return None if key.resembles(answers[key.name]) else rule.source
    used = [rule.source]
    if rule.how == "varied":
        used = locks.decrypt(key.salt, rule.table)[::2]
    elif rule.how == CALCULATION:
        table = locks.decrypt(key.salt, rule.table)
        used = [table["tree"], table["figures"]]
    elif rule.how == "calls":
        used += [argument for row in locks.decrypt(key.salt, rule.table) for argument in row]
    judged = (name for name in used if isinstance(name, str) and name in verdicts)
    return next((n for n in judged if not keys[n].is_attempt(answers[n], verdicts[n])), None)


def shows_a_step(key: SealedKey, source: SealedKey, answers: Mapping[str, Any]) -> bool:
    """Tell whether an answer that follows from an earlier one does more than repeat it."""
    if isinstance(key, AnyTreeKey) and isinstance(source, AnyTreeKey):
        return not same_logic(_tree(key, answers), _tree(source, answers))
    if isinstance(source, AnyTreeKey):
        figures = [event.p for event in answers[source.name].events().values()]
        repeats = isinstance(key, NumbersKey) and set(_numbers(key, answers)) == set(figures)
        return len(figures) > 1 and not repeats
    if isinstance(key, NumbersKey) and isinstance(source, NumbersKey):
        differs = set(_numbers(key, answers)) != set(_numbers(source, answers))
        return differs or _right(key, answers) == _right(source, answers)
    return True


def _tree(key: SealedKey, answers: Mapping[str, Any]) -> Node:
    if not isinstance(key, AnyTreeKey):
        raise FaultTreeError(f"`{key.name}` is no tree.")
    return key.recognised(answers.get(key.name))


def _fingerprint(key: SealedKey, answers: Mapping[str, Any]) -> Fingerprint:
    return fingerprint(_tree(key, answers), key.part_prints() if isinstance(key, TreeKey) else {})


def _numbers(key: SealedKey, answers: Mapping[str, Any]) -> list[float]:
    if not isinstance(key, NumbersKey):
        raise FaultTreeError(f"`{key.name}` is no number.")
    return list(key.entries(answers.get(key.name)).values())


def _right(key: NumbersKey, answers: Mapping[str, Any]) -> set[float | None]:
    return {key.foreseen(label).get(0) for label in key.entries(answers[key.name])}


def _is_built_from_own(tree: Node, frame: Node, keys: Keys, answers: Mapping[str, Any]) -> bool:
    """`frame` is the right tree, with an event in the place of each earlier answer."""
    sources = {n: keys[n.removeprefix(BRANCH)] for n in frame.events() if n.startswith(BRANCH)}
    own = {name: _tree(source, answers) for name, source in sources.items()}
    readings = [own]
    if not any(isinstance(source, TreeKey) for source in sources.values()):
        # A structure's judge takes the only copy of a part for that part, whatever its tag.
        readings.append({name: _untagged(branch) for name, branch in own.items()})
    return any(same_logic(_filled(frame, branches), tree) for branches in readings)


def _filled(frame: Node, branches: Mapping[str, Node]) -> Node:
    return frame.replace(lambda node: branches.get(node.name or ""))


def _untagged(tree: Node) -> Node:
    """The tree in which each event that is the only one of its kind has that kind as its name."""
    events = tree.events().values()
    counts = Counter(event.kind for event in events)
    plain = {e.name: Event(e.kind, e.p) for e in events if counts[e.kind] == 1}
    return tree.replace(lambda node: plain.get(node.name) if isinstance(node, Event) else None)


def _best_buys(tree: Node, offers: Mapping[str, Sequence[float]]) -> list[str]:
    now = tree.probability()
    known = {name for event in tree.events().values() for name in (event.name, event.kind)}
    gains = {
        name: (now - tree.probability({name: p})) / price
        for name, (p, price) in offers.items()
        if name in known
    }
    return _highest(gains)


def _calculated(
    table: Calculation, keys: Keys, answers: Mapping[str, Any]
) -> tuple[float, dict[str, float]]:
    """The probability of the learner's tree with their own figures: now, and with each offer."""
    tree, figures = _tree(keys[table["tree"]], answers), dict(table["given"])
    if (own := table["figures"]) and isinstance(source := keys[own], NumbersKey):
        figures |= source.entries(answers.get(own))
    held = {name: e.p for e in tree.events().values() for name in (e.name, e.kind)}
    figures = {name: p for name, p in figures.items() if name in held}

    def with_offer(name: str, offer: Mapping[str, float]) -> float:
        p = offer["p"] if "p" in offer else figures.get(name, held[name]) / offer["factor"]
        return float(tree.probability(figures | {name: p}))

    now = float(tree.probability(figures))
    return now, {n: with_offer(n, o) if n in held else now for n, o in table["offers"].items()}


def _best_offers(table: Calculation, keys: Keys, answers: Mapping[str, Any]) -> list[str]:
    now, after = _calculated(table, keys, answers)
    prices, budget = {n: offer["price"] for n, offer in table["offers"].items()}, table["budget"]
    if budget is None:
        return _highest({name: (now - p) / prices[name] for name, p in after.items()})
    return _highest({name: now - p for name, p in after.items() if prices[name] <= budget})


def _highest(gains: Mapping[str, float]) -> list[str]:
    return [name for name, gain in gains.items() if gain >= 0.99 * max(gains.values()) > 0]


def _from_curves(table: Curves, keys: Keys, answers: Mapping[str, Any]) -> list[list[float]]:
    """The results if the changes multiply, and if they add. Both are exact for one change."""
    usual, changed = table["usual"], []
    for name, label, curve in table["curves"]:
        if isinstance(source := keys[name], NumbersKey):
            changed.append(read_curve(curve, source.entries(answers.get(name))[label]))
        else:
            _tree(source, answers)
            changed.append(read_curve(curve, answers[name].probability()))
    if not all(changed):
        return []
    columns = list(zip(usual, zip(*changed, strict=True), strict=True))
    return [
        [y0 * math.prod(y / y0 for y in ys) if y0 else 0.0 for y0, ys in columns],
        [y0 + sum(y - y0 for y in ys) for y0, ys in columns],
    ]


def _all_fit(key: SealedKey, answers: Mapping[str, Any], expected: Sequence[Any]) -> bool:
    given = _numbers(key, answers)
    return (
        isinstance(key, NumbersKey)
        and len(given) == len(expected)
        and all(
            isinstance(y, float) and _fits(x, y, key.tolerance)
            for x, y in zip(given, expected, strict=True)
        )
    )


def _fits(given: float, expected: float, tolerance: float) -> bool:
    return any(
        close(given, expected * (1 + slack), tolerance)
        for slack in (0, -_TABLE_ERROR, _TABLE_ERROR)
    )


def read_curve(table: Sequence[Any], x: float) -> list[Any]:
    """Read a table of rows [ln x, results]. A result is a choice, or [sign, ln of its size]."""
    if not 0 < x < math.inf:
        return []
    place = bisect_right([row[0] for row in table], math.log(x))
    if not 0 < place < len(table):
        return []
    (left, before), (right, after) = table[place - 1], table[place]
    if before is None or after is None:
        return []
    weight = (math.log(x) - left) / (right - left)
    return [
        a if isinstance(a, str) else a[0] * math.exp(a[1] + weight * (b[1] - a[1]))
        for a, b in zip(before, after, strict=True)
    ]


def _polynomial(values: Sequence[float], x: float) -> float:
    """Barycentric interpolation through `values` at NODES."""
    if x in NODES:
        return values[NODES.index(x)]
    ends = (0, len(NODES) - 1)
    weights = [(-1) ** j / (2 if j in ends else 1) / (x - node) for j, node in enumerate(NODES)]
    return sum(w * y for w, y in zip(weights, values, strict=True)) / sum(weights)
