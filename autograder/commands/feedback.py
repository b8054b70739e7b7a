import click

from autograder.course import Course
from autograder.course.words import counted, quoted, some
from ftlib.errors import FaultTreeError


@click.command("feedback")
@click.argument("assignment")
@click.option("--hold", is_flag=True, help="Write the pages, but do not return them yet.")
def command(assignment: str, hold: bool) -> None:
    """Write each student's feedback page in feedback/, and return it through the exchange.

    For submissions that came from an LMS, it also makes a zip to upload there.
    """
    course = Course.find()
    course.masters(assignment)

    from autograder.course import nbgrader_calls
    from autograder.grading import late_penalties
    from autograder.pages import feedback
    from autograder.results import mark_sheet

    late_penalties.settle(course, assignment)  # the gradebook must agree with what goes out
    sheet = mark_sheet.read(course, assignment)
    graded = [result for result in sheet.everyone if result.graded]
    if not graded:
        raise FaultTreeError(
            f"Nothing of {assignment} is graded. Run `ftcourse grade {quoted(assignment)}`."
        )
    for result in graded:
        feedback.write(sheet, result)
    students = counted(sum(len(result.team.members) for result in graded), "student")
    click.echo(f"Wrote the feedback for {students}, in feedback/STUDENT/{assignment}/.")
    if archive := feedback.write_zip(sheet):
        click.echo(f"To upload to your LMS: {archive.relative_to(course.root)}.")
    if not hold and nbgrader_calls.has_exchange():
        for warning in nbgrader_calls.run_exchange(
            course, assignment, "ReleaseFeedback", "return the feedback"
        ):
            click.echo(warning)
        click.echo("Returned it through the exchange.")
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
