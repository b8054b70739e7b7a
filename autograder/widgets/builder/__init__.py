"""Building a fault tree with the mouse. What comes out is `ftlib` code."""

__all__: list[str] = []
