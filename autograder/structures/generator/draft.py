"""A structure while it is being drawn up."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from autograder.structures.dice import Dice, Item
from autograder.structures.kinds import KINDS, SUPPLIES, Supply
from autograder.structures.model import Need, Part, Structure


class Draft:
    def __init__(self, dice: Dice, level: int) -> None:
        self.dice, self.level = dice, level
        self._parts: dict[str, Part] = {}

    def chance(self, *percent_by_level: int) -> bool:
        return self.dice.chance(percent_by_level[self.level - 1])

    def pick(self, *choices_by_level: Sequence[Item]) -> Item:
        return self.dice.pick(choices_by_level[self.level - 1])

    def add(self, name: str, kind: str, **details: Any) -> str:
        self._parts.setdefault(name, Part(name, kind, 0, **details))
        return name

    def several(self, letter: str, kind: str, count: int) -> list[str]:
        """Parts called L1, L2 and so on; a single one is just L."""
        names = [letter] if count == 1 else [f"{letter}{n + 1}" for n in range(count)]
        return [self.add(name, kind) for name in names]

    def change(self, name: str, **details: Any) -> None:
        self._parts[name] = replace(self._parts[name], **details)

    def connect(self, user: str, supply: Supply, suppliers: Sequence[str], count: int = 1) -> None:
        needs = (*self._parts[user].needs, Need(supply, tuple(suppliers), count))
        self.change(user, needs=tuple(sorted(needs, key=lambda n: SUPPLIES.index(n.supply))))

    def halves(self, names: Sequence[str]) -> list[Sequence[str]]:
        """Two runs of neighbours, or one if there is a single name."""
        if len(names) < 2:
            return [names]
        cut = (len(names) + self.dice.below(2)) // 2
        return [names[:cut], names[cut:]]

    def finish(self, title: str, story: str, **water: Any) -> Structure:
        order = list(KINDS)
        parts = sorted(self._parts.values(), key=lambda part: (order.index(part.kind), part.name))
        return Structure(title, tuple(parts), story=story, **water)
