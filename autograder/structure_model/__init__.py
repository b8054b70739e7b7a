"""A structure as data, its simulator and model tree, and the judge of a tree for it."""

__all__: list[str] = []
