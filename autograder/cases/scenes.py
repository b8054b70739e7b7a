"""What stands beside the tree in the workbench of a lesson's task."""

import re
from typing import Any

from autograder.answer_kinds.structure_trees import StructureKey
from autograder.answer_kinds.trees import TreeKey
from autograder.cases.afsluitdijk.show import wiring
from autograder.checks.tree_task import TreeTask
from autograder.checks.variant import Page
from autograder.judging import locks
from autograder.structure_model.words import capital
from autograder.structures import display
from autograder.structures.schematic import draw
from autograder.structures.view.scene import StructureScene
from autograder.structures.view.show_me import Viewer
from autograder.widgets.workbench.scene import Scene

_DRAWING = re.compile(r'<div class="ft-diagram.*?</svg></div>', re.DOTALL)


def scene_of(task: TreeTask) -> Scene:
    key, viewer = task.key, task.viewer
    if key.is_form:
        return _still_scene(task)
    if isinstance(viewer, Viewer):
        return StructureScene(viewer.structure, viewer.event)
    if isinstance(key, StructureKey):
        return StructureScene(key.opened(), key.event)
    assert isinstance(key, TreeKey)
    scene = wiring.scene(key.real_kinds()) or _still_scene(task)
    scene.top = capital(locks.decrypt(key.salt, key.oracle)["outcomes"][0])
    return scene


def _still_scene(task: TreeTask) -> Scene:
    """In an assessed release no drawing may answer a click: that would judge the tree."""
    if isinstance(viewer := task.viewer, Viewer):
        top = StructureScene(viewer.structure, viewer.event).top
        return Scene(
            top, {"Drawing": draw(viewer.structure).html, **display.tabs(viewer.structure)}
        )
    given = {name: getattr(task.variant, name) for name in dir(task.variant) if task.variant}
    papers = task.variant.papers_by_title() if task.variant else {}
    return Scene(str(given.get("top_events", {}).get(task.name, "")), papers or _split_page(given))


def _split_page(given: dict[str, Any]) -> dict[str, str]:
    """For a variant that names no papers: its first page with a drawing, in two."""
    for page in given.values():
        if isinstance(page, Page) and (drawing := _DRAWING.search(page.html)):
            return {"Drawing": drawing[0], "Description": page.html.replace(drawing[0], "")}
    return {}


def takes_own_events(task: TreeTask) -> bool:
    """A structure's tree has only the events of its parts."""
    return not (getattr(task.key, "events", None) or isinstance(task.viewer, Viewer))


def own_view(task: TreeTask, tree: Any) -> Any:
    """What an instructor's own function makes of the counter-example, if there is one."""
    is_own = task.viewer and not isinstance(task.viewer, Viewer)
    situation = task.verdict.situation
    return task.viewer(tree, situation) if task.viewer and is_own and situation else None
