"""Keeps the module paths and names of earlier releases importable, from a table of moves.

Within one package, the table has three forms of line:

    "old.module": "new.module"
    "old.module:name": "new.module", or "new.module:other_name"
    "module:Class.member": "new.module:function", or "module:Class.other_member"

The line of a package also holds for the modules in it. A line may lead to another line, so an
earlier one needs no change when its target moves. Setting or patching an old name reaches the new
one. The names of the top-level package itself cannot have a line.
"""

import sys
from collections.abc import Mapping, Sequence
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# By old module and name: the values from before each patch.
_before_patching: dict[tuple[str, str], list[Any]] = {}


class Finder:
    """Stands first on `sys.meta_path`, and makes the modules that the table names."""

    def __init__(self, package: str, moved: Mapping[str, str]) -> None:
        self.prefix, self.moved = f"{package}.", moved
        modules = {line.partition(":")[0] for line in moved}
        self._packages = {package for module in modules for package in _packages_of(module)}
        self._with_moved_names = {line.partition(":")[0] for line in moved if ":" in line}
        # A member is given back to its class, in whichever module that is now.
        self._members: dict[str, list[tuple[str, str, str]]] = {}
        for line in moved:
            module, _, dotted = line.partition(":")
            if "." in dotted:
                home, owner = self._last_place(module, dotted.partition(".")[0])
                self._members.setdefault(home, []).append((owner, module, dotted))

    def install(self) -> None:
        """Put this finder first, in place of an earlier one for the same package."""
        others = [each for each in sys.meta_path if getattr(each, "prefix", "") != self.prefix]
        sys.meta_path[:] = [self, *others]

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not fullname.startswith(self.prefix):
            return None
        old = fullname.removeprefix(self.prefix)
        has_lines = old in self._with_moved_names or old in self._packages
        if new := self.new_module(fullname):
            if not (old in self.moved or has_lines or _spec_of(new)):
                return None
        elif not (has_lines or old in self._members):
            return None
        elif (spec := PathFinder.find_spec(fullname, path)) and spec.origin:
            if old in self._with_moved_names or old in self._members:
                spec.loader = _Loader(spec.loader, self)  # type: ignore[assignment]
            return spec
        return ModuleSpec(fullname, self, is_package=old in self._packages)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _MovedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass

    def get_code(self, fullname: str) -> Any:
        """Give `python -m` the code of the module that took this one's place."""
        new = self.new_module(fullname)
        return _spec_of(new).loader.get_code(new) if new else None

    def new_module(self, fullname: str) -> str | None:
        """Give the full name that a module's line leads to, or else that of its package."""
        old = fullname.removeprefix(self.prefix)
        for start in (old, *_packages_of(old)):
            if start in self.moved:
                return self.prefix + self.moved[start] + old.removeprefix(start)
        return None

    def place(self, fullname: str, name: str) -> tuple[str, str] | None:
        """Give the module and the name that the table leads to in one step, if it does."""
        old = fullname.removeprefix(self.prefix)
        if line := self.moved.get(f"{old}:{name}"):
            module, _, new_name = line.partition(":")
            return self.prefix + module, new_name or name
        new, inside = self.new_module(fullname), f"{old}.{name}"
        # A module with lines of its own is left to the import system, which comes back for it.
        if not new or name.startswith("__") or inside in self.moved:
            return None
        return None if inside in self._with_moved_names else (new, name)

    def look_up(self, fullname: str, name: str) -> Any:
        """Give what an old name stands for now."""
        if not (place := self.place(fullname, name)):
            raise AttributeError(f"module {fullname!r} has no attribute {name!r}")
        return reduce(getattr, place[1].split("."), import_module(place[0]))

    def names_of(self, fullname: str) -> list[str]:
        """List the names that have a line of their own, under this module or where it went."""
        old, new = f"{fullname.removeprefix(self.prefix)}:", self.new_module(fullname)
        names = [line.removeprefix(old) for line in self.moved if line.startswith(old)]
        return [name for name in names if "." not in name] + (self.names_of(new) if new else [])

    def restore_members(self, module: ModuleType) -> None:
        """Give the classes of a module that has just been loaded their old members."""
        home = module.__name__.removeprefix(self.prefix)
        for owner, old, dotted in self._members.get(home, ()):
            new, _, new_name = self.moved[f"{old}:{dotted}"].partition(":")
            new_owner, _, new_member = new_name.partition(".")
            member: object = _MovedMember(self, self.prefix + old, dotted)
            if new_member and self._last_place(new, new_owner) == (home, owner):
                member = _RenamedMember(new_member)
            setattr(getattr(module, owner), dotted.partition(".")[2], member)

    def _last_place(self, module: str, name: str) -> tuple[str, str]:
        while place := self.place(self.prefix + module, name):
            module, name = place[0].removeprefix(self.prefix), place[1]
        return module, name


def _packages_of(module: str) -> list[str]:
    """For "a.b.c": "a.b" and "a"."""
    return [module.rsplit(".", cuts)[0] for cuts in range(1, module.count(".") + 1)]


def _spec_of(fullname: str) -> Any:
    from importlib.util import find_spec  # only a program that uses an old path pays for it

    return find_spec(fullname)


class _Forwarding(ModuleType):
    """A module of which some names are read, set and deleted where they are now."""

    __finder__: Finder

    def _place(self, name: str) -> tuple[ModuleType, str] | None:
        place = None if name in vars(self) else self.__finder__.place(self.__name__, name)
        if not place:
            return None
        *owners, last = place[1].split(".")
        return reduce(getattr, owners, import_module(place[0])), last

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            names = {*dir(self), *self.__finder__.names_of(self.__name__)}
            return sorted(public for public in names if not public.startswith("_"))
        if place := self._place(name):
            return getattr(*place)
        if "__getattr__" in vars(self):  # it has refused already, and its message is the better one
            return vars(self)["__getattr__"](name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        is_part = isinstance(value, ModuleType) and value.__name__ == f"{self.__name__}.{name}"
        if is_part or not (place := self._place(name)):
            super().__setattr__(name, value)
            return
        before = _before_patching.setdefault((self.__name__, name), [])
        if before and before[-1] is value:
            before.pop()
        elif hasattr(*place):
            before.append(getattr(*place))
        setattr(*place, value)

    def __delattr__(self, name: str) -> None:
        """Tools that patch a name undo that by deleting it, as it is not this module's own."""
        if not (place := self._place(name)):
            super().__delattr__(name)
        elif before := _before_patching.get((self.__name__, name)):
            setattr(*place, before.pop())
        else:
            delattr(*place)


class _MovedModule(_Forwarding):
    """A module that is no longer there."""

    @property
    def __finder__(self) -> Any:  # type: ignore[override]
        return vars(self)["__loader__"]

    def _new(self) -> ModuleType | None:
        new = self.__finder__.new_module(self.__name__)
        return import_module(new) if new else None

    def __getattr__(self, name: str) -> Any:
        if name == "__path__" and hasattr(self._new(), name):
            return []
        return super().__getattr__(name)

    def __dir__(self) -> list[str]:
        new = self._new()
        return [*{*(dir(new) if new else ()), *self.__finder__.names_of(self.__name__)}]


class _MovedMember:
    """A method or property that has left its class, loaded when it is first used."""

    def __init__(self, finder: Finder, module: str, name: str) -> None:
        self._find = partial(finder.look_up, module, name)

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        found = self._find()
        return found.__get__(instance, owner) if hasattr(found, "__get__") else found


class _RenamedMember:
    """The old name of a method, property or field that is still in its class."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return getattr(owner, self._name, self)  # a field need not have a value in the class
        return getattr(instance, self._name)

    def __set__(self, instance: object, value: object) -> None:
        setattr(instance, self._name, value)

    def __delete__(self, instance: object) -> None:
        delattr(instance, self._name)


class _Loader:
    """Loads a module that still exists, and lets it find the names that have left it.

    It leaves the loading to the usual loader, which may read source, bytecode or a zip file.
    """

    def __init__(self, usual: Any, finder: Finder) -> None:
        self._usual, self._finder = usual, finder

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._usual
        self._usual.exec_module(module)
        self._finder.restore_members(module)
        vars(module)["__finder__"] = self._finder
        module.__class__ = _Forwarding
