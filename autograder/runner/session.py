"""One notebook's kernel, as the grader sees it: held to its limits, and revived when it dies.

Nothing that comes back is trusted to be well formed.
"""

import base64
import contextlib
import json
import queue
import threading
import time
from dataclasses import dataclass, field
from typing import IO, Any

import psutil

from autograder.course.words import clean
from autograder.runner.hosts import Host, family
from autograder.runner.kernel import KEPT_FORMS
from autograder.runner.settings import GradingSettings
from ftlib.errors import FaultTreeError

_POLL_SECONDS, _START_SECONDS, _LEAST_SECONDS, _MOST_PROCESSES = 0.25, 300, 2.0, 40
_ROOM_FOR_VERDICT = 4 * 2**20
_PYTHON_MB = 400  # the kernel and its sandbox, before a student has done anything
_STOPPED_PYTHON = "stopped Python altogether"


@dataclass
class Reply:
    outputs: list[dict[str, Any]] = field(default_factory=list)
    error: tuple[str, str] | None = None
    fatal: str = ""  # why the cell had to be stopped
    cut: bool = False
    verdict: Any = None
    number: float | None = None
    taken: list[str] = field(default_factory=list)  # the lesson's names that the student reused


class Stopped(Exception):
    """The run was called off."""


class Session:
    def __init__(
        self,
        host: Host,
        files: dict[str, bytes],
        settings: GradingSettings,
        stop: threading.Event | None = None,
    ) -> None:
        self._host, self._files, self._settings = host, files, settings
        self._stop = stop or threading.Event()
        self._open = contextlib.ExitStack()
        self._alive, self._statement = False, 0
        self._history: list[dict[str, Any]] = []
        self._output_left = 10 * 1024 * settings.output_kb
        self.seconds_left = settings.notebook_seconds

    def run(self, source: str, given: bool = False) -> Reply:
        """After a fatal cell, a new kernel first repeats all that came before the fatal line."""
        while not self._alive:
            self._start()
            for earlier in self._history:
                if self._exchange(earlier, self._allowance()).fatal:
                    break
        limit = max(0, min(1024 * self._settings.output_kb, self._output_left))
        request = {"source": source, "stop_at": None, "given": given, "output_limit": limit}
        self._history.append(request)
        reply = self._exchange(request, self._allowance())
        self._output_left -= len(json.dumps(reply.outputs))
        return reply

    def close(self) -> None:
        self._alive = False
        self._open.close()

    def _allowance(self) -> float:
        # Never all that is left, so that several endless loops leave time for the other answers.
        return min(self._settings.cell_seconds, max(self.seconds_left / 2, _LEAST_SECONDS))

    def _start(self) -> None:
        self._pipes = self._open.enter_context(self._host.kernel())
        self._inbox: queue.Queue[bytes] = queue.Queue(2)
        closed = threading.Event()
        self._open.callback(closed.set)
        longest = 16 * 1024 * self._settings.output_kb + _ROOM_FOR_VERDICT
        arguments = (self._pipes.replies, self._inbox, longest, closed)
        threading.Thread(target=_listen, args=arguments, daemon=True).start()
        files = {name: base64.b64encode(content).decode() for name, content in self._files.items()}
        ready = self._ask({"files": files, "memory_mb": self._settings.memory_mb}, _START_SECONDS)
        if isinstance(ready, str):
            self.close()
            raise FaultTreeError(f"No Python could be started for it: that {ready}.")
        self._alive = True

    def _exchange(self, request: dict[str, Any], seconds: float) -> Reply:
        if request["stop_at"] == 0:
            return Reply()
        began, self._statement = time.monotonic(), 0
        answer = self._ask(request, seconds)
        self.seconds_left -= time.monotonic() - began
        reply = Reply(fatal=answer) if isinstance(answer, str) else _checked(answer)
        if reply.error and reply.error[0].endswith("MemoryError"):
            reply = Reply(fatal=self._too_much_memory())
        if reply.fatal:
            before = request["stop_at"]
            request["stop_at"] = self._statement if before is None else 0
            self.close()
        return reply

    def _ask(self, request: dict[str, Any], seconds: float) -> dict[str, Any] | str:
        """The kernel's answer, or else why there is none."""
        deadline, next_poll = time.monotonic() + seconds, time.monotonic() + _POLL_SECONDS
        # In a thread, because a kernel that no longer reads would block the write for ever.
        line = json.dumps(request).encode() + b"\n"
        threading.Thread(target=_send, args=(self._pipes.requests, line), daemon=True).start()
        while (now := time.monotonic()) < deadline:
            if self._stop.is_set():
                raise Stopped
            if now >= next_poll:
                next_poll = now + _POLL_SECONDS
                if "source" in request and (excess := self._over_limit()):
                    return excess
            try:
                message = json.loads(self._inbox.get(timeout=_POLL_SECONDS))
            except queue.Empty:
                continue
            except (ValueError, RecursionError):
                return _STOPPED_PYTHON
            if not isinstance(message, dict):
                return _STOPPED_PYTHON
            if type(message.get("statement")) is not int:
                return message
            self._statement = message["statement"]
        return f"was still running after {seconds:.3g} seconds"

    def _over_limit(self) -> str:
        """A limit on one process does not hold for those that it starts, so add them up."""
        members, used = family(self._pipes.ancestor), 0
        if len(members) > _MOST_PROCESSES:
            return f"started more than {_MOST_PROCESSES} processes"
        for member in members:
            with contextlib.suppress(psutil.Error):
                used += member.memory_info().rss
        allowed = (self._settings.memory_mb + _PYTHON_MB) * 2**20
        return self._too_much_memory() if used > allowed else ""

    def _too_much_memory(self) -> str:
        return f"needed more than {self._settings.memory_mb} MB of memory"


def _send(requests: IO[bytes], line: bytes) -> None:
    with contextlib.suppress(OSError, ValueError):  # the reader reports a dead kernel
        requests.write(line)
        requests.flush()


def _listen(
    replies: IO[bytes], inbox: queue.Queue[bytes], longest: int, closed: threading.Event
) -> None:
    with replies:
        line = b"\n"
        while line.endswith(b"\n") and not closed.is_set():
            try:
                line = replies.readline(longest)
            except OSError:
                line = b""
            while not closed.is_set():
                with contextlib.suppress(queue.Full):
                    inbox.put(line, timeout=_POLL_SECONDS)
                    break


def _checked(answer: dict[str, Any]) -> Reply:
    try:
        error, number = answer["error"], answer["number"]
        return Reply(
            outputs=[_output(output) for output in answer["outputs"]],
            error=(clean(error[0]), clean(error[1])) if error else None,
            cut=bool(answer["cut"]),
            verdict=answer["verdict"],
            number=None if number is None else float(number),
            taken=[clean(name) for name in answer["taken"][:2]],
        )
    except (LookupError, TypeError, ValueError, AttributeError):
        return Reply(fatal=_STOPPED_PYTHON)


def _output(output: dict[str, Any]) -> dict[str, Any]:
    if output["output_type"] == "stream":
        name = "stderr" if output["name"] == "stderr" else "stdout"
        return {"output_type": "stream", "name": name, "text": clean(output["text"])}
    data = {form: clean(output["data"][form]) for form in KEPT_FORMS if form in output["data"]}
    if "image/png" in data:
        data["image/png"] = base64.b64encode(base64.b64decode(data["image/png"])).decode()
    return {"output_type": "display_data", "metadata": {}, "data": data}
