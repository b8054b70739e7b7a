"""The structures of the lesson. All are synthetic, and parts of one name have one probability."""

from autograder.structure_model.model import Need, Part, Passage, Structure

__all__ = ["POLDER", "SLUICE", "TUNNEL"]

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

SLUICE = Structure(
    "Sluice in a sea dike",
    (
        POLDER["G"],
        POLDER["D"],
        Part("U", "battery", 2e-2),
        Part("C", "controller", 2e-3, (Need("power", ("G", "U")),)),
        Part("H", "hydraulic", 4e-3, (Need("power", ("G",)),)),
        Part("K1", "gate", 3e-3, (Need("signal", ("C",)), Need("pressure", ("H",)))),
        Part("K2", "gate", 3e-3, (Need("power", ("G", "D")), Need("signal", ("C",)))),
    ),
    passages=(Passage("the sluice", ("K1", "K2")),),
    story="A storm tide is coming, and the sluice has to close.",
)

TUNNEL = Structure(
    "Road tunnel",
    (
        POLDER["G"],
        POLDER["D"],
        SLUICE["U"],
        POLDER["S"],
        Part("A", "switchboard", 1e-3, (Need("power", ("G", "S")),)),
        *(Part(name, "sensor", 1e-2, label="float switch") for name in ("F1", "F2")),
        *(
            Part(name, "pump", 1e-2, (Need("power", ("A",)), Need("signal", ("F1", "F2"))), 0.2)
            for name in ("P1", "P2", "P3")
        ),
        Part("W", "sign", 1e-2, (Need("power", ("A", "U")), Need("signal", ("F2",)))),
    ),
    demand=0.4,
    story="A cloudburst sends water down the ramps of a road tunnel.",
)
