"""nbgrader's gradebook. All ORM and SQL is here; the rest of the code gets plain values."""

__all__: list[str] = []
