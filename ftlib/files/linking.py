"""From a file's definitions, which name each other in any order, to one tree."""

from collections.abc import Callable, Iterable

from ftlib.errors import FaultTreeError, FileError
from ftlib.model import Node
from ftlib.values import first_few, suggestion


class Definition:
    """A gate or event as a file gives it. `make` builds its node from those of its `inputs`."""

    __slots__ = ("inputs", "make", "name", "path", "place", "sort")
    make: Callable[[list[Node]], Node]

    def __init__(self, sort: str, name: str | None, path: str, place: str) -> None:
        self.sort, self.name, self.path, self.place = sort, name, path, place
        self.inputs: list[Definition] = []

    def error(self, problem: str) -> FileError:
        return FileError(self.path, problem, self.place)


def define(known: dict[str, Definition], key: str, new: Definition) -> None:
    """Enter a definition under a name that must still be free."""
    first = known.setdefault(key, new)
    if first is not new:
        where = first.place if first.path == new.path else f"{first.path}, {first.place}"
        raise new.error(f"{key!r} is defined twice; the first is in {where}. Rename or remove one.")


def link(definitions: list[Definition], top: str | None, path: str) -> Node:
    """Build the tree under `top`, or under the one gate that no other uses."""
    gates = [definition for definition in definitions if definition.sort == "gate"]
    in_order(gates)  # a cycle may be the reason that there is no top
    chosen = _only_top(gates, path) if top is None else _named(definitions, top, path)
    made: dict[Definition, Node] = {}
    for definition in in_order([chosen]):
        try:
            made[definition] = definition.make([made[child] for child in definition.inputs])
        except FileError:
            raise
        except FaultTreeError as error:
            raise definition.error(str(error)) from None
    return made[chosen]


def in_order(starts: Iterable[Definition]) -> list[Definition]:
    """The `starts` and all below them, inputs first. Not recursive, since chains can be long."""
    done: dict[Definition, None] = {}
    for start in starts:
        trail = {} if start in done else {start: iter(start.inputs)}
        while trail:
            here = next(reversed(trail))
            for child in trail[here]:
                if child in trail:
                    raise _cycle(list(trail), child)
                if child not in done:
                    if child.inputs:
                        trail[child] = iter(child.inputs)
                        break
                    done[child] = None
            else:
                done[trail.popitem()[0]] = None
    return list(done)


def _cycle(trail: list[Definition], again: Definition) -> FileError:
    names = [step.name for step in (*trail[trail.index(again) :], again) if step.name]
    if len(names) > 60:
        names[30:-30] = [f"({len(names) - 60:,} more)"]
    return trail[-1].error(
        f"there is a cycle: {' -> '.join(names)}. A {again.sort} cannot depend on itself, "
        "so remove one of these links."
    )


def _only_top(gates: list[Definition], path: str) -> Definition:
    used = {child for gate in gates for child in gate.inputs}
    tops = [gate for gate in gates if gate not in used]
    if not tops:
        raise FileError(path, "defines no gate. Give the file with the tree's gates as well.")
    if len(tops) > 1:
        listed = first_few([f"{top.name!r} ({top.place})" for top in tops], 40)
        raise FileError(
            path,
            f"has {len(tops)} top events: {listed}. "
            f"Choose one with --top or top={tops[0].name!r}, or make the others inputs of a gate.",
        )
    return tops[0]


def _named(definitions: list[Definition], name: str, path: str) -> Definition:
    named = {each.name: each for each in reversed(definitions) if each.name}
    if not isinstance(name, str) or name not in named:
        hint = suggestion(name, reversed(named))
        raise FileError(path, f"has no gate {name!r} to take as the top event. {hint}")
    return named[name]
