"""New structures from a seed, in three families and four levels.

A seed must give the same structure in every release: learners note seeds, and assessed variants
are drawn from them. So every throw of the dice in this package is fixed, and tests pin the results.
A new design needs a new family or level, and must leave the choice among the present ones alone.
"""

from dataclasses import replace
from numbers import Integral

from autograder.structure_model.model import Structure
from autograder.structure_model.simulator import simulate
from autograder.structures.dice import Dice
from autograder.structures.generator.dossiers import dossier
from autograder.structures.generator.draft import PROBABILITIES, Draft
from autograder.structures.generator.families import barrier, pumping, tunnel
from autograder.structures.measures import crossings, idle_parts, shared_supports
from ftlib import FaultTreeError

__all__: list[str] = []

FAMILIES = {"pumping": pumping, "barrier": barrier, "tunnel": tunnel}
LEVELS = (1, 2, 3, 4)

_PARTS = {1: range(4, 8), 2: range(8, 13), 3: range(12, 19)}
_SHARED = {1: range(1), 2: range(1, 3), 3: range(2, 6)}


def generate(level: int, seed: int | str, family: str | None = None) -> Structure:
    """The structure of this level and seed. Without a `family`, the seed chooses one."""
    if isinstance(level, bool) or not isinstance(level, Integral) or level not in LEVELS:
        raise FaultTreeError(f"The level is 1, 2, 3 or 4, not {level!r}.")
    if isinstance(seed, bool) or not isinstance(seed, Integral | str):
        raise FaultTreeError(f"The seed is a whole number such as 7, or a text, not {seed!r}.")
    if family is None:
        family = Dice("family", level, seed).pick(("pumping", "barrier", "tunnel"))
    elif not isinstance(family, str) or family not in FAMILIES:
        raise FaultTreeError(f'The family is "pumping", "barrier" or "tunnel", not {family!r}.')
    dice = Dice(family, level, seed)
    if level == 4:
        return dossier(dice, family)
    while True:
        structure = FAMILIES[family](Draft(dice, level))
        if _suits(structure, level):
            break
    figures = {kind: dice.pick(choices) for kind, choices in PROBABILITIES.items()}
    return structure.with_parts(*(replace(part, p=figures[part.kind]) for part in structure.parts))


def _suits(structure: Structure, level: int) -> bool:
    if len(structure.parts) not in _PARTS[level]:
        return False
    if len(shared_supports(structure)) not in _SHARED[level]:
        return False
    supports = structure.of_kind("grid", "changeover", "switchboard", "sensor", "controller")
    if not all(structure.users(part.name) for part in supports):
        return False
    if all(simulate(structure, [name]).top for name in structure.by_name):
        return False
    # Nobody builds a back-up that cannot help. Level 3 may have one such part, to be found out.
    idle = idle_parts(structure)
    if level < 3:
        return not idle and len(crossings(structure)) == level - 1
    if len(idle) > 1 or not (idle or _has_a_twist(structure)):
        return False
    return len(crossings(structure)) >= 2


def _has_a_twist(structure: Structure) -> bool:
    movers = structure.of_kind("pump", "gate", "boom")
    return (
        len({pump.capacity for pump in structure.of_kind("pump")}) > 1
        or bool(structure.of_kind("tie"))
        or not all(part.is_powered for part in movers)
    )
