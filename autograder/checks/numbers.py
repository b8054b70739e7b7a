"""Judging a number, or a list or dictionary of numbers."""

import math
from collections.abc import Iterable, Mapping
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from numbers import Real
from typing import Any

from autograder.checks import locks
from autograder.checks.verdict import Verdict, from_note
from ftlib import FaultTreeError, Node

WIDTH = 0.1
_REACH = 2
_WIDEST = 700  # buckets on either side of 1: from 10⁻³⁰ to 10³⁰
WIDEST_TOLERANCE = 0.15  # what the neighbouring buckets still cover
SINGLE = ""


def as_number(value: Any, subject: str) -> float:
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, Node):
        mend = "is a tree. Ask it for its `.probability()`."
    elif isinstance(value, str):
        mend = "is text. Leave out the quotes, and write a small number as `1.2e-3`."
    elif isinstance(value, tuple):
        mend = "is several values. Python writes decimals with a point: `1.2e-3`, not `1,2e-3`."
    elif callable(value):
        mend = "is a function. Add brackets to call it, as in `.probability()`."
    else:
        mend = f"is of type {type(value).__name__}."
    raise FaultTreeError(f"{subject} should be a number, but {mend}")


def entries(answer: Any, name: str, shape: Any) -> dict[str, float]:
    """The answer's numbers by label. `shape` is None, a list's length or a dictionary's keys."""
    if shape is None:
        return {SINGLE: as_number(answer, f"`{name}`")}
    if isinstance(shape, list):
        given = {str(k): v for k, v in answer.items()} if hasattr(answer, "items") else {}
        if set(given) != set(shape):
            keys = ", ".join(f"`{label}`" for label in shape)
            raise FaultTreeError(f"`{name}` should be a dictionary with the keys {keys}.")
        return {label: as_number(given[label], f"`{name}[{label!r}]`") for label in shape}
    if isinstance(answer, Mapping):
        answer = answer.values()
    values = list(answer) if isinstance(answer, Iterable) and hasattr(answer, "__len__") else []
    if len(values) != shape:
        found = f" Yours has {len(values)}." if values else ""
        raise FaultTreeError(f"`{name}` should be a list of {shape} numbers.{found}")
    return {str(i): as_number(v, f"`{name}[{i}]`") for i, v in enumerate(values)}


def close(given: float, value: float, tolerance: float, rounding: bool = True) -> bool:
    """Within a relative tolerance of `value`, or that value rounded to two or more digits."""
    if abs(given - value) <= max(tolerance, 1e-9) * abs(value):
        return True
    # The margin is that of a 32-bit float.
    return rounding and any(math.isclose(given, form, rel_tol=1e-7) for form in _rounded(value))


@lru_cache(maxsize=1000)
def _rounded(value: float) -> set[float]:
    """A value that lies halfway, as 0.125 does, may be rounded up or to an even digit."""
    exact, forms = Decimal(f"{value:.12g}"), {value}
    for digits in range(2, 7):
        forms.add(float(f"{value:.{digits}g}"))
        forms |= {
            float(Context(digits, way).plus(exact)) for way in (ROUND_HALF_UP, ROUND_HALF_EVEN)
        }
    return forms


def token(label: str, value: float) -> str:
    return f"{label}:{locks.bucket(value, WIDTH)}"


def matches(label: str, given: float, key: dict[str, Any]) -> dict[int, Any]:
    """The key's notes that this entry fits, by the number of the foreseen answer."""
    tokens = [f"{label}:{near}" for near in locks.nearby(given, WIDTH, _REACH)]
    return {
        note["case"]: note
        for note in locks.unlock(key["salt"], key["locks"], tokens)
        if close(given, note["value"], note["tolerance"], key["rounding"])
    }


def _foreseen(key: dict[str, Any], label: str) -> dict[int, float]:
    """This entry in each foreseen answer, by that answer's number. The right one is 0."""
    return _opened(key["salt"], label, tuple(key["locks"].items()))


@lru_cache(maxsize=200)
def _opened(salt: str, label: str, sealed: tuple[tuple[str, str], ...]) -> dict[int, float]:
    """A key opens only to a value near one that it foresees, so try them all."""
    buckets = ["0", *locks.nearby(1, WIDTH, _WIDEST), *locks.nearby(-1, WIDTH, _WIDEST)]
    notes = locks.unlock(salt, dict(sealed), (f"{label}:{bucket}" for bucket in buckets))
    return {note["case"]: note["value"] for note in notes}


def look_up(given: dict[str, float], key: dict[str, Any]) -> tuple[Verdict | None, list[str]]:
    """The foreseen answer that all entries fit, if any, and the entries that are not right."""
    found = {label: matches(label, value, key) for label, value in given.items()}
    wrong = [label for label, notes in found.items() if not any(map(_accepted, notes.values()))]
    first = next(iter(found.values()))
    fitting = [
        note for case, note in sorted(first.items()) if all(case in f for f in found.values())
    ]
    if wrong:
        return (from_note(fitting[0]) if fitting else None), wrong
    return next(
        (from_note(note) for note in fitting if _accepted(note)), Verdict("right", share=1)
    ), []


def judge_numbers(answer: object, key: dict[str, Any]) -> Verdict:
    name = key["name"]
    given = entries(answer, name, key["shape"])
    verdict, wrong = look_up(given, key)
    if verdict:
        return verdict
    for factor in (0.01, 100, 0.1, 10):
        if not look_up({label: value * factor for label, value in given.items()}, key)[1]:
            message = "The digits look good, but not the power of ten. Check exponents and units."
            if factor == 0.01 and 1 < max(given.values()) <= 100:
                message = "That looks like a percentage. Give it as a fraction: 0.5 for 50 %."
            return Verdict("wrong", message, mistake="A slip in the power of ten")
    if len(wrong) < len(given):
        index = repr if isinstance(key["shape"], list) else str
        listed = ", ".join(f"`{name}[{index(label)}]`" for label in wrong)
        return Verdict("wrong", f"Look again at {listed}. The other entries are right.")
    return Verdict("wrong", "Go through your steps once more.")


def _accepted(note: dict[str, Any]) -> bool:
    return bool(note["verdict"]["outcome"] == "right")
