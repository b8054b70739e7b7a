"""What running a master gives, and the lesson files that are made from that."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from autograder.answer_kinds.sealed_key import Keys
from autograder.answer_kinds.table import StoredKeys, read_keys
from autograder.checks import lesson_file
from autograder.course import notebook
from autograder.course.notebook import Cell
from autograder.judging import locks


@dataclass
class Build:
    """Of a master with `variants`, the cells and keys are those of one of them: `variant`."""

    master: Path
    cells: list[Cell]  # with the figures filled into their text
    is_lesson: bool = False  # False for an ordinary nbgrader notebook
    tables: dict[str, Any] = field(default_factory=dict)
    keys: StoredKeys = field(default_factory=dict)
    given: list[float] = field(default_factory=list)
    secret_numbers: dict[str, list[float]] = field(default_factory=dict)
    mistakes: int = 0
    problems: list[list[str]] = field(default_factory=list)
    pictures: dict[str, str] = field(default_factory=dict)  # SVG files, beside the lesson file
    variant: dict[str, Any] | None = None  # its number, and what it gives the student
    variants: list[dict[str, Any]] = field(default_factory=list)  # as the grading file has them
    mistakes_in: dict[str, int] = field(default_factory=dict)  # by answer
    notes: list[list[str]] = field(default_factory=list)  # for its author: an answer, and a remark
    gone: frozenset[int] = frozenset()  # the master's cells that `cells` lacks
    has_given_tasks: bool = False
    made_from: str = ""  # a digest of the master, its data and its settings

    @property
    def name(self) -> str:
        return self.master.stem

    @cached_property
    def sealed_keys(self) -> Keys:
        return read_keys(self.keys)

    @property
    def numbers(self) -> list[int]:
        """Where each of its cells stands in the master."""
        return [n for n in range(len(self.cells) + len(self.gone)) if n not in self.gone]

    def place(self, number: int) -> str:
        return notebook.place(self.numbers[number], self.cells[number])

    def for_variant(self, entry: dict[str, Any]) -> "Build":
        cells = [
            cell
            | {"source": entry["cells"].get(notebook.role(cell).get("grade_id"), cell["source"])}
            for cell in self.cells
        ]
        return replace(self, cells=cells, keys=entry["keys"], variant=entry["variant"])

    def grading_file(self) -> str:
        content = {"made_from": self.made_from, "tables": self.tables, "keys": self.keys}
        pool = {"variant": self.variant, "variants": self.variants} if self.variants else {}
        return self._dumps(content | pool)

    def student_file(self, with_solutions: bool = False, *, assessed: bool = False) -> str:
        content = {"tables": self.tables} | self._checks(with_solutions, assessed)
        if assessed:
            content["assessed"] = True
        if self.variants:
            content["assignment"] = self.master.parent.name
            content["variants"] = [
                entry["variant"] | self.for_variant(entry)._checks(with_solutions, assessed)
                for entry in self.variants
            ]
        return self._dumps(content)

    def _dumps(self, content: dict[str, Any]) -> str:
        """In the oldest format that fits, so that an unchanged key causes no regrading."""
        keys = self.sealed_keys.values()
        is_new = self.has_given_tasks or any(key.typed or key.wrong_steps for key in keys)
        return lesson_file.dumps({"format": lesson_file.FORMAT if is_new else 2} | content)

    def _checks(self, with_solutions: bool, assessed: bool) -> dict[str, Any]:
        content: dict[str, Any] = {
            "keys": {
                name: (key.form_class.of(key) if assessed else key.for_students()).to_data()
                for name, key in self.sealed_keys.items()
            }
        }
        if with_solutions and not assessed:
            # Encrypted only so that nobody comes across one by accident.
            content["solutions"] = {n: locks.encrypt(n, s) for n, s in self.solutions().items()}
        return content

    def solutions(self) -> dict[str, str]:
        """Each answer cell's content as Markdown, by the answer's name."""
        cells = {notebook.role(c)["grade_id"]: c for c in self.cells if notebook.is_answer(c)}
        texts = {
            name: f"```python\n{notebook.solution_of(cell)}\n```"
            if cell["cell_type"] == "code"
            else notebook.with_pictures(notebook.solution_of(cell), cell)
            for name, cell in cells.items()
        }
        return texts | {
            name: texts[key.answer_cell]
            for name, key in self.sealed_keys.items()
            if key.answer_cell in texts
        }
