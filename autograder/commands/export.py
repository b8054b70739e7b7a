from pathlib import Path

import click

from autograder import operations
from autograder.course.words import counted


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
    course = operations.find_course()
    exported = operations.export(course, assignment, layout, to, provisional)
    file = to or exported.file.relative_to(course.root)
    click.echo(f"Wrote the marks of {counted(exported.students, 'student')} to {file}.")
    for remark in exported.remarks:
        click.echo(remark)
