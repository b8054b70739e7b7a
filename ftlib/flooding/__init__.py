"""Urban flooding: from a call register and a rain record to a quantified fault tree.

With files, start at `read_calls`, `read_rain` and `Incidents`. With counts or rates, start at
`from_count` or `from_rate`. `example()` gives something to try it on. The method is that of
ten Veldhuis, Clemens and van Gelder (2011); see docs/flooding.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["at_least_one", "estimates", "from_count", "from_rate", "poisson", "rate_interval"]
__all__ += ["Simulation", "contributions", "simulate", "Rules", "read_rules", "starter_rules"]
__all__ += ["Calls", "Incidents", "Rain", "example", "read_calls", "read_rain"]

if TYPE_CHECKING:
    from .calls import Calls, read_calls
    from .incidents import Incidents, example
    from .rain import Rain
    from .rain_file import read_rain
    from .rates import at_least_one, estimates, from_count, from_rate, poisson, rate_interval
    from .rules import Rules
    from .rules_file import read_rules, starter_rules
    from .simulation import Simulation, contributions, simulate
else:
    # Searched on first use, the lightest first: rates need neither pandas nor the file readers.
    _MODULES = ("rates", "simulation", "rain_file", "rules_file", "calls", "incidents")

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ftlib.flooding' has no attribute {name!r}")
        modules = (import_module(f"{__name__}.{module}") for module in _MODULES)
        return next(getattr(module, name) for module in modules if hasattr(module, name))

    def __dir__() -> list[str]:
        return sorted(__all__)
