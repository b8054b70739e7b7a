"""Priced improvements. Each changes probabilities only, so a tree can tell what it is worth."""

from dataclasses import dataclass

from autograder.structure_model.model import Part, Structure
from autograder.structures.dice import Dice
from ftlib import Node

__all__ = ["Improvement"]

# For each kind of part: what is done, the factor by which it lowers the probability, and the
# lowest price in thousands of euros. All are made up.
_MEASURES = {
    "grid": ("Bury the cable of {}", 4, 120),
    "diesel": ("Test-run {} weekly", 4, 30),
    "battery": ("Monitor the charge of {}", 5, 10),
    "changeover": ("Renew {}", 5, 15),
    "switchboard": ("Protect {} against fire", 5, 40),
    "tie": ("Renew {}", 5, 20),
    "sensor": ("Clean {} weekly", 4, 10),
    "controller": ("Renew {}", 10, 40),
    "operator": ("Drill {}", 2, 20),
    "hydraulic": ("Overhaul {}", 4, 50),
    "rack": ("Fit a rake to {}", 10, 50),
    "valve": ("Renew {}", 5, 20),
    "main": ("Reline {}", 10, 80),
    "pump": ("Overhaul {}", 4, 60),
    "gate": ("Overhaul {}", 4, 80),
    "wall": ("Strengthen {}", 10, 200),
    "sign": ("Renew {}", 5, 10),
    "boom": ("Renew {}", 5, 20),
    "lighting": ("Renew {}", 5, 10),
    "tank": ("Monitor the level in {}", 5, 10),
    "handpump": ("Renew {}", 4, 10),
    "crank": ("Renew {}", 4, 10),
}
CLEAR_LEAD = 1.3
_TRIES = 40


@dataclass(frozen=True)
class Improvement:
    """It costs `price` thousand euros, and gives the event `part` the probability `p`."""

    part: str
    text: str
    p: float
    price: int

    def gain(self, tree: Node) -> float:
        """By how much it lowers the probability of the tree's top event, per thousand euros."""
        if self.part not in tree.events():
            return 0.0
        return (tree.probability() - tree.probability({self.part: self.p})) / self.price


def improvements(structure: Structure, model: Node, count: int = 4) -> list[Improvement]:
    """Offers for different parts, always the same for one structure.

    Where the structure allows it, the one with the highest `gain` leads by at least 30 %, and is
    not simply the one for the part that fails most often. A dossier brings its own.
    """
    if structure.dossier and (measures := structure.dossier.measures):
        return [
            Improvement(m.part, m.text, structure[m.part].p / m.factor, m.price)
            for m in measures[:count]
        ]
    parts = [part for part in structure.parts if part.kind in _MEASURES]
    dice = Dice("improvements", *(f"{part.name} {part.p!r}" for part in parts))
    offers = [_offer(part, dice) for part in parts]
    gains = {offer: offer.gain(model) for offer in offers}

    def merit(choice: list[Improvement]) -> tuple[bool, bool]:
        best, *others = sorted(choice, key=gains.__getitem__, reverse=True)
        clear = all(gains[best] > CLEAR_LEAD * gains[other] for other in others)
        return clear, any(structure[other.part].p > structure[best.part].p for other in others)

    return max((dice.shuffled(offers)[:count] for _ in range(_TRIES)), key=merit)


def work_on(part: Part) -> str:
    """Say what can be done to make this part fail less often."""
    return _MEASURES[part.kind][0].format(part.title)


def _offer(part: Part, dice: Dice) -> Improvement:
    _, factor, price = _MEASURES[part.kind]
    p = float(f"{part.p / factor:.3g}")
    return Improvement(part.name, work_on(part), p, price * dice.pick((2, 3, 4)) // 2)
