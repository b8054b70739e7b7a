"""The [grading] table of course.toml."""

import dataclasses
import os

from autograder.course import Course

_ISOLATION = ("auto", "required", "off")
_LEAST = {"workers": 0, "cell_seconds": 1, "notebook_seconds": 1, "memory_mb": 100, "output_kb": 1}


@dataclasses.dataclass(frozen=True)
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
            raise course.setting_error("grading", name, f"must lie between {least} and a million.")
    return settings
