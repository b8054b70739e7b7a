"""A structure as data: its parts, what each one needs, and what the water must do."""

import math
from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

Supply = Literal["power", "signal", "pressure", "water", "fuel"]
SUPPLIES: tuple[Supply, ...] = ("power", "signal", "pressure", "water", "fuel")
WANTS: dict[Supply, str] = {
    "power": "power",
    "signal": "a signal",
    "pressure": "oil pressure",
    "water": "a free way for the water",
    "fuel": "fuel",
}
# Beside parts and passages, these name the things that a structure can fail to do.
TOP, FLOW, WARNING = "top", "flow", "warning"


class Kind(NamedTuple):
    noun: str
    gives: Supply | None
    breaks: str  # the part's own failure: its basic event
    is_out: str  # it does not do its job, for whatever reason
    is_in: str


KINDS = {
    "grid": Kind("grid supply", "power", "fails", "gives no power", "gives power"),
    "diesel": Kind("diesel", "power", "fails to start", "gives no power", "gives power"),
    "battery": Kind("battery", "power", "is flat", "gives no power", "gives power"),
    "changeover": Kind("changeover switch", "power", "sticks", "passes no power", "passes power"),
    "switchboard": Kind("switchboard", "power", "burns out", "is dead", "is live"),
    "tie": Kind("cross-tie", "power", "fails to close", "passes no power", "passes power"),
    "sensor": Kind("level sensor", "signal", "fails", "gives no signal", "gives a signal"),
    "controller": Kind("controller", "signal", "crashes", "gives no signal", "gives a signal"),
    "operator": Kind("operator", "signal", "makes an error", "does not act", "acts"),
    "hydraulic": Kind("hydraulic unit", "pressure", "leaks", "gives no pressure", "gives pressure"),
    "rack": Kind("trash rack", "water", "clogs", "passes no water", "passes water"),
    "valve": Kind("valve", "water", "sticks shut", "passes no water", "passes water"),
    "main": Kind("pressure main", "water", "bursts", "passes no water", "passes water"),
    "pump": Kind("pump", None, "breaks down", "gives no flow", "gives its flow"),
    "gate": Kind("gate", None, "jams", "stays open", "closes"),
    "wall": Kind("wall", None, "gives way", "lets water past", "holds"),
    "sign": Kind("stop sign", None, "is broken", "stays dark", "lights up"),
    "boom": Kind("boom", None, "jams", "stays up", "comes down"),
    "lighting": Kind("lighting", None, "is broken", "stays dark", "is on"),
    # No part but a circumstance, such as a head of water. It "fails" when it occurs.
    "condition": Kind("condition", None, "occurs", "occurs", "does not occur"),
    "tank": Kind("fuel tank", "fuel", "is empty", "gives no fuel", "gives fuel"),
    "handpump": Kind("hand pump", "pressure", "leaks", "gives no pressure", "gives pressure"),
    "crank": Kind("hand crank", "power", "is stuck", "does not turn", "turns"),
    # No parts either, but causes: each puts out the parts that it strikes.
    "hazard": Kind("hazard", None, "occurs", "occurs", "does not occur"),  # all in its room
    "cause": Kind("common cause", None, "occurs", "occurs", "does not occur"),
    "mode": Kind("failure mode", None, "occurs", "occurs", "does not occur"),  # of one part
}
WARNINGS = ("sign", "boom")
CAUSES = ("hazard", "cause", "mode")
# The relative error that is allowed in what comes from a rate. It lets in λT/2 and λt.
FROM_A_RATE = 0.03


@dataclass(frozen=True)
class Need:
    """Met when at least `count` of the `suppliers` work."""

    supply: Supply
    suppliers: tuple[str, ...]
    count: int = 1


@dataclass(frozen=True)
class Part:
    """Works if it has not failed itself, which has probability `p`, and all its needs are met.

    `name` is that of its basic event, and may carry copy tags, as `Jg[G1][C1]` does. `label`
    replaces the noun of its kind, and `fault` the wording of its basic event. A pump has a
    `capacity` in m³/s, and a need of "water" for each rack, valve and main on its way.

    A hazard strikes all that stands in its `room`; a common cause or a failure mode names what it
    `strikes`. A `late` part cannot be at work in time, so it never helps. A source gives no power
    to the parts that it is `too_small_for`, by whatever route. Where `p` comes from a `rate` per
    hour, the part is tested at an `interval` or must run for some `hours`.
    """

    name: str
    kind: str
    p: float
    needs: tuple[Need, ...] = ()
    capacity: float = 0
    label: str = ""
    fault: str = ""
    room: str = ""  # as in a sentence, without "the": "cellar"
    strikes: tuple[str, ...] = ()
    late: bool = False
    too_small_for: tuple[str, ...] = ()
    rate: float = 0
    interval: float = 0  # in hours
    hours: float = 0

    @property
    def symbol(self) -> str:
        """The name without copy tags: the kind of its basic event."""
        return self.name.partition("[")[0]

    @property
    def tags(self) -> tuple[str, ...]:
        return tuple(tag.rstrip("]") for tag in self.name.split("[")[1:])

    @property
    def noun(self) -> str:
        return self.label or KINDS[self.kind].noun

    @property
    def title(self) -> str:
        """Such as "pump P1"."""
        return f"{self.noun} {self.name}"

    @property
    def is_cause(self) -> bool:
        return self.kind in CAUSES

    @property
    def is_powered(self) -> bool:
        """Whether it needs electric power or oil pressure."""
        return any(need.supply in ("power", "pressure") for need in self.needs)

    def suppliers(self, supply: Supply | None = None) -> tuple[str, ...]:
        """List the parts that it draws on, for one supply or for all."""
        needs = (need for need in self.needs if supply in (None, need.supply))
        return tuple(name for need in needs for name in need.suppliers)


def from_rate(rate: float, interval: float = 0, hours: float = 0) -> float:
    """The probability on demand of a part that is tested at an interval, or must run for hours."""
    # expm1 keeps the digits that 1 - exp loses when the rate is small.
    if interval:
        return 1 + math.expm1(-rate * interval) / (rate * interval)
    return -math.expm1(-rate * hours)


@dataclass(frozen=True)
class Measure:
    """For `price` thousand euros, it makes the event `part` so many times less likely."""

    part: str
    text: str
    factor: float
    price: int


@dataclass(frozen=True)
class Dossier:
    """What the owner of a structure has to tell. The `note` has a blank line between paragraphs."""

    note: str
    demands: float  # a year
    too_much: float  # the probability that the top event leads to a flood
    norm: float  # the probability of a flood that is allowed in a year
    measures: tuple[Measure, ...] = ()
    budget: int = 0  # for one measure, in thousands of euros


@dataclass(frozen=True)
class Passage:
    """A way in for the sea. It is shut if one of its gates closes and all its walls hold."""

    name: str  # as in a sentence: "passage 1"
    gates: tuple[str, ...]  # from the sea inwards
    walls: tuple[str, ...] = ()


@dataclass(frozen=True)
class Structure:
    """Parts, and the top event about water, which depends on the family.

    - "pumping": the working pumps give less than the `demand`, in m³/s.
    - "tunnel": the same, while no sign or boom warns the traffic.
    - "barrier": more than `tolerated` of the `passages` stay open. If there are `conditions`,
      one for each number of passages, it takes at least i open passages and the i-th condition.

    With a `dossier`, learners get its papers, and are not told what each part needs.
    """

    title: str
    parts: tuple[Part, ...]
    demand: float = 0
    passages: tuple[Passage, ...] = ()
    tolerated: int = 0
    conditions: tuple[str, ...] = ()
    story: str = ""  # a sentence or two on what it is for
    dossier: Dossier | None = None

    @property
    def family(self) -> str:
        if self.passages:
            return "barrier"
        return "tunnel" if self.of_kind(*WARNINGS) else "pumping"

    @cached_property
    def by_name(self) -> dict[str, Part]:
        return {part.name: part for part in self.parts}

    def __getitem__(self, name: str) -> Part:
        return self.by_name[name]

    def of_kind(self, *kinds: str) -> tuple[Part, ...]:
        return tuple(part for part in self.parts if part.kind in kinds)

    @cached_property
    def rooms(self) -> dict[str, tuple[Part, ...]]:
        """What stands in each room."""
        return {
            room: tuple(part for part in self.parts if part.room == room and not part.is_cause)
            for room in dict.fromkeys(part.room for part in self.parts if part.room)
        }

    def struck_by(self, cause: Part) -> tuple[str, ...]:
        """List the parts that this hazard, common cause or failure mode puts out."""
        if cause.kind == "hazard":
            return tuple(part.name for part in self.rooms.get(cause.room, ()))
        return cause.strikes

    @cached_property
    def causes(self) -> dict[str, list[str]]:
        """For each part that can be struck, the causes that do so."""
        found: dict[str, list[str]] = {}
        for cause in self.of_kind(*CAUSES):
            for name in self.struck_by(cause):
                found.setdefault(name, []).append(cause.name)
        return found

    @cached_property
    def too_small(self) -> dict[str, frozenset[str]]:
        """For each part that some sources cannot carry, those sources."""
        heavy = (name for part in self.parts for name in part.too_small_for)
        return {
            name: frozenset(part.name for part in self.parts if name in part.too_small_for)
            for name in heavy
        }

    def in_order(self) -> list[Part]:
        """List the parts as a counter-example numbers them: outermost copy first."""
        return sorted(self.parts, key=lambda part: part.tags[::-1])

    def users(self, name: str) -> tuple[Part, ...]:
        """List the parts that draw directly on this one."""
        return tuple(part for part in self.parts if name in part.suppliers())

    def users_by_need(self, leave_out: Container[Part] = ()) -> dict[Need, list[Part]]:
        users: dict[Need, list[Part]] = {}
        for part in self.parts:
            for need in part.needs:
                if part not in leave_out:
                    users.setdefault(need, []).append(part)
        return users

    def upstream(self, name: str) -> set[str]:
        """Find all that this part draws on, directly or not. In a loop that includes itself."""
        found: set[str] = set()
        waiting = [name]
        while waiting:
            new = set(self[waiting.pop()].suppliers()) - found
            found |= new
            waiting += new
        return found

    def motors_on(self, source: str) -> list[Part]:
        """List the pumps, gates and hydraulic units that can get their power from this source."""

        def is_fed(part: Part, seen: frozenset[str]) -> bool:
            feeds = set(part.suppliers("power")) - seen
            return source in feeds or any(is_fed(self[name], seen | feeds) for name in feeds)

        return [p for p in self.of_kind("pump", "gate", "hydraulic") if is_fed(p, frozenset())]

    def without_limits(self) -> "Structure":
        """Copy the structure, with every part in time and every source large enough."""
        return self.with_parts(*(replace(p, late=False, too_small_for=()) for p in self.parts))

    def with_parts(self, *changed: Part) -> "Structure":
        """Copy the structure, with these in place of the parts of the same name."""
        new = {part.name: part for part in changed}
        return replace(self, parts=tuple(new.get(part.name, part) for part in self.parts))
