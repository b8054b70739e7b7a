"""A structure while it is being drawn up, and the power and control of all three families."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from autograder.structure_model.model import KINDS, SUPPLIES, Need, Part, Structure, Supply
from autograder.structures.dice import Dice, Item

# The parts that a user can take power from; any one of them is enough.
Outlet = tuple[str, ...]
Groups = Sequence[Sequence[str]]
# Per demand, and of a plausible order of size. Parts of one kind get the same figure.
PROBABILITIES: dict[str, tuple[float, ...]] = {
    "grid": (5e-3, 1e-2, 2e-2, 3e-2),
    "diesel": (2e-2, 3e-2, 5e-2, 8e-2),
    "battery": (1e-2, 2e-2, 4e-2),
    "changeover": (2e-3, 5e-3, 8e-3),
    "switchboard": (5e-4, 1e-3, 2e-3),
    "tie": (5e-3, 1e-2, 2e-2),
    "sensor": (5e-3, 1e-2, 2e-2, 3e-2),
    "controller": (1e-3, 2e-3, 4e-3, 6e-3),
    "operator": (3e-2, 5e-2, 1e-1, 2e-1),
    "hydraulic": (2e-3, 4e-3, 8e-3),
    "rack": (2e-4, 5e-4, 1e-3, 2e-3),
    "valve": (1e-3, 2e-3, 3e-3),
    "main": (1e-4, 2e-4, 4e-4),
    "pump": (5e-3, 1e-2, 2e-2, 3e-2),
    "gate": (2e-3, 3e-3, 5e-3, 1e-2),
    "sign": (5e-3, 1e-2, 2e-2),
    "boom": (1e-2, 2e-2, 3e-2),
    "lighting": (1e-2, 3e-2, 5e-2),
}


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

    def several(self, letter: str, kind: str, count: int, label: str = "") -> list[str]:
        """Add parts called L1, L2 and so on; a single one is just L."""
        names = [letter] if count == 1 else [f"{letter}{n + 1}" for n in range(count)]
        return [self.add(name, kind, label=label) for name in names]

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


def power_supply(draft: Draft) -> list[Outlet]:
    """Add the sources and the switchboards. There are one or two outlets."""
    boards = draft.pick((0, 0, 0, 1), (0, 0, 1, 1, 2, 2), (0, 1, 2, 2, 2, 2))
    if boards == 2:
        return _two_boards(draft)
    grid = draft.add("G", "grid")
    feed = (grid, _stand_by(draft)) if draft.chance(35, 70, 90) else (grid,)
    outlet = feed
    if boards:
        draft.connect(draft.add("A", "switchboard"), "power", feed)
        outlet = ("A",)
    # A small diesel carries only part of the load.
    return [(grid,), outlet] if len(feed) > 1 and draft.chance(0, 60, 80) else [outlet]


def _two_boards(draft: Draft) -> list[Outlet]:
    tied = draft.chance(0, 0, 35)
    plan = draft.dice.pick(
        ("two feeders", "own diesel", "diesel for one")
        if tied
        else ("two feeders", "grid alone", "diesel for one", "diesel for one", "diesel for both")
    )
    feeds: list[Outlet]
    if plan == "two feeders":
        feeds = [(grid,) for grid in draft.several("G", "grid", 2)]
    else:
        feeds = [(draft.add("G", "grid"),)] * 2
    if plan == "own diesel":
        feeds[1] = (draft.add("D", "diesel"),)
    elif plan == "diesel for one":
        feeds[1] += (_stand_by(draft),)
    elif plan == "diesel for both":
        feeds = [("G", _stand_by(draft))] * 2
    if tied:
        draft.connect(draft.add("T", "tie"), "power", ("A", "B"))
        feeds = [(*feed, "T") for feed in feeds]
    for board, feed in zip("AB", feeds, strict=True):
        draft.connect(draft.add(board, "switchboard"), "power", feed)
    return [("A",), ("B",)]


def _stand_by(draft: Draft) -> str:
    diesel = draft.add("D", "diesel")
    if not draft.chance(50, 65, 75):
        return diesel
    draft.connect(draft.add("S", "changeover"), "power", (diesel,))
    return "S"


def feed(draft: Draft, groups: Groups, outlets: Sequence[Outlet]) -> None:
    """Hang the last group on the last outlet, which is the safer one, and the rest on the first."""
    for group in groups:
        for user in group:
            draft.connect(user, "power", outlets[-1] if group is groups[-1] else outlets[0])


def with_battery(draft: Draft, outlet: Outlet) -> Outlet:
    """For small users, a battery may stand by."""
    if len(outlet) == 1 and draft.chance(15, 35, 35):
        return (*outlet, draft.add("U", "battery"))
    return outlet


def control(draft: Draft, groups: Groups, outlets: Sequence[Outlet]) -> list[str]:
    """Give every user in the groups its signal. The result is the controllers."""
    controllers = draft.several("C", "controller", draft.pick((1,), (1, 1, 1, 2), (1, 1, 2)))
    sensors = draft.several("L", "sensor", draft.pick((2, 3, 3, 3), (0, 1, 2, 3, 3), (0, 2, 3, 3)))
    own_sensor = len(sensors) == len(controllers) and draft.dice.chance(60)
    for index, controller in enumerate(controllers):
        outlet = outlets[index % len(outlets)] if controllers[1:] else draft.dice.pick(outlets)
        draft.connect(controller, "power", with_battery(draft, outlet))
        if own_sensor:
            draft.connect(controller, "signal", [sensors[index]])
        elif sensors:
            draft.connect(controller, "signal", sensors, 2 if len(sensors) == 3 else 1)

    signals = [list(controllers) for _ in groups]
    if len(controllers) == len(groups) and draft.dice.chance(50):
        signals = [[controller] for controller in controllers]
    if len(signals[0]) == 1 and draft.chance(40, 60, 70):
        for signal in signals[-1:] if draft.chance(0, 25, 35) else signals:
            signal.append(draft.add("M", "operator"))
    for group, signal in zip(groups, signals, strict=True):
        for user in group:
            draft.connect(user, "signal", signal)
    return controllers


def lighting(draft: Draft, outlets: Sequence[Outlet]) -> None:
    """Perhaps a part that has nothing to do with the top event."""
    if draft.chance(0, 0, 15):
        draft.connect(draft.add("E", "lighting"), "power", outlets[0])
