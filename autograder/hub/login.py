"""Letting in the people on the roster, and starting each one's server under the right account."""

import os
import pwd
import resource
from collections.abc import Callable
from typing import Any

from jupyterhub.auth import Authenticator, PAMAuthenticator
from jupyterhub.spawner import LocalProcessSpawner, set_user_setuid
from tornado.web import HTTPError
from traitlets import Instance, Integer

from autograder.hub import accounts
from autograder.hub.server import COURSE_VARIABLE
from autograder.roster.members import MADE_PREFIX, Members

__all__ = ["RosterOnly"]


class RosterOnly(Authenticator):
    """Put before any authenticator class, to admit those who are on the roster at that moment."""

    members = Instance(Members).tag(config=True)

    def check_allowed(self, username: str, authentication: Any = None) -> bool:
        return self.members.find(username) is not None

    def check_blocked_users(self, username: str, authentication: Any = None) -> Any:
        # Asked even when allow_all is set.
        return self.check_allowed(username) and super().check_blocked_users(
            username, authentication
        )


class RosterPAM(RosterOnly, PAMAuthenticator):
    async def authenticate(self, handler: Any, data: dict[str, str]) -> str | None:
        login = self.normalize_username(data["username"].strip())
        # Others are not put to PAM: the login page must not serve to guess their passwords.
        if not self.check_allowed(login):
            self.log.warning("%r is not on the class list.", login[:40])
            return None
        known = await super().authenticate(
            handler, data | {"username": self.members.account(login)}
        )
        return login if known else None

    def system_user_exists(self, user: Any) -> bool:
        return True  # the spawner looks, and can tell the student what is wrong


class CourseSpawner(LocalProcessSpawner):
    """Students run as themselves. Instructors run as the course account, in the course folder."""

    members = Instance(Members).tag(config=True)
    memory_mb = Integer(0, help="For each process of a student. 0: no limit.").tag(config=True)

    async def start(self) -> tuple[str, int]:
        person, course = self.members.find(self.user.name), self.members.course
        if not person:
            raise _refusal(f"{self.user.name} is not on the class list.")
        self._teaches = person.role != "student"
        self._account = self._course_account() if self._teaches else self._student_account()
        accounts.close_masters(course)  # an upgrade of the package opens them again
        return await super().start()

    def _course_account(self) -> pwd.struct_passwd:
        account = accounts.owner(self.members.course)
        if account.pw_uid == 0:
            raise _refusal("The course belongs to root. Start the hub with `ftcourse hub`.")
        accounts.hand_back(self.members.course)
        return account

    def _student_account(self) -> pwd.struct_passwd:
        name = self.members.account(self.user.name)
        if self.members.prefix == MADE_PREFIX and not accounts.find(name):
            accounts.make(name, "fault-tree-course student")
        if not (account := accounts.find(name)):
            raise _refusal(f"There is no account {name} on this machine.")
        if why := accounts.why_unfit_for_student(account, self.members.course):
            raise _refusal(f"The account {name} {why}, so a student cannot use it.")
        if not os.path.isdir(account.pw_dir):  # noqa: PTH112 (Path.is_dir raises on a closed home)
            raise _refusal(f"The account {name} has no home folder {account.pw_dir}.")
        return account

    def user_env(self, env: dict[str, str]) -> dict[str, str]:
        name, home = self._account.pw_name, self._account.pw_dir
        env |= {"USER": name, "LOGNAME": name, "HOME": home, "SHELL": "/bin/bash"}
        return env | ({COURSE_VARIABLE: str(self.members.course.root)} if self._teaches else {})

    def make_preexec_fn(self, name: str) -> Callable[[], None]:
        become_user = set_user_setuid(self._account.pw_name)
        limit = 0 if self._teaches else self.memory_mb * 2**20

        def prepare() -> None:
            if limit:
                resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
            become_user()

        return prepare


def _refusal(problem: str) -> HTTPError:
    return HTTPError(403, "%s Ask whoever runs this hub.", problem)
