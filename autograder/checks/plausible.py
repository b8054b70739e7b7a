"""When a sound step earns follow-through: it starts from a real attempt, and shows a method.

Any step is sound on some nonsense, such as 0.123 for every answer. All that is needed to tell the
two apart is in the sealed keys of every release. docs/exercises.md states the rules.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from autograder.checks import locks, numbers, trees
from autograder.checks.equivalence import same_logic
from autograder.checks.follow_through import Key
from autograder.checks.functions import call
from autograder.checks.verdict import Verdict
from ftlib import FaultTreeError

__all__ = ["implausible", "shows_a_step"]

_FACTOR = 10  # beyond the lowest and the highest number that the author foresees
_LEAST_SHARE = 1 / 3  # of the right tree's events


def implausible(
    rule: Key,
    key: Key,
    keys: Mapping[str, Key],
    answers: Mapping[str, Any],
    verdicts: Mapping[str, Verdict],
) -> str | None:
    """The earlier answer that keeps a sound step from earning marks, if any.

    `verdicts` has those of the answers that this one follows from.
    """
    if rule["how"] == "branches":  # the rest of a tree can show the method around a poor branch
        return None if _resembles(answers[key["name"]], key) else rule["from"]
    used = [rule["from"]]
    if rule["how"] == "varied":
        used = locks.decrypt(key["salt"], rule["table"])[::2]
    elif rule["how"] == "calls":
        used += [argument for row in locks.decrypt(key["salt"], rule["table"]) for argument in row]
    judged = (name for name in used if isinstance(name, str) and name in verdicts)
    return next((n for n in judged if not _is_attempt(answers[n], keys[n], verdicts[n])), None)


def shows_a_step(key: Key, source: Key, answers: Mapping[str, Any]) -> bool:
    """Whether an answer that follows from an earlier one does more than repeat it."""
    answer, earlier = answers[key["name"]], answers[source["name"]]
    if key["type"] == source["type"] == "tree":
        return not same_logic(trees.recognised(answer, key), trees.recognised(earlier, source))
    if source["type"] == "tree":
        figures = [event.p for event in earlier.events().values()]
        repeats = key["type"] == "numbers" and _values(answer, key) == set(figures)
        return len(figures) > 1 and not repeats
    if key["type"] == source["type"] == "numbers":
        return _values(answer, key) != _values(earlier, source) or _right(key) == _right(source)
    return True


def _is_attempt(answer: Any, key: Key, verdict: Verdict) -> bool:
    """Whether a learner could come to this answer by trying."""
    if verdict.outcome in ("right", "follows") and "fewest" not in key:
        return True
    if key["type"] == "tree":
        return _resembles(answer, key)
    if verdict.mistake or verdict.share:
        return True
    if key["type"] == "function":
        return _calculates(answer, key)
    given = numbers.entries(answer, key["name"], key["shape"])
    return all(_in_range(value, numbers._foreseen(key, label)) for label, value in given.items())


def _in_range(value: float, foreseen: Mapping[int, float]) -> bool:
    ends = [end * factor for end in foreseen.values() for factor in (1 / _FACTOR, _FACTOR)]
    return bool(ends) and min(ends) <= value <= max(ends)


def _resembles(answer: object, key: Key) -> bool:
    """Whether the author foresees this tree, or it has enough of the right tree's events."""
    tree = trees.recognised(answer, key)
    if "structure" in key:
        return bool(len(tree.events()) >= key.get("fewest", 0))
    if trees._fitting(tree, key):
        return True
    needs = Counter(locks.decrypt(key["salt"], key["oracle"])["kinds"])
    # The events inside a subtree count for the event that stands for it.
    whole = {inner: kind for kind, part in key["parts"].items() for inner in part["kinds"]}
    kinds = (event.kind for event in tree.events().values())
    has = Counter(kind if kind in needs else whole.get(kind, kind) for kind in kinds)
    held, strays = (has & needs).total(), (has.keys() - needs.keys()) & set(key["known_kinds"])
    if held and has.keys() - set(key["known_kinds"]):  # an event of one's own, for a whole branch
        held += 1
    return held >= _LEAST_SHARE * (needs.total() + len(strays))


def _calculates(function: Any, key: Key) -> bool:
    """Whether a function does more than give back a constant, or one of its arguments."""
    results = []
    for row in key["inputs"]:
        try:
            results.append(call(function, key["name"], row))
        except FaultTreeError:  # a slip may fail on some inputs only, as by dividing by zero
            results.append(None)
    arguments = [list(column) for column in zip(*key["inputs"], strict=False)]
    return results not in arguments and (len(set(results) - {None}) > 1 or len(results) == 1)


def _values(answer: Any, key: Key) -> set[float]:
    return set(numbers.entries(answer, key["name"], key["shape"]).values())


def _right(key: Key) -> set[float | None]:
    shape = key["shape"]
    labels = [numbers.SINGLE] if shape is None else shape if type(shape) is list else range(shape)
    return {numbers._foreseen(key, str(label)).get(0) for label in labels}
