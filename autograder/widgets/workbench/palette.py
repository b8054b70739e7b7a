"""What can be put into a tree: the notebook's events and trees, and parts of the draft itself."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import ftlib as ft
from autograder.widgets.workbench.draft import (
    TOP,
    Branch,
    Draft,
    Given,
    OwnEvent,
    Place,
    Use,
    short_name,
)


@dataclass
class Stock:
    """What the notebook has above the answer."""

    given: dict[str, ft.Node] = field(default_factory=dict)  # by the expression that gives it
    lists: dict[str, list[str]] = field(default_factory=dict)  # the expressions of the members
    numbers: dict[str, float] = field(default_factory=dict)
    taken: set[str] = field(default_factory=set)  # variables that the code must leave alone
    own_events: bool = False
    # Inside earlier answers, by name. They are written out anew, as their variables may go.
    branches: dict[str, ft.Node] = field(default_factory=dict)

    def keep_only(self, fits: Callable[[ft.Node], bool]) -> None:
        self.given = {code: node for code, node in self.given.items() if fits(node)}
        self.branches = {name: node for name, node in self.branches.items() if fits(node)}
        self.lists = {name: own for name, own in self.lists.items() if {*own} <= self.given.keys()}


class Choice(NamedTuple):
    group: str
    name: str
    detail: str
    uses: tuple[Use, ...]


def choices(stock: Stock, draft: Draft) -> dict[str, Choice]:
    """List what can be added, by a key that stays the same while the draft changes."""
    found = {}
    firsts = {members[0]: name for name, members in stock.lists.items() if len(members) > 1}
    for code, node in stock.given.items():
        if name := firsts.get(code):
            uses = tuple(Use(member) for member in stock.lists[name])
            found[name] = Choice("Events", name, f"all {len(uses)} at once", uses)
        detail = node.label or (node.name if isinstance(node, ft.Gate) else "") or ""
        if isinstance(node, ft.Gate):
            detail = f"△ {detail or 'a whole tree'}"
        found[code] = Choice("Events", short_name(Given(code, node)), detail, (Use(code),))
    # Events before branches, which are shared less often.
    for use in sorted((box.use for box in draft.occurrences()), key=draft.is_branch):
        part = draft.parts[use.part]
        named = isinstance(part, OwnEvent) or (isinstance(part, Branch) and part.name)
        if use.part != TOP and (named or use.tags):
            found[repr(tuple(use))] = Choice("Use again", draft.title(use), "", (use,))
    offered = {choice.name for choice in found.values()}
    for name in stock.branches:
        if name not in offered:
            found[f"branch {name}"] = Choice("Earlier", name, "", ())
    return found


def like_events(stock: Stock, draft: Draft, place: Place) -> dict[str, list[str]]:
    """For each given event in this branch that has like ones, such as a pump: those, and itself."""
    alike: dict[str, list[str]] = {}
    for code, node in stock.given.items():
        if isinstance(node, ft.Event):
            fault = re.sub(rf"\b{re.escape(node.name)}\b", "", node.label or "")
            alike.setdefault(node.kind if node.tags or not fault else fault, []).append(code)
    groups = {code: group for group in alike.values() if group[1:] for code in group}
    use = draft.use(place)
    inside = draft.below(use.part) if draft.is_branch(use) else []
    return {key: groups[key] for key in inside if key in groups}
