"""Keeps the module paths and names of earlier releases importable, from a table of moves.

Within one package, the table has three forms of line:

    "old.module": "new.module"
    "old.module:name": "new.module", or "new.module:other_name"
    "module:Class.member": "new.module:function", or "module:Class.other_member"

A line may lead to another line, so an earlier one needs no change when its target moves.
"""

import sys
from collections.abc import Mapping, Sequence
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

_before_patching: dict[tuple[str, str], Any] = {}


class Finder:
    """Stands first on `sys.meta_path`, and makes the modules that the table names."""

    def __init__(self, package: str, moved: Mapping[str, str]) -> None:
        self.prefix, self.moved = f"{package}.", moved
        self._with_moved_names = {old.partition(":")[0] for old in moved if ":" in old}
        self._parents = {old.rpartition(".")[0] for old in moved if ":" not in old} - {""}

    def install(self) -> None:
        sys.meta_path.insert(0, self)

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        old = fullname.removeprefix(self.prefix) if fullname.startswith(self.prefix) else ""
        if old not in self.moved:
            if old not in self._with_moved_names and old not in self._parents:
                return None
            spec = PathFinder.find_spec(fullname, path)
            if spec and spec.origin:
                if old in self._with_moved_names:
                    spec.loader = _WithMovedNames(fullname, spec.origin, self)
                return spec
        return ModuleSpec(fullname, self, is_package=old in self._parents)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _MovedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass

    def look_up(self, fullname: str, name: str) -> Any:
        old = fullname.removeprefix(self.prefix)
        place = self.moved.get(f"{old}:{name}") or self.moved.get(old)
        if place is None or name == "__path__" or f"{old}.{name}" in self.moved:
            raise AttributeError(f"module {fullname!r} has no attribute {name!r}")
        module, _, new_name = place.partition(":")
        return reduce(getattr, (new_name or name).split("."), import_module(self.prefix + module))

    def names_of(self, fullname: str) -> list[str]:
        """The names and members that have a line of their own under this module."""
        old = f"{fullname.removeprefix(self.prefix)}:"
        return [line.removeprefix(old) for line in self.moved if line.startswith(old)]


class _MovedModule(ModuleType):
    """Reads and sets the names of the module that took its place, if one did."""

    __loader__: Finder  # type: ignore[assignment]

    def _new(self) -> ModuleType | None:
        finder = self.__loader__
        place = finder.moved.get(self.__name__.removeprefix(finder.prefix))
        return import_module(finder.prefix + place) if place else None

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [public for public in dir(self) if not public.startswith("_")]
        if name.startswith("__"):
            raise AttributeError(name)
        return self.__loader__.look_up(self.__name__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or isinstance(value, _MovedModule) or not (new := self._new()):
            super().__setattr__(name, value)
            return
        if hasattr(new, name):
            _before_patching.setdefault((self.__name__, name), getattr(new, name))
        setattr(new, name, value)

    def __delattr__(self, name: str) -> None:
        """Tools that patch a name undo that by deleting it, as it is not this module's own."""
        if (self.__name__, name) in _before_patching:
            setattr(self._new(), name, _before_patching.pop((self.__name__, name)))
        elif name in vars(self):
            super().__delattr__(name)
        else:
            delattr(self._new(), name)

    def __dir__(self) -> list[str]:
        return [
            *(dir(new) if (new := self._new()) else ()),
            *self.__loader__.names_of(self.__name__),
        ]


class _MovedMember:
    """A method or property that has left its class, loaded when it is first used."""

    def __init__(self, finder: Finder, module: str, name: str) -> None:
        self._find = partial(finder.look_up, module, name)

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        found = self._find()
        return found.__get__(instance, owner) if hasattr(found, "__get__") else found


class _WithMovedNames(SourceFileLoader):
    """Loads a module that still exists, and lets it find the names that have left it."""

    def __init__(self, fullname: str, path: str, finder: Finder) -> None:
        super().__init__(fullname, path)
        self._finder = finder

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        finder, names = self._finder, self._finder.names_of(self.name)
        for dotted in names:
            owner, _, member = dotted.rpartition(".")
            if owner:
                setattr(vars(module)[owner], member, _MovedMember(finder, self.name, dotted))
        look_up = partial(finder.look_up, self.name)
        otherwise = vars(module).get("__getattr__", look_up)
        vars(module)["__getattr__"] = lambda name: (look_up if name in names else otherwise)(name)
