"""Running a notebook in a sandbox and under limits."""
