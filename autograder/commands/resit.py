import click

from autograder import operations
from autograder.commands import release
from autograder.course.words import counted, some


@click.command("resit")
@click.argument("assignment")
@click.argument("students", nargs=-1, required=True, metavar="STUDENT...")
@click.option("--undo", is_flag=True, help="Take these students off the resit.")
@click.option("--why", default="", metavar="TEXT", help="A reason, for the history of the marks.")
def command(assignment: str, students: tuple[str, ...], undo: bool, why: str) -> None:
    """Make and release ASSIGNMENT-resit for these students, with new variants.

    Each works alone, and nobody else gets a 0 for it. Run it again to add students. Then collect,
    grade and mark ASSIGNMENT-resit like any assignment. [total] in course.toml says which attempt
    counts.
    """
    course = operations.find_course()
    done = operations.resit(course, assignment, students, undo=undo, why=why, say=click.echo)
    if done.released:
        click.echo("\n".join(release.lines(done.released)))
    names = f": {some(sorted(done.students), 20)}" if done.students else ""
    click.echo(f"{done.assignment} is for {counted(len(done.students), 'student')}{names}.")
    for remark in done.remarks:
        click.echo(remark)
