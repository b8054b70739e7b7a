"""The page on which one written question is marked for the whole class."""
