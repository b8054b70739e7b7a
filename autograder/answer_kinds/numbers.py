"""A number, or a list or dictionary of numbers."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, Self

from autograder.answer_kinds.sealed_key import Declaration, Form, SealedKey
from autograder.judging import locks, number_slips
from autograder.judging.locks import Locks
from autograder.judging.verdict import Verdict, from_note
from ftlib import FaultTreeError, Node
from ftlib.notation import scientific

WIDTH = 0.1
_REACH = 2
_WIDEST = 700  # buckets on either side of 1: from 10⁻³⁰ to 10³⁰
WIDEST_TOLERANCE = 0.15  # what the neighbouring buckets still cover
SINGLE = ""
_FACTOR = 10  # how far an attempt may lie beyond the numbers that the author foresees

_COMMA = "Did you write a decimal comma? Python needs a point: `0.25`, not `0,25`."

Shape = list[str] | int | None  # a dictionary's keys, a list's length, or a single number


def as_number(value: Any, subject: str) -> float:
    if getattr(value, "size", None) == 1 and hasattr(value, "item"):
        value = value.item()
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, Node):
        fix = "is a tree. Add `.probability()` to get its number."
    elif isinstance(value, str):
        how = number_slips.in_text(value) or "Write a small number as `1.2e-3`."
        fix = f"is text. Leave out the quotes. {how}"
    elif type(value).__name__ == "UnderLoad":  # only its name comes from a student's process
        fix = "is a whole result. Add `.probability`, without brackets, to get its number."
    elif isinstance(value, Mapping) or (isinstance(value, tuple) and len(value) > 3):
        fix = "is a whole table or row. Take one number from it, with `[…]`."
    elif isinstance(value, tuple):
        fix = f"is several values. {_COMMA}"
        if value[:1] != (0,):
            fix += " A large number has no commas: `100000`."
    elif callable(value):
        fix = "is a function. Add brackets to call it, as in `.probability()`."
    else:
        fix = f"is of type {type(value).__name__}."
    raise FaultTreeError(f"{subject} should be a number, but {fix}")


def entries(answer: Any, name: str, shape: Shape) -> dict[str, float]:
    """Read the answer's numbers, by label."""
    if shape is None:
        return {SINGLE: as_number(answer, f"`{name}`")}
    if isinstance(shape, list):
        given = {str(k): v for k, v in answer.items()} if hasattr(answer, "items") else {}
        if set(given) != set(shape):
            keys = ", ".join(f"`{label}`" for label in shape)
            missing = [label for label in shape if label not in given] if given else []
            lacks = f" Yours has no `{missing[0]}`; letter case counts." if missing else ""
            raise FaultTreeError(f"`{name}` should be a dictionary with the keys {keys}.{lacks}")
        return {label: as_number(given[label], f"`{name}[{label!r}]`") for label in shape}
    if isinstance(answer, Mapping):
        answer = answer.values()
    if isinstance(answer, str):
        raise FaultTreeError(
            f"`{name}` should be a list of {shape} numbers, but is text. Leave out the quotes."
        )
    values = list(answer) if isinstance(answer, Iterable) and hasattr(answer, "__len__") else []
    if len(values) != shape:
        found = f" Yours has {len(values)}." if values else ""
        if len(values) == 2 * shape and _are_split_decimals(values):
            found += f" {_COMMA}"
        raise FaultTreeError(f"`{name}` should be a list of {shape} numbers.{found}")
    return {str(i): as_number(v, f"`{name}[{i}]`") for i, v in enumerate(values)}


def _are_split_decimals(values: list[Any]) -> bool:
    """Tell whether they look like `[0,25, 0,51]` or `[1,2e-3, 4,7e-7]`."""
    return all(
        isinstance(whole, int) and isinstance(rest, Real) and (whole == 0 or 0 < float(rest) < 1)
        for whole, rest in zip(values[::2], values[1::2], strict=True)
    )


def close(given: float, value: float, tolerance: float, rounding: bool = True) -> bool:
    """Tell whether it is within a relative tolerance of `value`, or that to two or more digits."""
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


def seal_entries(
    key: Declaration, salt: str, entries_of: Callable[[Any], dict[str, float]]
) -> Locks:
    """File each entry of each foreseen answer under its own value."""
    notes = []
    for known, note in key.notes():
        tolerance = 0 if known.exact else key.relative_error
        for place, (label, value) in enumerate(entries_of(known.value).items()):
            # The first entry carries the message for all.
            short = {"verdict": {"outcome": known.verdict.outcome}} if place else {}
            entry = note | short | {"value": value, "tolerance": tolerance}
            notes.append((f"{label}:{locks.bucket(value, WIDTH)}", entry))
    return locks.seal(salt, notes)


class EntriesKey(SealedKey):
    """A key whose locks come from `seal_entries`."""

    rounding: bool
    locks: Locks

    def matches(self, label: str, given: float) -> dict[int, Any]:
        """Find the notes that this entry fits, by the number of the foreseen answer."""
        tokens = [f"{label}:{near}" for near in locks.nearby(given, WIDTH, _REACH)]
        return {
            note["case"]: note
            for note in locks.unlock(self.salt, self.locks, tokens)
            if close(given, note["value"], note["tolerance"], self.rounding)
        }

    def look_up(self, given: dict[str, float]) -> tuple[Verdict | None, list[str]]:
        """Find the foreseen answer that all entries fit, if any, and the wrong entries."""
        found = {label: self.matches(label, value) for label, value in given.items()}
        wrong = [label for label, notes in found.items() if not any(map(_accepted, notes.values()))]
        first = sorted(next(iter(found.values())).items())
        fitting = [note for case, note in first if all(case in f for f in found.values())]
        if wrong:
            return (from_note(fitting[0]) if fitting else None), wrong
        return next(map(from_note, filter(_accepted, fitting)), Verdict("right", share=1)), []


@dataclass(kw_only=True)
class NumbersForm(Form):
    shape: Shape

    def verdict_on(self, answer: Any) -> Verdict:
        entries(answer, self.name, self.shape)
        return super().verdict_on(answer)


@dataclass(kw_only=True)
class NumbersKey(EntriesKey):
    shape: Shape
    tolerance: float
    rounding: bool
    locks: Locks

    form_class = NumbersForm

    @classmethod
    def recognises(cls, key: Declaration) -> bool:
        values = _values(key.answer)
        if any(isinstance(v, bool) or not isinstance(v, Real | Decimal) for v in values):
            return False
        if not all(map(math.isfinite, values)):
            raise FaultTreeError(f"The master's own answer is {key.answer!r}; fix its solution.")
        return bool(values)

    @classmethod
    def usual_error(cls, answer: Any) -> float:
        return 0 if are_counts(answer) else 0.01

    @classmethod
    def shape_of(cls, answer: Any) -> Shape:
        if hasattr(answer, "items"):
            return [str(label) for label, _ in answer.items()]
        return len(answer) if hasattr(answer, "__len__") else None

    @classmethod
    def seal(cls, key: Declaration, salt: str) -> Self:
        shape = cls.shape_of(key.answer)
        return cls(
            shape=shape,
            tolerance=key.relative_error,
            rounding=key.rounding and bool(key.relative_error or not are_counts(key.answer)),
            locks=seal_entries(key, salt, lambda value: entries(value, key.name, shape)),
        )

    def verdict_on(self, answer: Any) -> Verdict:
        given = self.entries(answer)
        verdict, wrong = self.look_up(given)
        if verdict:
            return verdict
        for factor in (0.01, 100, 0.1, 10):
            if not self.look_up({label: value * factor for label, value in given.items()})[1]:
                words = "The digits are right, but not the power of ten. Check exponents and units."
                if factor == 0.01 and 1 < max(given.values()) <= 100:
                    words = "That looks like a percentage. Give it as a fraction: 0.5 for 50 %."
                return Verdict("wrong", words, mistake="A slip in the power of ten")
        if len(wrong) < len(given):
            listed = ", ".join(map(self._entry_in_code, wrong))
            return Verdict("wrong", f"Look again at {listed}. The other entries are right.")
        return Verdict("wrong", "Check each step of your calculation.")

    def add_remarks(
        self, verdict: Verdict, answers: Mapping[str, Any], outcome: Callable[[str], str]
    ) -> None:
        mistaken = (rule.source for rule in self.follows if outcome(rule.source) == "wrong")
        if verdict.outcome == "wrong":
            verdict.message = f"{self._how_far_off(answers[self.name])} {verdict.message}".strip()
        elif verdict.outcome == "right" and (source := next(mistaken, None)):
            verdict.message = (
                f"The number is close enough, but it hides a mistake: your `{source}` is not "
                "right yet. A number that looks right does not prove that the steps are right."
            )

    def is_attempt(self, answer: Any, verdict: Verdict) -> bool:
        return super().is_attempt(answer, verdict) or all(
            _in_range(value, self.foreseen(label)) for label, value in self.entries(answer).items()
        )

    def secret_numbers(self, answer: Any) -> list[float]:
        return [] if are_counts(answer) else list(self.entries(answer).values())

    def entries(self, answer: Any) -> dict[str, float]:
        return entries(answer, self.name, self.shape)

    def foreseen(self, label: str) -> dict[int, float]:
        """Give this entry of each foreseen answer, by that answer's number. The right one is 0."""
        return _opened(self.salt, label, tuple(self.locks.items()))

    def _entry_in_code(self, label: str) -> str:
        index = repr(label) if isinstance(self.shape, list) else label
        return f"`{self.name}`" if self.shape is None else f"`{self.name}[{index}]`"

    def _how_far_off(self, answer: Any) -> str:
        try:
            given = self.entries(answer)
        except FaultTreeError:
            return ""
        if not (wrong := self.look_up(given)[1]):
            return ""
        value, right = given[wrong[0]], self.foreseen(wrong[0]).get(0)
        # Never with so few digits that it reads as the right answer.
        shown = f"{value:,.12g}" if right and _shown(value) == _shown(right) else _shown(value)
        said = f"Your {self._entry_in_code(wrong[0])} is {shown}"
        if right is None or math.isnan(value):
            return f"{said}."
        if not (self.tolerance or self.rounding) and right.is_integer() and value % 1 > 0:
            return f"{said}, but it should be a whole number."
        said += ", which is too high" if value > right else ", which is too low"
        if not 0 < value * right < math.inf:
            return f"{said}."
        # Rough, so that the right value cannot be worked out from it.
        factor, percent = max(value / right, right / value), abs(100 * (value / right - 1))
        if factor >= 1.75:
            return f"{said}, by a factor of roughly {scientific(factor, 1)}."
        by = f"by roughly {round(percent, -1):.0f} %" if percent > 7 else "but close"
        return f"{said}, {by}."


def _shown(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else scientific(value, 4)


def are_counts(answer: Any) -> bool:
    return all(isinstance(value, Integral) for value in _values(answer))


def _values(answer: Any) -> list[Any]:
    if hasattr(answer, "items"):
        return [value for _, value in answer.items()]
    several = isinstance(answer, list | tuple) or getattr(answer, "ndim", 0) > 0
    return list(answer) if several else [answer]


@lru_cache(maxsize=200)
def _opened(salt: str, label: str, sealed: tuple[tuple[str, str], ...]) -> dict[int, float]:
    """A key opens only to a value near one that it foresees, so try them all."""
    buckets = ["0", *locks.nearby(1, WIDTH, _WIDEST), *locks.nearby(-1, WIDTH, _WIDEST)]
    notes = locks.unlock(salt, dict(sealed), (f"{label}:{bucket}" for bucket in buckets))
    return {note["case"]: note["value"] for note in notes}


def _in_range(value: float, foreseen: Mapping[int, float]) -> bool:
    ends = [end * factor for end in foreseen.values() for factor in (1 / _FACTOR, _FACTOR)]
    return bool(ends) and min(ends) <= value <= max(ends)


def _accepted(note: dict[str, Any]) -> bool:
    return bool(note["verdict"]["outcome"] == "right")
