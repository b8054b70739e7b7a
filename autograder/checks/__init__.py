"""The notebook's side of a lesson: its file, its `check`, and what that shows."""

__all__: list[str] = []
