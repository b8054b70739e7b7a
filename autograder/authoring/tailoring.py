"""Making a built master what course.toml asks for: without some tasks, and with other points.

The master always runs whole, so its keys and text may use any solution. A dropped task that the
rest builds on is given as a worked example. Its key stays, without points, for follow-through.
"""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from autograder.answer_kinds.table import StoredKeys, read_keys
from autograder.authoring import rubric_text, solved_code
from autograder.authoring.built import Build
from autograder.authoring.needed_tasks import Need, Needs, in_code, without_comments
from autograder.authoring.task_mentions import CONDITION, as_asked, mentions, with_new_numbers
from autograder.authoring.task_settings import Plan
from autograder.authoring.task_text import TaskText, without_bare_headings
from autograder.authoring.tasks import Outline, Task, is_text, points_of
from autograder.checks.variant import reworded
from autograder.course import notebook, words
from autograder.course.notebook import Cell


def tailored(built: Build, plan: Plan, plans: list[Plan]) -> Build:
    """`built` is of the whole master. An ordinary notebook without settings stays as it is."""
    if not (built.is_lesson or plan.has_settings):
        return built
    return _Tailor(built, plan, plans).result()


class _Tailor:
    def __init__(self, built: Build, plan: Plan, plans: list[Plan]) -> None:
        self._built, self._plan, self._plans = built, plan, plans
        self._needs = Needs(plan, plans, built.sealed_keys)
        self._cells = list(built.cells)
        self._notes: list[str] = []
        self._factors: dict[str, float] = {}  # of the rubrics, by the cell's id
        self._gone = {n for task in self._needs.gone for n in self._needs.cells_of(task)}

    def result(self) -> Build:
        built, plan = self._built, self._plan
        for task in plan.outline.tasks:
            self._set_points(task)
        touched = self._rewrite_questions() | self._apply_conditions()
        for task, need in self._needs.given.items():
            self._give(task, need)
        self._note_dropped()
        blanked = [c | {"source": ""} if n in self._gone else c for n, c in enumerate(self._cells)]
        cells = {
            number: cell
            for number, cell in enumerate(without_bare_headings(blanked, touched))
            if number not in self._gone and (cell["source"] or number not in touched)
        }
        dropped = {name for task in plan.dropped for name in task.graded}
        variants = [self._variant(entry) for entry in built.variants]
        return replace(
            built,
            cells=list(cells.values()),
            gone=frozenset(range(len(built.cells))) - cells.keys(),
            keys=self._keys(built.keys),
            secret_numbers={n: v for n, v in built.secret_numbers.items() if n not in dropped},
            mistakes=sum(n for name, n in built.mistakes_in.items() if name not in dropped),
            notes=[note for note in built.notes if note[0] not in dropped]
            + [["", note] for note in self._notes],
            problems=built.problems + list(self._lost_references()),
            variant=variants[0]["variant"] if variants else None,
            variants=variants,
            has_given_tasks=bool(self._needs.given),
        )

    def _set_points(self, task: Task) -> None:
        for name, numbers in task.graded.items():
            own = [points_of(self._cells[number]) for number in numbers]
            for number, before in zip(numbers, own, strict=True):
                cell, points = self._cells[number], before
                if name in self._plan.points:
                    share = before / sum(own) if sum(own) else 1 / len(own)
                    points = round(self._plan.points[name] * share, 4)
                    role = notebook.role(cell) | {"points": points}
                    cell = cell | {"metadata": cell["metadata"] | {"nbgrader": role}}
                if task not in self._plan.dropped and not notebook.is_test(cell):
                    cell = cell | {"source": self._with_rubric(cell, name, before, points)}
                self._cells[number] = cell

    def _with_rubric(self, cell: Cell, name: str, before: float, points: float) -> str:
        """Items may add up to more than the points, for "any two of these". Never to less."""
        total, source = rubric_text.total(cell["source"]), str(cell["source"])
        base = min(total or before, before or total)
        sums = f"The rubric of `{name}` adds up to {words.points(total)}, but the question has"
        if total > before > 0:
            self._notes.append(f"{sums} {words.points(before)}. No mark will be higher than that.")
        elif total and total < before:
            self._notes.append(f"{sums} {words.points(before)}. Its items are raised to fit.")
        if not base or base == points:
            return source
        self._factors[notebook.role(cell)["grade_id"]] = points / base
        return rubric_text.scaled(source, points / base)

    def _rewrite_questions(self) -> set[int]:
        """Gives the cells that have lost a question."""
        # The figures are filled in now, so the same questions stand at other places.
        outline = Outline.of(self._built.name, self._cells)
        same = dict(zip(self._plan.outline.tasks, outline.tasks, strict=True))
        gone = [same[task] for task in self._needs.gone]
        text = TaskText(outline, [same[task] for task in self._needs.given], gone)
        for task in outline.tasks:
            ids = (notebook.role(self._cells[number])["grade_id"] for number in task.cells)
            text.follow_points(task, next((self._factors[i] for i in ids if i in self._factors), 1))
        for parts, number in zip(outline.numbered, self._plan.numbers, strict=False):
            text.number(parts, number)
        for number, source in text.sources().items():
            self._cells[number] = self._cells[number] | {"source": source}
        return {task.question.cell for task in gone if task.question}

    def _apply_conditions(self) -> set[int]:
        """Gives the cells that have text for one task only."""
        known = {name for task in self._plan.outline.tasks for name in task.graded}
        found = set()
        for number, cell in enumerate(self._cells):
            if is_text(cell) and (names := {m[1] for m in CONDITION.finditer(cell["source"])}):
                self._cells[number] = cell | {"source": as_asked(cell["source"], self._plan)}
                found.add(number)
                if strange := in_code(sorted(names - known)):
                    self._notes.append(
                        f"The text for {strange} is left out: there is no such task."
                    )
        return found

    def _give(self, task: Task, need: Need) -> None:
        """Make its answer cells read-only, with the solution. They keep their ids."""
        for number in task.cells:
            cell = self._cells[number]
            if not notebook.is_answer(cell) or cell["cell_type"] != "code":
                self._gone.add(number)
                continue
            role, master = notebook.role(cell), self._plan.outline.cells[number]
            code, names = notebook.solution_of(master), self._names_in(cell)
            if need.sources:  # a comment may explain an earlier answer
                code = without_comments(code)
            if self._is_secret(number):
                code = "\n".join(f'{name} = check.model_answer("{name}")' for name in names)
            if names:
                listed = ", ".join(f'"{name}"' for name in names)
                code = f"with check.given({listed}):\n{textwrap.indent(code, '    ')}"
            role.pop("points", None)
            role |= {"solution": False, "grade": False, "locked": True}
            tags = [*cell["metadata"].get("tags", ()), notebook.GIVEN]
            metadata = cell["metadata"] | {"nbgrader": role, "tags": tags}
            self._cells[number] = cell | {"source": code, "metadata": metadata}

    def _names_in(self, answer: Cell) -> list[str]:
        keys, own = self._built.sealed_keys.values(), notebook.role(answer)["grade_id"]
        return [key.name for key in keys if key.answer_cell == own]

    def _is_secret(self, number: int) -> bool:
        source = self._plan.outline.cells[number]["source"]
        return bool(self._built.variants) and solved_code.needs_writing_out(source)

    def _keys(self, stored: StoredKeys) -> StoredKeys:
        if not self._plan.has_settings:
            return stored
        tests = {notebook.role(c).get("grade_id"): c for c in self._cells if notebook.is_test(c)}
        keys = read_keys(stored)
        for task in self._plan.dropped:
            for name in task.graded.keys() & keys.keys():
                keys[name] = replace(keys[name], test_cell="", hints=[], skills=())
                if task in self._needs.gone:
                    del keys[name]
        for key in (key for key in keys.values() if key.test_cell):
            key.points = points_of(tests[key.test_cell])
        return {name: key.to_data() for name, key in keys.items()}

    def _variant(self, entry: Mapping[str, Any]) -> dict[str, Any]:
        cells, variant, keys = dict(entry["cells"]), entry["variant"], self._keys(entry["keys"])
        if self._plan.numbers != self._plan.own_numbers:
            renumber = partial(with_new_numbers, plan=self._plan, plans=self._plans)
            variant = variant | {"given": reworded(variant["given"], renumber)}
        worked: dict[str, str] = {}
        for number in (number for task in self._plan.dropped for number in task.cells):
            cell = self._built.cells[number]
            code = cells.pop(notebook.role(cell)["grade_id"], None)
            if code and number not in self._gone and self._is_secret(number):
                solution = notebook.solution_of({"source": code})
                worked |= dict.fromkeys(self._names_in(cell), solution)
        cells |= {
            name: rubric_text.scaled(cells[name], f)
            for name, f in self._factors.items()
            if name in cells
        }
        return {
            "variant": variant | ({"worked": worked} if worked else {}),
            "keys": keys,
            "cells": cells,
            "answers": {name: data for name, data in entry["answers"].items() if name in keys},
        }

    def _note_dropped(self) -> None:
        if not self._plan.dropped and self._plan.numbers != self._plan.own_numbers:
            own, new = (
                ", ".join(map(str, n)) for n in (self._plan.own_numbers, self._plan.numbers)
            )
            self._notes.append(f"Its tasks {own} are numbered {new} for the students.")
        for task in (task for task in self._plan.outline.tasks if task in self._plan.dropped):
            names = in_code(task.graded)
            if not (need := self._needs.given.get(task)):
                self._notes.append(f"{names} is left out.")
                continue
            helps = in_code(need.sources) if need.shows_sources else ""
            self._notes.append(
                f"{names} is given as a worked example, without points. It is needed by "
                f"{words.some(need.users, 4)}."
                + (f" Mind: its solution may help students with {helps}." if helps else "")
            )
        if self._plan.dropped:
            self._notes.append("Read the student version: other words about those tasks stay.")

    def _lost_references(self) -> Iterator[list[str]]:
        """After a task was deleted by hand, its number may come to mean another one."""
        plan = self._plan
        for number, cell in enumerate(plan.outline.cells):
            for mention in mentions(cell["source"], plan, self._plans):
                lost = (int(one["number"]) for one, index in mention.tasks() if index is None)
                if task := next((n for n in lost if n in mention.plan.numbers), None):
                    problem = (
                        f"It speaks of {mention.found['word'].lower()} {task}, which "
                        f"{mention.plan.outline.name} no longer has. Change these words, or put "
                        "the task back and drop it in course.toml."
                    )
                    yield [notebook.place(number, cell), problem]
