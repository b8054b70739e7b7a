"""What each student is given. This file is never released. docs/variants.md says more."""

from random import Random
from typing import Any

import ftlib as ft


def draw_variant(random: Random) -> dict[str, Any]:
    """Take all random numbers from `random`. In the master, each entry is `variant.NAME`."""
    count, needed = random.choice([(4, 2), (4, 3), (5, 4)])
    pump = ft.Event("Pump", random.randint(40, 90) / 1000, label="Pump fails")
    return {
        "pumps": [pump.copy(number) for number in range(1, count + 1)],
        "pumps_needed": needed,
        "grid": ft.Event("Grid", random.randint(20, 60) / 1000, label="Grid fails"),
        "diesel": ft.Event("Diesel", random.randint(5, 15) / 100, label="Diesel does not start"),
        "p_storm": random.randint(10, 40) / 100,
    }
