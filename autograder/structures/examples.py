"""The worked example. Like every structure here, it is synthetic."""

from autograder.structures.model import Need, Part, Structure

_SENSORS = ("L1", "L2", "L3")


def _pump(name: str, capacity: float, board: str) -> Part:
    needs = (Need("power", (board,)), Need("signal", ("C", "M")), Need("water", ("R",)))
    return Part(name, "pump", 1e-2, needs, capacity)


POLDER = Structure(
    "Polder pumping station",
    (
        Part("G", "grid", 2e-2),
        Part("D", "diesel", 5e-2),
        Part("S", "changeover", 5e-3, (Need("power", ("D",)),)),
        Part("A", "switchboard", 1e-3, (Need("power", ("G",)),)),
        Part("B", "switchboard", 1e-3, (Need("power", ("G", "S")),)),
        *(Part(name, "sensor", 1e-2) for name in _SENSORS),
        Part("C", "controller", 2e-3, (Need("power", ("A",)), Need("signal", _SENSORS, 2))),
        Part("M", "operator", 1e-1),
        Part("R", "rack", 2e-4),
        _pump("P1", 5, "A"),
        _pump("P2", 5, "A"),
        _pump("P3", 10, "B"),
    ),
    demand=10,
    story="Heavy rain falls on a polder, and its pumping station has to start.",
)
