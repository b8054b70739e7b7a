"""A structure in the workbench: its drawing, in which parts fail, and its description."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from autograder.judging.counterexample import CounterExample
from autograder.judging.unfinished import is_open, open_branches
from autograder.structure_model import words
from autograder.structure_model.model import TOP, Structure
from autograder.structures import display
from autograder.structures.schematic import Schematic
from autograder.structures.view.comparison import Comparison
from autograder.structures.view.links import Link, likely_links
from autograder.structures.view.show_me import replay
from autograder.widgets.workbench.scene import Scene
from ftlib import House, Node

StandIns = Mapping[str, Sequence[Link]]


class StructureScene(Scene):
    """The tree describes `event`. `marks` are the options of the `Schematic`."""

    def __init__(
        self,
        structure: Structure,
        event: str = TOP,
        *,
        outcomes: tuple[str, str] | None = None,
        marks: Mapping[str, Any] | None = None,
        origin: str = "",
    ) -> None:
        self.comparison = Comparison(
            structure, House("No tree", False), (), event, None, (), outcomes
        )
        self._marks = marks or {}
        self._pinned: dict[str, Link] = {}  # as the judge has paired events with parts
        self._stand_ins: StandIns = {}
        self._drawn: tuple[frozenset[str], str] | None = None
        # Parts that go by their fault alone, as the culverts' do, make no readable description.
        papers = {} if marks else display.tabs(structure, origin)
        super().__init__(words.capital(self.comparison.outcomes[0]), papers)

    @cached_property
    def schematic(self) -> Schematic:
        return Schematic(self.comparison.structure, **self._marks)

    def recognised(self, tree: Node) -> tuple[Node, StandIns]:
        """The tree with the structure's kinds of event, and the links for any further kinds."""
        return tree, {}

    def drawing(self) -> dict[str, Any]:
        return self._drawing

    def picture(self) -> str:
        failed = frozenset(self.comparison.failed)
        if not self._drawn or self._drawn[0] != failed:
            self._drawn = failed, self.schematic.draw(failed).html
        return self._drawn[1]

    def fits(self, node: Node) -> bool:
        kinds = {part.symbol for part in self.comparison.structure.parts}
        return all(event.kind in kinds or is_open(event) for event in node.events().values())

    def follow(self, tree: Node) -> None:
        old, (tree, self._stand_ins) = self.comparison, self.recognised(tree)
        if tree is old.tree:
            return
        names = tree.events().keys()
        if names != old.tree.events().keys():
            self._pinned = {}
        links = likely_links(old.structure, tree, old.event, self._stand_ins) | self._pinned
        also = old.also & names
        self.comparison = Comparison(
            old.structure, tree, old.failed, old.event, links, also, old.outcomes
        )

    def replay(self, situation: CounterExample) -> bool:
        old = self.comparison
        found = replay(old.structure, old.tree, situation, old.event, self._stand_ins, old.outcomes)
        if found:
            self.comparison, self._pinned = found, found.links
        return bool(found)

    def click_part(self, name: str) -> None:
        if name in self.comparison.structure.by_name:  # a click can cross a change of structure
            self.comparison.click_part(name)

    def click_event(self, name: str) -> None:
        if name in self.comparison.links:
            self.comparison.click_event(name)

    def reset(self) -> None:
        self.comparison.mend_all()

    def events(self) -> set[str]:
        return self.comparison.events()

    def state(self) -> dict[str, Any]:
        comparison = self.comparison
        state: dict[str, Any] = {
            "failed": sorted(comparison.failed | comparison.also),
            "remark": comparison.remark(),
        }
        outcome = comparison.outcomes[0 if comparison.really_occurs() else 1]
        if open_branches(comparison.tree):
            state["sentence"] = f"In reality {outcome}." if state["failed"] else ""
        elif state["failed"] or not comparison.agree():
            state["agree"] = agree = comparison.agree()
            state["sentence"] = f"In reality {outcome}. Your tree {'dis' * (not agree)}agrees."
        return state

    @cached_property
    def _drawing(self) -> dict[str, Any]:
        structure, picture = self.comparison.structure, self.schematic.draw(())
        spots = []
        # A cause has no place in the drawing: it is set off from the tree.
        for part in (part for part in structure.parts if not part.is_cause):
            name, fault = part.name, words.fault(part)
            label = fault if name in fault.split() else f"{fault} ({name})"
            spots.append({"name": name, "label": label, "area": list(self.schematic.spot(name))})
        size = {"width": round(picture.width), "height": round(picture.height)}
        return {"title": f"The structure: {structure.title}", "buttons": spots, **size}
