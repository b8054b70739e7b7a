"""Which parts of a structure set off which events of a learner's tree."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from random import Random
from typing import NamedTuple

from autograder.judging.oracle import ordered_events, pair_in_order
from autograder.judging.truth_table import tree_table
from autograder.structure_model.model import Structure
from autograder.structure_model.simulator import outages
from ftlib import Event, Node

_TRIALS = 2048


class Link(NamedTuple):
    """The event occurs when one of the `parts` has failed.

    An event that `stands_for` a passage or a part occurs when failures among `parts` put that out.
    """

    parts: tuple[str, ...] = ()
    stands_for: str = ""


def occurring(
    structure: Structure, links: Mapping[str, Link], failed: Mapping[str, int], everywhere: int
) -> dict[str, int]:
    """For each event the situations in which it occurs, given those in which parts have failed."""
    tables = {}
    for name, (parts, stands_for) in links.items():
        own = {part: failed.get(part, 0) for part in parts}
        if stands_for:
            tables[name] = outages(structure, own, everywhere)[stands_for]
        else:
            tables[name] = reduce(or_, own.values(), 0)
    return tables


def likely_links(
    structure: Structure, tree: Node, event: str, stand_ins: Mapping[str, Sequence[Link]]
) -> dict[str, Link]:
    """Link events to the parts of their kind. Of more copies than parts, the last go with none.

    `stand_ins` gives the links for further kinds of event. Copy tags are the learner's choice, so
    copies are taken by their tags or from left to right, whichever fits the structure better.
    """
    offered = [(part.symbol, Link((part.name,))) for part in structure.in_order()]
    offered += [(kind, link) for kind, links in stand_ins.items() for link in links]
    kinds = [kind for kind, _ in offered]

    def linked(events: Sequence[Event]) -> dict[str, Link]:
        pairing = pair_in_order(events, kinds, spare_copies_fail=False)
        return {name: joined([offered[at][1] for at in places]) for name, places in pairing.items()}

    chance, everywhere = Random(0), (1 << _TRIALS) - 1
    failed = {
        name: chance.getrandbits(_TRIALS)
        & chance.getrandbits(_TRIALS)
        & chance.getrandbits(_TRIALS)
        for name in structure.by_name
    }
    truth = outages(structure, failed, everywhere)[event]

    def errors(links: Mapping[str, Link]) -> int:
        says = tree_table(tree, occurring(structure, links, failed, everywhere), everywhere)
        return (says ^ truth).bit_count()

    by_name = {name: Link((name,)) for name in tree.events() if name in structure.by_name}
    options = [linked(ordered_events(tree)), linked(list(tree.events().values()))]
    return min([by_name, *options] if len(by_name) == len(options[0]) else options, key=errors)


def joined(links: Sequence[Link]) -> Link:
    """For one event that a tree uses in place of several."""
    if not links:
        return Link()
    return links[0] if links[0].stands_for else Link(sum((link.parts for link in links), ()))
