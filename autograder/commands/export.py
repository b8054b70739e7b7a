from collections import Counter
from pathlib import Path

import click

from autograder import operations
from autograder.course.words import counted, quoted


@click.command("export")
@click.argument("assignment")
@click.option(
    "--format",
    "layout",
    type=click.Choice(["plain", "brightspace", "canvas", "moodle"], case_sensitive=False),
    default="plain",
    show_default=True,
    help="Every detail, or what an LMS imports.",
)
@click.option("--to", type=click.Path(path_type=Path), metavar="FILE", help="A .csv or .xlsx file.")
@click.option("--provisional", is_flag=True, help="Give an LMS marks that may still change.")
def command(assignment: str, layout: str, to: Path | None, provisional: bool) -> None:
    """Write the marks of ASSIGNMENT, a row for each student, by default in exports/.

    A mark that is not final is flagged in the plain table, and held back from an LMS.
    """
    from autograder.lms.export import is_definite  # heavy

    course = operations.find_course()
    exported = operations.export(course, assignment, layout, to, provisional)
    students = [result for result in exported.sheet.results for _ in result.team.members]
    file = to or exported.file.relative_to(course.root)
    click.echo(f"Wrote the marks of {counted(len(students), 'student')} to {file}.")
    if open_marks := Counter(r.status for r in students if not is_definite(r)):
        reasons = "; ".join(sorted(open_marks))
        if layout == "plain":
            done = "The column status flags them."
        elif provisional:
            done = "They have their points so far, if any are known."
        elif layout == "canvas":
            done = "Their rows are left out, since an empty mark would erase the one in Canvas."
        else:
            done = "Their marks are left empty."
        click.echo(f"Not final for {counted(open_marks.total(), 'student')} ({reasons}). {done}")
    if any(result.doubt for result in students):
        click.echo(
            f"`ftcourse report {quoted(assignment)}` says which work was not matched or read."
        )
    if zeros := sum(r.is_missing and is_definite(r) for r in students):
        click.echo(f"0 points for {counted(zeros, 'student')} with no submission.")
