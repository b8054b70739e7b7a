"""Running a notebook in a sandbox and under limits."""

__all__: list[str] = []
