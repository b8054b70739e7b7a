"""The Afsluitdijk culverts, after TU Delft's Fault Tree Workshop."""

from autograder.cases.afsluitdijk.case import Case, Design

__all__ = ["Case", "Design", "show"]
