"""Process 1 of a sandbox. It imports what lessons need once, and forks a kernel per notebook.

It never reads a submission, so a fork holds nothing of an earlier one. After each notebook it ends
all other processes, and before each student it empties the only writable folders. If in doubt it
exits, and the grader starts a new sandbox.
"""

import contextlib
import ctypes
import gc
import os
import resource
import shutil
import signal
import socket
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from autograder.runner.kernel import make_shell, serve
from autograder.runner.sandbox import EMPTY_FOLDERS, SCRATCH

_WRITABLE = (Path(SCRATCH), Path("/dev/shm"))
_PR_SET_DUMPABLE = 4


def main(control: socket.socket, libraries: Sequence[str] = ()) -> None:
    shell, libc = make_shell(), ctypes.CDLL(None)
    for module in ("autograder.lesson", *libraries):
        with contextlib.suppress(Exception):  # a name within a module, or the notebook's own file
            import_module(module)
    shell.run_cell("pass", silent=True)  # IPython loads more of itself on first use
    # Process 1 gets no signal that it has no handler for; undumpable, it cannot be traced either.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if os.getpid() != 1 or libc.prctl(_PR_SET_DUMPABLE, 0, 0, 0, 0):
        sys.exit("This program runs only as the first process of a sandbox.")
    gc.freeze()
    pristine = _own_state()
    _empty_folders()
    control.sendall(b"+")
    while True:
        order, descriptors, *_ = socket.recv_fds(control, 1, 1)
        if descriptors:
            with socket.socket(fileno=descriptors[0]) as job:
                if os.fork() == 0:
                    try:
                        control.close()
                        os.dup2(1, 2)
                        libc.prctl(_PR_SET_DUMPABLE, 1, 0, 0, 0)
                        serve(shell, job.makefile("rb"), job.makefile("wb"), _WRITABLE[0])
                    finally:
                        os._exit(0)
            continue
        _end_other_processes()
        if not order or order == EMPTY_FOLDERS and not _empty_folders() or _own_state() != pristine:
            return
        control.sendall(b"+")


def _end_other_processes() -> None:
    with contextlib.suppress(ProcessLookupError):
        os.kill(-1, signal.SIGKILL)  # every other process of this sandbox
    with contextlib.suppress(ChildProcessError):
        while True:
            os.wait()


def _empty_folders() -> bool:
    for path in (path for folder in _WRITABLE for path in folder.iterdir()):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
    return not any(any(folder.iterdir()) for folder in _WRITABLE)


def _own_state() -> list[object]:
    """What a process of the same user can change from outside, and forks would inherit."""
    kinds = [getattr(resource, name) for name in dir(resource) if name.startswith("RLIMIT_")]
    return [
        [resource.getrlimit(kind) for kind in kinds],
        [folder.stat().st_mode for folder in _WRITABLE],
        os.getpriority(os.PRIO_PROCESS, 0),
        os.sched_getaffinity(0),
        os.sched_getscheduler(0),
    ]


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])), sys.argv[2:])
