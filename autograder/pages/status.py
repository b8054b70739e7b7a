"""The lines of `ftcourse status` for one assignment."""

from collections.abc import Iterator

from autograder.authoring.build import changed_since_release
from autograder.course import Course, attempts, clock
from autograder.course.words import counted, quoted, some
from autograder.lms import feedback_files
from autograder.results import mark_sheet, needs_review, open_marks
from autograder.results.findings import Findings
from autograder.roster import records
from autograder.roster.variants import Allotment


def lines(course: Course, assignment: str) -> Iterator[tuple[str, str]]:
    if not any((course.release / assignment).glob("*.ipynb")):
        yield "Not released", f"ftcourse release {quoted(assignment)}"
        return
    sheet, record = mark_sheet.read(course, assignment), records.read(course, assignment)
    results = sheet.results
    handed_in = [result for result in results if result.team.counts]
    graded = [result for result in handed_in if result.graded and not result.outdated]
    unmarked = sum(len(result.unmarked) for result in graded)
    current = sum(feedback_files.is_current(sheet, result) for result in graded)
    waiting = len(open_marks.in_exchange(course, assignment))
    extensions = sum(result.team.extended for result in results)
    due = clock.show(course, sheet.due) if sheet.due else "no date"
    yield "Due", f"{due}, with {counted(extensions, 'extension')}" if extensions else due
    takers = attempts.takers(course, assignment)
    for label, names in (("Resit for", takers.named), ("Excused", takers.excused)):
        if names:
            yield label, some(sorted(names), 4)
    if others := [result.team.name for result in sheet.everyone if result.team.is_not_named]:
        yield "Not counted", f"{some(others, 4)}: not named for this resit"
    if takers.resit_of and not takers.named:
        yield "Resit for", "nobody"
        return
    late = sum(result.penalty > 0 for result in handed_in)
    yield "Collected", f"{len(handed_in)} of {len(results)}" + (f", {late} late" if late else "")
    if waiting:
        yield "In exchange", f"{waiting} to collect"
    if doubted := [f"{result.team.name} ({result.status})" for result in results if result.doubt]:
        yield "Mark open", some(doubted, 4)
    if handed_in:
        if missing := [result.team.name for result in results if result.is_missing]:
            yield "Not handed in", some(missing, 4)
        yield "Graded", f"{len(graded)} of {len(handed_in)}"
        yield "To mark", counted(unmarked, "answer")
        yield "Feedback", f"{current} of {len(handed_in)} up to date"
    looks, findings = [], Findings(sheet)
    for result in graded:
        findings.add(result, work := sheet.work(result))
        if any(needs_review.reasons(sheet, result, work, record)):
            looks.append(result.team.name)
    looks = list(dict.fromkeys([*looks, *(team for f in findings.all() for team in f.teams)]))
    if looks := looks + [f"upload {key}" for key in record.unmatched]:
        yield "Need a look", f"{some(looks, 4)}; see `ftcourse report {quoted(assignment)}`"
    if unserved := (given := Allotment.of(course, assignment)).count and given.waiting():
        yield "No variant", f"none is left for {some(unserved, 4)}"
    if stale := changed_since_release(course, assignment):
        yield "Changed", "a master or a file in data/, after the release"
    steps = {
        "release": stale or unserved,
        "collect": waiting or not (handed_in or doubted),
        "grade": len(graded) < len(handed_in),
        "report": doubted,
        "mark": unmarked,
        "feedback": current < len(graded),
        "export": True,
    }
    yield "Next", f"ftcourse {next(step for step in steps if steps[step])} {quoted(assignment)}"
