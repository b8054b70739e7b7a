"""Marking submissions: whatever was handed in, in isolation, into nbgrader's gradebook."""

__all__: list[str] = []
