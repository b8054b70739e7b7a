from urllib.parse import quote

import click

from autograder.course import Course
from autograder.course.words import counted
from autograder.study.lab import lab_arguments, open_lab


@click.command("mark")
@click.argument("assignment", required=False)
@click.option("--no-browser", is_flag=True, help="Print the address instead of opening it.")
@click.option("--port", type=click.IntRange(1, 65535), help="The server's port.")
def command(assignment: str | None, no_browser: bool, port: int | None) -> None:
    """Open Formgrader on this computer, to mark the written answers of ASSIGNMENT.

    Without ASSIGNMENT, open JupyterLab in the course folder, with Formgrader in its Nbgrader menu.
    """
    course, url = Course.find(), "/lab"
    if assignment:
        course.masters(assignment)

        from autograder.grading import late_penalties
        from autograder.results import mark_sheet

        late_penalties.settle(course, assignment)  # so that Formgrader asks for each group once
        waiting = sum(
            len(result.unmarked) for result in mark_sheet.read(course, assignment).results
        )
        click.echo(f"{counted(waiting, 'answer')} to mark.")
        url = f"/formgrader/gradebook/{quote(assignment)}"
    click.echo("Marks are saved as you go. Keep this window open; Ctrl+C here stops the server.")
    arguments = lab_arguments(no_browser, port)
    # Formgrader would limit the login to its first page, where the table then never loads.
    arguments.append("--IdentityProvider.cookie_options=path=/")
    raise SystemExit(open_lab(course.root, url, arguments, nbgrader=True))
