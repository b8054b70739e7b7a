"""The view as a widget. The browser shows the pictures that it is sent, and reports clicks."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import anywidget
import traitlets

from autograder.structure_model import words
from autograder.structure_model.model import TOP, Structure
from autograder.structures.schematic import Schematic
from autograder.structures.schematic.items import Box
from autograder.structures.view.comparison import Comparison
from autograder.structures.view.links import Link
from autograder.structures.view.tree_layout import TreeLayout
from autograder.structures.view.tree_picture import draw_tree
from autograder.widgets.scripts import bundle
from ftlib import Event, Node
from ftlib.drawing import Diagram
from ftlib.widgets.live import display_live, sentence

# What a notebook leaves for the two pictures on a laptop, with the file browser open.
_WIDTH, _HEIGHT = 900, 540
_NARROWEST_TREE, _MOST_ZOOM = 360, 1.25


class SideBySide(anywidget.AnyWidget):
    """Click a part and it fails, in the structure and in the tree.

    See `Comparison` for the arguments. A `folded` view is only a Show me button until that is
    clicked. `marks` are the options of the `Schematic`.
    """

    _esm = bundle(Path(__file__).with_name("view.js"))
    _css = Path(__file__).with_name("view.css").read_text("utf-8")

    folded = traitlets.Bool(False).tag(sync=True)
    # Each picture's size, and where its buttons lie.
    panes: Any = traitlets.List().tag(sync=True)
    # The pictures, the pressed buttons and the words of the present state.
    frame: Any = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        structure: Structure,
        tree: Node,
        failed: Iterable[str] = (),
        event: str = TOP,
        links: Mapping[str, Link | Sequence[str]] | None = None,
        also: Iterable[str] = (),
        folded: bool = False,
        *,
        outcomes: tuple[str, str] | None = None,
        marks: Mapping[str, Any] | None = None,
    ) -> None:
        self.comparison = Comparison(structure, tree, failed, event, links, also, outcomes)
        self._marks = marks or {}
        self._texts: list[str] = []
        self._start = set(self.comparison.failed), set(self.comparison.also)
        super().__init__(folded=folded)
        self.on_msg(lambda _, message, __: self.act(message["action"], message.get("name", "")))
        if not folded:
            self.act("open")

    @classmethod
    def of(cls, found: Comparison, **options: Any) -> Self:
        """The view that opens in the state of this comparison."""
        state = found.failed, found.event, found.links, found.also
        return cls(found.structure, found.tree, *state, outcomes=found.outcomes, **options)

    def act(self, action: str, name: str = "") -> None:
        """Do what a click asks: "part" or "event" with its name, "mend", "open" or "fold"."""
        comparison = self.comparison
        if action == "part":
            comparison.click_part(name)
        elif action == "event":
            comparison.click_event(name)
        elif action == "mend":
            comparison.mend_all()
        elif action == "open":
            comparison.failed, comparison.also = map(set, self._start)
        with self.hold_sync():
            if not self.panes:
                self._lay_out()
            self._draw()
            self.folded = action == "fold"

    def _lay_out(self) -> None:
        structure = self.comparison.structure
        self._schematic = Schematic(structure, **self._marks)
        first = self._schematic.draw(())
        shown = min(first.width * min(1, _HEIGHT / first.height), _WIDTH - _NARROWEST_TREE)
        self._layout = TreeLayout(self.comparison.tree, _WIDTH - shown, _HEIGHT)
        parts = [
            _button(part.name, words.fault(part), self._schematic.spot(part.name))
            for part in structure.parts
        ]
        events = [
            _button(node.name, node.label or "", placed.area)
            for placed in self._layout.placed
            if isinstance(node := placed.box.nodes[0], Event)
        ]
        tree = self._layout
        larger = min(_WIDTH / (first.width + tree.width), _HEIGHT / max(first.height, tree.height))
        zoom = max(1, min(larger, _MOST_ZOOM))
        self.panes = [
            _pane("part", f"The structure: {structure.title}", first, zoom * shown, parts),
            _pane("event", "Your fault tree", tree, min(zoom * tree.width, _WIDTH - shown), events),
        ]

    def _draw(self) -> None:
        comparison = self.comparison
        pictures = (
            self._schematic.draw(comparison.failed),
            draw_tree(self._layout, comparison.nodes()),
        )
        self._texts = [picture.text for picture in pictures]
        self.frame = {
            "pictures": [picture.html for picture in pictures],
            "pressed": [sorted(comparison.failed), sorted(comparison.events())],
            "agree": comparison.agree(),
            "sentence": comparison.sentence(),
            "remark": comparison.remark(),
        }

    @property
    def text(self) -> str:
        """The state in words, with the text alternative of each picture that is on show."""
        return "\n".join([f"{self.comparison.remark()} {self.comparison.sentence()}", *self._texts])

    def reset(self) -> None:
        self.act("open")

    def __repr__(self) -> str:
        return self.text

    def _ipython_display_(self) -> None:
        if self.folded:
            display_live([self], sentence("Run the check again to get Show me."), "")
            return
        pictures = "".join(
            f'<div style="flex:0 1 {pane["shown"]}px;min-width:0">{picture}</div>'
            for pane, picture in zip(self.panes, self.frame["pictures"], strict=True)
        )
        note = sentence("This is a still picture. Run the cell to click on it.")
        display_live(
            [self], f'<div style="display:flex;gap:12px">{pictures}</div>{note}', repr(self)
        )


def _button(name: str, fault: str, area: Box) -> dict[str, Any]:
    label = fault if name in fault.split() else f"{fault} ({name})" if fault else name
    return {"name": name, "label": label, "area": list(area)}


def _pane(
    action: str, title: str, picture: Diagram | TreeLayout, shown: float, buttons: list[Any]
) -> dict[str, Any]:
    size = {"width": round(picture.width), "height": round(picture.height), "shown": round(shown)}
    return {"action": action, "title": title, "buttons": buttons, **size}
