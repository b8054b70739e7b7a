"""The situations of `counterexample` as numpy arrays, for programs that ask for them so."""

import numpy as np
from numpy.typing import NDArray

from autograder.checks.counterexample import Pairing, failure_tables, top_table
from ftlib import Node


def situations(parts: int) -> NDArray[np.bool_]:
    """Which parts have failed: a row for each situation, those with the fewest failures first."""
    failed, everywhere = failure_tables(parts)
    rows = range(everywhere.bit_length())
    return np.array([[table >> row & 1 for table in failed] for row in rows], dtype=bool)


def says(tree: Node, pairing: Pairing, failed: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether the tree's top event occurs in each situation."""
    tables = [sum(1 << row for row in np.flatnonzero(column).tolist()) for column in failed.T]
    top = top_table(tree, pairing, tables, (1 << len(failed)) - 1)
    return np.array([top >> row & 1 for row in range(len(failed))], dtype=bool)
