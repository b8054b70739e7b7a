"""Decision diagrams in plain Python. Nothing in here is public."""

__all__: list[str] = []
