"""Noticing that a function lets a library do the work.

This runs beside the student's code, so it stops a shortcut, but not someone who hides one.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from types import FrameType, ModuleType
from typing import Any

# What a calculator has a key for is part of writing a formula out.
_ARITHMETIC = {"comb", "binom", "perm", "factorial", "gamma", "gammaln", "expm1", "log1p"}
_LOOKING_UP = {"__getattr__", "__get__"}


class LibraryWatch:
    def __init__(self, forbidden: Sequence[str]) -> None:
        self._forbidden = forbidden
        self._inside: FrameType | None = None  # the call by which a library was entered
        self.used = ""

    def call(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Any:
        if not self._forbidden:
            return function(*arguments)
        self._look_at(getattr(function, "func", function))
        before = sys.getprofile()
        sys.setprofile(self._watch)
        try:
            return function(*arguments)
        finally:
            sys.setprofile(before)

    def _watch(self, frame: FrameType, event: str, argument: Any) -> None:
        if self._inside:
            if event == "return" and frame is self._inside:
                self._inside = None
        elif event == "call":
            package = str(frame.f_globals.get("__name__")).partition(".")[0]
            if package == "importlib" or package in self._forbidden:
                self._inside = frame
                if package != "importlib" and frame.f_code.co_name not in _ARITHMETIC | _LOOKING_UP:
                    self.used = package
        elif event == "return":
            for value in _named_in(frame):
                self._look_at(value)

    def _look_at(self, value: Any) -> None:
        """A compiled function such as `scipy.special.bdtr` is called without a trace."""
        if type(value).__name__ == "ufunc" and value.__name__ not in _ARITHMETIC:
            for package in self._forbidden:
                homes = filter(None, map(sys.modules.get, (package, f"{package}.special")))
                if any(vars(home).get(value.__name__) is value for home in homes):
                    self.used = package


def _named_in(frame: FrameType) -> Iterator[Any]:
    """The values that the frame's code names, also as `module.name`."""
    names = frame.f_code.co_names
    waiting = [*frame.f_locals.values(), *(frame.f_globals.get(name) for name in names)]
    seen: set[int] = set()
    while waiting:
        if id(value := waiting.pop()) not in seen:
            seen.add(id(value))
            yield value
            if isinstance(value, ModuleType):
                waiting += [vars(value).get(name) for name in names]
