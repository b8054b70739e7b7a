"""A structure and a learner's tree side by side, with failures spreading through both."""

from importlib import import_module
from typing import Any

# Loaded on first use, since ipywidgets is slow to import and grading needs none of it.
_LAZY = {
    "SideBySide": "autograder.structures.view.widget",
    "viewer": "autograder.structures.view.show_me",
}
__all__ = list(_LAZY)


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'autograder.structures.view' has no attribute {name!r}")
