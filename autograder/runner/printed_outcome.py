"""What an ordinary test cell says of its outcome, other than by raising an error.

unittest, doctest and pytest print a failure and go on. nbgrader gives zero for any text on standard
error, so also for a warning or for unittest's "OK", and it overlooks a failure on standard output.
"""

import contextlib
import logging
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from types import FrameType

FAILED, DOUBT = "failed", "doubt"

_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_FAILURE = re.compile(
    r"""^FAILED\ \([a-z ]+=\d+  # unittest
    | ^Failed\ example:$  # doctest
    | ^(FAILED|ERROR)\ \S+\.py\b  # pytest
    | ^=*\ ?(\d+\ \w+,\ )*\d+\ (failed|errors?)\b.*\ in\ [\d.]+s
    """,
    re.MULTILINE | re.VERBOSE,
)
_UNCLEAR = re.compile(
    r"^(Traceback \(most recent call last\)|Ran 0 tests in |=* ?no tests ran in )", re.MULTILINE
)
# Known by their text, if they come from another process or from `print`.
_HARMLESS = re.compile(
    r"""^.*(?i:warning\b).*\n([ \t].*\n)*
    | ^([.sx]+|.*\ \.\.\.\ ok)\n | ^-{70}\nRan\ \d+\ tests?\ in\ \S+\n\nOK\b.*\n  # unittest
    """,
    re.MULTILINE | re.VERBOSE,
)
_HARMLESS_WRITERS = re.compile(r"(_py_)?warnings|unittest\.runner|tqdm\..*")
_BATCH = 2**20


class PrintedOutcome:
    """Reads all that a cell prints, also beyond the limit on the output that is kept."""

    def __init__(self) -> None:
        self._found: set[str] = set()
        self._text: dict[bool, list[str]] = {False: [], True: []}  # by whether it is suspect
        self._size = 0

    def hear(self, stream: str, text: str, writer: FrameType | None = None) -> None:
        """`writer` is the code that wrote it, if that runs in this process."""
        self._text[stream == "stderr" and not (writer and _is_harmless(writer))].append(text)
        self._size += len(text)
        if self._size > _BATCH and text.endswith("\n"):
            self._read()

    def hear_error(self, error: BaseException | None) -> None:
        """An error that IPython shows without ending the cell, as under %%capture."""
        self._found.add(FAILED if isinstance(error, AssertionError) else DOUBT)

    def outcome(self) -> str:
        """FAILED, DOUBT, or empty if nothing speaks against the test."""
        self._read()
        return next((found for found in (FAILED, DOUBT) if found in self._found), "")

    def _read(self) -> None:
        for is_suspect, parts in self._text.items():
            text = _COLOUR.sub("", "".join(parts)).replace("\r\n", "\n") + "\n"
            parts.clear()
            if _FAILURE.search(text):
                self._found.add(FAILED)
            if _UNCLEAR.search(text) or is_suspect and _HARMLESS.sub("", text).strip():
                self._found.add(DOUBT)
        self._size = 0


def _is_harmless(writer: FrameType) -> bool:
    module = str(writer.f_globals.get("__name__"))
    if module.startswith("IPython.") and writer.f_back:  # it passes all text on, to keep a copy
        return _is_harmless(writer.f_back)
    if module == "logging":
        return getattr(writer.f_locals.get("record"), "levelno", logging.ERROR) <= logging.WARNING
    return bool(_HARMLESS_WRITERS.fullmatch(module))


@contextlib.contextmanager
def child_processes_to(write: Callable[[str, str], None]) -> Iterator[None]:
    """Pass on what is written past `sys.stdout` and `sys.stderr`, as a Jupyter kernel does."""
    with _caught(2, "stderr", write), _caught(1, "stdout", write):
        yield


@contextlib.contextmanager
def _caught(descriptor: int, stream: str, write: Callable[[str, str], None]) -> Iterator[None]:
    with tempfile.TemporaryFile() as file:
        before = os.dup(descriptor)
        os.dup2(file.fileno(), descriptor)
        try:
            yield
        finally:
            os.dup2(before, descriptor)
            os.close(before)
        file.seek(0)
        while lines := file.readlines(_BATCH):
            write(stream, b"".join(lines).decode(errors="replace"))
