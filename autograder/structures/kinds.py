"""The kinds of part that a structure is made of, and the words for each."""

from typing import Literal, NamedTuple

Supply = Literal["power", "signal", "pressure", "water"]
SUPPLIES: tuple[Supply, ...] = ("power", "signal", "pressure", "water")
WANTS: dict[Supply, str] = {
    "power": "power",
    "signal": "a signal",
    "pressure": "oil pressure",
    "water": "a free way for the water",
}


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
