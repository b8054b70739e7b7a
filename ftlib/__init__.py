"""Fault trees: build them, calculate them exactly, and draw them.

Make basic events with `Event`, and join them with gates such as `AND` and `OR`. The top gate is
the tree: ask it for its `.probability()` or `.cut_sets()`, or `.draw()` it.

>>> import ftlib as ft
>>> no_water = ft.OR(ft.Event("Pump", 0.1), ft.Event("Pipe", 0.2))
>>> round(no_water.probability(), 2)
0.28
"""

# ruff: noqa: I001
from importlib import import_module
from typing import TYPE_CHECKING

from ftlib import _old_paths
from ftlib.errors import FaultTreeError, FileError, FileWarning
from ftlib.model import AND, NOT, OR, XOR, AtLeast, Event, Exactly, Gate, House, Node

# Without the packages `drawing`, `flooding` and `widgets`, which a star import should not load.
__all__ = ["AND", "NOT", "OR", "XOR", "AtLeast", "Exactly", "Event", "Gate", "House", "Node"]
__all__ += ["FaultTreeError", "FileError", "FileWarning", "TooLargeError", "set_node_limit"]
__all__ += ["bernoulli", "common_cause", "importance", "node_probabilities", "sensitivity"]
__all__ += ["Beta", "Lognormal", "Uniform", "uncertainty", "load", "search_designs"]
__all__ += ["correlated", "under_load"]

_old_paths.install()

# Editors and mypy read these imports. Python loads each name on first use, to start quickly.
if TYPE_CHECKING:
    from ftlib import drawing as drawing, flooding as flooding, widgets as widgets
    from ftlib.beta_factor import common_cause
    from ftlib.designs import search_designs
    from ftlib.distributions import Beta, Lognormal, Uniform
    from ftlib.engine.limits import TooLargeError, set_node_limit
    from ftlib.files import load
    from ftlib.influence import importance, sensitivity
    from ftlib.loads import correlated, under_load
    from ftlib.probability import node_probabilities
    from ftlib.sampling import uncertainty
    from ftlib.scenarios import bernoulli
else:
    _PACKAGES = ("drawing", "flooding", "widgets")
    _MODULES = {
        "beta_factor": ["common_cause"],
        "designs": ["search_designs"],
        "distributions": ["Beta", "Lognormal", "Uniform"],
        "engine.limits": ["TooLargeError", "set_node_limit"],
        "files": ["load"],
        "influence": ["importance", "sensitivity"],
        "loads": ["correlated", "under_load"],
        "probability": ["node_probabilities"],
        "sampling": ["uncertainty"],
        "scenarios": ["bernoulli"],
    }
    _LAZY = {name: module for module, names in _MODULES.items() for name in names}

    def __getattr__(name: str) -> object:
        if name in _PACKAGES:
            return import_module(f"ftlib.{name}")
        if name in _LAZY:
            return getattr(import_module(f"ftlib.{_LAZY[name]}"), name)
        problem = f"module 'ftlib' has no attribute {name!r}"
        if not name.startswith("_"):
            from difflib import get_close_matches  # only a slip should pay for loading it

            known = {each.lower(): each for each in __dir__()}
            for close in get_close_matches(name.lower(), known, 1, 0.7):
                problem += f". Did you mean ft.{known[close]}?"
        raise AttributeError(problem, name=name)

    def __dir__() -> list[str]:
        return sorted({*__all__, *_PACKAGES})
