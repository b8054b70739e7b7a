import click

from autograder import operations
from autograder.course.words import some


@click.command("excuse")
@click.argument("assignment")
@click.argument("students", nargs=-1, required=True, metavar="STUDENT...")
@click.option("--undo", is_flag=True, help="Put the assignment back in their total.")
@click.option("--why", default="", metavar="TEXT", help="A reason, for the history of the marks.")
def command(assignment: str, students: tuple[str, ...], undo: bool, why: str) -> None:
    """Take ASSIGNMENT out of the total of these students. The other assignments then weigh more.

    Their work and its marks are kept, and nothing changes for the rest of their group.
    """
    done = operations.excuse(operations.find_course(), assignment, students, undo=undo, why=why)
    if done.changed:
        state = "counts again in" if undo else "no longer counts in"
        click.echo(f"{assignment} {state} the total of {some(done.changed, 20)}.")
    if done.unchanged:
        state = "Not excused" if undo else "Excused already"
        click.echo(f"{state}, so nothing changes: {some(done.unchanged, 20)}.")
    for remark in done.remarks:
        click.echo(remark)
