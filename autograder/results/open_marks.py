"""Marks that stay open, because work that may be the team's was not matched or not read,
may be another team's or another attempt's, or may be late."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from autograder.course import Course, clock
from autograder.course.settings import LateRule
from autograder.course.words import quoted, some
from autograder.roster import filled_in, keeping, records, submissions, unread
from autograder.roster.teams import Team
from autograder.roster.which_attempt import OtherAttempt

_NOT_MATCHED = "upload not matched"
_NOT_READ = "upload not read"
_NOT_COLLECTED = "not collected yet"
_REGROUPED = "group has changed"
_UNDATED = "time not known"
_OTHER_ATTEMPT = "notebook of another attempt"
NOT_READABLE = "notebook not readable"


@dataclass(frozen=True)
class Doubt:
    status: str
    causes: list[str]
    advice: str
    for_students: str = ""  # what feedback says instead, if the causes name other students
    first_wording: list[str] | None = None  # of the causes; see `_as_first_worded`


def _as_first_worded(doubt: Doubt) -> list[str]:
    """A settled mark holds a digest of its causes, so other words would open it again."""
    return doubt.first_wording or [
        re.sub(r"^(A|The) submission ", r"\1 hand-in ", cause) for cause in doubt.causes
    ]


class Doubts:
    """Finds why a team's mark cannot be final, other than for grading or marking."""

    def __init__(self, course: Course, assignment: str, everyone: Sequence[Team]) -> None:
        self._course, self._assignment = course, assignment
        self._record = records.read(course, assignment)
        self._decisions = records.Decisions.read(course, assignment)
        self._late_rule = LateRule.of(course)
        self._release = course.release / assignment
        self._lessons = [path.name for path in self._release.glob("*.ipynb")]
        self._collect = f"ftcourse collect {quoted(assignment)}"
        self._waiting = in_exchange(course, assignment)
        self._attempt = OtherAttempt(course, assignment)
        self._listed = {name for team in everyone if team.listed for name in team.ids}
        self._regrouped = keeping.after_regrouping(course, assignment, everyone)
        # Collected before there was a class list, and not found on it. Someone who left has a name.
        self._strangers = [
            team.counts
            for team in everyone
            if not (team.listed or team.left)
            and team.counts in self._record.uploads
            and team.name == team.counts
            and team.counts not in self._decisions.ignored
        ]

    def of(self, team: Team) -> Doubt | None:
        doubts = self._all(team)
        settled = map(self._decisions.settled.get, team.ids)
        if not doubts or self._digest(team, doubts) in settled:
            return None
        # Settling accepts them all, so the instructor must read them all.
        others = [text for other in doubts[1:] for text in ("Also:", *other.causes, other.advice)]
        return replace(doubts[0], advice=" ".join([doubts[0].advice, *others]))

    def settle(self, teams: Iterable[Team]) -> None:
        """Let these teams' marks stand, until something else is handed in."""
        for team in teams:
            if own := [found for found in self._regrouped if found.concerns(team)]:
                keeping.accept(self._course, self._assignment, own)
                self._regrouped = [found for found in self._regrouped if found not in own]
            self._decisions.settled[team.members[0].id] = self._digest(team, self._all(team))
        self._decisions.save(self._course, self._assignment)

    def _all(self, team: Team) -> list[Doubt]:
        if not team.gets_mark:
            return []
        kinds = (self._unmatched, self._unread, self._uncollected, self._after_regrouping)
        found = [kind(team) for kind in (*kinds, self._undated, self._of_another_attempt)]
        return [doubt for doubt in found if doubt.causes]

    def _unmatched(self, team: Team) -> Doubt:
        """An upload that fits nobody may be from anybody who has handed in nothing."""
        ids, causes, first = set(team.ids), [], []
        for key, why in self._record.unmatched.items():
            owners = self._listed.intersection(records.possible_owners(why))
            if owners & ids or not (owners or team.counts):
                causes.append(f"The upload `{key}` may be theirs. {records.explained(why)}")
                first.append(f"The upload `{key}` may be theirs: {why}.")
        for name in () if team.counts else self._strangers:
            work = f"The work under `{name}` may be theirs"
            causes.append(f"{work}. For `--ignore`, use `{name}` as the NUMBER.")
            first.append(f"{work}; for `--ignore`, that is its number.")
        advice = (
            f"Say whose it is with `{self._collect} ZIP --match NUMBER STUDENT`. If it is from "
            f"nobody in the class, run `{self._collect} --ignore NUMBER`."
        )
        said = "There is an upload that may be yours, and it has not been graded."
        return Doubt(_NOT_MATCHED, causes, advice, said, first)

    def _unread(self, team: Team) -> Doubt:
        status = _NOT_READ
        causes = [c for name in team.handed_in for c in unread.at_collection(self._record, name)]
        if team.counts and not causes:
            try:
                status, causes = self._in_folders(team.counts, list(team.handed_in))
            except OSError as error:
                causes = [f"A file cannot be opened: {error.strerror}."]
        advice = (
            "If you can open or repair the files, put them in "
            f"`submitted/{team.counts}/{self._assignment}` and grade again. "
            f"{self._how_to_settle(team)}"
        )
        return Doubt(status, causes, advice)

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
            broken = ["The submission holds no notebook of this assignment."]
        return NOT_READABLE, broken

    def _of_another_attempt(self, team: Team) -> Doubt:
        causes = []
        with suppress(OSError):  # `_unread` reports that
            folder = self._course.submitted / (team.counts or "") / self._assignment
            if team.counts and (other := self._attempt.in_folder(folder)):
                causes = [f"The submission holds the notebook of `{other}`, another attempt."]
        advice = (
            "Collect the right one. If it was collected before, move it back from "
            f"`replaced/{team.counts}/{self._assignment}`. {self._how_to_settle(team)}"
        )
        return Doubt(_OTHER_ATTEMPT, causes, advice)

    def _uncollected(self, team: Team) -> Doubt:
        submitted, causes = self._course.submitted, []
        if self._waiting.intersection(name.casefold() for name in team.folders) and not any(
            filled_in.in_submission(self._course, self._assignment, name).filled
            for name in team.handed_in
        ):
            causes.append("A submission is waiting in the exchange.")
        for name in () if team.counts else team.folders:
            causes += [
                f"`submitted/{name}/{path.name}` is not in `submitted/{name}/{self._assignment}`."
                for path in sorted((submitted / name).glob("*"))
                if unread.may_hold_work(path.name)
                or path.name.casefold() == self._assignment.casefold()
            ]
        advice = f"Run `{self._collect}`, or move it there. {self._how_to_settle(team)}"
        return Doubt(_NOT_COLLECTED, causes, advice)

    def _after_regrouping(self, team: Team) -> Doubt:
        found = [hand_in for hand_in in self._regrouped if hand_in.concerns(team)]
        causes = [
            f"The submission of `{hand_in.folder}` came in after a change of groups. It counts "
            f"for {some(hand_in.recorded)}, but the class list has {some(hand_in.listed)} together."
            for hand_in in found
        ]
        moved = sorted({name for hand_in in found for name in hand_in.moved})
        regroup = f"ftcourse roster --regroup --assignment {quoted(self._assignment)}"
        regroup += "".join(f" --for {quoted(name)}" for name in moved)
        advice = f"To use the new groups, run `{regroup}`. {self._how_to_settle(team)}"
        said = "The groups have changed, and it is not yet certain who shares this work."
        return Doubt(_REGROUPED, causes, advice, said)

    def _undated(self, team: Team) -> Doubt:
        """Or handing in again would take a penalty away."""
        causes = []
        if team.due and team.counts and not team.handed_in[team.counts]:
            times = list(filter(None, team.handed_in.values()))
            for name in team.handed_in:
                times += submissions.earlier_times(self._course, self._assignment, name)
            if times and self._late_rule.share((max(times) - team.due).total_seconds()):
                late = clock.show(self._course, max(times))
                causes = [
                    f"The submission that counts has no time, and the one of {late} was late."
                ]
        advice = f"Give its time with `{self._collect} --times FILE`. {self._how_to_settle(team)}"
        return Doubt(_UNDATED, causes, advice)

    def _how_to_settle(self, team: Team) -> str:
        student = quoted(team.counts or team.members[0].id)
        return f"To accept the mark as it is, run `{self._collect} --settle {student}`."

    def _digest(self, team: Team, doubts: list[Doubt]) -> str:
        """Changes with a new doubt or a new upload, also if that has the name of the last one."""
        uploads = [
            self._record.uploads.get(name, {}).get("unread_digest") for name in team.handed_in
        ]
        facts = (
            list(map(_as_first_worded, doubts)),
            list(map(str, team.handed_in.values())),
            uploads,
        )
        return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def in_exchange(course: Course, assignment: str) -> set[str]:
    """Who have handed in something newer than what is collected, blanks aside; in lower case."""
    return {student for student, _ in submissions.waiting(course, assignment)}
