"""The [hub] table of course.toml, and what `ftcourse hub` adds to it for one run."""

import dataclasses
import ipaddress
import json
import os
from pathlib import Path
from typing import Any

from autograder.course import Course

COURSE_VARIABLE = "FTCOURSE_COURSE"  # set for instructors alone
RUN_VARIABLE = "FTCOURSE_HUB_RUN"  # carries the command's options to the hub and its services
STATE = ".hub"


@dataclasses.dataclass(frozen=True)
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
        """Of the hub itself, the proxy's controls and the exchange. Always on loopback."""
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
    settings = dataclasses.replace(given, **this_run().get("settings", {}))
    for key, sound, wanted in (
        ("ip", is_address(settings.ip), 'an address such as "127.0.0.1" or "0.0.0.0"'),
        ("port", 1 <= settings.port <= 65532, "between 1 and 65532"),
        ("idle_minutes", 0 <= settings.idle_minutes < 1e6, "a number of minutes, or 0 for never"),
        ("memory_mb", settings.memory_mb == 0 or settings.memory_mb >= 1024, "0 or at least 1024"),
        ("key", bool(settings.key) == bool(settings.certificate), "given with certificate"),
    ):
        if not sound:
            raise course.setting_error("hub", key, f"must be {wanted}.")
    return settings


def state_folder(course: Course) -> Path:
    """The hub's database, cookie secret and log. For root alone."""
    return course.root / STATE


def is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return True


def is_loopback(host: str) -> bool:
    return host == "localhost" or (is_address(host) and ipaddress.ip_address(host).is_loopback)
