"""All that we use of nbgrader, apart from its gradebook.

Much of it is not a documented interface. tests/autograder/nbgrader_glue/ has a test for each part.
"""

__all__: list[str] = []
