"""Errors whose message is meant for the user: it names the cause and how to fix it."""

from __future__ import annotations

import os
import sys
import warnings

FilePath = str | os.PathLike[str]


class FaultTreeError(ValueError):
    """The error for bad input. Its message says what is wrong and how to fix it.

    It is a kind of `ValueError`. The commands print the message and exit with status 2.

    >>> import ftlib as ft
    >>> try:
    ...     ft.Event("Pump", 5)
    ... except ft.FaultTreeError as error:
    ...     print(error)  # doctest: +ELLIPSIS
    The probability of Pump is 5, but it must lie between 0 and 1. ...
    """


class NotAnEventError(FaultTreeError, TypeError):
    """Something else stands where an event belongs, or an event where a truth value does."""


class FileError(FaultTreeError):
    """The error for a file that cannot be read or written.

    Args:
        path: The file.
        problem: What is wrong, and how to fix it.
        place: Where in the file, such as "line 12" or "row 3, column date".
        sample: A few lines of the file, to show below the problem.

    >>> import ftlib as ft
    >>> print(ft.FileError("tree.csv", "this row has no name.", "line 4"))
    tree.csv, line 4: this row has no name.
    """

    def __init__(
        self, path: str | os.PathLike[str], problem: str, place: str | None = None, sample: str = ""
    ) -> None:
        super().__init__(path, problem, place)
        self.path, self.problem, self.place, self.sample = os.fspath(path), problem, place, sample

    def __str__(self) -> str:
        where = f"{self.path}, {self.place}" if self.place else self.path
        sample = f"\nThe file has:\n{self.sample}" if self.sample else ""
        return _shortened(f"{where}: {self.problem}") + sample


class FileWarning(UserWarning):
    """A note on a file that was read or written: what had to be guessed, or was left out.

    It is not an error. After you have read it, you can hide it like any other warning:

    >>> import warnings
    >>> import ftlib as ft
    >>> with warnings.catch_warnings(action="ignore", category=ft.FileWarning):
    ...     warnings.warn("plant.xml: Left out: the event tree 'Leak'.", ft.FileWarning)
    """


def warn(path: FilePath, note: str) -> None:
    """Give a `FileWarning` about this file, at the line of the user's own program."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("ftlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(_shortened(f"{os.fspath(path)}: {note}"), FileWarning, stacklevel=level)


def _shortened(message: str) -> str:
    """A message quotes what is in the file, and that can be megabytes long."""
    words = (
        word if len(word) < 1000 else f"{word[:60]}…{word[-20:]}" for word in message.split(" ")
    )
    text = " ".join(words)
    return text if len(text) < 10_000 else f"{text[:500]} … {text[-500:]}"
