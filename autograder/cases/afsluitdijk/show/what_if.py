"""The learner's tree with a slider for each kind of event."""

from collections.abc import Sequence

from autograder.cases.afsluitdijk.show.guesses import with_result
from autograder.cases.afsluitdijk.show.one_page import doubt_about
from autograder.cases.waiting import after_an_attempt, needs
from ftlib import Node, widgets

_HEIGHT = 350  # what the sliders and the gauge leave of a laptop's screen


@needs("tree")
@after_an_attempt
def sliders(
    tree: Node, norm: float | None = None, kinds: Sequence[str] | None = None
) -> widgets.Explorer:
    """The tree's numbers follow the sliders. With a `norm`, so does the verdict."""
    explorer = widgets.sliders(tree, norm, kinds, height=_HEIGHT)
    chances = {event.kind: event.p for event in tree.events().values()}
    if norm is not None:
        if doubt := doubt_about(tree):
            explorer.above.append(f"⚠ {doubt}")
    elif {"Jg", "Cc"} <= chances.keys():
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
