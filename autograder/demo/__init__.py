"""A synthetic class to try the course on. Nobody in it is real."""

__all__: list[str] = []
