"""People, groups, due dates, and whose submission counts."""
