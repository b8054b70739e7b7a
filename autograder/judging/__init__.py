"""What every judge is made of: verdicts, locks, truth tables, and answers as data."""

__all__: list[str] = []
