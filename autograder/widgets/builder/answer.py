"""The builder of one answer: it opens from that cell, and writes its code there."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import ftlib as ft
from autograder.widgets.builder.draft import Draft, Given
from autograder.widgets.builder.editor import Refused
from autograder.widgets.builder.notebook import Cells, assigned, is_stub, stock_for
from autograder.widgets.builder.reading import read
from autograder.widgets.builder.widget import Builder, Reply


class AnswerBuilder(Builder):
    """Closed, it is a button. `guess_cells` serves where the browser cannot read the notebook."""

    def __init__(
        self, name: str, namespace: Mapping[str, Any], guess_cells: Callable[[], Cells]
    ) -> None:
        super().__init__(name, "Write the code and check", answer=name)
        self._namespace, self._guess_cells = namespace, guess_cells
        self._source: str | None = None  # of the answer cell, when it was last read or written
        self._in_cell = ""  # the builder's code for the tree that the cell held then
        self._ours: set[str] = set()  # code that the builder would write: nothing typed is in it

    @property
    def code(self) -> str:
        imported = "ft" in self._editor.stock.taken
        return super().code if imported else f"import ftlib as ft\n\n{super().code}"

    def _step(self, step: str, **details: Any) -> Reply:
        if step == "open":
            cells = details["cells"]
            self._open(Cells(**cells) if cells else self._guess_cells(), details["failed"])
        elif step == "close":
            self.view = {}
        elif step == "finish":
            return self._finish(**details)
        else:
            return super()._step(step, **details)
        return {}

    def _advice(self) -> str:
        waiting = not self._editor.draft.gaps() and self.code != self._in_cell
        return super()._advice() + (" This tree is not in the answer cell yet." if waiting else "")

    def _open(self, cells: Cells, failed: bool) -> None:
        editor, message = self._editor, ""
        editor.stock = stock_for(self._name, cells, self._namespace)
        # Work that has not been written yet stays, as long as the cell does not change.
        if cells.answer != self._source:
            message = self._read(cells, failed)
        for key, part in editor.draft.parts.items():
            if isinstance(part, Given) and key in editor.stock.given:
                editor.draft.parts[key] = Given(key, editor.stock.given[key])
        above = [assigned(cell) for cell in cells.above]
        if any(names and self._namespace.keys().isdisjoint(names) for names in above):
            message += " Is an event missing? Run the cells above, and then this check again."
        self._show(message.strip())

    def _read(self, cells: Cells, failed: bool) -> str:
        tree, editor = self._namespace.get(self._name), self._editor
        if is_stub(cells.answer):
            self._source, self._in_cell = cells.answer, ""
            return ""
        if failed or not isinstance(tree, ft.Node):
            return "The answer cell gives no tree, so the builder cannot start from it."
        own = {name: self._namespace.get(name) for name in assigned(cells.answer)}
        variables = {name: value for name, value in own.items() if isinstance(value, ft.Node)}
        words = set(re.findall(r"\w+", cells.answer))
        numbers = {name: p for name, p in editor.stock.numbers.items() if name in words}
        try:
            draft = read(tree, editor.stock.given, variables, numbers)
        except ft.FaultTreeError as error:
            return str(error)
        untouched = not editor.past and editor.draft == Draft()
        editor.change_to(draft)
        if untouched:
            editor.past.clear()
        self._note(cells.answer)
        return "This is the tree of your answer cell."

    def _finish(self, source: str | None, agreed: bool = False) -> Reply:
        """`source` is what the answer cell holds, or None if the learner will paste the code."""
        self._finished_tree()
        draft = self._editor.draft
        for key in draft.below():
            part = draft.parts[key]
            given = isinstance(part, Given) and not isinstance(part.node, ft.House)
            if given and key not in self._editor.stock.given:
                raise Refused(f"The cells above do not give {key}. Run them, or delete that box.")
        self._show()
        if source is not None:
            if not (agreed or is_stub(source) or source.strip() in self._ours):
                return {"ask": True}
            self._note(self.code)
        return {"code": self.code}

    def _note(self, source: str) -> None:
        self._source, self._in_cell = source, self.code
        self._ours.add(self.code)
