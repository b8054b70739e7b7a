"""From a master notebook to sealed keys and student copies."""

__all__: list[str] = []
