"""The course's JupyterHub configuration."""

import math
import os
import sys
from pathlib import Path
from typing import Any

from markupsafe import escape
from traitlets.config import Config

from autograder.course import Course
from autograder.course.settings import (
    RUN_VARIABLE,
    SERVICE,
    URL_VARIABLE,
    HubSettings,
    hub_settings,
    state_folder,
    this_run,
)
from autograder.hub import accounts, try_out
from autograder.hub.login import CourseSpawner, RosterPAM
from autograder.roster.members import Members

__all__ = ["configure"]

# -P: a file in the working folder must not stand in for a module.
_PYTHON = [sys.executable, "-P", "-m"]


def configure(c: Config, root: str | os.PathLike[str]) -> None:
    """Called by the jupyterhub_config.py of a course folder."""
    course = Course(root)
    settings, members = hub_settings(course), Members.of(course)
    _addresses(c, course, settings)
    _login(c, members)
    _servers(c, members, settings)
    _exchange(c, course, settings)
    if settings.idle_minutes:
        _stop_idle_servers(c, settings)


def _addresses(c: Config, course: Course, settings: HubSettings) -> None:
    hub_port, proxy_port, _ = settings.inner_ports
    c.JupyterHub.bind_url = settings.url
    c.JupyterHub.hub_bind_url = f"http://127.0.0.1:{hub_port}"
    c.ConfigurableHTTPProxy.api_url = f"http://127.0.0.1:{proxy_port}"
    if settings.certificate:
        c.JupyterHub.ssl_cert = str(course.root / settings.certificate)
        c.JupyterHub.ssl_key = str(course.root / settings.key)
    state = state_folder(course)
    database = try_out.DATABASE if "try_out" in this_run() else "jupyterhub.sqlite"
    c.JupyterHub.db_url = f"sqlite:///{state / database}"
    c.JupyterHub.upgrade_db = True  # it keeps a copy of the old one
    c.JupyterHub.cookie_secret_file = str(state / "cookie-secret")
    c.ConfigurableHTTPProxy.pid_file = str(state / "proxy.pid")


def _login(c: Config, members: Members) -> None:
    c.JupyterHub.authenticator_class = RosterPAM
    c.RosterOnly.members = members
    # For an authenticator that is set without RosterOnly.
    c.Authenticator.allow_all = False
    c.Authenticator.allow_existing_users = False
    c.Authenticator.allowed_users = set(members.everyone())
    welcome = f"{escape(members.course.about.title)}. Only those on the class list can sign in."
    c.JupyterHub.template_vars = {"announcement_login": welcome}
    # No access to students' servers: a page served by one could act in the instructor's name.
    scopes = ["admin-ui", "list:users", "read:users", "servers"]
    instructors = members.with_role("instructor")
    c.JupyterHub.load_roles = [{"name": "instructor", "scopes": scopes, "users": instructors}]


def _servers(c: Config, members: Members, settings: HubSettings) -> None:
    c.JupyterHub.spawner_class = CourseSpawner
    c.CourseSpawner.members = members
    c.CourseSpawner.memory_mb = settings.memory_mb
    c.Spawner.cmd = [*_PYTHON, "autograder.hub.server"]
    c.Spawner.notebook_dir = f"~/{members.course.id}"
    c.Spawner.env_keep = ["LANG", "LC_ALL"]
    path = f"{Path(sys.executable).parent}:/usr/local/bin:/usr/bin:/bin"
    c.Spawner.environment = {"PATH": path}
    c.Spawner.http_timeout = 300  # a whole class logs in at once


def _exchange(c: Config, course: Course, settings: HubSettings) -> None:
    url = f"http://127.0.0.1:{settings.inner_ports[2]}"
    c.Spawner.environment[URL_VARIABLE] = url
    service: dict[str, Any] = {
        "name": SERVICE,
        "command": [*_PYTHON, "autograder.exchange.service", str(course.root)],
        "user": accounts.owner(course).pw_name,
        "cwd": "/",
        "environment": {URL_VARIABLE: url, RUN_VARIABLE: os.environ.get(RUN_VARIABLE, "{}")},
    }
    c.JupyterHub.services = [service]
    access = f"access:services!service={SERVICE}"
    c.JupyterHub.load_roles.append({"name": "user", "scopes": ["self", access]})
    c.Spawner.server_token_scopes = ["users:activity!user", "access:servers!server", access]


def _stop_idle_servers(c: Config, settings: HubSettings) -> None:
    seconds = math.ceil(settings.idle_minutes * 60)
    every = max(1, min(300, seconds // 4))
    command = [*_PYTHON, "jupyterhub_idle_culler", f"--timeout={seconds}", f"--cull-every={every}"]
    c.JupyterHub.services.append({"name": "idle-culler", "command": command})
    scopes = ["list:users", "read:users:activity", "read:servers", "delete:servers"]
    c.JupyterHub.load_roles.append(
        {"name": "culler", "scopes": scopes, "services": ["idle-culler"]}
    )
    # Activity must be reported more often than it is judged, or a busy student is stopped.
    c.JupyterHub.last_activity_interval = every
    c.Spawner.environment["JUPYTERHUB_ACTIVITY_INTERVAL"] = str(every)
