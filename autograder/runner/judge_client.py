"""The grader's side of the judge: it relays the judge's questions, and limits its time."""

import contextlib
import hashlib
import tempfile
import time
from typing import Any

from autograder.judging.answers import Ask
from autograder.judging.verdict import Verdict
from autograder.runner.channel import Broken, Channel, python_process
from ftlib.errors import FaultTreeError

_START_SECONDS, _LONGEST_MESSAGE = 300, 8 * 2**20


class GaveUp(Exception):
    """The judge ran out of time or memory on this answer."""


class Judge:
    """One process that judges answer after answer. After a failure, a new one is started."""

    def __init__(self) -> None:
        self._open = contextlib.ExitStack()
        self._channel: Channel | None = None
        self._ready, self._seconds_left = False, 0.0

    def start(self) -> Channel:
        """Does not wait, so that it can start up while the first cells run."""
        if not self._channel:
            home = self._open.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            pipes = self._open.enter_context(python_process("autograder.runner.judge_server", home))
            self._channel = Channel(pipes, _LONGEST_MESSAGE)
            self._open.callback(self._channel.close)
        return self._channel

    def verdict(self, grading_file: bytes, name: str, ask: Ask, seconds: float) -> Verdict:
        """`ask` puts a question to the student's process. Its time is not the judge's."""
        channel = self._wait_until_ready()
        channel.send({"name": name, "keys": hashlib.sha256(grading_file).hexdigest()})
        self._seconds_left = seconds
        try:
            while "verdict" not in (said := self._receive(channel)):
                data = ask(said["question"]) if "question" in said else grading_file.decode()
                channel.send({"data": data})
        except RecursionError as error:  # data too deep to pass on
            self.close()
            raise GaveUp from error
        except BaseException:
            self.close()  # it is halfway a conversation
            raise
        verdict = Verdict(**said["verdict"])
        if said["has_tree"]:
            with contextlib.suppress(GaveUp):
                verdict.picture = self._receive(channel)["picture"]
            if not verdict.picture:
                verdict.message += " The tree could not be drawn."
        return verdict

    def close(self) -> None:
        self._channel, self._ready = None, False
        self._open.close()

    def _wait_until_ready(self) -> Channel:
        channel = self.start()
        if not self._ready:
            self._seconds_left = _START_SECONDS
            try:
                self._ready = self._receive(channel)["ready"]
            except GaveUp:
                raise FaultTreeError("The judge did not start. Install the course again.") from None
        return channel

    def _receive(self, channel: Channel) -> dict[str, Any]:
        deadline = time.monotonic() + self._seconds_left
        with contextlib.suppress(Broken):
            while time.monotonic() < deadline:
                if message := channel.receive():
                    self._seconds_left = deadline - time.monotonic()
                    return message
        self.close()
        raise GaveUp
