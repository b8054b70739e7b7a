from collections import Counter
from pathlib import Path

import click

from autograder.course import Course, clock
from autograder.course.words import counted, quoted, some
from autograder.roster import records, submissions
from ftlib.atomic import write_whole
from ftlib.errors import FaultTreeError


@click.command("collect")
@click.argument("assignment")
@click.argument("download", metavar="[ZIP]", required=False, type=click.Path(path_type=Path))
@click.option(
    "--match",
    "matches",
    nargs=2,
    multiple=True,
    metavar="NUMBER STUDENT",
    help="Say whose upload has this number in ZIP.",
)
@click.option(
    "--times",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A table of when each student handed in, for Canvas and Moodle.",
)
@click.option(
    "--prefer", multiple=True, metavar="STUDENT", help="Let this one count for their group."
)
@click.option(
    "--ignore",
    multiple=True,
    metavar="NUMBER",
    help="Say that this upload is nobody's in the class.",
)
@click.option(
    "--settle",
    multiple=True,
    metavar="STUDENT",
    help="Let this mark stand, although some work was not matched or read.",
)
def command(
    assignment: str,
    download: Path | None,
    matches: tuple[tuple[str, str], ...],
    times: Path | None,
    prefer: tuple[str, ...],
    ignore: tuple[str, ...] = (),
    settle: tuple[str, ...] = (),
) -> None:
    """Gather the submissions of ASSIGNMENT from the exchange, or from ZIP: a download from
    Brightspace, Canvas or Moodle.

    A newer submission takes the place of an older one, which moves to replaced/.
    """
    course = Course.find()
    course.masters(assignment)
    if matches and not download:
        raise FaultTreeError("--match needs the ZIP that the upload is in.")

    from nbgrader.api import Gradebook

    from autograder.lms import downloads
    from autograder.results import needs_review, open_marks
    from autograder.roster import teams

    with Gradebook(course.db_url, course.id) as gradebook:
        found = teams.released(gradebook, assignment)
        moments = downloads.read_times(course, assignment, times) if times else {}
        if download or not (times or prefer or ignore or settle):
            changes, remarks = (
                downloads.collect(course, assignment, download, dict(matches))
                if download
                else _from_exchange(course, assignment)
            )
            older = f", {changes['older']} older than what was there" if changes["older"] else ""
            click.echo(
                f"Collected {changes['new']} new and {changes['updated']} updated; "
                f"{changes['unchanged']} unchanged{older}."
            )
            click.echo("".join(f"{remark}\n" for remark in remarks), nl=False)
        timed = moments.keys() & submissions.received(course, assignment).keys()
        for student in timed:
            folder = course.root / "submitted" / student / assignment
            stamp = clock.stamp(moments[student])
            write_whole(folder / clock.TIMESTAMP_FILE, stamp, follow_links=False)
        if times:
            click.echo(f"Set the time of {counted(len(timed), 'submission')} from {times}.")
        record = records.read(course, assignment)
        for name in prefer:
            team = teams.find(teams.teams(course, gradebook, found), name)
            if name not in team.handed_in:
                those = some(list(team.handed_in)) or "nobody"
                raise FaultTreeError(f"--prefer {name}: for {team.name}, {those} handed in.")
            record.preferred = [*(n for n in record.preferred if n not in team.handed_in), name]
        if prefer:
            records.save(course, assignment, record)
        if ignore:
            listed = teams.teams(course, gradebook, found)
            strangers = [team.members[0].id for team in listed if not team.listed]
            _ignore(course, assignment, record, ignore, strangers)
        everyone = teams.teams(course, gradebook, found)
    settled = [teams.find(everyone, name) for name in settle]
    doubts = open_marks.Doubts(course, assignment, everyone)
    if settled:
        doubts.settle(settled)
        click.echo(f"The mark of {some([team.name for team in settled])} stands as it is graded.")
    everyone = [team for team in everyone if not team.is_staff]
    for team in everyone:
        if len(team.handed_in) > 1:
            click.echo(
                f"{team.name}: {some(list(team.handed_in))} handed in; {team.counts} counts."
            )
    for problem in needs_review.not_collected(assignment, record):
        click.echo(f"Not collected: {problem}")
    undated = [t for t in everyone if t.counts and t.due and not t.handed_in[t.counts]]
    if undated:
        click.echo(
            f"No time is known for {counted(len(undated), 'submission')}, so there is no late "
            "penalty. Give times with --times."
        )
    doubted = [team for team in everyone if doubts.of(team)]
    if doubted:
        students = counted(sum(len(team.members) for team in doubted), "student")
        click.echo(
            f"The mark stays open for {students}, whose work may not have been matched or read. "
            f"See `ftcourse report {quoted(assignment)}`."
        )
    if missing := [team.name for team in everyone if not team.counts and team not in doubted]:
        click.echo(f"Nothing yet from {some(missing)}.")


def _ignore(
    course: Course,
    assignment: str,
    record: records.Record,
    keys: tuple[str, ...],
    strangers: list[str],
) -> None:
    from autograder.lms import owners

    decisions = records.Decisions.read(course, assignment)
    choices = [*record.unmatched, *record.matches, *strangers]
    for key in keys:
        if key not in (*choices, *decisions.ignored):
            mend = f"Choose from: {some(choices)}." if choices else "Every upload is matched."
            raise FaultTreeError(f"--ignore: there is no unmatched upload {key!r}. {mend}")
        record.unmatched.pop(key, None)
    matched = {key: record.uploads.get(record.matches.pop(key, ""), {}) for key in keys}
    prefixes = [up["prefix"] for key, up in matched.items() if key in up.get("prefix", "")]
    others = set(record.uploads)
    for remark in owners.correct(course, assignment, record, dict.fromkeys(prefixes)):
        click.echo(remark)
    decisions.ignored = sorted({*decisions.ignored, *keys, *(record.uploads.keys() - others)})
    decisions.save(course, assignment)


def _from_exchange(course: Course, assignment: str) -> tuple[Counter[str], list[str]]:
    from autograder.course import nbgrader_calls

    if not nbgrader_calls.has_exchange():
        raise FaultTreeError(
            "nbgrader's exchange does not run on Windows. Download the submissions from your LMS, "
            f"and run `ftcourse collect {quoted(assignment)} ZIP`."
        )
    before = submissions.received(course, assignment)
    warnings = nbgrader_calls.run_exchange(course, assignment, "Collect", "collect", update=True)
    changes = Counter(
        "new" if student not in before else "unchanged" if before[student] == moment else "updated"
        for student, moment in submissions.received(course, assignment).items()
    )
    return changes, warnings
