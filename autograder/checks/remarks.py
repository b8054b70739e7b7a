"""Remarks that make a verdict more telling. They change no outcome and no mark."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from autograder.checks import numbers
from autograder.checks.verdict import Verdict
from ftlib import FaultTreeError, Node
from ftlib.notation import scientific

Key = dict[str, Any]


def add_remarks(
    verdict: Verdict,
    name: str,
    keys: Mapping[str, Key],
    answers: Mapping[str, Any],
    outcome: Callable[[str], str],
) -> None:
    """`outcome` gives that of another answer."""
    key, answer = keys[name], answers[name]
    if key.get("judge"):
        return
    is_tree = key["type"] == "tree" and isinstance(answer, Node)
    if key["type"] == "numbers" and verdict.outcome == "wrong":
        verdict.message = f"{_how_far_off(answer, key)} {verdict.message}".strip()
    elif key["type"] == "numbers" and verdict.outcome == "right":
        for source in (rule["from"] for rule in key["follows"]):
            if outcome(source) == "wrong":
                verdict.message = (
                    f"The number is close enough, but it hides a mistake: your `{source}` is not "
                    "right yet. A number that looks right does not prove the steps to it."
                )
                break
    elif is_tree and verdict.outcome == "wrong" and not key.get("parts"):
        _number_for_a_tree(verdict, answer, key, answers)


def _how_far_off(answer: Any, key: Key) -> str:
    try:
        given = numbers.entries(answer, key["name"], key["shape"])
    except FaultTreeError:
        return ""
    wrong = numbers.look_up(given, key)[1]
    if not wrong:
        return ""
    label, value = wrong[0], given[wrong[0]]
    index = repr(label) if isinstance(key["shape"], list) else label
    subject = key["name"] if key["shape"] is None else f"{key['name']}[{index}]"
    said = f"Your `{subject}` is {value:,.0f}" if 1000 <= abs(value) < 1e9 else None
    said = said or f"Your `{subject}` is {scientific(value, 4)}"
    right = numbers._foreseen(key, label).get(0)
    if right is None or math.isnan(value):
        return f"{said}."
    said += ", which is too high" if value > right else ", which is too low"
    if not 0 < value * right < math.inf:
        return f"{said}."
    # Rough, so that the right value cannot be worked out from it.
    factor, percent = max(value / right, right / value), abs(100 * (value / right - 1))
    if factor >= 1.75:
        return f"{said}, by a factor of roughly {scientific(factor, 1)}."
    return (
        f"{said}, by roughly {round(percent, -1):.0f} %." if percent > 7 else f"{said}, but close."
    )


def _number_for_a_tree(
    verdict: Verdict, answer: Node, key: Key, answers: Mapping[str, Any]
) -> None:
    """Explain `ft.Event("Both", p_both_gates)`, where the tree `both_gates` is wanted."""
    try:
        own = [e for e in answer.events().values() if e.kind not in key["known_kinds"]]
        for source in (rule["from"] for rule in key["follows"] if own):
            tree = answers[source]
            p = tree.probability() if isinstance(tree, Node) else -1
            if alike := [e.kind for e in own if math.isclose(e.p, p, rel_tol=0.05)]:
                verdict.mistake, verdict.example = "A number in place of a tree", ""
                verdict.message = (
                    f"`{alike[0]}` has the probability of `{source}`, and is fine for a sum. But "
                    f"this task is about the logic, so put the tree `{source}` itself in its place."
                )
    except FaultTreeError:
        return
