"""People, groups, due dates, and whose submission counts."""

__all__: list[str] = []
