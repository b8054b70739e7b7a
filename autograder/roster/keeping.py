"""Entering teams in an assignment's record, and changing them there on purpose."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from autograder.course import Course, clock, release_options
from autograder.gradebook import book
from autograder.roster import class_list, shares, submissions, teams
from autograder.roster.class_list import ClassList, Person
from autograder.roster.shares import Share, Shares
from autograder.roster.teams import Team


@dataclass(frozen=True)
class LaterHandIn:
    """One that came in while the class list had another group than the record."""

    folder: str
    stamp: str
    recorded: list[str]  # the ids of those for whom it counts
    listed: list[str]  # and of those in the same group on the class list
    moved: list[str]  # those among them whose group has changed

    def concerns(self, team: Team) -> bool:
        """Tell whether the team has this hand-in, or has none and might have shared it."""
        if team.handed_in:
            return self.folder in team.handed_in
        return any(member.id in self.listed for member in team.members)


def record(course: Course, assignment: str) -> None:
    """Record each team that has handed in. Once the assignment is over, record the others too."""
    listed = ClassList.load(course)
    if not listed.people:
        return
    with book.opened(course, assignment) as opened:
        everyone = teams.everyone(course, opened)
    before, found = shares.load(course, assignment), listed.shares(course, assignment)
    people, waiting = listed.grouped(found), submissions.waiting(course, assignment)
    aliases = class_list.by_alias(people)
    senders = [(aliases[name].id, moment) for name, moment in waiting if name in aliases]
    has_work = any(team.handed_in for team in everyone if not team.is_staff)
    has_feedback = any(
        (course.feedback / name / assignment).is_dir()
        for team in everyone
        for name in team.handed_in
        if team.listed and not team.is_staff
    )
    fixed = {name for name, _ in senders}
    for team in everyone:
        is_over = has_work and team.due < clock.now() if team.due else has_feedback
        if team.handed_in or (is_over and not team.is_staff):
            fixed.update(member.id for member in team.members)
    recorded = {person.id for person in listed.recorded(found)}
    new = class_list.as_shares(person for person in people if person.id not in recorded)
    found.teams += [share for share in new if fixed.intersection(share.members)]

    # In the first record, any difference from the class list is one that format 1 had settled.
    apart = out_of_step(course, assignment) if before.teams else {}
    stamps = {str(moment) for name, moment in senders if name not in apart}
    for team in everyone:
        stamps.update(
            _stamp(course, assignment, team, folder)
            for folder in team.handed_in
            if team.listed and _sender(team, folder) not in apart
        )
    found.hand_ins = sorted(stamps.union(found.hand_ins))
    if found != before:
        found.save(course, assignment)


def out_of_step(course: Course, assignment: str) -> dict[str, tuple[list[str], list[str]]]:
    """Find the students whose team is not their group on the class list. Give the ids in both."""
    if release_options.read(course, assignment).individual:
        return {}
    today = _mates(p for p in class_list.read(course) if p.role == "student")
    then = _mates(p for p in class_list.read(course, assignment) if p.id in today)
    return {name: (then[name], today[name]) for name in today if then[name] != today[name]}


def after_regrouping(
    course: Course, assignment: str, everyone: Sequence[Team]
) -> list[LaterHandIn]:
    """Find the hand-ins of which only the instructor can say who shares them."""
    found = shares.load(course, assignment)
    if not (found.teams and (apart := out_of_step(course, assignment))):
        return []
    known = set(found.hand_ins)
    then = {person.id: person.group for person in class_list.read(course, assignment)}
    moved = {person.id for person in class_list.read(course) if person.group != then[person.id]}
    return [
        LaterHandIn(folder, stamp, *apart[sender], sorted(moved & set().union(*apart[sender])))
        for team in everyone
        for folder in team.handed_in
        if (sender := _sender(team, folder)) in apart
        and (course.submitted / folder / assignment).is_dir()
        and (stamp := _stamp(course, assignment, team, folder)) not in known
        and submissions.digest_of(course, assignment, folder) not in known  # it got its time later
    ]


def accept(course: Course, assignment: str, hand_ins: Iterable[LaterHandIn]) -> None:
    """Let these count for the teams as they are recorded."""
    found = shares.load(course, assignment)
    found.hand_ins = sorted({*found.hand_ins, *(hand_in.stamp for hand_in in hand_ins)})
    found.save(course, assignment)


def regroup(
    course: Course, assignment: str, ids: Collection[str], authors: Collection[str]
) -> None:
    """Put these people with their groups on the class list. Each takes their own hand-in along.

    The `authors` take their variant along too, unless they join another author.
    """
    listed = ClassList.load(course)
    found = listed.shares(course, assignment)
    recorded, today = listed.recorded(found), set(listed.people)
    moving = {person: person.shared_group for person in listed.people if person.id in ids}
    for share in found.teams:
        members = [person for person in recorded if recorded[person] is share]
        gone = [p for p in members if p not in today or (share.group and p.role != "student")]
        groups = Counter(moving[p] for p in members if p in moving and p not in gone)
        if groups and groups.total() + len(gone) == len(members):
            # Those who left the course go with most of their mates, who may need their hand-in.
            moving |= dict.fromkeys(gone, groups.most_common(1)[0][0])
        else:
            moving = {person: group for person, group in moving.items() if person not in gone}
    variants = {p.id: share.variant_id for p, share in recorded.items() if p.id in authors}
    staying = {person: share for person, share in recorded.items() if person not in moving}
    names = class_list.by_id(list(moving))
    for share in found.teams:
        share.members = [name for name in share.members if name.casefold() not in names]
    found.teams = [share for share in found.teams if share.members]
    for group in dict.fromkeys(moving.values()):
        comers = [person for person in moving if moving[person] == group]
        mates = [p for p in listed.people if group and p.shared_group == group and p not in moving]
        if homes := [staying[mate] for mate in mates if mate in staying and staying[mate].group]:
            max(homes, key=homes.count).members += [person.id for person in comers]
        elif any(person in recorded for person in comers):
            free = [mate for mate in mates if mate not in staying]
            found.teams += _new_shares(found, [*free, *comers], group)
    known = class_list.by_id(list(recorded))
    for share in found.teams:
        members = [known[name.casefold()] for name in share.members if name.casefold() in known]
        brought = (variants[person.id] for person in members if person.id in variants)
        share.variant_id = next(brought, share.variant_id)
    found.save(course, assignment)


def keep_own_marks(
    course: Course, assignment: str, graded: Collection[str], made_up: Collection[str]
) -> None:
    """Record the teams of work that was `graded` before its author was on the class list.

    Each keeps that mark. A `made_up` id was never the one that picked the student's variant.
    """
    listed = ClassList.load(course)
    found = listed.shares(course, assignment)
    recorded = {person.id for person in listed.recorded(found)}
    individual = release_options.read(course, assignment).individual
    with book.opened(course, assignment) as opened:
        everyone = teams.everyone(course, opened)
    for team in everyone:
        folders = {_sender(team, folder): folder for folder in team.handed_in if folder in graded}
        if not (folders and team.listed) or recorded.intersection(folders) or individual:
            continue
        alone = folders.keys() - {_sender(team, team.counts or "")}
        together = [member for member in team.members if member.id not in alone]
        apart = [replace(member, group="") for member in team.members if member.id in alone]
        for share in class_list.as_shares([*together, *apart]):
            own = [folders[name] for name in share.members if name in folders]
            if own and own[0] not in made_up:
                share.variant_id = own[0]
            found.teams.append(share)
    if found.teams:
        found.save(course, assignment)


def _new_shares(found: Shares, people: Iterable[Person], group: str) -> list[Share]:
    name = found.name_for(group)
    return class_list.as_shares(replace(p, group=name, role="student") for p in people)


def _mates(people: Iterable[Person]) -> dict[str, list[str]]:
    return {n: sorted(s.members) for s in class_list.as_shares(people) for n in s.members}


def _sender(team: Team, folder: str) -> str:
    return class_list.by_alias(team.members).get(folder.casefold(), Person(folder)).id


def _stamp(course: Course, assignment: str, team: Team, folder: str) -> str:
    return str(team.handed_in[folder] or submissions.digest_of(course, assignment, folder))
