"""Counts, lists and points as they read in a sentence."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def some(names: Sequence[str], most: int = 8) -> str:
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def points(value: float) -> str:
    return f"{round(value, 2) + 0.0:.10g}"


def clean(value: object) -> str:
    """As text that can be saved, which half of a surrogate pair cannot."""
    return str(value).encode("utf-8", "replace").decode()
