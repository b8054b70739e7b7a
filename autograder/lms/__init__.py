"""Submissions from Brightspace, Canvas and Moodle, and marks for them."""

__all__: list[str] = []
