"""The lines in which `ftcourse roster` says what a class list will change."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from autograder.course import Course, clock
from autograder.course.words import counted, quoted, some
from autograder.operations.enrolling import Enrolled
from autograder.results.list_effects import Effects
from autograder.roster.class_list import Person

_DETAILS = {
    "id": "id",
    "group": "group",
    "role": "role",
    "name": "name",
    "number": "student number",
    "email": "address",
    "username": "login name",
}
_MOST = 12  # of each kind of detail; a change of a mark is never left out


def lines(course: Course, plan: Enrolled) -> Iterator[str]:
    if len(plan.added) == len(plan.people) and not plan.gone:
        yield "Everyone on the list is new."
    elif plan.added:
        yield f"New on the list: {some(plan.added, _MOST)}."
    if plan.gone:
        yield f"No longer on the list: {some(plan.gone, _MOST)}. Their marks are kept."
    for detail, word in _DETAILS.items():
        if changes := [text for pair in plan.changed if (text := _change(*pair, detail))]:
            yield f"Changed {word}: {some(changes, _MOST)}."
    if not (plan.added or plan.gone or plan.changed):
        yield "The list stays as it is."
    for found in plan.effects:
        if said := list(_in_assignment(course, found)):
            yield f"{found.assignment}:"
            yield from (f"  {line}" for line in said)
    yield from plan.about_variants
    if plan.effects and not any(found.marks for found in plan.effects):
        yield "No mark changes."


def needs_consent(plan: Enrolled) -> bool:
    """Tell whether the list does more than add people and fill in details."""
    return bool(
        plan.gone
        or any(
            getattr(old, d) not in ("", getattr(new, d))
            for old, new in plan.changed
            for d in _DETAILS
        )
        or any(found.marks or found.variants or found.due for found in plan.effects)
        or any(found.regrouped_unseen for found in plan.effects)
    )


def _change(old: Person, new: Person, detail: str) -> str:
    before, after = (getattr(person, detail) or "none" for person in (old, new))
    who = new.name if detail == "id" else new.id
    return f"{who} ({before} -> {after})" if before != after else ""


def _in_assignment(course: Course, found: Effects) -> Iterator[str]:
    def day(due: datetime | None) -> str:
        return clock.show(course, due) if due else "none"

    yield from _together("Mark", found.marks)
    yield from _together("Due date", {n: (day(a), day(b)) for n, (a, b) in found.due.items()})
    if found.variants:
        students = counted(len(found.variants), "student")
        yield (
            f"The variant changes for {students}: {some(sorted(found.variants))}. If they have "
            f"started, see `ftcourse variants {quoted(found.assignment)} --accept`."
        )
    if found.regrouped_unseen:
        yield (
            "The due date has passed, and nothing is collected yet. So the marks will go to the "
            "new groups. If the earlier groups did the work, collect it first."
        )
    if found.moved:
        yield (
            f"The earlier groups are still used for {found.assignment}, because it has been "
            "handed in."
        )
        teams: dict[str | None, list[str]] = {}
        for name, team in found.moved.items():
            teams.setdefault(team, []).append(name)
        for team, names in teams.items():
            what = (
                f"These students keep the mark of {team}"
                if team
                else "These students have no submission, and so no points"
            )
            yield f"{what}: {some(names, _MOST)}."
        regroup = f"ftcourse roster --regroup --assignment {quoted(found.assignment)}"
        yield f"If someone did work with their new group, run `{regroup} --for STUDENT`."


def _together(what: str, changes: Mapping[str, tuple[str, str]]) -> Iterator[str]:
    alike: dict[tuple[str, str], list[str]] = {}
    for name in sorted(changes):
        alike.setdefault(changes[name], []).append(name)
    for (before, after), names in alike.items():
        yield f"{what} of {', '.join(names)}: {before} -> {after}."
