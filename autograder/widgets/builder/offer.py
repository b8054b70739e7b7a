"""The button under a tree task's check."""

from collections.abc import Mapping
from typing import Any

from autograder.widgets.builder.notebook import Cells, assigned


class AnswerBuilders:
    """A builder for each answer of a notebook, kept so that checking again loses no work."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self._namespace = namespace
        self._builders: dict[str, Any] = {}

    def show(self, name: str) -> None:
        from IPython import get_ipython
        from IPython.display import display

        shell = get_ipython()
        if getattr(shell, "kernel", None) is None:
            return
        if name not in self._builders:
            from autograder.widgets.builder.answer import AnswerBuilder  # heavy: ipywidgets

            history = self._namespace.get("In", [])
            so_far = len(history)
            self._builders[name] = AnswerBuilder(
                name, self._namespace, lambda: _from_history(name, history, so_far)
            )
        shown, _ = self._builders[name]._repr_mimebundle_()
        text = "Run this check to build the tree with the mouse."
        display(shown | {"text/plain": text}, raw=True)


def _from_history(name: str, history: list[str], first_check: int) -> Cells:
    """Take what ran before the first check of this answer for the cells above it."""
    answers = [cell for cell in history if name in assigned(cell)]
    return Cells(
        answers[-1] if answers else "",
        [cell for cell in history[:first_check] if cell not in answers],
        [cell for cell in history[first_check:] if cell not in answers],
    )
