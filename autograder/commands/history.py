import click

from autograder import operations
from ftlib.values import printable


@click.command("history")
@click.argument("student")
def command(student: str) -> None:
    """List each change to the marks of STUDENT: when, from, to, by whom and why.

    Give an id, a student number or an email address. The history is only ever added to.
    """
    from autograder.pages import history  # heavy

    course = operations.find_course()
    found = operations.history_of(course, student)
    for line in history.lines(course, found):
        click.echo("\n".join(map(printable, line.split("\n"))))
    if not found.steps:
        click.echo("They have no graded work yet.", err=True)
    for number in found.damaged_lines:
        click.echo(
            f"Line {number} of {course.history.relative_to(course.root)} is damaged or was cut "
            "short, and is skipped. Any change of a mark in it was noticed again later.",
            err=True,
        )
