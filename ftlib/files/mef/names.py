"""MEF's names: public ones hold everywhere, and private ones inside their tree or component."""

from __future__ import annotations

from ftlib.files.linking import Definition, define
from ftlib.files.mef.elements import Element
from ftlib.values import suggestion

Scope = tuple[str, bool]  # the path of the container with a closing dot, and whether it is private
_LONGEST_PATH = 2000  # it is stored again with each name inside


def inner_scope(container: Element, scope: Scope) -> Scope:
    path = scope[0] + container["name"]
    if len(path) > _LONGEST_PATH:
        raise container.error(
            f"the names of this <{container.tag}> and those around it are over "
            f"{_LONGEST_PATH:,} characters together. Shorten them, or nest fewer components."
        )
    return f"{path}.", _is_private(container, scope)


class Names:
    def __init__(self) -> None:
        self._known: dict[str, Definition] = {}

    def declare(self, sort: str, element: Element, scope: Scope) -> Definition:
        name, private = element.check()["name"], _is_private(element, scope)
        full = scope[0] + name
        new = Definition(sort, full if private else name, element.path, f"line {element.line}")
        if not private:
            define(self._known, name, new)
        define(self._known, full, new)
        return new

    def find(self, reference: Element, scope: Scope) -> Definition:
        name = reference.leaf()["name"]
        sort = reference.attributes.get("type") if reference.tag == "event" else reference.tag
        other = None
        for key in (scope[0] + name, name):
            if found := self._known.get(key):
                if sort in (None, found.sort):
                    return found
                other = found
        if other:
            raise reference.error(
                f"{name!r} is used as a {sort}, but {other.place} defines it as a {other.sort}. "
                f'Write <{other.sort} name="{name}"/>.'
            )
        names = [each.name for each in self._known.values() if each.name]
        private = [each for each in names if each.endswith(f".{name}")]
        hint = f"Did you mean {private[0]!r}?" if private else suggestion(name, names)
        raise reference.error(
            f"the {sort or 'event'} {name!r} is not defined. {hint} "
            "If another file defines it, give that file too.".replace("  ", " ")
        )


def _is_private(element: Element, scope: Scope) -> bool:
    role = element.attributes.get("role")
    if role not in (None, "private", "public"):
        raise element.error(f'the role is {role!r}. Write "private" or "public".')
    return role == "private" if role else scope[1]
