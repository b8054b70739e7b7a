"""The [exchange] table of course.toml, and the names by which the hub finds the exchange."""

import dataclasses
from pathlib import Path

from autograder.course import Course

SERVICE = "ftcourse-exchange"  # its name in JupyterHub
URL_VARIABLE = "FTCOURSE_EXCHANGE_URL"  # where a student's server finds it


@dataclasses.dataclass(frozen=True)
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
