"""What the runner's own processes share: their pipes, their memory limit, and a quick start."""

import contextlib
import json
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import IO, Any


def private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Standard input and output, moved out of the reach of `input` and `print`."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1, 2):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    return pipes


def send(pipe: IO[bytes], message: dict[str, Any]) -> None:
    pipe.write(json.dumps(message, default=str).encode() + b"\n")
    pipe.flush()


def memory_in_use() -> int:
    """In bytes of address space, which is what Linux limits. Elsewhere, 0."""
    if sys.platform != "linux":
        return 0
    return int(Path("/proc/self/statm").read_text().split()[0]) * os.sysconf("SC_PAGE_SIZE")


def limit(kind: str, amount: int, at_most: int | None = None) -> None:
    """Make what goes beyond it fail at once, on Linux. Elsewhere the grader's watch catches it."""
    if sys.platform == "linux":
        import resource  # not on Windows

        with contextlib.suppress(ValueError):  # the machine's own limit is lower still
            resource.setrlimit(getattr(resource, f"RLIMIT_{kind}"), (amount, at_most or amount))


def load_drawing() -> None:
    """schemdraw would load matplotlib, which takes a second and 40 MB, and no SVG needs."""
    if "matplotlib" not in sys.modules:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
        try:
            import_module("schemdraw")
        finally:
            del sys.modules["matplotlib"]
    import_module("ftlib.drawing")
