"""Level 4: a structure with its papers.

`design` draws up the parts, and `causes` adds rooms and what parts share. `figures` fills the data
sheet, `offers` prices the measures, and `note` puts the rest in the owner's words.
"""

from dataclasses import replace
from math import prod

from autograder.structure_model.development import Development
from autograder.structure_model.model import Dossier, Structure
from autograder.structures.dice import Dice
from autograder.structures.generator.dossiers import causes, design, figures, note, offers
from autograder.structures.measures import ROOM, RULES, Inference

__all__: list[str] = []

_EVENTS = range(11, 18)  # without the one or two rows that are added to mislead
_PER_DEMAND = 1e-5, 3e-2
_MOST_FROM_ONE = 0.7  # of the risk, from one cut set; with more, the rest of the tree hardly counts


def dossier(dice: Dice, family: str) -> Structure:
    """Draw up structures until one takes two to four rules of inference, and has a clear answer."""
    while True:
        # A room gets two chances, since many a room turns out to add nothing.
        wanted = set(dice.shuffled([*RULES, ROOM])[: 2 + dice.below(3)])
        draft = design.Design(dice, wanted)
        title, story, water = design.FAMILIES[family](draft)
        if len(draft.parts()) >= _EVENTS.stop:
            continue
        causes.add(draft)
        if len(draft.parts()) not in _EVENTS:
            continue
        inference = Inference(draft.finish(title, story, **water))
        if not _suits(inference):
            continue
        causes.add_decoys(draft, idle=len(inference.idle))
        structure = figures.with_figures(draft.finish(title, story, **water), dice)
        tree = Development(structure).tree()
        if not _PER_DEMAND[0] < (per_demand := tree.probability()) < _PER_DEMAND[1]:
            continue
        likeliest = next(iter(tree.cut_sets()))
        if prod(structure[name].p for name in sorted(likeliest)) > _MOST_FROM_ONE * per_demand:
            continue
        if not (offered := offers.measures(structure, tree, dice)):
            continue
        year = figures.year(per_demand, dice)
        text = note.write(structure, year, dice)
        papers = Dossier(text, year.demands, 1 / year.one_in, year.norm, *offered)
        return replace(structure, dossier=papers)


def _suits(inference: Inference) -> bool:
    idle = [inference.structure[name] for name in inference.idle]
    # Nobody builds a back-up that cannot help, unless they have overlooked its time or its size.
    if idle[2:] or not all(part.late or part.too_small_for for part in idle):
        return False
    return not inference.needless and 2 <= len(inference.rules) <= 4
