"""Unix accounts, and the one among them that owns the course."""

import contextlib
import grp
import os
import pwd
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

import psutil

from autograder.course import Course, resources
from autograder.course.settings import STATE
from ftlib.errors import FaultTreeError

FIRST_ORDINARY_UID = 1000
_POWERFUL_GROUPS = {"root", "sudo", "wheel", "admin", "docker", "lxd", "disk", "shadow"}


def find(name: str) -> pwd.struct_passwd | None:
    try:
        return pwd.getpwnam(name)
    except KeyError:
        return None


def owner(course: Course) -> pwd.struct_passwd:
    """The course account: instructors' servers and the exchange run under it."""
    uid = course.root.stat().st_uid
    try:
        return pwd.getpwuid(uid)
    except KeyError:
        raise FaultTreeError(
            f"{course.root} belongs to user id {uid}, which has no account here. Give it to root "
            "(chown -R root: FOLDER), and the hub makes an account for it."
        ) from None


def groups(account: pwd.struct_passwd) -> list[int]:
    return os.getgrouplist(account.pw_name, account.pw_gid)


def why_unfit_for_student(account: pwd.struct_passwd, course: Course) -> str:
    """Empty if the account is an ordinary one."""
    if account.pw_uid < FIRST_ORDINARY_UID:
        return "is a system account"
    if account.pw_uid in (course.root.stat().st_uid, Path(__file__).stat().st_uid):
        return "owns the course or its software"
    for gid in groups(account):
        with contextlib.suppress(KeyError):
            if (name := grp.getgrgid(gid).gr_name) in _POWERFUL_GROUPS:
                return f"is in the group {name}"
    return ""


def make(name: str, comment: str, *, system: bool = False) -> pwd.struct_passwd:
    """Make an account that has no password, and no login outside the hub."""
    kind = ["--system", "--home-dir", f"/var/lib/{name}"] if system else []
    shell = _program("nologin") or "/bin/false"
    _run("useradd", *kind, "--create-home", "--user-group", "-s", shell, "-c", comment, name)
    account = pwd.getpwnam(name)
    Path(account.pw_dir).chmod(0o700)
    return account


def set_passwords(passwords: Mapping[str, str]) -> None:
    if passwords:
        _run("chpasswd", text="".join(f"{name}:{word}\n" for name, word in passwords.items()))


def remove(account: pwd.struct_passwd) -> None:
    """With its home, and whatever it left running."""
    running = [p for p in psutil.process_iter(["uids"]) if p.info["uids"].real == account.pw_uid]
    for process in running:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
    psutil.wait_procs(running, timeout=5)
    _run("userdel", "--remove", account.pw_name)


def close_masters(course: Course) -> list[Path]:
    """Shut out all but the owner from the course and the package's answers. Says what it shut."""
    packaged = [resources.BUNDLED] if resources.BUNDLED.exists() else []
    opened = [path for path in (course.root, *packaged) if path.stat().st_mode & 0o77]
    for path in opened:
        path.chmod(path.stat().st_mode & 0o700)
    return opened


def give(root: Path, account: pwd.struct_passwd, former_uid: int = 0) -> None:
    """Hand the files that `former_uid` has in a course folder to `account`."""
    for folder, folders, files, handle in os.fwalk(root):
        if Path(folder) == root and STATE in folders:
            folders.remove(STATE)
        for name in [".", *files]:
            with contextlib.suppress(FileNotFoundError):
                found = os.stat(name, dir_fd=handle, follow_symlinks=False)
                # A file with a second name may also be a file outside the course.
                if found.st_uid == former_uid and (name == "." or found.st_nlink == 1):
                    ids = account.pw_uid, account.pw_gid
                    os.chown(name, *ids, dir_fd=handle, follow_symlinks=False)


def hand_back(course: Course) -> None:
    """After root has worked in a hub's course, let the course account write there again."""
    if os.geteuid() == 0 and (course.root / STATE).is_dir() and course.root.stat().st_uid != 0:
        give(course.root, owner(course))


def _program(name: str) -> str | None:
    return shutil.which(name, path=f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin")


def _run(name: str, *arguments: str, text: str = "") -> None:
    if not (program := _program(name)):
        raise FaultTreeError(f"`{name}` is missing. On Debian or Ubuntu: apt install passwd")
    done = subprocess.run([program, *arguments], input=text, capture_output=True, text=True)
    if done.returncode:
        raise FaultTreeError(f"`{name} {' '.join(arguments)}` failed: {done.stderr.strip()}")
