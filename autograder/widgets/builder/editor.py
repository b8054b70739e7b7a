"""A draft with its history."""

from typing import Any

from autograder.widgets.builder.draft import MOST_BOXES, Draft
from autograder.widgets.builder.fields import Refused
from autograder.widgets.builder.palette import Stock
from autograder.widgets.builder.steps import STEPS, find_place


class Editor:
    def __init__(self, stock: Stock, draft: Draft) -> None:
        self.stock, self.draft = stock, draft
        self.past: list[Draft] = []
        self.future: list[Draft] = []

    def apply(self, step: str, at: str | None = None, **details: Any) -> str:
        """Take a step at the box `at`, by default the selected one. A refusal changes nothing."""
        if step in ("undo", "redo"):
            return self._travel(step)
        draft = self.draft.copy()
        if at is not None:
            draft.selected = find_place(draft, at)
        message = STEPS[step](draft, self.stock, **details)
        if len(draft.occurrences()) > MOST_BOXES:
            raise Refused(f"The builder holds {MOST_BOXES} boxes. Write a larger tree as code.")
        self.change_to(draft)
        return message

    def change_to(self, draft: Draft) -> None:
        if draft.parts != self.draft.parts:
            self.past.append(self.draft)
            self.future.clear()
        self.draft = draft

    def _travel(self, step: str) -> str:
        source, other = (self.past, self.future) if step == "undo" else (self.future, self.past)
        if not source:
            raise Refused(f"There is nothing to {step}.")
        other.append(self.draft)
        self.draft = source.pop()
        return "Undone." if step == "undo" else "Redone."
