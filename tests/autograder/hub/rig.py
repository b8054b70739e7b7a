"""A real hub to test and measure: an installation that other accounts can run, and its course."""

import json
import os
import pwd
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
from contextlib import ExitStack, contextmanager
from importlib import metadata
from pathlib import Path

import requests
from packaging.specifiers import SpecifierSet

from autograder.course import Course
from autograder.operations.enrolling import replace_list
from tests.browser import free_port, new_page
from tests.support import BIN, ROOT

SYSTEM_PYTHON = "/usr/bin/python3"
ASSIGNMENT = "afsluitdijk-1"
# The last is optional and unused, but it costs each of Jupyter's processes seconds to import.
_NOT_BORROWED = shutil.ignore_patterns(
    "*fault_tree_course*", "autograder", "ftlib", "rfc3987_syntax*"
)
_MUCH_USED = (
    "jupyterhub.app",
    "jupyterlab.labapp",
    "nbgrader.apps",
    "ipykernel.kernelapp",
    "ipywidgets",
    "schemdraw",
)


@contextmanager
def open_folder():
    """Unlike pytest's own temporary folders, other accounts can enter this one."""
    with tempfile.TemporaryDirectory(prefix="fthub-") as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


def install(folder):
    """An environment on the system's Python, with the project from a wheel. Returns its bin."""
    environment, wheels = folder / "env", folder / "wheels"
    wheels.mkdir(mode=0o700)
    _call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", wheels, cwd=ROOT)
    _call(SYSTEM_PYTHON, "-m", "venv", "--without-pip", environment)
    python, wheel = environment / "bin" / "python", next(wheels.glob("*.whl"))
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet"]
    ours = Path(sysconfig.get_path("purelib"))
    if (theirs := environment / "lib" / ours.parent.name / "site-packages").is_dir():
        # The same version of Python: borrow the dependencies, which takes seconds.
        shutil.copytree(ours, theirs, ignore=_NOT_BORROWED, copy_function=_link, dirs_exist_ok=True)
        for part in ("share", "etc"):
            shutil.copytree(Path(sys.prefix, part), environment / part, copy_function=_link)
        for name in ("alembic", "nbgrader"):
            script = (BIN / name).read_text()
            (python.parent / name).write_text(f"#!{python}\n{script}")
            (python.parent / name).chmod(0o755)
        _call(*pip, "--no-deps", "--no-index", wheel)
        if unfit := _too_new_for(python):
            _call(*pip, "--no-deps", "--force-reinstall", "-c", ROOT / "constraints.txt", *unfit)
        # Students cannot write bytecode, and some installers leave none.
        _call(python, "-I", "-c", f"import {', '.join(_MUCH_USED)}")
    else:
        _call(*pip, f"{wheel}[hub]")
    return python.parent


def _too_new_for(python):
    """Our packages that need a later patch release than `python` is."""
    version = _call(python, "-V").split()[1]
    return [
        package.name
        for package in metadata.distributions()
        if version not in SpecifierSet(package.metadata.get("Requires-Python", ""))
    ]


def _link(source, target):
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def free_ports(count=4):
    """The first of several free ports in a row."""
    while True:
        first = free_port()
        try:
            with ExitStack() as stack:
                for port in range(first, first + count):
                    stack.enter_context(socket.create_server(("127.0.0.1", port)))
        except (OSError, OverflowError):
            continue
        return first


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return result


def request(url, token="", body=None, certificate=None):
    """The status and the body of the answer to a GET or, with `body`, a POST."""
    data = json.dumps(body) if isinstance(body, dict) else body
    headers = {"Authorization": f"token {token}"} if token else {}
    with requests.Session() as session:
        session.trust_env, session.verify = False, certificate or True
        method = "GET" if body is None else "POST"
        answer = session.request(method, url, data=data, headers=headers, timeout=300)
    return answer.status_code, answer.content


class Hub:
    """`ftcourse hub` in a course, run as an administrator would."""

    def __init__(self, bin_folder, course):
        self.bin, self.course, self.port = bin_folder, course, free_ports()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process, self.certificate, self.passwords, self.said = None, None, {}, ""

    def ftcourse(self, *arguments):
        return _call(self.bin / "ftcourse", *arguments, cwd=self.course)

    def enrol(self, *people):
        replace_list(Course(self.course), people)

    def set(self, **settings):
        file = self.course / "course.toml"
        text = file.read_text()
        for name, value in settings.items():
            text, count = re.subn(rf"(?m)^{name} = .*", f"{name} = {json.dumps(value)}", text)
            assert count == 1, name
        file.write_text(text)

    def start(self, *arguments):
        command = [self.bin / "ftcourse", "hub", f"--port={self.port}", *arguments]
        self.process = subprocess.Popen(
            command, cwd=self.course, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        self.said = ""
        while "The hub is running" not in self.said:
            line = self.process.stdout.readline()
            assert line, self.said
            self.said += line
        self.passwords |= re.findall(r"(?m)^(\S+) +(?:student|instructor) +(\S+)$", self.said)

    def stop(self):
        if self.process:
            process, self.process = self.process, None
            process.terminate()
            said = process.communicate(timeout=120)[0]
            assert process.returncode == 0 or not said, said

    def account(self, login):
        prefix = json.loads((self.course / ".hub" / "try-out.json").read_text())["prefix"]
        return pwd.getpwnam(prefix + login)

    def token(self, login, password=None):
        """Log in without a browser. None if the hub refuses."""
        auth = {"username": login, "password": password or self.passwords[login]}
        with requests.Session() as session:
            session.trust_env, session.verify = False, self.certificate or True
            session.get(f"{self.url}/hub/login")
            form = auth | {"_xsrf": session.cookies["_xsrf"]}
            if not session.post(f"{self.url}/hub/login", form, allow_redirects=False).is_redirect:
                return None
        return json.loads(self._user_api(f"{login}/tokens", body={"auth": auth})[1])["token"]

    def spawn(self, login, token):
        """Start someone's server, and return its address."""
        status, body = self._user_api(f"{login}/server", token, b"")
        assert status in (201, 202), body
        wait_until(lambda: self.server(login, token).get("ready"), seconds=300)
        return f"{self.url}/user/{login}"

    def server(self, login, token):
        return json.loads(self._user_api(login, token)[1])["servers"].get("", {})

    def _user_api(self, path, token="", body=None):
        return request(f"{self.url}/hub/api/users/{path}", token, body, self.certificate)

    def log_in(self, browser, login, password=None):
        page = new_page(browser)
        page.goto(self.url)
        page.fill("#username_input", login)
        page.fill("#password_input", password or self.passwords[login])
        page.click("#login_submit")
        return page


def press(server, token, action, assignment=ASSIGNMENT):
    """What a button of the Assignment List sends. Returns the answer."""
    body = {"course_id": "fault-trees", "assignment_id": assignment}
    status, answer = request(f"{server}/assignments/{action}", token, body)
    assert status == 200, answer
    return json.loads(answer)


def run_as(account, *command):
    return subprocess.run(
        list(map(str, command)),
        user=account.pw_uid,
        group=account.pw_gid,
        extra_groups=os.getgrouplist(account.pw_name, account.pw_gid),
        cwd="/",
        capture_output=True,
        text=True,
    )
