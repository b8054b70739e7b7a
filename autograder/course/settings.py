"""The tables of course.toml: [exchange], [hub], [grading], [late] and [assignments]."""

import ipaddress
import json
import math
import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from autograder.course import Course, attempts
from autograder.course.folder import SECTIONS
from ftlib.values import suggestion

SERVICE = "ftcourse-exchange"  # its name in JupyterHub
URL_VARIABLE = "FTCOURSE_EXCHANGE_URL"  # where a student's server finds it
COURSE_VARIABLE = "FTCOURSE_COURSE"  # set for instructors alone
RUN_VARIABLE = "FTCOURSE_HUB_RUN"  # carries the command's options to the hub and its services
STATE = ".hub"
_ISOLATION = ("auto", "required", "off")
_LEAST = {"workers": 0, "cell_seconds": 1, "notebook_seconds": 1, "memory_mb": 100, "output_kb": 1}
_DAY = 24 * 3600


@dataclass(frozen=True)
class ExchangeSettings:
    root: str = "exchange"
    submission_mb: int = 20


def exchange_settings(course: Course) -> ExchangeSettings:
    settings = course.section("exchange", ExchangeSettings)
    if settings.submission_mb < 1:
        raise course.setting_error("exchange", "submission_mb", "must be at least 1.")
    return settings


def exchange_root(course: Course) -> Path:
    return course.root / Path(exchange_settings(course).root).expanduser()


@dataclass(frozen=True)
class HubSettings:
    ip: str = "127.0.0.1"
    port: int = 8000
    certificate: str = ""
    key: str = ""
    idle_minutes: float = 60.0
    memory_mb: int = 2048
    make_accounts: bool = False

    @property
    def inner_ports(self) -> tuple[int, int, int]:
        """The loopback ports of the hub itself, the proxy's controls and the exchange."""
        base = self.port if self.port >= 1024 else 8000  # an ordinary account runs the exchange
        return base + 1, base + 2, base + 3

    @property
    def url(self) -> str:
        host = f"[{self.ip}]" if ":" in self.ip else self.ip
        return f"{'https' if self.certificate else 'http'}://{host}:{self.port}/"


def this_run() -> dict[str, Any]:
    return dict(json.loads(os.environ.get(RUN_VARIABLE, "{}")))


def hub_settings(course: Course) -> HubSettings:
    given = course.section("hub", HubSettings)
    settings = replace(given, **this_run().get("settings", {}))
    for key, sound, wanted in (
        ("ip", is_address(settings.ip), 'an address such as "127.0.0.1" or "0.0.0.0"'),
        ("port", 1 <= settings.port <= 65532, "between 1 and 65532"),
        ("idle_minutes", 0 <= settings.idle_minutes < 1e6, "a number of minutes, or 0 for never"),
        ("memory_mb", settings.memory_mb == 0 or settings.memory_mb >= 1024, "0 or at least 1024"),
        ("key", bool(settings.key) == bool(settings.certificate), "set together with certificate"),
    ):
        if not sound:
            raise course.setting_error("hub", key, f"must be {wanted}.")
    return settings


def state_folder(course: Course) -> Path:
    """Give the folder of the hub's database, cookie secret and log. It is for root alone."""
    return course.root / STATE


def is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return True


def is_loopback(host: str) -> bool:
    return host == "localhost" or (is_address(host) and ipaddress.ip_address(host).is_loopback)


@dataclass(frozen=True)
class GradingSettings:
    isolation: str = "auto"
    workers: int = 0
    cell_seconds: float = 20.0
    notebook_seconds: float = 120.0
    memory_mb: int = 1024
    output_kb: int = 200

    def worker_count(self) -> int:
        usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
        return self.workers or usable or os.cpu_count() or 1


def grading_settings(course: Course) -> GradingSettings:
    settings = course.section("grading", GradingSettings)
    if settings.isolation not in _ISOLATION:
        problem = f'must be "auto", "required" or "off", not {settings.isolation!r}.'
        raise course.setting_error("grading", "isolation", problem)
    for name, least in _LEAST.items():
        if not least <= getattr(settings, name) <= 1e6:
            raise course.setting_error("grading", name, f"must be between {least} and a million.")
    return settings


@dataclass(frozen=True)
class LateRule:
    percent_per_day: float = 10.0
    grace_minutes: int = 0

    @classmethod
    def of(cls, course: Course) -> "LateRule":
        rule = course.section("late", cls)
        if not 0 <= rule.percent_per_day <= 100:
            raise course.setting_error("late", "percent_per_day", "must be between 0 and 100.")
        if rule.grace_minutes < 0:
            raise course.setting_error("late", "grace_minutes", "cannot be negative.")
        return rule

    def days(self, seconds_late: float, clock_change: float = 0) -> int:
        """Count the days begun, by the clock: the one on which summer time ends has 25 hours."""
        if seconds_late <= 60 * self.grace_minutes:
            return 0
        return max(1, math.ceil((seconds_late + clock_change) / _DAY))

    def share(self, seconds_late: float, clock_change: float = 0) -> float:
        return min(1.0, self.days(seconds_late, clock_change) * self.percent_per_day / 100)


@dataclass(frozen=True)
class AssignmentSettings:
    """Tasks go by their answer's name, or by "LESSON/name"."""

    drop: list[str] = field(default_factory=list)
    points: dict[str, float] = field(default_factory=dict)


def assignment_settings(course: Course) -> dict[str, AssignmentSettings]:
    """Give the settings of each assignment in source/, also of those that have none."""
    for name in SECTIONS:
        for key in course.table(name).keys() & {"drop", "points"}:
            problem = (
                "belongs under a line [assignments.NAME], with the assignment's name. Add that."
            )
            raise course.setting_error(name, key, problem)
    found = dict.fromkeys(course.assignments(), AssignmentSettings())
    for name, table in course.table("assignments").items():
        section = f"assignments.{name}"
        if not isinstance(table, dict):
            problem = "write the assignment's name in the heading, as in [assignments.basics]."
            raise course.setting_error("assignments", name, problem)
        if name not in found:
            problem = f"source/ has no assignment {name!r}. {suggestion(name, found)}"
            raise course.setting_error(section, "", problem)
        for key in table:
            course.require_known(key, ["drop", "points"], f"[{section}]")
        drop, points = table.get("drop", []), table.get("points", {})
        if not isinstance(drop, list) or not all(isinstance(task, str) for task in drop):
            problem = 'must be a list of answer names in quotes, such as ["p_top"].'
            raise course.setting_error(section, "drop", problem)
        if not isinstance(points, dict):
            problem = "must give the points by answer name, as in { tree = 10, advice = 6 }."
            raise course.setting_error(section, "points", problem)
        for task, value in points.items():
            if type(value) not in (int, float) or not 0 <= value <= 1000:
                problem = f"{task} must get a number from 0 to 1000, not {value!r}."
                raise course.setting_error(section, "points", problem)
        found[name] = AssignmentSettings(drop, points)
    return {name: found[settings_name(course, name)] for name in found}


def settings_name(course: Course, assignment: str) -> str:
    """Give the NAME in the [assignments.NAME] that applies. A resit takes over the first's."""
    first = attempts.first_attempt(course, assignment)
    own = assignment in course.table("assignments") or first not in course.assignments()
    return assignment if own else first
