"""The late rule: a share of the marks for each day that has begun since the due date."""

import math
from dataclasses import dataclass

from autograder.course import Course

_DAY = 24 * 3600


@dataclass(frozen=True)
class LateRule:
    percent_per_day: float = 10.0
    grace_minutes: int = 0

    @classmethod
    def of(cls, course: Course) -> "LateRule":
        rule = course.section("late", cls)
        if not 0 <= rule.percent_per_day <= 100:
            raise course.setting_error("late", "percent_per_day", "must lie between 0 and 100.")
        if rule.grace_minutes < 0:
            raise course.setting_error("late", "grace_minutes", "cannot be negative.")
        return rule

    def days(self, seconds_late: float, clock_change: float = 0) -> int:
        """Days go by the clock: the one on which summer time ends has 25 hours."""
        if seconds_late <= 60 * self.grace_minutes:
            return 0
        return max(1, math.ceil((seconds_late + clock_change) / _DAY))

    def share(self, seconds_late: float, clock_change: float = 0) -> float:
        return min(1.0, self.days(seconds_late, clock_change) * self.percent_per_day / 100)
