"""Noticing which marks have changed, by comparing them with what the history says they are.

So a change is never lost: if it is not entered at once, the next comparison finds it.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from autograder.course import Course, attempts, history_file, release_options
from autograder.course.history_file import Entry, Moved, Value
from autograder.roster import class_list
from autograder.roster.class_list import ClassList

# A standing has each question's points under "NOTEBOOK/NAME", and these.
PENALTY, WORK, HANDED_IN, VARIANT = "late penalty", "work of", "handed in", "accepted variant"
EXCUSED, NAMED, ANSWERS = "excused", "named for the resit", "answers"
Standing = dict[str, Value]

OUTSIDE = "Changed outside ftcourse, such as in Formgrader; noticed by comparing"
_FOUND = "Found in the gradebook: given before the history began, or outside ftcourse"
_PENALTY = "The late penalty follows the points, the due date and the rule in course.toml"


@dataclass(frozen=True)
class Step:
    """An entry, as it concerns one student."""

    entry: Entry
    student: str  # their id today
    before: Standing
    after: Standing


def is_question(part: str) -> bool:
    return "/" in part


def score(standing: Standing) -> float | None:
    """The mark, as `Result.score` has it. None if no work is graded."""
    earned = [float(value or 0) for part, value in standing.items() if is_question(part)]
    penalty = float(standing.get(PENALTY) or 0)
    return max(0.0, round(sum(earned) - penalty, 4)) if earned else None


def replay(course: Course, entries: Iterable[Entry]) -> Iterator[Step]:
    """Follow each student through the entries, whatever their id was at the time."""
    listed = ClassList.load(course)
    known = class_list.by_id([*listed.left, *listed.people])
    standings: dict[tuple[str, str], Standing] = {}
    for entry in entries:
        for name in entry.students:
            student = known[name.casefold()].id if name.casefold() in known else name
            before = standings.get((entry.assignment, student), {})
            # A marker saves without comparing, and may have found another mark than the last one.
            unseen = {
                part: [before[part], old]
                for part, (old, _) in entry.changes.items()
                if before.get(part, old) != old and is_question(part)
            }
            earlier = Entry(entry.assignment, [name], unseen, "", OUTSIDE, entry.when)
            for one in (earlier, entry) if unseen else (entry,):
                after = before | {part: new for part, (_, new) in one.changes.items()}
                after = {part: value for part, value in after.items() if value is not None}
                yield Step(one, student, before, after)
                standings[entry.assignment, student] = before = after


def as_recorded(course: Course) -> dict[str, dict[str, Standing]]:
    """Give what the history says today, by assignment and student."""
    found: dict[str, dict[str, Standing]] = {}
    for step in replay(course, history_file.read(course)[0]):
        found.setdefault(step.entry.assignment, {})[step.student] = step.after
    return found


def differences(before: Standing, after: Standing) -> dict[str, list[Value]]:
    pairs = ((part, [before.get(part), after.get(part)]) for part in after | before)
    return {part: pair for part, pair in pairs if pair[0] != pair[1]}


def compare(
    course: Course, assignment: str, recorded: Mapping[str, Standing], by: str, why: str
) -> tuple[list[Entry], list[Moved]]:
    """Find what has changed. `by` and `why` are of the command that ran; empty if none did."""
    now, by_marker = _standings(course, assignment)
    entries: dict[str, Entry] = {}
    moved: dict[str, Moved] = {}
    for student in sorted(now.keys() | recorded.keys()):
        before, after = recorded.get(student, {}), now.get(student, {})
        # No command changes a marker's points, but Formgrader can save while one runs.
        is_same_work = before.get(WORK) == after.get(WORK) and score(before) is not None
        typed = {p: after[p] for p in by_marker.get(student, ()) if is_same_work and p in before}
        between = before | typed if why else before
        for old, new, who, reason in ((before, between, "", ""), (between, after, by, why)):
            if changes := differences(old, new):
                cause = (who, reason) if reason else _cause_outside(old, changes)
                entry = Entry(assignment, [], changes, *cause)
                key = json.dumps([changes, entry.why, after.get(WORK)])
                entries.setdefault(key, entry).students.append(student)
        was, has = score(between), score(after)
        if was is not None and has is not None and was != has:
            key = json.dumps([was, has, after.get(WORK)])
            moved.setdefault(key, Moved(assignment, [], was, has)).students.append(student)
    # A student's own entries must stay in order: first what was changed outside.
    return sorted(entries.values(), key=lambda entry: entry.why != OUTSIDE), list(moved.values())


def _cause_outside(before: Standing, changes: Collection[str]) -> tuple[str, str]:
    """Say by whom and why, of a change that no command made."""
    if set(changes) == {PENALTY}:
        return "the late rule", _PENALTY
    return "", OUTSIDE if WORK in before else _FOUND


def _standings(course: Course, assignment: str) -> tuple[dict[str, Standing], dict[str, list[str]]]:
    """Give each student's standing, and the questions whose points are a marker's."""
    takers = attempts.takers(course, assignment)
    listed = ClassList.load(course)
    known = class_list.by_id([*listed.left, *listed.people])
    found: dict[str, Standing] = {}
    for part, names in ((EXCUSED, takers.excused), (NAMED, takers.named)):
        for name in names:
            student = known[name.casefold()].id if name.casefold() in known else name
            found.setdefault(student, {})[part] = "yes"
    by_marker: dict[str, list[str]] = {}
    if course.students_in(course.autograded, assignment):
        for student, standing, typed in _graded(course, assignment):
            found[student], by_marker[student] = standing | found.get(student, {}), typed
    return found, by_marker


def _graded(course: Course, assignment: str) -> Iterator[tuple[str, Standing, list[str]]]:
    from autograder.grading.gradebook_entry import Stamp, digest  # heavy, all three
    from autograder.results import mark_sheet
    from autograder.roster.variants import variant_ids

    accepted = release_options.read(course, assignment).accepted
    ids = variant_ids(course, assignment) if accepted else {}
    for result in mark_sheet.points_only(course, assignment):
        if result.team.is_staff or not (result.graded and result.team.counts):
            continue
        answers = json.dumps(Stamp(course, assignment, result.team.counts).answers, sort_keys=True)
        standing: Standing = {
            label(place): shown(earned) for place, earned in sorted(result.points.items())
        }
        standing[WORK], standing[ANSWERS] = result.team.counts, digest(answers.encode())[:8]
        standing[HANDED_IN] = f"{result.timestamp:%Y-%m-%dT%H:%M:%S}" if result.timestamp else None
        standing[PENALTY] = round(result.penalty, 4) or None
        for member in result.team.members:
            own = standing | {VARIANT: accepted.get(ids.get(member.id, member.id))}
            own = {part: value for part, value in own.items() if value is not None}
            yield member.id, own, [label(place) for place in result.by_marker]


def shown(earned: float | None) -> Value:
    """A question's points as a standing has them. Empty: it waits for a marker."""
    return "" if earned is None else round(earned, 4)


def label(question: tuple[str, str]) -> str:
    return "/".join(question)
