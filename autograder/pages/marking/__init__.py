"""The page on which one written question is marked for the whole class."""

__all__: list[str] = []
