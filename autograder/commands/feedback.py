import click

from autograder import operations
from autograder.course.words import counted, quoted, some


@click.command("feedback")
@click.argument("assignment")
@click.option("--hold", is_flag=True, help="Write the pages, but do not return them yet.")
def command(assignment: str, hold: bool) -> None:
    """Write each student's feedback page in feedback/, and return it through the exchange.

    For submissions that came from an LMS, it also makes a zip to upload there.
    """
    from autograder.pages.feedback import page  # heavy

    course = operations.find_course()
    given = operations.give_feedback(course, assignment, page, hold)
    sheet = given.sheet
    graded = [result for result in sheet.everyone if result.graded]
    students = counted(sum(len(result.team.members) for result in graded), "student")
    click.echo(f"Wrote the feedback for {students}, in feedback/STUDENT/{assignment}/.")
    if given.archive:
        click.echo(f"To upload to your LMS: {given.archive.relative_to(course.root)}.")
    if given.warnings is not None:
        click.echo("\n".join([*given.warnings, "Returned it through the exchange."]))
    if unmarked := sum(len(result.unmarked) for result in graded):
        click.echo(
            f"Not marked yet: {counted(unmarked, 'answer')}; the pages say so. "
            f"Run `ftcourse mark {quoted(assignment)}`, and then this command again."
        )
    if doubted := [f"{r.team.name} ({r.status})" for r in sheet.results if r.doubt]:
        click.echo(
            f"The mark is open for {some(doubted)}; see `ftcourse report {quoted(assignment)}`."
        )
    waiting = [r for r in sheet.results if r.team.counts and (r.outdated or not r.graded)]
    if waiting:
        click.echo(f"Waiting for `ftcourse grade`: {some([r.team.name for r in waiting])}.")
