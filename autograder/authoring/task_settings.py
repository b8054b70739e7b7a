"""What course.toml changes in an assignment's tasks, and which number each task then has."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from autograder.authoring.tasks import Outline, Task
from autograder.course import Course, attempts, notebook
from autograder.course.folder import course_root_of_master
from autograder.course.settings import AssignmentSettings, assignment_settings, settings_name
from ftlib.errors import FileError
from ftlib.values import suggestion


@dataclass
class Plan:
    """For one master."""

    outline: Outline
    dropped: list[Task] = field(default_factory=list)
    points: dict[str, float] = field(default_factory=dict)  # by answer name
    numbers: list[int | None] = field(default_factory=list)  # for `outline.numbered`; None: dropped
    assignment: str = ""
    course: Course | None = None

    @property
    def has_settings(self) -> bool:
        return bool(self.dropped or self.points)

    @property
    def own_numbers(self) -> list[int]:
        """As the master has them."""
        return [int(header["number"]) for header in self.outline.headers]

    def asks(self, name: str) -> bool:
        """Tell whether students must give this answer."""
        return any(name in task.graded for task in self.outline.tasks if task not in self.dropped)

    def refusal(self, problem: str) -> FileError:
        assert self.course
        section = f"assignments.{settings_name(self.course, self.assignment)}"
        return self.course.setting_error(section, "drop", problem)


def plans_around(master: Path) -> dict[Path, Plan]:
    """Plan each master of this one's course, since a lesson may refer to another's task."""
    root = course_root_of_master(master.parent)
    if root != master.parent.parent.parent:  # the package's own, or one outside any course
        return _plans(sorted(master.parent.glob("*.ipynb")), None, AssignmentSettings())
    course, plans = Course(root), dict[Path, Plan]()
    own = master.parent.name
    for assignment, settings in assignment_settings(course).items():
        # A resit has the same lessons again, and a mention must find just one of them.
        first = attempts.first_attempt(course, assignment)
        if assignment != (own if first == attempts.first_attempt(course, own) else first):
            continue
        try:
            plans |= _plans(course.masters(assignment), course, settings)
        except FileError:  # it is told when that assignment is verified
            if assignment == own:
                raise
    return plans


def _plans(
    masters: list[Path], course: Course | None, given: AssignmentSettings
) -> dict[Path, Plan]:
    plans = {
        master: Plan(Outline.of(master.stem, notebook.read_cells(master))) for master in masters
    }
    for master, plan in plans.items():
        plan.assignment, plan.course = master.parent.name, course
    if course:
        _apply(given, list(plans.values()), course)
    _number(plans.values())
    return plans


def _number(plans: Iterable[Plan]) -> None:
    """Tasks and questions each have their own row of numbers.

    A row starts again where the masters do so, and in each notebook unless they count on.
    """
    last: dict[str, tuple[int, int]] = {}  # by word: the master's own number, and the new one
    for plan in plans:
        gone, seen = [task.question for task in plan.dropped], set()
        for parts, header in zip(plan.outline.numbered, plan.outline.headers, strict=True):
            word, own = header["word"], int(header["number"])
            before, number = last.get(word, (0, 0))
            if own <= 1 or (word not in seen and own != before + 1):
                number = min(own, 1) - 1
            is_kept = any(question not in gone for question in parts)
            plan.numbers.append(number + 1 if is_kept else None)
            last[word] = own, number + is_kept
            seen.add(word)


def _apply(given: AssignmentSettings, plans: list[Plan], course: Course) -> None:
    section = f"assignments.{settings_name(course, plans[0].assignment)}"

    def find(written: str, setting: str) -> tuple[Plan, Task, str]:
        found = [entry for spelling, entry in _spellings(plans) if spelling == written]
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(f'"{plan.outline.name}/{name}"' for plan, _, name in found)
            problem = f"several lessons have {written!r}. Write {choices}."
        else:
            names = [name for name, _ in _spellings(plans) if ("/" in name) == ("/" in written)]
            advice = suggestion(written, names)
            problem = f"no task has the answer {written!r}. Name it by its answer. {advice}"
        raise course.setting_error(section, setting, problem)

    dropped = [find(written, "drop") for written in given.drop]
    for plan, task, name in dropped:
        if others := task.graded.keys() - {n for _, other, n in dropped if other is task}:
            raise plan.refusal(
                f"{name!r} and {min(others)!r} answer one question. Drop both, or give each a "
                "question and an answer cell of its own."
            )
        plan.dropped += [task] * (task not in plan.dropped)
    for written, points in given.points.items():
        plan, task, name = find(written, "points")
        if task in plan.dropped:
            problem = f"{written!r} is dropped, so it can have no points. Remove one of the two."
            raise course.setting_error(section, "points", problem)
        plan.points[name] = points
    if dropped and all(task in p.dropped for p in plans for task in p.outline.tasks if task.graded):
        raise plans[0].refusal("this leaves no task. To skip an assignment, do not release it.")


def _spellings(plans: list[Plan]) -> Iterator[tuple[str, tuple[Plan, Task, str]]]:
    for plan in plans:
        for task in plan.outline.tasks:
            for name in task.graded:
                yield name, (plan, task, name)
                yield f"{plan.outline.name}/{name}", (plan, task, name)
