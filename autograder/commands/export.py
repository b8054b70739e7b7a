from collections import Counter
from pathlib import Path

import click

from autograder.course import Course, storage
from autograder.course.words import counted, quoted
from ftlib.errors import FaultTreeError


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
    course = Course.find()
    course.masters(assignment)
    if to:
        storage.require_output_file(course, to, f"{assignment}.csv")

    from autograder.grading import late_penalties
    from autograder.lms import export
    from autograder.results import mark_sheet

    late_penalties.settle(course, assignment)  # the gradebook must agree with what goes out
    sheet = mark_sheet.read(course, assignment)
    if not sheet.results:
        raise FaultTreeError("There are no students yet. Run `ftcourse roster FILE`, or collect.")
    name = Path(
        "exports", f"{assignment}.csv" if layout == "plain" else f"{assignment}-{layout}.csv"
    )
    if not to:
        (course.root / name).parent.mkdir(exist_ok=True)
    export.save(export.table([sheet], layout, provisional), to or course.root / name, layout)
    students = [result for result in sheet.results for _ in result.team.members]
    click.echo(f"Wrote the marks of {counted(len(students), 'student')} to {to or name}.")
    if open_marks := Counter(r.status for r in students if not export.is_settled(r)):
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
    if zeros := sum(r.is_missing and export.is_settled(r) for r in students):
        click.echo(f"0 points for {counted(zeros, 'student')} with no submission.")
