"""From a wrong tree's counter-example to the view in that state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from autograder.judging.counterexample import CounterExample
from autograder.structure_model.model import TOP, Structure
from autograder.structures.view.comparison import Comparison, causes, with_implied
from autograder.structures.view.links import Link, joined, likely_links
from ftlib import Node


@dataclass(frozen=True)
class Viewer:
    """Says which event of which structure an answer describes. Called, it gives Show me."""

    structure: Structure
    event: str

    def __call__(self, tree: Node, situation: CounterExample) -> Any:
        from autograder.structures.view.widget import SideBySide  # heavy: ipywidgets

        found = replay(self.structure, tree, situation, self.event)
        return found and SideBySide.of(found, folded=True)


def viewer(structure: Structure, event: str = TOP) -> Viewer:
    """For `check.illustrate`: the answer is a tree of this event, in the parts' own names."""
    return Viewer(structure, event)


def replay(
    structure: Structure,
    tree: Node,
    situation: CounterExample,
    event: str = TOP,
    stand_ins: Mapping[str, Sequence[Link]] | None = None,
    outcomes: tuple[str, str] | None = None,
) -> Comparison | None:
    """The structure and the tree in that situation, provided that it bears the verdict out."""
    offered = {kind: list(links) for kind, links in (stand_ins or {}).items()}
    for part in structure.in_order():
        offered.setdefault(part.symbol, []).append(Link((part.name,)))
    kinds = situation["kinds"]
    if any(kinds.count(kind) > len(offered.get(kind, ())) for kind in kinds):
        return None
    real = [offered[kind].pop(0) for kind in kinds]

    events = tree.events()
    links = likely_links(structure, tree, event, stand_ins or {})
    for name, places in situation["pairing"].items():
        # The judge may have put one event in the place of a whole subtree.
        if name in events and all(
            kinds[place] == events[name].kind or real[place].parts == (name,) for place in places
        ):
            links[name] = joined([real[place] for place in places])
    also = [name for name in situation["also"] if name in events]
    comparison = Comparison(structure, tree, (), event, links, also, outcomes)

    # The judge may not have said how a subtree fails.
    ways = [causes(structure, real[place]) for place in situation["failed"]]
    for turn in range(max(map(len, ways), default=1)):
        failed = {name for options in ways for name in options[turn % len(options)]}
        for comparison.failed in (with_implied(structure, failed), failed):
            if comparison.really_occurs() == situation["occurs"] and not comparison.agree():
                return comparison
    return None
