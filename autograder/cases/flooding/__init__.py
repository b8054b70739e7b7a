"""Urban flooding, after ten Veldhuis, Clemens and van Gelder (2011)."""

from autograder.cases.flooding.case import Case

__all__ = ["Case", "show", "synthetic"]
