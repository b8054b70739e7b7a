"""Each change to a course, as a function. The commands, the pages and nbgrader's hooks call these.

An operation checks what it is asked, makes its change under the course's lock, and returns what it
did. Bad input raises `ftlib.FaultTreeError`, and a missing file `OSError`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["accept_variants", "collect", "decide", "enrol", "export", "find_course"]
__all__ += ["give_feedback", "grade", "new_assignment", "prepare_marking", "release", "set_due"]
__all__ += ["excuse", "export_total", "history_of", "resit", "write_solution"]

# Editors and mypy read these imports. Python loads a module on first use, since each is heavy.
if TYPE_CHECKING:
    from .arranging import accept_variants, set_due
    from .collecting import collect, decide
    from .enrolling import enrol
    from .marking import grade, prepare_marking
    from .releasing import release, write_solution
    from .returning import export, give_feedback
    from .starting import new_assignment
    from .term import excuse, export_total, history_of, resit
    from .turn import find_course
else:
    _MODULES = {
        "arranging": ["accept_variants", "set_due"],
        "collecting": ["collect", "decide"],
        "enrolling": ["enrol"],
        "marking": ["grade", "prepare_marking"],
        "releasing": ["release", "write_solution"],
        "returning": ["export", "give_feedback"],
        "starting": ["new_assignment"],
        "term": ["excuse", "export_total", "history_of", "resit"],
        "turn": ["find_course"],
    }

    def __getattr__(name: str) -> object:
        for module in (module for module, names in _MODULES.items() if name in names):
            return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
