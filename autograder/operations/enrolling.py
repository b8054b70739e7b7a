"""Taking in a class list. It is tried on a copy first, to tell what it will change."""

import shutil
import tempfile
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from autograder.course import Course, lock
from autograder.course.words import counted, not_released, some
from autograder.gradebook import book
from autograder.lms import owners
from autograder.operations.releasing import publish_variants
from autograder.operations.turn import as_list, changing
from autograder.results import needs_review
from autograder.results.list_effects import Effects, effects
from autograder.roster import class_list, dealing, keeping, records, shares, submissions, teams
from autograder.roster.change_id import change_id
from autograder.roster.class_list import ClassList, Person
from autograder.roster.class_list_file import read_with_receipt
from autograder.roster.identity import by_name, row_number_warning
from autograder.roster.variants import Allotment, Dealt
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError, FilePath
from ftlib.files.receipt import Receipt


@dataclass
class Enrolled:
    """What a class list changes."""

    people: list[Person]
    gone: list[str]  # the ids that leave the list
    added: list[str]
    changed: list[tuple[Person, Person]]  # before and after
    effects: list[Effects]  # for each released assignment
    remarks: list[str]  # on how the file was read
    applied: bool = False
    refiled: list[str] = field(default_factory=list)  # remarks on work that moved to another id
    receipt: Receipt | None = None  # all of how the file was read
    about_variants: list[str] = field(default_factory=list)  # sentences for the instructor

    @property
    def earlier_groups(self) -> list[str]:
        """The assignments that keep other groups than the list's."""
        return [found.assignment for found in self.effects if found.kept]


def enrol(
    course: Course,
    file: FilePath | None,
    *,
    add: bool = False,
    regroup: bool = False,
    assignments: Sequence[str] = (),
    names: Sequence[str] = (),
    agree: Callable[[Enrolled], bool] = lambda plan: True,
    **reading: Any,
) -> Enrolled:
    """Replace the class list by that in `file`, or `add` to it. Teams that have handed in stay.

    With `regroup` they follow the list: in all assignments or in these, for everyone or for the
    students and groups with these `names`. `agree` sees the changes first, and can stop them.
    `reading` has the command's other options, such as `id_column`.
    """
    assignments, names = as_list(assignments), as_list(names)
    if (assignments or names) and not regroup:
        raise FaultTreeError("Use --assignment and --for only together with --regroup.")
    with changing(course, f"ftcourse roster{' --regroup' * regroup}"):
        known, receipt = _known(course), None
        if file is not None:
            people, receipt = _read(Path(file), known, add, reading)
        elif not (people := known.people):
            raise FaultTreeError(class_list.summary(people))
        regrouped = (assignments or None) if regroup else ()
        remarks = receipt.lines() if receipt else []
        return replace_list(course, people, regrouped, names, remarks, agree, receipt)


def replace_list(
    course: Course,
    people: Sequence[Person],
    regrouped: Collection[str] | None = (),
    names: Sequence[str] = (),
    remarks: Sequence[str] = (),
    agree: Callable[[Enrolled], bool] = lambda plan: True,
    receipt: Receipt | None = None,
) -> Enrolled:
    """Make these people the class list. `regrouped` names assignments; None stands for all."""
    with changing(course, "ftcourse roster"), tempfile.TemporaryDirectory() as scratch:
        released = _released(course)
        for assignment in set(regrouped or ()).difference(released):
            course.masters(assignment)
            raise not_released(assignment)
        before = _known(course)
        after, movers = _successor(course, before, people), _named(people, names)
        if not released:  # nobody has marks, so a list that was read by mistake leaves no trace
            after.left = []
        trial = course.with_records_in(Path(scratch))
        moving = {a: movers if regrouped is None or a in regrouped else set() for a in released}
        made_up = _try(course, trial, after, moving)

        were, are = class_list.by_id(before.people), class_list.by_id(after.people)
        pairs = [(p, are[p.id.casefold()]) for p in before.people if p.id.casefold() in are]
        new_ids = {old: p.id for p in after.people for old in p.earlier_ids}
        plan = Enrolled(
            after.people,
            [person.id for person in before.people if person.id.casefold() not in are],
            [p.id for p in after.people if not any(name.casefold() in were for name in p.ids)],
            [(old, new) for old, new in pairs if replace(old, earlier_ids=new.earlier_ids) != new],
            [effects(course, trial, a, new_ids | made_up[a]) for a in released],
            list(remarks),
            receipt=receipt,
            about_variants=[text for a in released for text in dealing.changes(course, trial, a)],
        )
        with lock.let_go(course):  # markers go on while the instructor reads
            plan.applied = agree(plan)
        if plan.applied:
            _apply(course, trial, after, released)
            plan.refiled = [*_refile(course, released, new_ids), *owners.apply_class_list(course)]
            for assignment in released:
                publish_variants(course, assignment)
    return plan


def _read(
    file: Path, known: ClassList, add: bool, reading: dict[str, Any]
) -> tuple[list[Person], Receipt]:
    """Give the people in the file and those who stay without being in it; and how it was read."""
    everyone = [*known.left, *known.people]
    people, receipt = read_with_receipt(file, everyone, **reading)
    listed, roles = class_list.by_id(people), {person.role for person in people}
    absent = [person for person in known.people if person.id.casefold() not in listed]
    # An LMS's gradebook lists no staff, so a file without instructors removes none.
    staying = [person for person in absent if add or person.role not in roles]
    were = class_list.by_id(everyone)
    new = [person for person in people if not any(name.casefold() in were for name in person.ids)]
    leaving = [person for person in absent if person not in staying]
    ids, doubts = by_name(leaving, new, reading.get("same_person", ()))
    if ids:  # read again, so that they keep what the file has no column for
        everyone = [replace(p, id=ids[p], earlier_ids=p.ids) if p in ids else p for p in everyone]
        people, receipt = read_with_receipt(file, everyone, **reading)
        receipt.notes.append(
            f"Recognised only by their name: {some([person.name for person in ids])}."
        )
    receipt.notes += [*doubts, *row_number_warning(people)]
    return [*staying, *people], receipt


def _released(course: Course) -> list[str]:
    def is_released(assignment: str) -> bool:
        with book.opened(course, assignment) as opened:
            return bool(opened.questions())

    return list(filter(is_released, course.assignments())) if course.gradebook.exists() else []


def _known(course: Course) -> ClassList:
    """Read the list. Those who left it in format 1 are known only from the gradebook."""
    known = ClassList.load(course)
    if known.people and course.gradebook.exists():
        aliases = class_list.by_alias([*known.left, *known.people])
        with book.opened(course, "") as opened:
            known.left += [
                Person(s.id, s.first_name, s.last_name, s.email)
                for s in opened.students()
                if (s.first_name or s.last_name or s.email)
                and aliases.keys().isdisjoint({s.id.casefold(), s.email.casefold()})
                and (course.submitted / s.id).is_dir()
            ]
    return known


def _successor(course: Course, before: ClassList, people: Sequence[Person]) -> ClassList:
    """Make the next list. It remembers who has left, and each person's folders by their names."""
    known, listed = [*before.left, *before.people], class_list.by_id(people)
    aliases, folders = class_list.by_alias(known), dict[str, list[str]]()
    for folder in sorted(path.name for path in course.submitted.glob("*/")):
        if (owner := aliases.get(folder.casefold())) and folder not in owner.ids:
            folders.setdefault(listed.get(owner.id.casefold(), owner).id, []).append(folder)
    left = [person for person in known if person.id.casefold() not in listed]
    return ClassList(_also_as(people, folders), _also_as(left, folders))


def _also_as(people: Sequence[Person], names: Mapping[str, list[str]]) -> list[Person]:
    more = {p: [name for name in names.get(p.id, []) if name not in p.ids] for p in people}
    return [replace(p, earlier_ids=(*p.earlier_ids, *more[p])) for p in people]


def _named(people: Sequence[Person], names: Sequence[str]) -> set[str]:
    """Give the ids of these students, and of these groups' members. No names stands for all."""
    by_id = {person.id: person for person in people}
    groups = [
        teams.Team(share.group, [by_id[name] for name in share.members])
        for share in class_list.as_shares(people)
    ]
    aliases, ids = class_list.by_alias(people), set() if names else set(by_id)
    for name in names:
        person = aliases.get(name.casefold())
        ids.update(p.id for p in ([person] if person else teams.find(groups, name).members))
    return ids


def _try(
    course: Course, trial: Course, after: ClassList, moving: Mapping[str, Collection[str]]
) -> dict[str, dict[str, str]]:
    """Make the change in `trial`, and regroup those who are `moving` in each assignment.

    Returns by assignment whose the made-up ids turn out to be.
    """
    if course.records.exists():
        shutil.copytree(course.records, trial.records)
    if course.class_list.exists():
        shutil.copy(course.class_list, trial.class_list)
    strangers: dict[str, list[str]] = {}
    for assignment in moving:
        keeping.record(trial, assignment)
        dealing.to_newcomers(trial, assignment)  # an older release has no record of them yet
        known = class_list.by_alias(class_list.read(trial, assignment))
        graded = course.students_in(course.autograded, assignment)
        strangers[assignment] = [name for name in graded if name.casefold() not in known]
    after.save(trial)
    made_up = {assignment: owners.recognised(trial, assignment) for assignment in moving}
    folders: dict[str, list[str]] = {}
    for old, new in {pair for found in made_up.values() for pair in found.items()}:
        folders.setdefault(new, []).append(old)
    replace(after, people=_also_as(after.people, folders)).save(trial)  # a trial moves no folder
    for assignment, ids in moving.items():
        keeping.keep_own_marks(trial, assignment, strangers[assignment], made_up[assignment])
        if ids:
            keeping.regroup(trial, assignment, ids, _authors(trial, assignment))
        keeping.record(trial, assignment)
        dealing.to_newcomers(trial, assignment)
    return made_up


def _authors(course: Course, assignment: str) -> set[str]:
    """Find those whose work is graded, and does not fit another variant than their team's."""
    given = Allotment.of(course, assignment)
    others = needs_review.fitting_others(course, given) if given.count else {}
    graded = course.students_in(course.autograded, assignment)
    authors = filter(None, (given.people.get(name.casefold()) for name in graded))
    return {person.id for person in authors if not others.get(given.team_id(person.id))}


def _apply(course: Course, trial: Course, after: ClassList, released: list[str]) -> None:
    """Change the records, the list and the gradebook together, or not at all."""
    students = [
        book.Student(p.id, p.first_name, p.last_name, p.email, p.lms_id or p.number)
        for p in after.people
        if p.role == "student"
    ]
    with submissions.all_or_nothing() as undo:
        for assignment in released:
            if shares.path(trial, assignment).exists():
                _restore_with(undo, shares.path(course, assignment))
                shares.load(trial, assignment).save(course, assignment)
            if dealt := Dealt.read(trial, assignment):
                _restore_with(undo, course.dealt_variants(assignment))
                dealt.save(course, assignment)
        if not course.gradebook.exists():
            _restore_with(undo, course.gradebook)
        _restore_with(undo, course.class_list)
        with book.enrolling(course, students):
            after.save(course)


def _restore_with(undo: ExitStack, path: Path) -> None:
    before = path.read_bytes() if path.exists() else None

    def restore() -> None:
        if before is None:
            path.unlink(missing_ok=True)
        elif path.read_bytes() != before:
            write_whole(path, before)

    undo.callback(restore)


def _refile(course: Course, released: list[str], new_ids: Mapping[str, str]) -> list[str]:
    """File work under its author's present id, where their next hand-in will replace it."""
    moved = 0
    for assignment in released:
        record = records.read(course, assignment)
        for old, new in new_ids.items():
            is_free = not (course.submitted / new / assignment).exists()
            if is_free and (course.submitted / old / assignment).is_dir():
                moved += change_id(course, assignment, record, old, new)
                records.save(course, assignment, record)
    those = counted(moved, "submission")
    return [f"Moved {those} to the student's current id, with any marks."] if moved else []
