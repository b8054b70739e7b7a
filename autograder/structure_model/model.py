"""A structure as data: its parts, what each one needs, and what the water must do."""

from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

Supply = Literal["power", "signal", "pressure", "water"]
SUPPLIES: tuple[Supply, ...] = ("power", "signal", "pressure", "water")
WANTS: dict[Supply, str] = {
    "power": "power",
    "signal": "a signal",
    "pressure": "oil pressure",
    "water": "a free way for the water",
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
}
WARNINGS = ("sign", "boom")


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
    """

    name: str
    kind: str
    p: float
    needs: tuple[Need, ...] = ()
    capacity: float = 0
    label: str = ""
    fault: str = ""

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
    def is_powered(self) -> bool:
        """Whether it needs electric power or oil pressure."""
        return any(need.supply in ("power", "pressure") for need in self.needs)

    def suppliers(self, supply: Supply | None = None) -> tuple[str, ...]:
        """List the parts that it draws on, for one supply or for all."""
        needs = (need for need in self.needs if supply in (None, need.supply))
        return tuple(name for need in needs for name in need.suppliers)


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
    """

    title: str
    parts: tuple[Part, ...]
    demand: float = 0
    passages: tuple[Passage, ...] = ()
    tolerated: int = 0
    conditions: tuple[str, ...] = ()
    story: str = ""  # a sentence or two on what it is for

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

    def with_parts(self, *changed: Part) -> "Structure":
        """Copy the structure, with these in place of the parts of the same name."""
        new = {part.name: part for part in changed}
        return replace(self, parts=tuple(new.get(part.name, part) for part in self.parts))
