from pathlib import Path

import click

from autograder import operations
from autograder.course.words import counted
from ftlib.errors import FaultTreeError


@click.command("export")
@click.argument("assignment", required=False)
@click.option("--total", is_flag=True, help="Write each student's total and grade for the term.")
@click.option(
    "--format",
    "layout",
    type=click.Choice(["plain", "brightspace", "canvas", "moodle"], case_sensitive=False),
    default="plain",
    show_default=True,
    help="plain has every detail. The others are for import into that LMS.",
)
@click.option(
    "--to", type=click.Path(path_type=Path), metavar="FILE", help="The .csv or .xlsx file to write."
)
@click.option(
    "--provisional",
    is_flag=True,
    help="For an LMS, or with --total: also include the marks that are not final.",
)
def command(
    assignment: str | None, layout: str, to: Path | None, provisional: bool, total: bool = False
) -> None:
    """Write the marks of ASSIGNMENT, a row for each student, by default in exports/.

    In the plain table, the column 'status' shows which marks are not final. A table for an LMS
    leaves those marks out.

    With --total, write the totals and grades as [total] in course.toml sets them. That is refused
    while a mark is open.
    """
    course = operations.find_course()
    if total == (assignment is not None) or (
        assignment == "total" and "total" not in course.assignments()
    ):
        raise FaultTreeError("Name one assignment, or give --total for the whole term.")
    exported = (
        operations.export_total(course, layout, to, provisional)
        if assignment is None
        else operations.export(course, assignment, layout, to, provisional)
    )
    file = to or exported.file.relative_to(course.root)
    what = "totals" if total else "marks"
    click.echo(f"Wrote the {what} of {counted(exported.students, 'student')} to {file}.")
    for remark in exported.remarks:
        click.echo(remark)
