"""Structures to develop a fault tree for: generating them, drawing them and practising on them.

Nothing here imports numpy, pandas or matplotlib.
"""

__all__ = [
    "decision",
    "display",
    "examples",
    "improvements",
    "problem",
    "schematic",
    "trainer",
    "view",
]
