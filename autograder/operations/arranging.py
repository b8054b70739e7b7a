"""What an instructor arranges for an assignment: due dates, extensions and accepted variants."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from autograder.course import Course, clock, lock, release_options
from autograder.gradebook import book
from autograder.grading import adjustments
from autograder.operations.turn import as_list, changing
from autograder.results import needs_review
from autograder.roster import teams
from autograder.roster.variants import Allotment
from ftlib.errors import FaultTreeError


@dataclass(frozen=True)
class Dates:
    due: datetime | None
    extensions: list[tuple[str, datetime]]  # each with the name of its team


def dates(course: Course, assignment: str) -> Dates:
    """Read the due date and the extensions, in UTC."""
    course.masters(assignment)
    with lock.held(course), book.copy_of(course, assignment) as copy:
        everyone = teams.everyone(course, copy)
        return Dates(copy.due, [(t.name, t.due) for t in everyone if t.extended and t.due])


def set_due(
    course: Course,
    assignment: str,
    due: str | date | None,
    names: Sequence[str] = (),
    *,
    why: str = "",
) -> Dates:
    """Set the due date, or an extension for these students or groups. None removes it.

    It is read as `ftcourse due` reads it. The result is in UTC, as nbgrader stores it.
    """
    course.masters(assignment)
    due = None if due is None else clock.deadline(course, str(due))
    what = f"ftcourse due, {'an extension ' * bool(names)}"
    what += f"set to {clock.show(course, due)}" if due else "removed"
    with changing(course, what, why), book.opened(course, assignment) as opened:
        everyone = teams.everyone(course, opened)
        chosen = [teams.find(everyone, name) for name in as_list(names)]
        if chosen and due and not opened.due:
            raise FaultTreeError(
                f"{assignment} has no due date to extend. First set one, without --for."
            )
        if chosen and due and opened.due and due <= opened.due:
            usual = clock.show(course, opened.due)
            raise FaultTreeError(f"An extension must be after the due date, {usual}.")
        for team in chosen:
            adjustments.extend_for(course, opened, team, due)
        if not chosen:
            opened.set_due(due)
            opened.set_extensions({} if due else dict.fromkeys(opened.times()))
        opened.commit()
        if opened.times():
            adjustments.adjust(course, opened)
        return dates(course, assignment)


def allotment(course: Course, assignment: str) -> Allotment:
    """Read who has which variant."""
    course.masters(assignment)
    if not (given := Allotment.of(course, assignment)).count:
        raise FaultTreeError(f"{assignment} has no variants, or is not released.")
    return given


def accept_variants(
    course: Course,
    assignment: str,
    accept: Sequence[str] = (),
    undo: Sequence[str] = (),
    number: int | None = None,
) -> dict[str, int]:
    """Mark these teams against the variant that their work fits, or against `number`.

    Those in `undo` get their own again. Returns the variant of each team that was named.
    """
    accept, undo = as_list(accept), as_list(undo)
    with changing(course, "ftcourse variants"):
        given = allotment(course, assignment)
        if number is not None and not (accept and 1 <= number <= given.count):
            problem = (
                f"Use --number together with --accept, and give a number from 1 to {given.count}."
            )
            raise FaultTreeError(problem)
        fits, named = needs_review.fitting_others(course, given), [*undo, *accept]
        for name in named:
            if not given.knows(name) and given.team_id(name) not in fits:
                raise teams.unknown(name)
        for team in map(given.team_id, undo):
            given.accepted.pop(team, None)
        for team in map(given.team_id, accept):
            if not (chosen := number or fits.get(team) or given.accepted.get(team)):
                raise FaultTreeError(
                    f"Grading found no other variant that the work of {team} fits. Run `ftcourse "
                    f"grade {assignment}` first, or name the variant with --number."
                )
            given.accepted[team] = chosen
        options = release_options.read(course, assignment)
        release_options.save(course, assignment, replace(options, accepted=given.accepted))
    return {team: given.number_of_team(team) for team in map(given.team_id, named)}
