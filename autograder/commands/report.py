from pathlib import Path

import click

from autograder.course import Course, storage
from ftlib.atomic import write_whole


@click.command("report")
@click.argument("assignment")
@click.option("--to", type=click.Path(path_type=Path), metavar="FILE", help="An .html file.")
def command(assignment: str, to: Path | None) -> None:
    """Write one page on how the class did in ASSIGNMENT, by default in reports/.

    It has the spread of marks, success by question, the known mistakes, the designs, and the
    submissions that need a look.
    """
    course = Course.find()
    course.masters(assignment)
    if to:
        storage.require_output_file(course, to, f"{assignment}.html")

    from autograder.pages import report
    from autograder.results import mark_sheet

    page, name = (
        report.page(mark_sheet.read(course, assignment)),
        Path("reports", f"{assignment}.html"),
    )
    if not to:
        (course.root / name).parent.mkdir(exist_ok=True)
    write_whole(to or course.root / name, page)
    click.echo(f"Wrote {to or name}. Open it in a browser.")
