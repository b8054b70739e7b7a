"""A synthetic harbour barrier and dike, whose parts share a storm."""

from autograder.cases.storm import show
from autograder.cases.storm.case import Case

__all__ = ["Case", "show"]
