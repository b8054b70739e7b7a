"""What another class list, or other teams, would change for each student."""

from dataclasses import dataclass
from datetime import datetime

from autograder.course import Course, clock
from autograder.course.words import counted, points
from autograder.gradebook import book
from autograder.results import mark_sheet
from autograder.roster import class_list, keeping, submissions, teams
from autograder.roster.class_list import ClassList
from autograder.roster.variants import Allotment


@dataclass(frozen=True)
class Effects:
    """In one assignment. Each entry is by a student's id, and has the value before and after."""

    assignment: str
    marks: dict[str, tuple[str, str]]
    variants: dict[str, tuple[int, int]]  # of those who have no work in yet
    due: dict[str, tuple[datetime | None, datetime | None]]
    kept: list[str]  # whose team stays another than their group on the class list
    # Those of them whom this change moves, each with the name of the team whose work they keep.
    moved: dict[str, str | None]
    regrouped_unseen: bool  # the groups change after the due date, and before any work is in


@dataclass(frozen=True)
class _Standing:
    mates: frozenset[str]
    counts: str | None
    due: datetime | None
    variant: int
    team: str


def effects(now: Course, then: Course, assignment: str, ids: dict[str, str]) -> Effects:
    """Compare a course with what it would be `then`. `ids` has the new id by each that changes."""
    before = {ids.get(name, name): found for name, found in _standings(now, assignment).items()}
    after = _standings(then, assignment)
    pairs = {name: (before[name], after[name]) for name in after if name in before}
    affected = [
        name
        for name, (old, new) in pairs.items()
        if old.counts != new.counts
        or (old.counts and (old.due, old.variant) != (new.due, new.variant))
    ]
    listed = ClassList.load(then)
    known = {person.id for person in (*listed.people, *listed.left)}
    # These drop out of the export: a new instructor, or a leaver whose team loses its work.
    affected += [name for name in known & (before.keys() - after.keys()) if before[name].counts]
    marks = {}
    if affected:  # only then, since reading the marks takes long
        old, new = (_marks(course, assignment, ids) for course in (now, then))
        both = {name: (old[name], new.get(name, "none")) for name in affected}
        marks = {name: pair for name, pair in both.items() if pair[0] != pair[1]}
    regrouped = any(
        {ids.get(name, name) for name in old.mates} & pairs.keys() != new.mates & pairs.keys()
        for old, new in pairs.values()
        if new.due and new.due < clock.now()
    )
    has_work = any(found.counts for found in after.values()) or submissions.waiting(now, assignment)
    kept = sorted(keeping.out_of_step(then, assignment))
    were = {ids.get(person.id, person.id): person.group for person in class_list.read(now)}
    are = {person.id: person.group for person in listed.people}
    return Effects(
        assignment,
        marks,
        {
            name: (old.variant, new.variant)
            for name, (old, new) in pairs.items()
            if old.variant != new.variant and not new.counts
        },
        {name: (a.due, b.due) for name, (a, b) in pairs.items() if a.due != b.due},
        kept,
        {n: after[n].counts and after[n].team for n in kept if were.get(n) != are[n]},
        regrouped and not has_work,
    )


def _standings(course: Course, assignment: str) -> dict[str, _Standing]:
    allotment = Allotment.of(course, assignment)
    waiting = allotment.waiting()
    with book.opened(course, assignment) as opened:
        everyone = teams.everyone(course, opened)
    return {
        member.id: _Standing(
            frozenset(mate.id for mate in team.members),
            team.counts,
            team.due,
            0
            if not allotment.count or allotment.team_id(member.id) in waiting
            else allotment.number(member.id),
            team.name,
        )
        for team in everyone
        if not team.is_staff
        for member in team.members
    }


def _marks(course: Course, assignment: str, ids: dict[str, str]) -> dict[str, str]:
    def in_words(result: mark_sheet.Result) -> str:
        mark = points(result.score) if result.has_score else "no mark yet"
        if result.outdated:
            mark = "to be graded again"
        elif result.graded and result.unmarked:
            mark += f" so far, with {counted(len(result.unmarked), 'answer')} to mark"
        counts = ids.get(result.team.counts or "", result.team.counts)
        return f"{mark} ({f'the work of {counts}' if counts else result.status})"

    results = mark_sheet.read(course, assignment).results
    return {
        ids.get(m.id, m.id): in_words(result) for result in results for m in result.team.members
    }
