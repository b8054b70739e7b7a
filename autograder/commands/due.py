import click

from autograder import operations
from autograder.course import clock
from ftlib.errors import FaultTreeError


@click.command("due")
@click.argument("assignment")
@click.argument("when", nargs=-1, metavar="[WHEN]")
@click.option(
    "--for", "names", multiple=True, metavar="WHO", help="Give this student or group an extension."
)
@click.option(
    "--clear", is_flag=True, help="Remove the due date. With --for, remove that extension."
)
@click.option("--why", default="", metavar="TEXT", help="A reason, for the history of the marks.")
def command(
    assignment: str, when: tuple[str, ...], names: tuple[str, ...], clear: bool, why: str = ""
) -> None:
    """Set the due date of ASSIGNMENT, such as "2026-03-06 17:00", in the course's time zone.

    A date without a time means the end of that day. A student's extension applies to their whole
    group. Late penalties are updated at once, so you need not grade again. Without WHEN, show the
    dates.
    """
    from autograder.operations.arranging import dates, set_due  # heavy

    course = operations.find_course()
    if when and clear:
        raise FaultTreeError("Give a date or --clear, not both.")
    if names and not (when or clear):
        raise FaultTreeError("--for needs the new due date, or --clear.")
    moment = " ".join(when) if when else None
    if when or clear:
        now = set_due(course, assignment, moment, names, why=why)
    else:
        now = dates(course, assignment)
    click.echo(
        f"{assignment} is due on {clock.show(course, now.due)}."
        if now.due
        else f"{assignment} has no due date."
    )
    for name, due in now.extensions:
        click.echo(f"Extension for {name}: {clock.show(course, due)}.")
