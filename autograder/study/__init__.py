"""A learner's own folder: the lessons, a start page, and a record of progress."""

__all__: list[str] = []
