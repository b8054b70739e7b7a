"""Keeping the time and memory that importing a library takes off a student's account."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from autograder.runner import child

_ROOM_FOR_LIBRARIES = 1024 * 2**20


class LibraryLoading(MetaPathFinder):
    """Tells the grader when an installed module starts and ends loading, and limits memory."""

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
