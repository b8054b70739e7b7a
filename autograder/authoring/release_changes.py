"""What a new release changes for students who have the earlier one."""

from collections.abc import Iterator, Sequence
from typing import Any

from autograder.authoring.build import Build
from autograder.authoring.tasks import points_of
from autograder.checks import lesson_file
from autograder.checks.variant import content_of
from autograder.course import Course, notebook
from autograder.course.words import counted, quoted, some
from autograder.gradebook import book
from ftlib.errors import FileError


def warnings(
    course: Course, assignment: str, builds: Sequence[Build], assessed: bool
) -> Iterator[str]:
    """For the instructor, before the earlier release is replaced."""
    yield from _changed_questions(course, assignment, builds)
    tables: set[str] = set()
    moved, had_keys = 0, False
    for built in builds:
        if (key := course.grading_key(assignment, built.name)).exists():
            before = lesson_file.read(key)
            tables |= _changed_tables(before["tables"], built)
            moved = max(moved, _changed_variants(before.get("variants", []), built))
        handout = course.release / assignment / lesson_file.FOLDER / key.name
        had_keys |= handout.exists() and b'"assessed": true' not in handout.read_bytes()
    if tables:
        yield (
            "Mind: the figures in data/ differ from those of the earlier release "
            f"({some(sorted(tables), 5)}). Work done with the old figures will be marked against "
            "the new ones. If you did not mean that, put them back and release again."
        )
    if moved:
        yield (
            f"Mind: {moved} of the variants differ from those of the earlier release. Work done on "
            "the old ones will be marked against the new ones. If you did not mean that, put "
            "answer_key.py and --variants back as they were, and release again."
        )
    if assessed and had_keys:
        yield "Mind: the earlier release was for practice. Whoever has fetched it has its keys."


def _changed_questions(course: Course, assignment: str, builds: Sequence[Build]) -> Iterator[str]:
    with book.opened(course, assignment) as opened:
        if not opened.times():
            return
        before, marks = opened.questions(), list(opened.marks().values())
    # nbgrader refuses this too, but does not say which notebook.
    if changed := before.keys() ^ {built.name for built in builds}:
        raise FileError(
            course.source / assignment / f"{min(changed)}.ipynb",
            "was added, removed or renamed, but this assignment has marks already. Questions may "
            "come and go within its notebooks; put a new notebook in a new assignment.",
        )
    for built in builds:
        roles = map(notebook.role, built.cells)
        now = {role["grade_id"] for role in roles if role.get("grade") or role.get("task")}
        if dropped := sorted(before[built.name] - now):
            yield (
                f"Dropped from {built.name}: {some(dropped)}. Those marks no longer count, and "
                "return if you put the question back. All others are kept, so a step from a wrong "
                "answer to it still earns only its follow-through."
            )
        if added := sorted(now - before[built.name]):
            yield (
                f"Added to {built.name}: {some(added)}. A notebook that lacks it earns nothing "
                f"for it. Run `ftcourse grade {quoted(assignment)}`."
            )
        yield from _changed_points(course, assignment, built, marks)


def _changed_points(
    course: Course, assignment: str, built: Build, marks: Sequence[book.Marks]
) -> Iterator[str]:
    """A marker's marks are never rewritten, so they stay on the old scale."""
    released = course.release / assignment / built.master.name
    earlier = notebook.read_cells(released) if released.exists() else []
    before = {notebook.role(cell).get("grade_id"): points_of(cell) for cell in earlier}
    for cell in built.cells:
        name, now = notebook.role(cell).get("grade_id"), points_of(cell)
        count = sum(bool(one.manual.get((built.name, str(name)))) for one in marks)
        if count and before.get(name, now) != now and not notebook.is_given(cell):
            yield (
                f"Mind: `{name}` of {built.name} goes from {before[name]:g} to {now:g} points. Its "
                f"{counted(count, 'mark')} by hand will not change, and will not be final until "
                f"you confirm them: run `ftcourse mark {quoted(assignment)} --by-question`. "
                "Change the points of the rubric's items there, and the marks follow."
            )


def _changed_tables(before: dict[str, dict[str, Any]], built: Build) -> set[str]:
    return {
        f"{name}: {row} from {old.get(row)} to {values.get(row)}".replace("None", "nothing")
        for name, table in built.tables.items()
        for column, values in table.items()
        if column.startswith("number ")
        for old in [before.get(name, table).get(column, values)]
        for row in {*old, *values}
        if old.get(row) != values.get(row)
    }


def _changed_variants(before: list[dict[str, dict[str, str]]], built: Build) -> int:
    """A smaller pool is dealt again. One that grows keeps the variants that it had."""
    if len(before) > len(built.variants):
        return len(before)
    return sum(
        any(new["answers"].get(name, answer) != answer for name, answer in old["answers"].items())
        or _figures(old["variant"]["given"]) != _figures(new["variant"]["given"])
        for old, new in zip(before, built.variants, strict=False)
    )


def _figures(given: str) -> list[object]:
    """Without the pages: a drawing may be improved."""
    entries = content_of(given).values()
    return [data for data in entries if not (isinstance(data, dict) and "page" in data)]
