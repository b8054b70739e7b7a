"""The kinds of answer, each with its sealed key, and the judge over them. See `table`."""

__all__: list[str] = []
