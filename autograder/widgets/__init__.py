"""Front ends that know no case: the workbench, and what all anywidgets share."""

from importlib import import_module
from typing import Any

# Loaded on first use, since ipywidgets is slow to import and grading needs none of it.
_LAZY = {"TreeBuilder": "autograder.widgets.workbench.widget"}
__all__ = ["TreeBuilder"]  # noqa: F822


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'autograder.widgets' has no attribute {name!r}")
