"""Show me: a wrong tree's counter-example as a picture, under its verdict."""

from collections.abc import Callable
from typing import Any

from autograder.checks.counterexample import Situation
from autograder.checks.truth_table import node_tables
from ftlib import Node

# From a learner's tree and its counter-example to something to display. None: it does not apply.
Viewer = Callable[[Node, Situation], Any]


def illustration(tree: Node, situation: Situation, viewer: Viewer | None) -> Any:
    """What the `viewer` makes of it, or else the tree alone in that situation."""
    if viewer and (view := viewer(tree, situation)) is not None:
        return view
    if situation["pairing"].keys() != tree.events().keys():
        return None  # the judge took a whole subtree for one event

    from IPython.display import HTML

    from ftlib.drawing.tree import TreeDrawing  # heavy

    failed = set(situation["failed"])
    occurs = {name: 1 for name, parts in situation["pairing"].items() if failed.intersection(parts)}
    states = node_tables(tree, occurs | dict.fromkeys(situation["also"], 1), 1)
    picture = TreeDrawing(tree, None).diagram(states, states=True)
    summary = '<summary style="cursor: pointer">Show me</summary>'
    return HTML(f'<details class="ft-show-me">{summary}{picture.html}</details>')
