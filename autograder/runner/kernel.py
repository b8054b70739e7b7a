"""The process that a student's code runs in: an IPython shell that takes cells over a pipe.

It stands in for a Jupyter kernel, whose start and stop take longer than a whole lesson. Each
message is one line of JSON. The first holds the files and limits; each further one a cell, or a
question of the judge's. It never gets a key or gives a verdict.
"""

import base64
import contextlib
import json
import os
import random
import shutil
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import IO, Any

from autograder.checks import lesson_file
from autograder.judging import answers
from autograder.runner import child, laptop_paths
from autograder.runner.shell import Shell, make_shell

_ROOM_FOR_LIBRARIES = 1024 * 2**20
_PROVIDED = ("ft", "check")


class LibraryLoading(MetaPathFinder):
    """Keeps the time and memory that importing a library takes off a student's account."""

    def __init__(self, home: Path, memory_mb: int, send: Callable[[dict[str, Any]], None]) -> None:
        self._home, self._send, self._busy = home, send, False
        self._limit = child.memory_in_use() + memory_mb * 2**20
        self._most = self._limit + _ROOM_FOR_LIBRARIES

    def install(self) -> None:
        child.limit("AS", self._limit, self._most)
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if self._busy or threading.current_thread() is not threading.main_thread():
            return None
        spec = PathFinder.find_spec(fullname, path, target)
        loader = spec and spec.loader
        if isinstance(loader, SourceFileLoader) and self._home not in Path(loader.path).parents:
            vars(loader)["exec_module"] = self._loading()(loader.exec_module)
        return spec

    @contextlib.contextmanager
    def _loading(self) -> Iterator[None]:
        self._busy, before = True, child.memory_in_use()
        self._send({"loading": True})
        child.limit("AS", self._most)
        try:
            yield
        finally:
            self._limit = min(self._most, self._limit + child.memory_in_use() - before)
            child.limit("AS", self._limit, self._most)
            self._send({"loading": False})
            self._busy = False


def serve(shell: Shell, requests: IO[bytes], replies: IO[bytes], home: Path) -> None:
    """Run one notebook's cells, in a folder under `home`, until the pipe closes."""
    job, shell.channel = json.loads(requests.readline()), replies
    _prepare_folder(home, job.pop("files"), job["again"])
    os.chdir(home / "work")
    os.environ[lesson_file.FOLDER_VARIABLE] = str(home / lesson_file.FOLDER)
    # Last, so that a student's own helper can be imported but their ftlib.py hides nothing.
    sys.path[:] = [*filter(None, sys.path), str(home / "work"), ""]
    del sys.argv[1:]  # unittest.main() would take ours for the names of tests
    if job["laptop_paths"]:
        laptop_paths.allow_in(home)
    _seed_everything(job["lesson"])
    child.limit("FSIZE", 100 * 2**20)
    child.limit("CORE", 0)
    LibraryLoading(home, job["memory_mb"], shell.send).install()
    shell.send({"ready": True})
    provided: dict[str, Any] = {}
    for request in map(json.loads, requests):
        if "question" in request:
            shell.capture(0)
            shell.send({"data": answers.reply(shell.user_ns, request["question"])})
        else:
            shell.send(_run_cell(shell, request, provided))


def _run_cell(shell: Shell, cell: dict[str, Any], provided: dict[str, Any]) -> dict[str, Any]:
    """`provided` keeps what the lesson's own cells gave the names in `_PROVIDED`."""
    variables, shell.unseen = shell.user_ns, cell["unseen"]
    arguments = cell["source"], cell["stop_at"], cell["output_limit"], cell["count"], cell["test"]
    reply = shell.execute(*arguments)
    taken = {n: variables.get(n) for n, value in provided.items() if variables.get(n) is not value}
    if taken and reply["error"] and reply["error"][0] in ("AttributeError", "TypeError"):
        # The student may mean the lesson's `ft` here, and their own elsewhere.
        variables.update(provided)
        reply = shell.execute(*arguments)
        variables.update(taken)
    for name in _PROVIDED if cell["given"] else ():
        if name in variables:
            provided.setdefault(name, variables[name])
    # After %run of another lesson, `check` is that lesson's, which is no mishap.
    return reply | {"taken": [n for n in taken if type(taken[n]) is not type(provided[n])]}


def _prepare_folder(home: Path, files: dict[str, str], again: bool) -> None:
    """A kernel that repeats a notebook finds the folder as that notebook first found it."""
    work, before = home / "work", home / "before"
    if again and before.is_dir():
        _copy_over(before, work)
    for name, content in files.items():
        with contextlib.suppress(OSError):  # such as a file with the name of a released folder
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            (home / name).write_bytes(base64.b64decode(content))
    work.mkdir(exist_ok=True)
    if not again:
        _copy_over(work, before)


def _copy_over(source: Path, target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    with contextlib.suppress(OSError):
        shutil.copytree(source, target, symlinks=True, dirs_exist_ok=True)


def _seed_everything(seed: str) -> None:
    """Draw the same "fresh" random numbers at every grading, so that a regrade gives one mark."""
    source, seed_as_given = random.Random(seed), random.Random.seed

    def seed_from_source(generator: random.Random, a: Any = None, version: int = 2) -> None:
        seed_as_given(generator, source.getrandbits(128) if a is None else a, version)

    # numpy, `secrets` and SystemRandom all take their seeds from here.
    os.urandom = vars(random)["_urandom"] = source.randbytes
    random.Random.seed = seed_from_source  # type: ignore[assignment, method-assign]
    random.seed = vars(random)["_inst"].seed
    random.seed()
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed()


if __name__ == "__main__":
    _pipes = child.private_pipes()  # without a sandbox: one process for one notebook
    serve(make_shell(), *_pipes, Path.cwd())
    os._exit(0)
