"""The rest of a term: resits, excuses, the totals, and the history of a student's marks."""

import shutil
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from autograder.course import Course, attempts, clock, history_file, release_options, storage
from autograder.course.attempts import RESIT, Takers
from autograder.course.history_file import Entry
from autograder.course.total_rule import TotalRule
from autograder.course.words import not_released, points, quoted, some
from autograder.gradebook import book
from autograder.lms import export as tables
from autograder.lms import total_table
from autograder.nbgrader_glue.calls import remove_folder
from autograder.operations.releasing import Released, release
from autograder.operations.turn import as_list, changing
from autograder.results import history, totals
from autograder.results.history import Standing, Step
from autograder.results.totals import Totals
from autograder.roster import class_list, dealing, teams
from autograder.roster.class_list import ClassList, Person
from autograder.roster.teams import Team
from ftlib.errors import FaultTreeError, FileError, FilePath
from ftlib.values import suggestion


@dataclass(frozen=True)
class Resit:
    assignment: str  # the resit's own name
    students: list[str]  # all who may take it
    released: Released | None  # None if students were only taken off it
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Excused:
    changed: list[str]
    unchanged: list[str]  # they were so already
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class TotalsExported:
    totals: Totals
    file: Path
    remarks: list[str]  # on how the totals were made, and on what the file lacks
    students: int  # how many have a row


@dataclass(frozen=True)
class History:
    person: Person
    steps: list[Step]  # oldest first
    damaged_lines: list[int]


def resit(
    course: Course,
    assignment: str,
    students: Sequence[str],
    *,
    undo: bool = False,
    why: str = "",
    say: Callable[[str], None] = print,
) -> Resit:
    """Make and release ASSIGNMENT-resit, or add these students to it. Each works alone.

    With `undo` they are taken off it. Their work stays, but no longer counts.
    """
    course.masters(assignment)
    name, rule = assignment + RESIT, TotalRule.of(course)
    with changing(course, f"ftcourse resit{' --undo' * undo}", why):
        if not any((course.release / assignment).glob("*.ipynb")):
            raise not_released(assignment)
        people, takers = _people(course, students), attempts.takers(course, name)
        _require_free(course, name, takers)
        if undo:
            if others := [p.id for p in people if not (takers.resit_of and takers.includes(p.ids))]:
                raise FaultTreeError(f"Not named for {name}: {some(others)}. Nothing was changed.")
            attempts.save(course, name, replace(takers, named=_without(takers.named, people)))
            senders, theirs = course.students_in(course.submitted, name), class_list.by_id(people)
            ids = [sender for sender in senders if sender.casefold() in theirs]
            gone = f"The work of {some(ids)} is kept, but no longer counts."
            return Resit(name, _without(takers.named, people), None, [gone] if ids else [])
        named = [*_without(takers.named, people), *(person.id for person in people)]
        with ExitStack() as undoing:
            undoing.callback(_take_back, course, name, takers)
            attempts.save(course, name, Takers(assignment, named))
            if not (course.source / name).is_dir():
                _copy_masters(course, assignment, len(named))
            released = release(course, name, say=say)
            undoing.pop_all()
        return Resit(name, named, released, _resit_remarks(course, assignment, people, rule))


def excuse(
    course: Course, assignment: str, students: Sequence[str], *, undo: bool = False, why: str = ""
) -> Excused:
    """Take an assignment, with its resits, out of these students' totals; or put it back."""
    course.masters(assignment)
    weights = TotalRule.of(course).weights
    if (first := attempts.first_attempt(course, assignment)) != assignment:
        raise FaultTreeError(
            f"{assignment} is a resit, and nobody gets a 0 for that. To take the assignment out of "
            f"a total, run `ftcourse excuse {quoted(first)} STUDENT`."
        )
    with changing(course, f"ftcourse excuse{' --undo' * undo}", why):
        people, takers = _people(course, students), attempts.takers(course, assignment)
        changed = [person for person in people if takers.excuses(person.ids) == undo]
        if changed:
            excused = _without(takers.excused, changed) + [p.id for p in changed if not undo]
            attempts.save(course, assignment, replace(takers, excused=excused))
        resits = [attempts.takers(course, name) for name in attempts.resits(course, assignment)]
    remarks = []
    if weights and not weights.get(assignment):
        remarks.append(f"Mind: {assignment} has no weight in course.toml, so no total changes.")
    if named := [p.id for p in changed if not undo and any(r.includes(p.ids) for r in resits)]:
        remarks.append(f"Mind: the resit of {some(named)} no longer counts either.")
    unchanged = [person.id for person in people if person not in changed]
    return Excused([person.id for person in changed], unchanged, remarks)


def export_total(
    course: Course, layout: str = "plain", to: FilePath | None = None, provisional: bool = False
) -> TotalsExported:
    """Write each student's total and grade. It refuses open marks, unless `provisional`."""
    layout, rule = tables.layout_named(layout), TotalRule.of(course)
    if not rule.weights:
        released = [name for name in course.assignments() if (course.release / name).is_dir()]
        names = [name for name in released if not attempts.takers(course, name).resit_of]
        weights = ", ".join(f"{quoted(name)} = 1" for name in names or course.assignments()[:2])
        problem = "does not say which assignments count. Add both these lines, with no # in front "
        problem += "and with your own weights:"
        raise FileError(course.settings_file, f"{problem}\n[total]\nweights = {{ {weights} }}")
    usual = course.exports / ("total.csv" if layout == "plain" else f"total-{layout}.csv")
    file = storage.output_file(course, Path(to) if to else None, usual)
    with changing(course, "ftcourse export --total"):
        found = totals.read(course, rule)
        if not found.students:
            raise FaultTreeError(class_list.summary([]))
        if (still_open := list(found.still_open())) and not provisional:
            raise FaultTreeError(
                "\n- ".join(["Some marks are open, so nothing was written.", *still_open])
                + "\n`ftcourse status` names the next step for each. For the totals so far, add "
                "--provisional."
            )
        file.parent.mkdir(exist_ok=True)
        count, remarks = total_table.write(found, layout, file)
        _note_totals(course, found, f"ftcourse export --total{' --provisional' * provisional}")
    if still_open:
        heading = "Provisional: an open mark counts with its points so far, or else as 0."
        remarks += [heading, *(f"- {line}" for line in still_open)]
    return TotalsExported(found, file, [*found.remarks, *remarks], count)


def history_of(course: Course, student: str) -> History:
    """Give each change to a student's marks. It first enters those that were made elsewhere."""
    with changing(course, "ftcourse history"):
        people = _people(course, [student], also_left=True)
        if len(people) > 1:
            ids = some([person.id for person in people])
            raise FaultTreeError(f"{student} is a group. Name one of its members: {ids}.")
        entries, damaged = history_file.read(course)
        steps = [step for step in history.replay(course, entries) if step.student == people[0].id]
    return History(people[0], steps, damaged)


def _people(course: Course, names: Sequence[str], also_left: bool = False) -> list[Person]:
    """Find students by id, number or address. A group's name stands for its members."""
    listed = ClassList.load(course)
    people = [person for person in listed.people if person.role == "student"]
    if (also_left or not listed.people) and course.gradebook.exists():
        known = class_list.by_alias([*listed.left, *listed.people])
        with book.opened(course, "") as opened:
            ids = [one.id for one in opened.students() if one.id.casefold() not in known]
        people += [*listed.left, *map(Person, ids)]
    groups: dict[str, Team] = {}
    for person in (person for person in people if person.group and person in listed.people):
        groups.setdefault(person.group, Team(person.group)).members.append(person)
    aliases, found = class_list.by_alias(people), list[Person]()
    if not (names := as_list(names)):
        raise FaultTreeError("Name at least one student.")
    for name in names:
        try:
            one = aliases.get(name.strip().casefold())
            found += [one] if one else teams.find(list(groups.values()), name).members
        except FaultTreeError:
            near = suggestion(name, [person.id for person in people])
            advice = near if near.startswith("Did") else "`ftcourse roster` lists them."
            raise FaultTreeError(
                f"There is no student {name!r} on the class list. {advice}"
            ) from None
    return list(dict.fromkeys(found))


def _without(names: list[str], people: Sequence[Person]) -> list[str]:
    theirs = class_list.by_id(people)
    return [name for name in names if name.casefold() not in theirs]


def _require_free(course: Course, name: str, takers: Takers) -> None:
    for used in (*course.source.glob("*"), *course.release.glob("*")):
        if used.name.casefold() == name.casefold() and not takers.resit_of:
            problem = "is an assignment of its own, and the resit needs that name. Rename it."
            raise FileError(used, problem)


def _copy_masters(course: Course, assignment: str, students: int) -> None:
    """A resit has its own seed, and so its own variants."""
    name, draft = assignment + RESIT, course.root / ".new-assignment"
    assessed = release_options.read(course, assignment).assessed
    options = release_options.read(course, name)
    if not options.seed:
        options = replace(options, variants=dealing.with_spares(students))
    release_options.save(course, name, replace(options, assessed=assessed, individual=True))
    shutil.rmtree(draft, ignore_errors=True)
    try:
        litter = shutil.ignore_patterns(".ipynb_checkpoints", "__pycache__")
        shutil.copytree(course.source / assignment, draft, ignore=litter)
        draft.rename(course.source / name)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _take_back(course: Course, name: str, takers: Takers) -> None:
    """After a failure, leave no resit that is half made. `takers` is as it was before."""
    if takers.resit_of:
        attempts.save(course, name, takers)
    elif not (course.release / name).exists() and not any(course.root.glob(".releasing/ready/*")):
        for folder in filter(Path.exists, (course.source / name, course.records / name)):
            remove_folder(folder)


def _resit_remarks(
    course: Course, assignment: str, people: list[Person], rule: TotalRule
) -> list[str]:
    name, first = assignment + RESIT, attempts.first_attempt(course, assignment)
    remarks = [f"{rule.resit_in_words()} You can change that under [total] in course.toml."]
    if not release_options.has_variants(course, name):
        remarks.append(
            f"Mind: {assignment} has no variants, so the resit has the same tasks. To change them, "
            f"edit source/{name} and run `ftcourse release {quoted(name)}`."
        )
    if excused := [p.id for p in people if attempts.takers(course, first).excuses(p.ids)]:
        remarks.append(
            f"Mind: {first} is excused for {some(excused)}, so their resit does not count. To "
            f"count it, run `ftcourse excuse {quoted(first)} STUDENT --undo`."
        )
    due, ids = f"ftcourse due {quoted(name)} WHEN", {person.id for person in people}
    with book.opened(course, name) as opened:
        waited_for = [team for team in teams.everyone(course, opened) if not team.counts]
        remarks += [] if opened.due else [f"It has its own due date: `{due}`."]
    too_late = [team.members[0].id for team in waited_for if team.due and team.due <= clock.now()]
    if too_late := [one for one in too_late if one in ids]:
        remarks.append(
            f"Mind: the due date has passed, so the total does not wait for {some(too_late)}. To "
            f"give them time, run `{due} --for STUDENT`."
        )
    return remarks


def _note_totals(course: Course, found: Totals, why: str) -> None:
    """Enter each final total that differs from the one that was last exported."""
    if not course.history.exists() or not storage.can_write(course):
        return
    recorded, by = history.as_recorded(course).get("", {}), history_file.whoever_runs_this()
    entries = []
    for student in (student for student in found.students if not student.open):
        now: Standing = {"total": total_table.shown(student.total), "grade": student.grade}
        now["grading rule"] = found.rule.grade_in_words()
        now["weights"] = ", ".join(f"{n} {found.rule.weights[n]:g}" for n in student.marks)
        for name, mark in student.marks.items():
            tried = student.attempts_in_words(name)
            now[f"mark for {name}"] = f"{points(float(mark or 0))} %" + f" ({tried})" * bool(tried)
        now["resit rule"] = found.rule.resit_in_words() if student.attempts else None
        before = recorded.get(student.person.id, {})
        if (changes := history.differences(before, now)).keys() & {"total", "grade"}:
            entries.append(Entry("", [student.person.id], changes, by, why))
    history_file.append(course, entries)
