"""How assignments, submissions and feedback travel between the course and its students."""

__all__: list[str] = []
