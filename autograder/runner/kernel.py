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
from pathlib import Path
from typing import IO, Any

from autograder.checks import answers, lesson_file
from autograder.runner import child, laptop_paths
from autograder.runner.library_loading import LibraryLoading
from autograder.runner.shell import Shell, make_shell

_PROVIDED = ("ft", "check")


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
