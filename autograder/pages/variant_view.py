"""A student's variant as the pages show it: what they were given, and its model answers."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from markupsafe import Markup

from autograder.answer_kinds.structure_trees import StructureKey
from autograder.answer_kinds.table import read_keys
from autograder.checks import lesson_file
from autograder.checks.variant import Variant, unpack
from autograder.course import Course, notebook
from autograder.judging.answer_data import from_data
from autograder.runner.graded_notebook import Work
from autograder.structures import schematic
from ftlib import Node


class VariantView:
    """`entry` is as in the grading file. Cells are named by nbgrader's id."""

    def __init__(self, entry: dict[str, Any], work: Work) -> None:
        self._entry, self._work = entry, work
        self._keys = {key.test_cell: key for key in read_keys(entry["keys"]).values()}

    @classmethod
    def of(cls, course: Course, assignment: str, lesson: str, work: Work) -> "VariantView | None":
        """None for a notebook without variants."""
        path = course.grading_key(assignment, lesson)
        pool = _pool(path, path.stat().st_mtime_ns) if work.variant and path.exists() else []
        return cls(pool[work.variant - 1], work) if 0 < work.variant <= len(pool) else None

    @property
    def given(self) -> Markup:
        """It comes from the instructor's key file, so its HTML can be trusted."""
        variant = self._entry["variant"]
        return Markup(Variant(variant["number"], unpack(variant["given"]))._repr_html_())

    def counter_example(self, test_cell: str) -> str:
        """The structure in the situation where the student's tree is wrong, as SVG; or nothing."""
        key, verdict = self._keys.get(test_cell), self._work.verdicts.get(test_cell)
        if not (verdict and verdict.example and isinstance(key, StructureKey)):
            return ""
        structure = key.opened()
        failed = [name for name in verdict.detail.get("failed", ()) if name in structure.by_name]
        return schematic.draw(structure, failed).svg

    def model_text(self, answer_cell: str) -> str:
        """For markers only, as are `model_value` and `model_tree`."""
        return notebook.solution_of({"source": self._entry["cells"].get(answer_cell, "")})

    def model_value(self, test_cell: str) -> str:
        answer = self._answer(test_cell)
        return (
            "" if answer is None or isinstance(answer, Node) or callable(answer) else _short(answer)
        )

    def model_tree(self, test_cell: str) -> str:
        """As SVG; or nothing, if the answer is no tree."""
        answer = self._answer(test_cell)
        return answer.draw().svg if isinstance(answer, Node) else ""

    def _answer(self, test_cell: str) -> Any:
        key = self._keys.get(test_cell)
        return from_data(json.loads(self._entry["answers"][key.name])) if key else None


def _short(value: Any) -> str:
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(map(_short, value)))}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_short, value))}]"
    return f"{value:.4g}" if isinstance(value, float) else str(value)


@lru_cache(maxsize=4)
def _pool(path: Path, changed: int) -> list[dict[str, Any]]:
    return list(lesson_file.read(path).get("variants", []))
