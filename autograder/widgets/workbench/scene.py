"""What stands beside the tree, and which of the tree's events occur."""

from collections.abc import Mapping
from typing import Any

import ftlib as ft
from autograder.judging.counterexample import CounterExample
from autograder.judging.truth_table import tree_table


class Scene:
    """A scene without a structure: `papers` are pages of HTML by title, and only events fail.

    `top` words the top event.
    """

    def __init__(self, top: str = "", papers: Mapping[str, str] | None = None) -> None:
        self.top, self.papers = top, dict(papers or {})
        self._tree: ft.Node = ft.House("No tree", False)
        self._occur: set[str] = set()

    def drawing(self) -> dict[str, Any] | None:
        """The size of the structure's picture, and where its parts can be clicked."""
        return None

    def picture(self) -> str:
        """The structure as it is now, in HTML."""
        return ""

    def fits(self, node: ft.Node) -> bool:
        """Whether this event or tree can be about what the scene shows."""
        return True

    def follow(self, tree: ft.Node) -> None:
        """Take the learner's tree as it is now. What has failed stays so."""
        self._tree = tree
        self._occur &= tree.events().keys()

    def replay(self, situation: CounterExample) -> bool:
        """Fail what fails in this counter-example. False if it cannot be shown."""
        if situation["pairing"].keys() != self._tree.events().keys():
            return False  # the judge took a whole branch for one event
        failed = set(situation["failed"])
        self._occur = {name for name, parts in situation["pairing"].items() if failed & {*parts}}
        self._occur.update(situation["also"])
        return True

    def click_part(self, name: str) -> None:
        """Without a structure, there are only the events."""
        self.click_event(name)

    def click_event(self, name: str) -> None:
        self._occur ^= {name} & self._tree.events().keys()

    def reset(self) -> None:
        self._occur = set()

    def events(self) -> set[str]:
        """The basic events that occur."""
        return self._occur

    def state(self) -> dict[str, Any]:
        """The failed parts, and the situation in words."""
        if not self._occur:
            return {"failed": [], "remark": "Double-click an event in the tree to make it occur."}
        occurs = tree_table(self._tree, dict.fromkeys(self._occur, 1), 1)
        return {
            "failed": sorted(self._occur),
            "sentence": f"In your tree the top event {'occurs' if occurs else 'does not occur'}.",
            "remark": f"Failed: {', '.join(sorted(self._occur))}.",
        }
