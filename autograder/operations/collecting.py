"""Taking in the submissions, and saying whose work is whose."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from autograder.course import Course, clock
from autograder.course.words import quoted, some
from autograder.gradebook import book
from autograder.lms import downloads, owners
from autograder.lms.times import read as read_times
from autograder.nbgrader_glue import calls
from autograder.operations.turn import as_list, changing
from autograder.results import needs_review
from autograder.results.open_marks import Doubts
from autograder.roster import keeping, records, submissions, teams
from autograder.roster.teams import Team
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError, FilePath


@dataclass
class Collected:
    changes: Counter[str] | None = None  # by `submissions.Change`; None if only times were set
    remarks: list[str] = field(default_factory=list)
    timed: int = 0  # how many submissions got their time from the table


@dataclass(frozen=True)
class Decided:
    """What was decided, and where the students' work stands after that."""

    remarks: list[str]
    settled: list[Team]
    everyone: list[Team]  # who gets a mark
    doubted: list[Team]  # their marks are open
    not_collected: list[str]


def collect(
    course: Course,
    assignment: str,
    download: FilePath | None = None,
    *,
    matches: Mapping[str, str] | None = None,
    times: FilePath | None = None,
) -> Collected:
    """Gather the submissions in an LMS's `download`, and set their `times` from a table.

    With neither, gather from the exchange. `matches` gives the student by the upload's number.
    """
    course.masters(assignment)
    if matches and not download:
        raise FaultTreeError(
            "--match needs the download that has the upload. Give that ZIP after the assignment's "
            "name."
        )
    with changing(course, "ftcourse collect"):
        with book.opened(course, assignment) as opened:
            opened.require_release()
        moments, notes = read_times(course, assignment, Path(times)) if times else ({}, [])
        if download:
            done = Collected(*downloads.collect(course, assignment, Path(download), matches or {}))
        else:
            done = Collected() if times else _from_exchange(course, assignment)
        done.remarks += notes
        for student in moments.keys() & submissions.received(course, assignment).keys():
            path = course.submitted / student / assignment / clock.TIMESTAMP_FILE
            write_whole(path, clock.stamp(moments[student]), follow_links=False)
            done.timed += 1
        keeping.record(course, assignment)
    return done


def decide(
    course: Course,
    assignment: str,
    *,
    prefer: Sequence[str] = (),
    ignore: Sequence[str] = (),
    settle: Sequence[str] = (),
) -> Decided:
    """Say whose work counts for their group, which uploads are nobody's, and whose mark stands."""
    course.masters(assignment)
    prefer, ignore, settle = map(as_list, (prefer, ignore, settle))
    options = {"--prefer": prefer, "--ignore": ignore, "--settle": settle}
    what = " ".join(f"{flag} {name}" for flag, names in options.items() for name in names)
    with changing(course, f"ftcourse collect {what}".strip()):
        everyone, record = _teams(course, assignment), records.read(course, assignment)
        for name in prefer:
            team = teams.find(everyone, name)
            if name not in team.handed_in:
                those = some(list(team.handed_in)) or "nobody"
                raise FaultTreeError(
                    f"--prefer {name}: there is no submission under that id. For {team.name}, "
                    f"{those} handed in."
                )
            record.preferred = [*(n for n in record.preferred if n not in team.handed_in), name]
        for name in settle:
            teams.find(everyone, name)
        strangers = [team.members[0].id for team in everyone if not team.listed]
        remarks = owners.ignore(course, assignment, record, ignore, strangers) if ignore else []
        if prefer or ignore:
            records.save(course, assignment, record)
            everyone = _teams(course, assignment)
        doubts = Doubts(course, assignment, everyone)
        if settled := [teams.find(everyone, name) for name in settle]:
            doubts.settle(settled)
        students = [team for team in everyone if team.gets_mark]
        remarks += teams.not_named(assignment, everyone)
        doubted = [team for team in students if doubts.of(team)]
    left = needs_review.not_collected(assignment, record)
    return Decided(remarks, settled, students, doubted, left)


def _teams(course: Course, assignment: str) -> list[Team]:
    with book.opened(course, assignment) as opened:
        opened.require_release()
        return teams.everyone(course, opened)


def _from_exchange(course: Course, assignment: str) -> Collected:
    if not calls.has_exchange():
        raise FaultTreeError(
            "nbgrader's exchange does not run on Windows. Download the submissions from your LMS, "
            f"and run `ftcourse collect {quoted(assignment)} ZIP`."
        )
    before = submissions.received(course, assignment)
    warnings = calls.run_exchange(course, assignment, "Collect", "collect", update=True)
    changes = Counter(
        "new" if student not in before else "unchanged" if before[student] == moment else "updated"
        for student, moment in submissions.received(course, assignment).items()
    )
    return Collected(changes, warnings)
