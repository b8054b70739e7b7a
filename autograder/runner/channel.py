"""Talking to another process in lines of JSON, without ever being held up by it."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import psutil

from autograder.runner import sandbox

POLL_SECONDS = 0.25


class Pipes(NamedTuple):
    requests: IO[bytes]
    replies: IO[bytes]
    ancestor: int  # the process that all of the student's descend from


class Broken(Exception):
    """The other process has ended, or sent something that is not a message."""


class Channel:
    """Threads do the reading and writing, since either could block for ever."""

    def __init__(self, pipes: Pipes, longest: int) -> None:
        self.ancestor = pipes.ancestor
        self._inbox: queue.Queue[bytes] = queue.Queue(8)
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._closed = threading.Event()
        threading.Thread(target=self._read, args=(pipes.replies, longest), daemon=True).start()
        threading.Thread(target=self._write, args=(pipes.requests,), daemon=True).start()

    def send(self, message: dict[str, Any]) -> None:
        self._outbox.put(json.dumps(message).encode() + b"\n")

    def receive(self) -> dict[str, Any] | None:
        """None if nothing comes within a short while."""
        try:
            message = json.loads(self._inbox.get(timeout=POLL_SECONDS))
        except queue.Empty:
            return None
        except (ValueError, RecursionError) as error:
            raise Broken from error
        if not isinstance(message, dict):
            raise Broken
        return message

    def close(self) -> None:
        self._closed.set()
        self._outbox.put(b"")

    def _write(self, requests: IO[bytes]) -> None:
        with contextlib.suppress(OSError, ValueError), requests:  # the reader reports an end
            while line := self._outbox.get():
                requests.write(line)
                requests.flush()

    def _read(self, replies: IO[bytes], longest: int) -> None:
        with replies:
            line = b"\n"
            while line.endswith(b"\n") and not self._closed.is_set():
                try:
                    line = replies.readline(longest)
                except OSError:
                    line = b""
                while not self._closed.is_set():
                    with contextlib.suppress(queue.Full):
                        self._inbox.put(line, timeout=POLL_SECONDS)
                        break


@contextlib.contextmanager
def python_process(module: str, home: str, **variables: str) -> Iterator[Pipes]:
    """Run one of our modules, outside any sandbox."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        cwd=home,
        env=sandbox.environment(home) | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    assert process.stdin and process.stdout
    try:
        yield Pipes(process.stdin, process.stdout, process.pid)
    finally:
        end(process)


def family(ancestor: int) -> list[psutil.Process]:
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(ancestor)
        return [process, *process.children(recursive=True)]
    return []


def end(process: subprocess.Popen[bytes]) -> None:
    for member in family(process.pid):
        with contextlib.suppress(psutil.Error):
            member.kill()
    if sys.platform != "win32":
        with contextlib.suppress(OSError):  # also those whose parent has gone
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
