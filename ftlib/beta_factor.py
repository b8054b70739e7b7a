"""Common-cause failures, by the beta-factor model."""

from __future__ import annotations

import copy
from collections.abc import Iterable

from ftlib.engine.compiler import checked_tree
from ftlib.errors import FaultTreeError
from ftlib.model import OR, Event, Node, checked_probability
from ftlib.values import event_share, group_members


def common_cause(
    tree: Node, group: str | Event | Iterable[str | Event], beta: float, *, name: str | None = None
) -> Node:
    """A new tree in which equal parts can also fail together, from one cause.

    This is the beta-factor model. A part with probability p becomes: it fails alone, with
    (1 - beta) × p, OR the common cause occurs, with beta × p. The model is meant for small p. A
    part with p = 1 always fails, for any beta.

    Args:
        tree: The top event. It does not change.
        group: The parts that share the cause: a kind, or a list of events or their names.
        beta: The share of a part's failures that stops the whole group, often 0.01 to 0.1.
        name: A name for the cause. By default, the kind followed by "common".

    >>> import ftlib as ft
    >>> pump = ft.Event("Pump", 0.01)
    >>> both = pump.copy("1") & pump.copy("2")
    >>> round(both.probability(), 5)
    0.0001
    >>> round(ft.common_cause(both, "Pump", beta=0.1).probability(), 5)
    0.00108
    """
    beta = checked_probability(beta, "Beta, the share of failures that has a common cause,")
    members = _members(checked_tree(tree).events(), group)
    taken = {node.name for node in tree.nodes()}
    if name is not None and name in taken:
        raise FaultTreeError(
            f"The tree already has a {name!r}. Give the common cause another name."
        )
    gates = split(members, beta, name, taken)
    return tree.replace(lambda node: gates.get(node.name) if isinstance(node, Event) else None)


def split(
    members: list[Event], beta: float, name: str | None = None, taken: Iterable[str | None] = ()
) -> dict[str, OR]:
    """For each member's name, the gate "alone OR common cause" that takes its place."""
    first = members[0]
    alike = all(member.kind == first.kind for member in members)
    # The gates of culvert C1 are Jg[G1][C1] and Jg[G2][C1], so their cause belongs to C1 too.
    tags = first.tags
    while any(member.tags[len(member.tags) - len(tags) :] != tags for member in members):
        tags = tags[1:]
    if name is None:
        stem = first.kind if alike else "+".join(dict.fromkeys(m.kind for m in members))
        ending, taken, number = "".join(f"[{tag}]" for tag in tags), set(taken), 1
        name = f"{stem} common{ending}"
        while name in taken:
            number += 1
            name = f"{stem} common {number}{ending}"
    # The cause stands under every member, so it must not bear the label of just one of them.
    one_label = alike and first.label and all(member.label == first.label for member in members)
    label = f"{first.label}: common cause" if one_label else "Common cause"
    kind = first.kind if alike else name
    cause = Event(name, beta * first.p, label, kind=kind, distribution=first.distribution)
    cause.share, cause.is_common_cause, cause.tags = beta, True, tags
    gates = {}
    for member in members:
        alone = copy.copy(member)
        alone.share = 1 - beta
        alone.p = event_share(alone, member.p)
        alone.label = member.label and f"{member.label}: alone"
        gates[member.name] = OR(alone, cause, label=member.label)
    return gates


def _members(events: dict[str, Event], group: object) -> list[Event]:
    members = group_members(events, group)
    if len(members) < 2:
        raise FaultTreeError(
            f"A common cause needs a group of two or more events, but this one has {len(members)}. "
            'Make redundant parts with .copy("1") and .copy("2"), or list more events.'
        )
    for member in members:
        if member.share != 1 or member.is_common_cause:
            raise FaultTreeError(
                f"{member.name} is already part of a common-cause group, and can be in only one. "
                "Start from the tree without that group."
            )
        if member.p != members[0].p:
            raise FaultTreeError(
                f"The beta-factor model is for equal parts, but {members[0].name} has probability "
                f"{members[0].p:g} and {member.name} has {member.p:g}. Give them one probability, "
                "or add the shared cause yourself, as one event under both."
            )
    return members
