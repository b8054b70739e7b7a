"""The submissions that need the instructor's look, and why."""

from collections.abc import Iterator
from glob import escape

from autograder.course import Course
from autograder.course.words import quoted, some
from autograder.results.mark_sheet import Result, Sheet
from autograder.roster import filled_in, records
from autograder.roster.variants import Allotment
from autograder.runner.graded_notebook import Work, read_work


def reasons(
    sheet: Sheet, result: Result, work: dict[str, Work], record: records.Record
) -> Iterator[str]:
    team = result.team
    upload = record.uploads.get(team.counts or "", {})
    if not team.listed:
        yield "Handed in, but is not on the class list."
    if len(team.handed_in) > 1:
        others = ", ".join(f"`{name}`" for name in team.handed_in if name != team.counts)
        yield (
            f"Several members handed in. The submission of `{team.counts}` counts. Not used: "
            f"{others}."
        )
    yield from _fuller_versions(sheet, result)
    if team.counts and (result.outdated or not result.graded):
        state = "Changed since grading" if result.graded else "Not graded yet"
        yield f"{state}: run `ftcourse grade {quoted(sheet.assignment)}`."
    if team.counts and not team.handed_in[team.counts] and upload.get("late"):
        yield "The LMS says that it is late, but gives no time. So no late penalty is applied here."
    yield from upload.get("notes", [])
    for name, done in work.items():
        notes = [text for text, flag in done.notes if flag]
        yield from (f"{name}: {text}" for text in notes)
        if done.fits and not result.outdated:
            allotment = Allotment.of(sheet.course, sheet.assignment)
            yield whose(allotment, allotment.team_id(team.counts or ""), done.fits)
        if name in result.flagged and not notes:
            yield f"{name}: flagged by a marker."
    for question in sheet.questions:
        if question.place in result.unmarked and question.place in result.by_marker:
            yield (
                f"{question.notebook}: `{question.cell}` changed after it was marked. Confirm the "
                "mark, or give a new one."
            )
    if result.doubt:
        yield " ".join(["The mark is open (not final).", *result.doubt.causes, result.doubt.advice])


def _fuller_versions(sheet: Sheet, result: Result) -> Iterator[str]:
    """A hand-in that does not count, although it has more answers than the one that does."""
    course, assignment, team = sheet.course, sheet.assignment, result.team
    release = course.release / assignment
    others = [
        course.submitted / name / assignment for name in team.handed_in if name != team.counts
    ]
    for name in team.handed_in:
        others += sorted((course.replaced / name / assignment).glob("*"))
    if not (others and team.counts):
        return
    counts = filled_in.in_submission(course, assignment, team.counts)
    fullest = max(others, key=lambda folder: filled_in.in_folder(folder, release))
    if (most := filled_in.in_folder(fullest, release).filled) > counts.filled:
        place = fullest.relative_to(course.root)
        advice = (
            f"run `ftcourse collect {quoted(assignment)} --prefer {place.parts[1]}`"
            if fullest.is_relative_to(course.submitted)
            else f"use it to replace `submitted/{team.counts}/{assignment}`"
        )
        yield (
            f"The submission that counts has {counts}, but `{place.as_posix()}` has {most}. To "
            f"use that one instead, {advice}."
        )


def not_collected(assignment: str, record: records.Record) -> list[str]:
    return [
        f"{records.explained(why)} Say whose upload it is with `ftcourse collect "
        f'{quoted(assignment)} ZIP --match "{key}" STUDENT`. If it is from nobody in the class, '
        f'use `--ignore "{key}"`.'
        for key, why in record.unmatched.items()
    ]


def fitting_others(course: Course, allotment: Allotment) -> dict[str, int]:
    """Give each team with graded work the other variant that it fits, or 0."""
    found: dict[str, int] = {}
    for path in sorted(course.autograded.glob(f"*/{escape(allotment.assignment)}/*.ipynb")):
        student = path.parents[1].name
        work, team = (
            read_work(course, allotment.assignment, student, path.stem),
            allotment.team_id(student),
        )
        is_current = work.variant == allotment.number(student)
        found[team] = found.get(team) or (work.fits if is_current else 0)
    return found


def whose(allotment: Allotment, team: str, fits: int) -> str:
    """Say whose variant the work fits. It names other students, so it is for the instructor."""
    own = [
        alias
        for alias, person in allotment.people.items()
        if allotment.team_id(person.id) == team and allotment.drawn(alias) == fits
    ]
    others = sorted(other for other in allotment.teams() if allotment.number_of_team(other) == fits)
    origin = f"That is the variant of {some(others) if others else 'nobody on the class list'}."
    if own:
        origin += (
            f" It is also the variant that they get if they type `{min(own, key=len)}` as their id."
        )
    accept = f'`ftcourse variants {quoted(allotment.assignment)} --accept "{team}"`'
    return f"The work fits variant {fits}. {origin} To grade it with that variant, run {accept}."
