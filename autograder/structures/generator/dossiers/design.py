"""The parts of a dossier's structure, and how they are connected."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any

from autograder.structure_model.model import Part, Passage, Structure
from autograder.structures.dice import Dice
from autograder.structures.generator import families
from autograder.structures.generator.draft import Draft, Groups, Outlet, feed
from autograder.structures.measures import LIKE, LOAD, STORE, TIME

# A title, a story, and what the water must do.
Outline = tuple[str, str, dict[str, Any]]

# The papers speak of storms, which a river in flood and a spring tide are not.
_STATIONS = [story for story in families.STATIONS if "River" not in story[0]]
_BARRIERS = [story for story in families.BARRIERS if "Tidal" not in story[0]]
_PUMPS = (
    ((1, 1), (1,)),
    ((1, 1, 1), (1, 2, 2)),
    ((1, 1, 2), (2,)),
    ((1, 2), (1,)),
    ((1, 2, 2), (2, 3)),
)


class Design(Draft):
    """A draft that leans towards the `wanted` rules of inference. Which it takes is measured."""

    def __init__(self, dice: Dice, wanted: Collection[str]) -> None:
        super().__init__(dice, level=3)
        self.wanted = wanted
        self.person = "keeper"
        # Some recoveries are in time, or a learner could leave out every one.
        self.has_recovery = TIME in wanted or dice.chance(60 if STORE in wanted else 35)

    def parts(self, *kinds: str) -> list[Part]:
        return [part for part in self._parts.values() if part.kind in kinds or not kinds]

    def finish(self, title: str, story: str, **water: Any) -> Structure:
        """A further way to fail is listed right after its part, whose name it extends."""
        structure = super().finish(title, story, **water)
        names = list(structure.by_name)
        parts = sorted(
            structure.parts, key=lambda p: names.index(p.name[:-1] if p.kind == "mode" else p.name)
        )
        return replace(structure, parts=tuple(parts))

    def keeper(self) -> str:
        fault = f"{self.person.capitalize()} M does not act"
        return self.add("M", "operator", label=self.person, fault=fault)

    def recovery(self, name: str, kind: str, **details: Any) -> str:
        """Add something that the keeper has to bring or work by hand."""
        self.has_recovery = False
        self.add(name, kind, late=TIME in self.wanted, **details)
        self.connect(name, "signal", [self.keeper()])
        return name


def pumping(draft: Design) -> Outline:
    draft.person = draft.dice.pick(("keeper", "operator"))
    pumps, demand = _pumps(draft, draft.dice.pick((2, 3, 4, 5)))
    electric = pumps
    if draft.dice.chance(50 if STORE in draft.wanted else 15):
        draft.change(pumps[-1], label="diesel pump")
        electric = pumps[:-1]
    outlets = _power(draft, boards=min(2, len(electric)))
    feed(draft, draft.halves(electric), outlets)
    _control(draft, draft.halves(pumps), outlets)
    _finish_engines(draft)
    return *draft.dice.pick(_STATIONS), {"demand": demand}


def tunnel(draft: Design) -> Outline:
    draft.person = "operator"
    by_hand = draft.has_recovery and draft.dice.chance(50)
    if by_hand:
        draft.recovery("HB", "boom", label="hand boom")
    pumps, demand = _pumps(draft, draft.dice.pick((1, 2, 3)) / 10)
    outlets, groups = _power(draft), draft.halves(pumps)
    feed(draft, groups, outlets)
    warnings = [draft.add("W", "sign")]
    draft.connect("W", "power", _with_battery(draft, draft.dice.pick(outlets), 55))
    if not by_hand and draft.dice.chance(25):
        warnings.append(draft.add("BM", "boom"))
        draft.connect("BM", "power", draft.dice.pick(outlets))
    if draft.dice.chance(35):
        _control(draft, [pumps, warnings], outlets)
    else:
        _control(draft, groups, outlets)
        for warning in warnings:
            draft.connect(warning, "signal", [draft.add("FS", "sensor", label="float switch")])
    _finish_engines(draft)
    return *draft.dice.pick(families.TUNNELS), {"demand": demand}


def barrier(draft: Design) -> Outline:
    dice = draft.dice
    count, deep = dice.pick(((1, 2), (1, 2), (2, 1), (2, 2), (3, 1)))
    gates = draft.several("K", "gate", count * deep)
    ways = [gates[n * deep : (n + 1) * deep] for n in range(count)]
    rows = [gates[row::deep] for row in range(deep)]
    groups: Groups = rows if deep == 2 else draft.halves(gates)
    dropping: list[str] = []
    if deep == 2 and dice.chance(30):
        groups, label = draft.halves(rows[0]), dice.pick(("flap gate", "drop gate"))
        dropping = rows[1] if label == "drop gate" else []
        for gate in rows[1]:
            draft.change(gate, label=label)
    if draft.has_recovery and count == 1 and dice.chance(30):
        ways[0].append(draft.recovery("SL", "gate", label="stop log"))

    plan = dice.pick(("electric", "one unit", "one unit", "unit each", "mixed"))
    hydraulic = {"electric": [], "mixed": groups[:1], "unit each": groups}.get(
        plan, [[gate for group in groups for gate in group]]
    )
    electric = [] if plan in ("one unit", "unit each") else groups[len(hydraulic) :]
    units = draft.several("H", "hydraulic", len(hydraulic))
    for unit in units:
        draft.change(unit, fault=f"Hydraulic unit {unit} breaks down")
    motors: Groups = [*([unit] for unit in units), *electric]

    by_hand: dict[str, list[str]] = {}
    if draft.has_recovery and dice.chance(80):
        if units:
            pump = draft.recovery("HP", "handpump")
            by_hand = {gate: [pump] for gate in groups[0]}
        else:
            cranked = gates[:2] if len(groups) == len(gates) == 2 and dice.chance(50) else gates[:1]
            for gate in cranked:
                by_hand[gate] = [draft.recovery(f"HC{gate[1:] * bool(cranked[1:])}", "crank")]
    outlets = _power(draft, boards=len(motors))
    for group in motors:
        for motor in group:
            outlet = outlets[-1] if group is motors[-1] else outlets[0]
            draft.connect(motor, "power", [*outlet, *by_hand.get(motor, ())])
    for unit, group in zip(units, hydraulic, strict=True):
        for gate in group:
            draft.connect(gate, "pressure", [unit, *by_hand.get(gate, ())])
    # Whoever turns a crank does not wait for the controller.
    ordered = [*motors, dropping] if dropping else motors
    _control(draft, ordered, outlets, keeper=bool(draft.parts("crank")))
    _finish_engines(draft)

    names = ["the passage"] if count == 1 else [f"passage {n + 1}" for n in range(count)]
    passages = tuple(Passage(name, tuple(way)) for name, way in zip(names, ways, strict=True))
    tolerated = 1 if count == 3 else dice.pick((0, 0, 1)) if count == 2 and deep == 2 else count - 1
    return *dice.pick(_BARRIERS), {"passages": passages, "tolerated": tolerated}


FAMILIES: dict[str, Callable[[Design], Outline]] = {
    "pumping": pumping,
    "barrier": barrier,
    "tunnel": tunnel,
}


def _pumps(draft: Design, unit: float) -> tuple[list[str], float]:
    """Add the pumps with their waterway. Gives the fixed ones, and the demand."""
    dice = draft.dice
    sizes, demands = dice.pick(_PUMPS)
    pumps = draft.several("P", "pump", len(sizes))
    for pump, size in zip(pumps, sizes, strict=True):
        draft.change(pump, capacity=round(size * unit, 6))
    ways: list[tuple[str, str, Groups]] = [
        ("R", "rack", dice.pick(([], [], [pumps], [pumps], draft.halves(pumps)))),
        ("V", "valve", [[pump] for pump in pumps] if len(pumps) == 2 and dice.chance(15) else []),
        ("N", "main", [pumps] if dice.chance(15) else []),
    ]
    for letter, kind, groups in ways:
        names = draft.several(letter, kind, len(groups), "pipe" if kind == "main" else "")
        for name, group in zip(names, groups, strict=True):
            for pump in group:
                draft.connect(pump, "water", (name,))
    if draft.has_recovery and dice.chance(45):
        draft.recovery("PM", "pump", label="mobile pump", capacity=round(unit, 6))
    return pumps, round(dice.pick(demands) * unit, 6)


def _power(draft: Design, boards: int = 2) -> list[Outlet]:
    """Add the sources, and at most so many switchboards."""
    dice, wanted = draft.dice, draft.wanted
    plans = ["one board"] * 3
    if boards > 1:
        plans += ["diesel for one", "diesel for one", "diesel for both", "tie"]
    if LOAD not in wanted and not draft.has_recovery:
        plans += ["two diesels"] * (4 if STORE in wanted else 2 if LIKE in wanted else 0)
        plans += ["two feeders"] * (boards > 1)
    plan = dice.pick(plans)

    feeds: list[Outlet]
    if plan == "two feeders":
        feeds = [(grid,) for grid in draft.several("G", "grid", 2)]
    elif plan == "two diesels":
        grid, diesels = draft.add("G", "grid"), draft.several("D", "diesel", 2)
        feeds = [(grid, diesel) for diesel in diesels] if boards > 1 else [(grid, *diesels)]
    else:
        grid, spare = draft.add("G", "grid"), _stand_by(draft)
        by_plan: dict[str, list[Outlet]] = {
            "one board": [(grid, spare)],
            "diesel for one": [(grid,), (grid, spare)],
            "diesel for both": [(grid, spare)] * 2,
            "tie": [(grid,), (spare,)],
        }
        feeds = by_plan[plan]
    if plan in ("tie", "two feeders"):
        draft.connect(draft.add("T", "tie"), "power", ("A", "B"))
        feeds = [(*sources, "T") for sources in feeds]
    for board, sources in zip("AB", feeds, strict=False):
        draft.connect(draft.add(board, "switchboard"), "power", sources)
    return [(board,) for board in "AB"[: len(feeds)]]


def _stand_by(draft: Design) -> str:
    if draft.has_recovery:
        return draft.recovery("MG", "diesel", label="mobile generator")
    diesel = draft.add("D", "diesel")
    if draft.dice.chance(80):
        return diesel
    draft.connect(draft.add("S", "changeover"), "power", (diesel,))
    return "S"


def _with_battery(draft: Design, outlet: Outlet, percent: int) -> Outlet:
    return (*outlet, draft.add("U", "battery")) if draft.dice.chance(percent) else outlet


def _control(
    draft: Design, groups: Groups, outlets: Sequence[Outlet], keeper: bool = False
) -> None:
    """Give every user in the groups its order to start."""
    dice = draft.dice
    controllers = draft.several("C", "controller", 2 if dice.chance(22) else 1)
    sensors = draft.several("L", "sensor", dice.pick((0, 0, 1, 1, 2, 2, 3)))
    for index, controller in enumerate(controllers):
        outlet = outlets[index % len(outlets)] if controllers[1:] else dice.pick(outlets)
        draft.connect(controller, "power", _with_battery(draft, outlet, 25))
        if len(sensors) == len(controllers):
            draft.connect(controller, "signal", [sensors[index]])
        elif sensors:
            draft.connect(controller, "signal", sensors, 2 if len(sensors) == 3 else 1)
    keeper = keeper or dice.chance(25 if controllers[1:] else 65)
    signal = [*controllers, draft.keeper()] if keeper else controllers
    for group in groups:
        for user in group:
            draft.connect(user, "signal", signal)


def _finish_engines(draft: Design) -> None:
    """Let two engines share a fuel tank, or make the only diesel too small for some motors."""
    engines = [part for part in draft.parts() if (part.label or part.kind).startswith("diesel")]
    if len(engines) > 1 and STORE in draft.wanted:
        for engine in engines:
            draft.connect(engine.name, "fuel", [draft.add("F", "tank")])
    diesels = [part for part in draft.parts("diesel") if not part.late]
    if LOAD in draft.wanted and len(diesels) == 1:
        motors = [part.name for part in draft.finish("", "").motors_on(diesels[0].name)]
        heavy = motors[draft.dice.pick((0, 1, 1, len(motors) - 1)) :] or motors
        draft.change(diesels[0].name, too_small_for=tuple(heavy))
