"""The three families: what stands in the water, and what it draws on."""

from collections.abc import Sequence

from autograder.structure_model.model import Passage, Structure
from autograder.structures.generator.draft import (
    Draft,
    Groups,
    Outlet,
    control,
    feed,
    lighting,
    power_supply,
    with_battery,
)

# The sizes of the pumps, and the demands that suit them, in units of capacity.
_EQUAL = (((1, 1), (1,)), ((1, 1, 1), (1, 2, 2)), ((1, 1, 1), (2,)), ((1, 1, 1, 1), (2, 3)))
_UNEQUAL = (
    ((1, 1, 2), (2,)),
    ((1, 1, 2), (2, 3)),
    ((1, 2, 2), (2, 3)),
    ((1, 2, 3), (2, 3, 4)),
    ((2, 2, 3), (3, 4, 5)),
    ((1, 1, 2, 2), (3, 4)),
    ((1, 1, 1, 2), (2, 3)),
)
STATIONS = (
    ("Polder pumping station", "Heavy rain falls on a polder, and its pumps have to start."),
    ("Canal pumping station", "A storm raises a canal, and the tide is too high to drain it."),
    ("River outfall station", "A river is in flood, so the brook behind its dike must be pumped."),
    ("Town drainage station", "A cloudburst fills a low-lying town's storm drains."),
)
BARRIERS = (
    ("Storm surge barrier", "A surge is coming up an estuary, and the barrier has to close."),
    ("Discharge sluice", "The sea is rising above the lake, and the sluice has to close."),
    ("Tidal outlet", "A spring tide is coming in, and the outlet in the sea dike has to close."),
    ("Harbour barrier", "A gale drives the sea towards a harbour, and its barrier has to close."),
)
TUNNELS = (
    ("Road tunnel", "A cloudburst sends water down the ramps of a road tunnel."),
    ("Railway underpass", "Heavy rain runs into the dip where a road passes under a railway."),
    ("Canal underpass", "A downpour runs into the cutting where a road passes under a canal."),
)


def pumping(draft: Draft) -> Structure:
    sizes, demands = draft.dice.pick(_UNEQUAL if draft.chance(0, 0, 60) else _EQUAL)
    unit = draft.dice.pick((2, 3, 4, 5))
    pumps = _pumps(draft, [size * unit for size in sizes])
    _waterway(draft, pumps)
    if draft.chance(25, 0, 0):
        for pump in pumps:
            draft.change(pump, label="diesel pump")
    else:
        electric = pumps
        if len(pumps) > 2 and draft.chance(20, 0, 15):
            draft.change(pumps[-1], label="diesel pump")
            electric = pumps[:-1]
        outlets, groups = power_supply(draft), draft.halves(electric)
        feed(draft, groups, outlets)
        if draft.chance(75, 90, 100):
            control(draft, groups if electric is pumps else [electric, pumps[-1:]], outlets)
        lighting(draft, outlets)
    return draft.finish(*draft.dice.pick(STATIONS), demand=draft.dice.pick(demands) * unit)


def tunnel(draft: Draft) -> Structure:
    sizes, demands = draft.pick(
        (((1,), (1,)), _EQUAL[0], _EQUAL[0], _EQUAL[2]),
        (((1,), (1,)), _EQUAL[0], _EQUAL[0], _EQUAL[2]),
        (_EQUAL[0], _EQUAL[0], _EQUAL[2], _UNEQUAL[0], _UNEQUAL[2]),
    )
    tenths = draft.dice.pick((1, 2, 3))
    pumps = _pumps(draft, [size * tenths / 10 for size in sizes])
    if draft.dice.chance(55):
        _waterway(draft, pumps)
    outlets, groups = power_supply(draft), draft.halves(pumps)
    feed(draft, groups, outlets)

    warnings = [draft.add("W", "sign")]
    own_battery = draft.chance(70, 25, 0)
    outlet = draft.dice.pick(outlets)
    outlet = (draft.add("U", "battery"),) if own_battery else with_battery(draft, outlet)
    draft.connect("W", "power", outlet)
    if draft.chance(20, 25, 45):
        warnings.append(draft.add("Z", "boom"))
        if not draft.chance(0, 0, 50):  # or else it drops under its own weight
            draft.connect("Z", "power", outlet if own_battery else draft.dice.pick(outlets))

    if draft.chance(0, 30, 40):
        control(draft, [pumps, warnings], outlets)
    else:
        signal = control(draft, groups, outlets) if draft.chance(0, 70, 100) else []
        _alarm(draft, warnings, signal)
    lighting(draft, outlets)
    return draft.finish(*draft.dice.pick(TUNNELS), demand=draft.dice.pick(demands) * tenths / 10)


def barrier(draft: Draft) -> Structure:
    count, deep = draft.pick(
        ((1, 2), (2, 1), (2, 2), (2, 2), (3, 1), (3, 1), (4, 1)),
        ((1, 2), (2, 1), (2, 2), (2, 2), (3, 1), (3, 1), (4, 1)),
        ((2, 2), (2, 2), (2, 2), (3, 1), (3, 2), (4, 1)),
    )
    gates = draft.several("K", "gate", count * deep)
    passages = tuple(
        Passage(f"passage {n + 1}", tuple(gates[n * deep : (n + 1) * deep])) for n in range(count)
    )
    tolerated = draft.dice.pick({1: (0,), 2: (0, 0, 1), 3: (0, 1, 1, 1), 4: (1, 1, 2)}[count])
    # Either the outer gates back up the inner ones, or one side of the barrier is like the other.
    rows = [gates[row::deep] for row in range(deep)]
    by_rows = deep == 2 and (count != 2 or draft.dice.chance(75))
    groups: Groups = rows if by_rows else draft.halves(gates)

    outlets, driven, signalled = power_supply(draft), groups, groups
    if by_rows and draft.chance(25, 0, 55):
        driven = draft.halves(rows[0])
        if draft.chance(100, 0, 35):
            signalled = driven
        for gate in rows[1]:
            draft.change(gate, label="flap gate" if signalled is driven else "drop gate")
    _drives(draft, driven, outlets)
    if draft.chance(75, 90, 100):
        control(draft, signalled, outlets)
    lighting(draft, outlets)
    return draft.finish(*draft.dice.pick(BARRIERS), passages=passages, tolerated=tolerated)


def _pumps(draft: Draft, capacities: Sequence[float]) -> list[str]:
    pumps = draft.several("P", "pump", len(capacities))
    for pump, capacity in zip(pumps, capacities, strict=True):
        draft.change(pump, capacity=capacity)
    return pumps


def _waterway(draft: Draft, pumps: Sequence[str]) -> None:
    """Racks before the pumps, and valves and mains behind them."""
    halves = draft.halves(pumps)
    plans: dict[int, Groups] = {0: [], 1: [pumps], 2: halves}
    racks = plans[draft.dice.pick((0, 1, 1, 1, 2, 2))]
    valves = [[pump] for pump in pumps] if draft.chance(35, 25, 20) else []
    mains = plans[draft.dice.pick((0, 0, 0, 1, 1, 2))]
    for letter, kind, groups in (
        ("R", "rack", racks),
        ("V", "valve", valves),
        ("N", "main", mains),
    ):
        for name, group in zip(draft.several(letter, kind, len(groups)), groups, strict=True):
            for pump in group:
                draft.connect(pump, "water", (name,))


def _alarm(draft: Draft, warnings: Sequence[str], controllers: Sequence[str]) -> None:
    """The warnings have float switches of their own; a controller or operator may back one up."""
    signal = draft.several("F", "sensor", draft.dice.pick((1, 1, 2)), label="float switch")
    if len(signal) == 1 and draft.dice.chance(45):
        signal.append(controllers[-1] if controllers else draft.add("M", "operator"))
    for warning in warnings:
        draft.connect(warning, "signal", signal)


def _drives(draft: Draft, groups: Groups, outlets: Sequence[Outlet]) -> None:
    """Electric motors, hydraulic units, or one of each."""
    plan = draft.dice.pick(("electric", "electric", "one unit", "two units", "unit each", "mixed"))
    if plan == "electric" or len(groups) == 1:
        feed(draft, groups, outlets)
        return
    units = draft.several("H", "hydraulic", 1 if plan in ("one unit", "mixed") else 2)
    if plan == "mixed":
        feed(draft, [units, groups[1]], outlets)
        groups = groups[:1]
    else:
        feed(draft, [[unit] for unit in units], outlets)
    for index, group in enumerate(groups):
        for gate in group:
            draft.connect(gate, "pressure", [units[index]] if plan == "unit each" else units)
