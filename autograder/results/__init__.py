"""Reading marks and graded work back, without changing them."""

__all__: list[str] = []
