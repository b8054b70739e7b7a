"""The learner's tree with a slider for each kind of event."""

import math
from collections.abc import Sequence

from autograder.cases.afsluitdijk.show.guesses import with_result
from autograder.cases.afsluitdijk.show.one_page import doubt_about
from autograder.cases.waiting import after_an_attempt, needs
from ftlib import Node, widgets

# What the gauge and the notes leave of a laptop's screen, and what three sliders in a row take.
_ROOM, _ROW = 440, 32


@needs("tree")
@after_an_attempt
def sliders(
    tree: Node, norm: float | None = None, kinds: Sequence[str] | None = None
) -> widgets.Explorer:
    """The tree's numbers follow the sliders. With a `norm`, so does the verdict."""
    chances = {event.kind: event.p for event in tree.events().values()}
    rows = min(math.ceil(len(kinds or chances) / 3), 6)
    doubt = "" if norm is None else doubt_about(tree)
    explorer = widgets.sliders(tree, None if doubt else norm, kinds, height=_ROOM - _ROW * rows)
    if doubt:
        explorer.above.append(f"⚠ {doubt}")
    elif norm is None and {"Jg", "Cc"} <= chances.keys():
        jam, control = (tree.probability({kind: chances[kind] / 10}) for kind in ("Jg", "Cc"))
        start = tree.probability() or 1
        with_result(
            explorer,
            "rarer",
            "rarer jams" if jam < control else "rarer failures of its control",
            f"In your tree, rarer jams remove {1 - jam / start:.0%} of the probability, and a "
            f"better control {1 - control / start:.0%}.",
        )
    return explorer
