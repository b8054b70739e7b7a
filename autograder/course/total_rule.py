"""The table [total] of course.toml: how a term's marks become one grade."""

import math
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

from autograder.course import Course, attempts
from ftlib.errors import FileError
from ftlib.values import suggestion

COLUMNS = ("student_id", "name", "student_number", "total", "grade", "status", "resits")
_RANGES = {"dutch": (1, 10), "percent": (0, 100)}
_HIGHEST_GRADE = 10  # a percentage of at most this was surely meant as a grade
_ROUNDINGS = {
    "nearest": "to the nearest {}, and up from halfway",
    "down": "down to a multiple of {}",
    "up": "up to a multiple of {}",
}


def exact(number: float) -> Fraction:
    """As it is written, so that 5.45 is halfway between 5.4 and 5.5, which as a float it is not."""
    return Fraction(str(number))


@dataclass(frozen=True)
class TotalRule:
    weights: dict[str, float] = field(default_factory=dict)
    scale: str | dict[str, float] = "dutch"  # or the lowest total for each grade
    step: float = 0.1
    rounding: str = "nearest"
    resit: str = "best"
    resit_cap: float = 100  # a percentage of the points

    @classmethod
    def of(cls, course: Course) -> "TotalRule":
        given = course.table("total")
        for key in given:
            course.require_known(key, [one.name for one in fields(cls)], "[total]")
        for key in ("scale", "rounding", "resit"):
            if isinstance(given.get(key), str):
                given[key] = given[key].strip().lower()
        rule = cls(**given)
        _check_weights(course, rule.weights)
        _check_scale(course, rule, given)
        for key, is_sound, wanted in (
            ("rounding", rule.rounding in list(_ROUNDINGS), '"nearest", "down" or "up"'),
            ("resit", rule.resit in ("best", "last"), '"best" or "last"'),
            ("resit_cap", _is_between(rule.resit_cap, 0, 100), "a percentage from 0 to 100"),
        ):
            if not is_sound:
                raise course.setting_error("total", key, f"must be {wanted}, not {given[key]!r}.")
        if 0 < rule.resit_cap <= _HIGHEST_GRADE:
            raise course.setting_error("total", "resit_cap", _not_a_grade(rule.resit_cap))
        return rule

    @property
    def highest(self) -> float | None:
        """The highest grade. None if grades are not numbers."""
        if isinstance(self.scale, str):
            return _RANGES[self.scale][1]
        try:
            return max(map(float, self.scale))
        except ValueError:
            return None

    def counting(self, first: Fraction, resits: list[Fraction]) -> Fraction:
        """Choose among the percentages of the attempts that a student has made."""
        marks = [first, *(min(mark, exact(self.resit_cap)) for mark in resits)]
        return max(marks) if self.resit == "best" else marks[-1]

    def grade(self, total: Fraction) -> float | str:
        if not isinstance(self.scale, str):
            reached = {name: least for name, least in self.scale.items() if exact(least) <= total}
            return max(reached, key=reached.__getitem__)
        low, high = _RANGES[self.scale]
        steps = (low + (high - low) * total / 100) / exact(self.step)
        steps += Fraction(1, 2) if self.rounding == "nearest" else 0
        return float((math.ceil if self.rounding == "up" else math.floor)(steps) * exact(self.step))

    def grade_in_words(self) -> str:
        if not isinstance(self.scale, str):
            rows = sorted(self.scale.items(), key=lambda row: -row[1])
            table = ", ".join(f"{name} from {least:g}" for name, least in rows)
            return f"The grade goes by the total, without rounding: {table}."
        formula = "1 + 9 x total / 100" if self.scale == "dutch" else "the total"
        rounding = _ROUNDINGS[self.rounding].format(f"{self.step:g}")
        return f"The grade is {formula}, rounded {rounding}."

    def resit_in_words(self) -> str:
        cap = f", and a resit counts for at most {self.resit_cap:g} %" * (self.resit_cap < 100)
        return f"The {self.resit} attempt counts{cap}."


def _is_between(value: Any, low: float, high: float) -> bool:
    return type(value) in (int, float) and low <= value <= high


def _not_a_grade(number: float) -> str:
    percent = (max(number, 1) - 1) * 100 / 9
    return (
        f"{number:g} looks like a grade, but must be a percentage of the points. On the Dutch "
        f"scale, the grade {max(number, 1):g} is {percent:.4g}."
    )


def _check_weights(course: Course, weights: Any) -> None:
    def refusal(problem: str, *name: str) -> FileError:
        return course.setting_error("total", "weights", problem, *name)

    if not isinstance(weights, dict):
        raise refusal("must give a weight by assignment, as in { basics = 1, own-structure = 3 }.")
    known = course.assignments()
    for name, weight in weights.items():
        if name not in known:
            raise refusal(f"there is no assignment {name!r}. {suggestion(name, known)}", name)
        if (first := attempts.first_attempt(course, name)) != name:
            raise refusal(f"{name} is a resit, so it has the weight of {first}. Remove it.", name)
        if name in COLUMNS:
            problem = f"the table of totals has its own column {name!r}. Rename source/{name}."
            raise refusal(problem, name)
        if not _is_between(weight, 0, 1e6):
            raise refusal(f"{name} must get a number, 0 or more, not {weight!r}.", name)
    if weights and not any(weights.values()):
        raise refusal("all weights are 0. Give at least one assignment a higher weight.")


def _check_scale(course: Course, rule: TotalRule, given: dict[str, Any]) -> None:
    def refusal(problem: str, *name: str) -> FileError:
        return course.setting_error("total", "scale", problem, *name)

    if not isinstance(scale := rule.scale, dict):
        if scale not in list(_RANGES):
            raise refusal(
                'must be "dutch", "percent", or the lowest total for each grade, as in '
                f"{{ A = 85, B = 70, F = 0 }}; not {scale!r}."
            )
        # Then the lowest and the highest grade are whole steps.
        ends = _RANGES[scale]
        if not _is_between(rule.step, 1e-4, 100) or any(end % exact(rule.step) for end in ends):
            problem = f"must be a number such as 0.1, 0.5 or 1, not {rule.step!r}."
            raise course.setting_error("total", "step", problem)
        return
    for key in sorted(given.keys() & {"step", "rounding"}):
        problem = "is not used with your own table of grades. Remove this line."
        raise course.setting_error("total", key, problem)
    for name, least in scale.items():
        if isinstance(least, dict):
            raise refusal('put a grade with a point in quotes, as in "5.5" = 50.', name)
        if not _is_between(least, 0, 100):
            raise refusal(f"{name} must start at a total from 0 to 100, not {least!r}.", name)
        if twins := [other for other in scale if other != name and scale[other] == least]:
            raise refusal(f"{name} and {twins[0]} both start at {least:g}. Change one.", twins[0])
    if 0 not in scale.values():
        raise refusal("one grade must start at 0, so that every total has a grade.")
    if 0 < (top := max(scale.values())) <= _HIGHEST_GRADE:
        raise refusal(_not_a_grade(top))
