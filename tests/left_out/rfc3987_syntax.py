"""Hides jsonschema's optional check of web addresses from the programs that the tests start.

It takes seconds to import, in each `nbgrader`, `alembic` and Jupyter server. No notebook needs it.
"""

raise ImportError("left out of the tests")
