"""Which dropped tasks the rest of a lesson builds on, so that students must be given them."""

import contextlib
import re
import symtable
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from autograder.answer_kinds.sealed_key import Keys
from autograder.authoring import solved_code
from autograder.authoring.task_mentions import as_asked, mentions
from autograder.authoring.task_settings import Plan
from autograder.authoring.tasks import Task, is_text
from autograder.course import notebook
from autograder.course.notebook import PLACEHOLDER, Cell
from autograder.course.words import some
from autograder.judging import locks


@dataclass
class Need:
    users: list[str]  # in words
    sources: list[str]  # the answers that it comes from, and that students must still give
    shows_sources: bool  # its solution has their right values worked in


class Needs:
    """Looks at the master as it was written, since `{{ … }}` shows what its text uses."""

    def __init__(self, plan: Plan, plans: list[Plan], keys: Keys) -> None:
        self._plan, self._plans, self._keys = plan, plans, keys
        self._cells, self._tasks = plan.outline.cells, plan.outline.tasks
        self.gone = list(plan.dropped)
        # A task that is given has needs of its own.
        while needed := next(filter(self._users, self.gone), None):
            self.gone.remove(needed)
        self.given = {task: self._need(task) for task in plan.dropped if task not in self.gone}

    def cells_of(self, task: Task) -> list[int]:
        """Its answers and tests, and what is shown between those and its question."""
        between = range(task.question.cell + 1 if task.question else task.cells[0], task.cells[0])
        shown = (n for n in between if notebook.explores(self._cells[n]) or is_text(self._cells[n]))
        return [*shown, *task.cells]

    def _users(self, task: Task) -> list[str]:
        names = set(task.graded)
        made, users = names | _names(self._solution(task))[0], []
        quoted = re.compile(rf"`({'|'.join(map(re.escape, names))})[`.\[(]")
        for number, cell in self._staying(task):
            sets, reads = _names(_code_of(cell))
            is_below, said = number > task.cells[0], _as_read(cell)
            uses = is_below and (reads & names or (reads - sets) & made)
            if uses or quoted.search(said) or self._refers(said, self._plan, task):
                users.append(self._in_words(number))
            if is_below:
                made -= sets  # a helper's name is free for something else
        for other in self._tasks:
            if other not in self.gone and names & self._sources(other):
                users.append(self._in_words(other.cells[0]))
        fetched = rf"""result_of\(\s*["']{re.escape(self._plan.outline.name)}["'],\s*["'](\w+)"""
        for plan in (plan for plan in self._plans if plan is not self._plan):
            text = "\n".join(cell["source"] for cell in plan.outline.cells)
            if names & set(re.findall(fetched, text)) or self._refers(text, plan, task):
                users.append(f"the lesson {plan.outline.name}")
        return list(dict.fromkeys(users))

    def _staying(self, but: Task) -> Iterator[tuple[int, Cell]]:
        """The cells that students get or markers read, without this task and those that go."""
        leaving = [but, *self.gone]
        skipped = {number for task in leaving for number in self.cells_of(task)}
        dropped = (number for task in self._plan.dropped for number in task.cells)
        skipped |= {number for number in dropped if notebook.is_test(self._cells[number])}
        for number, cell in enumerate(self._cells):
            text = cell["source"]
            for question in (t.question for t in leaving if t.question):
                if question.cell == number:
                    text = text.replace(question.text, "")
            if number not in skipped:
                yield number, cell | {"source": as_asked(text, self._plan)}

    def _refers(self, text: str, plan: Plan, task: Task) -> bool:
        """Tell whether the text names the task's number, which no other part of it keeps."""
        return any(
            task.question in self._plan.outline.numbered[index]
            and (one["letter"] or self._plan.numbers[index] is None)
            for mention in mentions(text, plan, self._plans)
            for one, index in mention.tasks()
            if mention.plan is self._plan and index is not None
        )

    def _sources(self, task: Task) -> set[str]:
        """The earlier answers that the task's keys look at."""
        keys = [self._keys[name] for name in task.graded if name in self._keys]
        steps = (locks.decrypt(key.salt, step) for key in keys for step in key.wrong_steps)
        sources = {rule.source for key in keys for rule in key.follows}
        return sources.union(*(step["sources"] for step in steps))

    def _solution(self, task: Task) -> str:
        cells = (self._cells[number] for number in task.cells)
        code = (c for c in cells if notebook.is_answer(c) and c["cell_type"] == "code")
        return "\n".join(cell["source"] for cell in code)

    def _need(self, task: Task) -> Need:
        """Refuses a task that cannot be given."""
        code = self._solution(task)
        is_secret, reads = solved_code.needs_writing_out(code), _names(code)[1]
        asked = [name for t in self._tasks if t not in self._plan.dropped for name in t.graded]
        sources = [name for name in asked if name in self._sources(task) | reads]
        # A solution that starts from the learner's own answers shows no right value.
        need = Need(self._users(task), sources, is_secret or reads.isdisjoint(sources))
        if not code:
            why, mend = "It is marked by hand", "Change that text in the master"
        elif ".result_of(" in code:
            why, mend = "It only fetches a result of an earlier lesson", "Drop those too"
        elif is_secret and sources:
            why = f"Its solution would give away {in_code(sources)}"
            mend = "Drop all that needs it, or all that it gives away"
        else:
            return need
        raise self._plan.refusal(
            f"`{min(task.graded)}` of {self._plan.outline.name} is needed by {some(need.users)}. "
            f"{why}, so students cannot be given it. {mend}, or keep it with 0 points."
        )

    def _in_words(self, number: int) -> str:
        for task in self._tasks:
            if task.graded and number in [task.question and task.question.cell, *task.cells]:
                return f"`{min(task.graded)}`"
        cell = self._cells[number]
        kind = "text" if is_text(cell) else "picture" if notebook.explores(cell) else "code"
        above = "\n".join(c["source"] for c in self._cells[: number + 1] if is_text(c))
        headings = re.findall(r"(?m)^#+ +(.+)", above)
        return f"the {kind} " + (f"under “{headings[-1]}”" if headings else f"in cell {number + 1}")


def in_code(names: Iterable[str]) -> str:
    return some([f"`{name}`" for name in names])


def without_comments(code: str) -> str:
    return re.sub(r"(?m)^ *#.*\n|  # [^'\"\n]*$", "", code)


def _as_read(cell: Cell) -> str:
    """Nobody but the author reads the comments in a test."""
    return without_comments(cell["source"]) if notebook.is_test(cell) else str(cell["source"])


def _code_of(cell: Cell) -> str:
    """What runs for a student or fills a text. A key's hidden part runs only in the master."""
    text: str = cell["source"]
    if cell["cell_type"] != "code":
        return "\n".join(f"({expression})" for expression in PLACEHOLDER.findall(text))
    return notebook.HIDDEN.sub("", text) if ".key(" in text else text


def _names(code: str) -> tuple[set[str], set[str]]:
    """The notebook's variables that this code sets, and those that it reads."""
    with contextlib.suppress(SyntaxError):
        top = symtable.symtable(re.sub(r"(?m)^(\s*)[%!].*", r"\1pass", code), "cell", "exec")
        sets = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
        reads, scopes = set(), [top]
        while scopes:
            scopes += (scope := scopes.pop()).get_children()
            used = (s for s in scope.get_symbols() if s.is_referenced())
            reads |= {s.get_name() for s in used if scope is top or s.is_global()}
        return sets, reads
    return set(), set(re.findall(r"\w+", code))
