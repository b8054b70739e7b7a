"""Released names of the builder and the side-by-side view, which the workbench has joined."""

from collections.abc import Callable, Mapping
from typing import Any

from autograder.structures.view.widget import SideBySide
from autograder.widgets.workbench.answer import AnswerBench
from autograder.widgets.workbench.bench import Bench, Reply
from autograder.widgets.workbench.notebook import Cells
from autograder.widgets.workbench.widget import Workbench


class Builder(Workbench):
    def __init__(self, name: str, button: str, **traits: Any) -> None:
        bench = Bench(name)
        bench.button = button
        bench.show()
        super().__init__(bench, **traits)


class _WritingAtTheEnd(AnswerBench):
    """The builder gave its code only at the step "finish"."""

    def step(self, step: str, at: str | None = None, **details: Any) -> Reply:
        if step == "finish":
            self.tree_to_check(whole=True)
            source = details["source"]
            if source is not None and not details.get("agreed") and self.holds_typed_code(source):
                return {"ask": True}
            self._ours.add(self.code)
            return {"code": self.code}
        if step == "close":
            return {}
        message = super().step(step, at, **details).get("message", "")
        self.writes = False
        return {"message": message}


class AnswerBuilder(Workbench):
    def __init__(
        self, name: str, namespace: Mapping[str, Any], guess_cells: Callable[[], Cells]
    ) -> None:
        super().__init__(_WritingAtTheEnd(name, namespace, guess_cells), answer=name)


def _frame(view: SideBySide) -> dict[str, Any]:
    comparison = view.comparison
    return {
        "pictures": [picture.html for picture in view._pictures()],
        "pressed": [sorted(comparison.failed), sorted(comparison.events())],
        "agree": comparison.agree(),
        "sentence": comparison.sentence(),
        "remark": comparison.remark(),
    }


def _panes(view: SideBySide) -> list[dict[str, Any]]:
    drawing, tree = view.setting["drawing"], view._pictures()[1]
    events = view.comparison.tree.events()
    buttons = [{"name": name, "label": event.label or name} for name, event in events.items()]
    size = {"width": round(tree.width), "height": round(tree.height), "shown": round(tree.width)}
    return [
        {"action": "part", "shown": drawing["width"], **drawing},
        {"action": "event", "title": "Your fault tree", "buttons": buttons, **size},
    ]


frame = property(lambda view: {} if view.folded else _frame(view))
panes = property(lambda view: [] if view.folded else _panes(view))
