"""What a list of needs does not show: rooms, common causes, and further ways to fail."""

from typing import NamedTuple

from autograder.structure_model.model import Part
from autograder.structure_model.words import capital, grouped, plural
from autograder.structures.generator.dossiers.design import Design
from autograder.structures.measures import LIKE, MODES, ROOM

FLOOD, FIRE = "flooding", "fire"


class Common(NamedTuple):
    """A cause that like parts share. `{}` stands for those parts."""

    fault: str
    history: str
    measure: str


# By the kind of the parts, and then by the cause's label.
COMMON = {
    "gate": {
        "ice": Common("Ice blocks {}", "ice blocked {}", "Heat the rails of {}"),
        "debris": Common(
            "Driftwood jams {}", "driftwood jammed {}", "Put a floating screen before {}"
        ),
    },
    "pump": {
        "plastic": Common(
            "Plastic waste blocks {}", "plastic waste blocked {}", "Fit cutters to {}"
        ),
        "wrong grease": Common(
            "The wrong grease ruins {}",
            "the wrong grease ruined {}",
            "Let two firms share the upkeep of {}",
        ),
    },
    "sensor": {"silt": Common("Silt blocks {}", "silt blocked {}", "Flush {} every month")},
    "controller": {
        "software fault": Common(
            "A software fault stops {}", "a faulty update stopped {}", "Test each update for {}"
        )
    },
    "diesel": {"frost": Common("Frost stops {}", "frost stopped {}", "Fit heaters to {}")},
    "hydraulic": {
        "dirty oil": Common("Dirty oil stops {}", "dirty oil stopped {}", "Fit filters to {}")
    },
    "rack": {"weed": Common("Weed clogs {}", "weed clogged {}", "Mow the weed upstream of {}")},
}
# How a part fails while it waits, and how while it works.
_MODES = {
    "diesel": ("fails to start", "stops while running"),
    "pump": ("fails to start", "stops while running"),
    "hydraulic": ("fails to start", "loses pressure while running"),
    "controller": ("is dead when called on", "crashes during the storm"),
}
_HARMLESS = {
    "pump": "does not stop when the storm is over",
    "gate": "does not open again after the storm",
    "diesel": "does not stop when the storm is over",
    "controller": "keeps no log of the storm",
    "sign": "stays on when the road is dry again",
}
_ROOMS = {
    "diesel": "engine room",
    "changeover": "engine room",
    "tank": "engine room",
    "hydraulic": "machine hall",
    "switchboard": "switch room",
    "tie": "switch room",
    "controller": "control room",
    "battery": "control room",
}
_SPARE_ROOMS = ("annex", "north wing", "south wing")


def add(draft: Design) -> None:
    """Put the parts in rooms, and add the causes for the wanted rules."""
    _rooms(draft)
    if LIKE in draft.wanted:
        _common_cause(draft)
    if MODES in draft.wanted:
        _modes(draft)


def add_decoys(draft: Design, idle: int) -> None:
    """Bring the rows that do not matter, of which there are `idle`, to one or two."""
    dice = draft.dice
    if idle == 2 or (idle and dice.chance(60)):
        return
    if dice.chance(45):
        part = dice.pick([part for part in draft.parts(*_HARMLESS) if not part.late])
        draft.add(f"{part.name}x", "mode", fault=capital(f"{part.title} {_HARMLESS[part.kind]}"))
        return
    board = dice.pick(draft.parts("switchboard"))
    draft.connect(draft.add("E", "lighting"), "power", [board.name])
    if not idle and dice.chance(50):
        floods = all(part.label != FLOOD for part in draft.parts("hazard")) and dice.chance(50)
        draft.change("E", room="cellar" if floods else "workshop")
        _hazard(draft, "cellar" if floods else "workshop")


def _rooms(draft: Design) -> None:
    """Parts of one trade stand together, or else the two sides of the plant stand apart."""
    dice = draft.dice
    indoors = [part for part in draft.parts(*_ROOMS) if "mobile" not in part.label]
    by_side = len(draft.parts("switchboard")) == 2 and not draft.parts("tie") and dice.chance(35)

    def trade(part: Part) -> str:
        is_second = part.name in ("B", "D2")
        return "side B" if by_side and is_second else _ROOMS[part.kind]

    trades = dice.shuffled(grouped(indoors, trade).values())
    count = min(len(trades), dice.pick((2, 2, 3)))
    rooms = [[part for parts in trades[n::count] for part in parts] for n in range(count)]
    shared = [room for room in rooms if room[1:]] if ROOM in draft.wanted else []
    at_risk = dice.shuffled(shared)[: 2 if dice.chance(20) else 1]
    cellar = at_risk[0] if at_risk and dice.chance(55) else None
    taken: list[str] = []
    for room in rooms:
        kinds = {part.kind for part in room}
        names = (*(name for kind, name in _ROOMS.items() if kind in kinds), *_SPARE_ROOMS)
        taken.append("cellar" if room is cellar else next(n for n in names if n not in taken))
        for part in room:
            draft.change(part.name, room=taken[-1])
        if room in at_risk:
            _hazard(draft, taken[-1])


def _hazard(draft: Design, room: str) -> None:
    if room == "cellar":
        draft.add("Z", "hazard", label=FLOOD, fault="The cellar floods", room=room)
    else:
        name = "YXQ"[sum(part.label == FIRE for part in draft.parts("hazard"))]
        draft.add(name, "hazard", label=FIRE, fault=f"Fire breaks out in the {room}", room=room)


def _common_cause(draft: Design) -> None:
    alike = grouped(draft.parts(*COMMON), lambda part: f"{part.noun} {part.capacity}").values()
    if not (groups := [group for group in alike if group[1:]]):
        return
    group = draft.dice.pick(groups)
    label, cause = draft.dice.pick(list(COMMON[group[0].kind].items()))
    are_all = len(group) == len(draft.parts(group[0].kind))
    who = f"the {'' if are_all else 'identical '}{plural(group[0].noun)}"
    strikes = tuple(part.name for part in group)
    draft.add("J", "cause", label=label, fault=cause.fault.format(who), strikes=strikes)


def _modes(draft: Design) -> None:
    alike = grouped((p for p in draft.parts(*_MODES) if not p.late), lambda part: part.noun)
    if not (groups := [group for group in alike.values() if len(group) <= 2]):
        return
    # An engine is the usual case.
    groups += [group for group in groups if "diesel" in group[0].noun]
    for part in draft.dice.pick(groups):
        waiting, working = (capital(f"{part.title} {words}") for words in _MODES[part.kind])
        draft.change(part.name, fault=waiting)
        draft.add(f"{part.name}r", "mode", fault=working, strikes=(part.name,))
