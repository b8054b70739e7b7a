"""Structures to develop a fault tree for. Nothing here imports numpy, pandas or matplotlib."""
