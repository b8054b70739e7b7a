"""A tree under construction. Unlike an `ftlib` tree it may have gaps, and it can be changed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import ftlib as ft

TOP = "#0"
VOTING = ("AtLeast", "Exactly")
LOGICS = ("OR", "AND", *VOTING, "NOT", "XOR")
MOST_BOXES = 150


class Use(NamedTuple):
    """An input of a gate: a part itself or, with tags, an independent twin of it."""

    part: str
    tags: tuple[str, ...] = ()


class Place(NamedTuple):
    """Which input of which gate. The top event is no input, and has the place `SUMMIT`."""

    gate: str
    position: int

    def __str__(self) -> str:
        return f"{self.gate}/{self.position}"


SUMMIT = Place("", 0)


@dataclass(frozen=True)
class Given:
    """An event or a whole tree that the notebook already has, and the expression that gives it."""

    code: str
    node: ft.Node


@dataclass(frozen=True)
class OwnEvent:
    name: str
    p: float | None = None
    p_code: str = ""  # a number, or the variable that holds it
    label: str = ""
    kind: str = ""
    undeveloped: bool = False
    variable: str = ""


@dataclass(frozen=True)
class Branch:
    """An intermediate event with its gate. `logic` is empty until a gate has been chosen."""

    logic: str = ""
    k: int = 2
    name: str = ""
    label: str = ""
    inputs: tuple[Use, ...] = ()
    variable: str = ""


Part = Given | OwnEvent | Branch


class Occurrence(NamedTuple):
    """A box of the drawing."""

    place: Place
    use: Use
    tags: tuple[str, ...]  # its own, and those of the twins that it lies in
    level: int
    repeated: bool  # a branch whose inputs are drawn elsewhere


@dataclass
class Draft:
    """Parts by key. A key that is used twice is a shared part."""

    parts: dict[str, Part] = field(default_factory=lambda: {TOP: Branch()})
    selected: Place = SUMMIT

    def copy(self) -> "Draft":
        return Draft(dict(self.parts), self.selected)

    def add(self, part: Part) -> str:
        key = part.code if isinstance(part, Given) else f"#{len(self.parts)}"
        self.parts[key] = part
        return key

    def branch(self, key: str) -> Branch:
        part = self.parts[key]
        assert isinstance(part, Branch)
        return part

    def is_branch(self, use: Use) -> bool:
        return isinstance(self.parts[use.part], Branch)

    def use(self, place: Place) -> Use:
        return Use(TOP) if place == SUMMIT else self.branch(place.gate).inputs[place.position]

    def inputs(self, key: str) -> tuple[Use, ...]:
        part = self.parts[key]
        return part.inputs if isinstance(part, Branch) else ()

    def below(self, key: str = TOP) -> list[str]:
        """This part and all under it, each once, inputs before their gates."""
        found: dict[str, None] = {}

        def visit(key: str) -> None:
            if key not in found:
                for use in self.inputs(key):
                    visit(use.part)
                found[key] = None

        visit(key)
        return list(found)

    def occurrences(self) -> list[Occurrence]:
        """List the boxes in reading order. A branch is opened where it first occurs."""
        opened: set[str] = set()

        def visit(place: Place, outer: tuple[str, ...], level: int) -> Iterator[Occurrence]:
            use = self.use(place)
            repeated = use.part in opened
            yield Occurrence(place, use, use.tags + outer, level, repeated)
            if self.is_branch(use) and not repeated:
                opened.add(use.part)
                for position in range(len(self.inputs(use.part))):
                    yield from visit(Place(use.part, position), use.tags + outer, level + 1)

        return list(visit(SUMMIT, (), 0))

    def title(self, use: Use) -> str:
        """What to call an input, in a sentence."""
        part = self.parts[use.part]
        if isinstance(part, Given):
            name = part.node.name if isinstance(part.node, ft.Event) else short_name(part)
        elif isinstance(part, Branch):
            unnamed = f"Unnamed {part.logic or 'event'}"
            name = part.label or part.name or ("Top event" if use.part == TOP else unnamed)
        else:
            name = part.name
        return name + tag_text(use.tags)

    def gaps(self) -> dict[Place, str]:
        """What must be done before this is a tree."""
        return {
            box.place: f"“{self.title(box.use)}” {gap}"
            for box in self.occurrences()
            if not box.repeated and (gap := _gap(self.parts[box.use.part]))
        }

    def tree(self) -> ft.Node:
        """Of a draft without gaps."""
        made: dict[str, ft.Node] = {}
        for key in self.below():
            inputs = [twin(made[use.part], use.tags) for use in self.inputs(key)]
            made[key] = _node(self.parts[key], inputs)
        return made[TOP]


def twin(node: ft.Node, tags: tuple[str, ...]) -> ft.Node:
    for tag in tags:
        node = node.copy(tag)
    return node


def tag_text(tags: tuple[str, ...]) -> str:
    return "".join(f"[{tag}]" for tag in tags)


def short_name(given: Given) -> str:
    """The variable, where there is one of its own; a list's index would read as a copy's tag."""
    return given.code if given.code.isidentifier() else given.node.name or given.code


def _gap(part: Part) -> str:
    if isinstance(part, OwnEvent):
        return "needs a probability." if part.p is None else ""
    if isinstance(part, Given):
        return ""
    count, wanted = len(part.inputs), {"NOT": 1, "XOR": 2}.get(part.logic)
    if not part.logic:
        return "needs a logic gate. Is one cause enough, or does it take several?"
    if not count:
        return "needs inputs. What directly causes it?"
    if wanted not in (None, count):
        return f"has {count} inputs, but {part.logic} takes {wanted}."
    if part.logic in VOTING and part.k > count:
        return f"counts {part.k} of only {count}. Add inputs, or lower k."
    return ""


def _node(part: Part, inputs: list[ft.Node]) -> ft.Node:
    if isinstance(part, Given):
        return part.node
    if isinstance(part, OwnEvent):
        assert part.p is not None
        return ft.Event(
            part.name, part.p, part.label or None, kind=part.kind, undeveloped=part.undeveloped
        )
    count: list[Any] = [part.k] if part.logic in VOTING else []
    gate = getattr(ft, part.logic)
    return gate(*count, inputs, name=part.name or None, label=part.label or None)
