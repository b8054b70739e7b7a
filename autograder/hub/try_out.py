"""Accounts with random passwords, to try the hub on one's own machine."""

import pwd
import secrets
from typing import Any

from autograder.course import Course, stored
from autograder.course.settings import state_folder
from autograder.hub import accounts
from autograder.roster import class_list
from autograder.roster.members import Members, account_name

RECORD = "try-out.json"
DATABASE = "try-out.sqlite"
_PREFIX = "fttry"
_COMMENT = "fault-tree-course try-out"


def record(course: Course) -> dict[str, Any]:
    return stored.load(state_folder(course) / RECORD)


def plan(course: Course) -> dict[str, Any]:
    """The start of the accounts' names, and stand-ins for the roles that the roster lacks."""
    people = class_list.read(course)
    stand_ins = {"teacher": "instructor", "student1": "student", "student2": "student"}
    roles, taken = {p.role for p in people}, {p.id.lower() for p in people}
    return {
        "prefix": record(course).get("prefix") or f"{_PREFIX}{secrets.token_hex(2)}-",
        "guests": {
            n: role for n, role in stand_ins.items() if role not in roles and n not in taken
        },
    }


def make_accounts(members: Members) -> dict[str, str]:
    """Everyone's password, by login name. They stay the same until the accounts are removed."""
    course, logins = members.course, list(members.everyone())
    known = record(course).get("passwords", {})
    passwords = {login: secrets.token_urlsafe(9) for login in logins} | known
    # Noted first, so that an interrupted start leaves nothing that removal does not find.
    stored.save(state_folder(course) / RECORD, {"prefix": members.prefix, "passwords": passwords})
    for login in logins:
        if not accounts.find(members.account(login)):
            accounts.make(members.account(login), _COMMENT)
    ours = {account.pw_name for account in _accounts(members.prefix)}
    by_account = {members.account(login): passwords[login] for login in logins}
    accounts.set_passwords({name: word for name, word in by_account.items() if name in ours})
    return {login: passwords[login] for login in logins}


def make_course_account(members: Members) -> pwd.struct_passwd:
    name = account_name(members.prefix, "_course")
    return accounts.find(name) or accounts.make(name, _COMMENT, system=True)


def remove_accounts(course: Course) -> int:
    """Returns how many there were."""
    made = _accounts(record(course).get("prefix", ""))
    for account in made:
        # A later account may get the same user id, and must not inherit the course.
        if account.pw_uid == course.root.stat().st_uid:
            accounts.give(course.root, pwd.getpwuid(0), account.pw_uid)
        accounts.remove(account)
    for name in (DATABASE, RECORD):
        (state_folder(course) / name).unlink(missing_ok=True)
    return len(made)


def _accounts(prefix: str) -> list[pwd.struct_passwd]:
    if not prefix.startswith(_PREFIX):
        return []
    return [a for a in pwd.getpwall() if a.pw_name.startswith(prefix) and a.pw_gecos == _COMMENT]
