"""Starting a kernel: as a fork in a sandbox, or as a plain process if there is no sandbox."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, NamedTuple

import psutil

from autograder.course import Course
from autograder.course.exchange_settings import exchange_root
from autograder.runner import sandbox
from autograder.runner.settings import GradingSettings
from ftlib.errors import FaultTreeError

_START_SECONDS = 300


class Pipes(NamedTuple):
    requests: IO[bytes]
    replies: IO[bytes]
    ancestor: int  # the process that all of the student's descend from


class PlainHost:
    """A new process for each notebook, with the rights of whoever grades."""

    @contextlib.contextmanager
    def kernel(self) -> Iterator[Pipes]:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "autograder.runner.kernel"],
                cwd=home,
                env=sandbox.environment(home),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
            )
            assert process.stdin and process.stdout
            try:
                yield Pipes(process.stdin, process.stdout, process.pid)
            finally:
                _end(process)
                with contextlib.suppress(OSError):
                    process.stdin.close()

    def close(self) -> None:
        pass


class SandboxHost:
    """One sandbox that serves notebook after notebook. It ends when its grader does."""

    def __init__(self, secret_folders: list[Path]) -> None:
        self._command = sandbox.command(secret_folders)
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    @contextlib.contextmanager
    def kernel(self) -> Iterator[Pipes]:
        process, control = self._running = self._running or self._start()
        ours, theirs = socket.socketpair()
        with ours:
            try:
                with theirs:
                    socket.send_fds(control, [b"+"], [theirs.fileno()])
                yield Pipes(ours.makefile("wb"), ours.makefile("rb"), process.pid)
            finally:
                swept = b""
                with contextlib.suppress(OSError):
                    ours.shutdown(socket.SHUT_RDWR)
                with contextlib.suppress(OSError):
                    control.sendall(b"+")
                    swept = control.recv(1)
                if not swept:
                    self.close()

    def close(self) -> None:
        if self._running:
            (process, control), self._running = self._running, None
            _end(process)
            control.close()

    def _start(self) -> tuple[subprocess.Popen[bytes], socket.socket]:
        control, theirs = socket.socketpair()
        control.settimeout(_START_SECONDS)
        program = [
            sys.executable,
            "-P",
            "-m",
            "autograder.runner.fork_server",
            str(theirs.fileno()),
        ]
        with theirs, tempfile.TemporaryFile() as log:
            process = subprocess.Popen(
                [*self._command, *program],
                env=sandbox.environment(sandbox.SCRATCH),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
            theirs.close()
            with contextlib.suppress(OSError):
                if control.recv(1):
                    return process, control
            _end(process)
            control.close()
            log.seek(0)
            said = log.read().decode(errors="replace").strip().rpartition("\n")[2]
        raise FaultTreeError(f"The sandbox did not start ({said}). Install the course again.")


Host = PlainHost | SandboxHost


def isolation_warning(course: Course, settings: GradingSettings) -> str:
    """What to say before grading without a sandbox; an error if one is required."""
    if settings.isolation == "off":
        reason = 'course.toml says isolation = "off".'
    elif not (reason := sandbox.obstacle()):
        return ""
    if settings.isolation == "required":
        raise course.setting_error("grading", "isolation", f"is required, but {reason}")
    return f"No isolation: student code runs with your rights, files and network, because {reason}"


def make_host(course: Course, settings: GradingSettings) -> Host:
    if isolation_warning(course, settings):
        return PlainHost()
    return SandboxHost([course.root, exchange_root(course)])


def family(ancestor: int) -> list[psutil.Process]:
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(ancestor)
        return [process, *process.children(recursive=True)]
    return []


def _end(process: subprocess.Popen[bytes]) -> None:
    for member in family(process.pid):
        with contextlib.suppress(psutil.Error):
            member.kill()
    if sys.platform != "win32":
        with contextlib.suppress(OSError):  # also those whose parent has gone
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
