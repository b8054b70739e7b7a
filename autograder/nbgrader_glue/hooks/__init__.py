"""Our subclasses, through which `nbgrader` and Formgrader act as `ftcourse` does."""

__all__: list[str] = []
