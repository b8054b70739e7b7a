"""Marks that stay open, because work that may be the team's was not matched or not read."""

import contextlib
import glob
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from autograder.course import Course
from autograder.course.settings import exchange_root
from autograder.course.words import quoted
from autograder.nbgrader_glue.calls import handed_in_at
from autograder.roster import filled_in, records, submissions, unread
from autograder.roster.teams import Team

_NOT_MATCHED = "upload not matched"
_NOT_READ = "upload not read"
_NOT_COLLECTED = "not collected yet"
NOT_READABLE = "notebook not readable"


@dataclass(frozen=True)
class Doubt:
    status: str
    causes: list[str]
    mend: str
    is_own: bool = True  # False if the causes are about an upload that may be another student's


class Doubts:
    """Finds why a team's mark cannot be final, other than for grading or marking."""

    def __init__(self, course: Course, assignment: str, everyone: Sequence[Team]) -> None:
        self._course, self._assignment = course, assignment
        self._record = records.read(course, assignment)
        self._decisions = records.Decisions.read(course, assignment)
        self._release = course.release / assignment
        self._lessons = [path.name for path in self._release.glob("*.ipynb")]
        self._collect = f"ftcourse collect {quoted(assignment)}"
        self._waiting = in_exchange(course, assignment)
        self._listed = {m.id for team in everyone if team.listed for m in team.members}
        # Collected before there was a class list, and not found on it. Someone who left has a name.
        self._strangers = [
            team.counts
            for team in everyone
            if not team.listed
            and team.counts in self._record.uploads
            and team.name == team.counts
            and team.counts not in self._decisions.ignored
        ]

    def of(self, team: Team) -> Doubt | None:
        doubts = self._all(team)
        if doubts and self._decisions.settled.get(team.members[0].id) != self._digest(team, doubts):
            return doubts[0]
        return None

    def settle(self, teams: Iterable[Team]) -> None:
        """Let these teams' marks stand, until something else is handed in."""
        for team in teams:
            self._decisions.settled[team.members[0].id] = self._digest(team, self._all(team))
        self._decisions.save(self._course, self._assignment)

    def _all(self, team: Team) -> list[Doubt]:
        found = (self._unmatched(team), self._unread(team), self._uncollected(team))
        return [] if team.is_staff else [doubt for doubt in found if doubt.causes]

    def _unmatched(self, team: Team) -> Doubt:
        """An upload that fits nobody may be from anybody who has handed in nothing."""
        ids, causes = {member.id for member in team.members}, []
        for key, why in self._record.unmatched.items():
            owners = self._listed.intersection(records.possible_owners(why))
            if owners & ids or not (owners or team.counts):
                causes.append(f"The upload `{key}` may be theirs: {why}.")
        if not team.counts:
            causes += [
                f"The work under `{name}` may be theirs; for `--ignore`, that is its number."
                for name in self._strangers
            ]
        mend = (
            f"Say whose it is with `{self._collect} ZIP --match NUMBER STUDENT`, or that it is "
            f"nobody's with `{self._collect} --ignore NUMBER`."
        )
        return Doubt(_NOT_MATCHED, causes, mend, is_own=False)

    def _unread(self, team: Team) -> Doubt:
        status = _NOT_READ
        causes = [c for name in team.handed_in for c in unread.at_collection(self._record, name)]
        if team.counts and not causes:
            try:
                status, causes = self._in_folders(team.counts, list(team.handed_in))
            except OSError as error:
                causes = [f"A file cannot be opened: {error.strerror}."]
        mend = (
            f"Put what you can recover in `submitted/{team.counts}/{self._assignment}`, and grade "
            f"again. {self._how_to_settle(team)}"
        )
        return Doubt(status, causes, mend)

    def _in_folders(self, counts: str, names: list[str]) -> tuple[str, list[str]]:
        """Where the answers may be, if the submission that counts has none for some lesson."""
        folders = {n: self._course.submitted / n / self._assignment for n in names}
        packed = [cause for f in folders.values() for cause in unread.archives(f, self._release)]
        if not packed and all(unread.is_whole(folders[counts] / name) for name in self._lessons):
            return "", []  # the usual case; counting the answers takes far longer
        filled = filled_in.by_lesson_in_folder(folders[counts], self._release)
        if not folders[counts].is_dir() or filled_in.is_in_each_lesson(filled, self._release):
            return "", []
        if packed:
            return _NOT_READ, packed
        broken = [cause for f in folders.values() for cause in unread.broken_notebooks(f)]
        if not (broken or filled):
            broken = ["The hand-in holds no notebook of this assignment."]
        return NOT_READABLE, broken

    def _uncollected(self, team: Team) -> Doubt:
        submitted, causes = self._course.submitted, []
        if self._waiting.intersection(name.casefold() for name in team.folders) and not any(
            filled_in.in_submission(self._course, self._assignment, name).filled
            for name in team.handed_in
        ):
            causes.append("A hand-in is waiting in the exchange.")
        for name in () if team.counts else team.folders:
            causes += [
                f"`submitted/{name}/{path.name}` is not in `submitted/{name}/{self._assignment}`."
                for path in sorted((submitted / name).glob("*"))
                if unread.may_hold_work(path.name)
                or path.name.casefold() == self._assignment.casefold()
            ]
        mend = f"Run `{self._collect}`, or move it there. {self._how_to_settle(team)}"
        return Doubt(_NOT_COLLECTED, causes, mend)

    def _how_to_settle(self, team: Team) -> str:
        student = quoted(team.counts or team.members[0].id)
        return f"To let the mark stand, run `{self._collect} --settle {student}`."

    def _digest(self, team: Team, doubts: list[Doubt]) -> str:
        """Changes with a new doubt or a new upload, also if that has the name of the last one."""
        uploads = [
            self._record.uploads.get(name, {}).get("unread_digest") for name in team.handed_in
        ]
        facts = [doubt.causes for doubt in doubts], list(map(str, team.handed_in.values())), uploads
        return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def in_exchange(course: Course, assignment: str) -> set[str]:
    """Who have handed in something newer than what is collected, blanks aside; in lower case."""
    received = submissions.received(course, assignment)
    release = course.release / assignment
    collected, newer = {name.casefold(): name for name in received}, set()
    inbound = exchange_root(course) / course.id / "inbound"
    with contextlib.suppress(PermissionError):  # an exchange that another account collects
        for folder in inbound.glob(f"*+{glob.escape(assignment)}+*"):
            student, moment = folder.name.partition("+")[0].casefold(), handed_in_at(folder)
            name = collected.get(student, student)
            if not moment or ((before := received.get(name)) and moment <= before):
                continue
            earlier = filled_in.in_submission(course, assignment, name)
            if not earlier.filled or filled_in.in_folder(folder, release).filled:
                newer.add(student)
    return newer
