import click

from autograder.course import Course, clock
from ftlib.errors import FaultTreeError


@click.command("due")
@click.argument("assignment")
@click.argument("when", nargs=-1, metavar="[WHEN]")
@click.option("--for", "names", multiple=True, metavar="WHO", help="Extend for a student or group.")
@click.option("--clear", is_flag=True, help="Remove the due date, or with --for the extension.")
def command(assignment: str, when: tuple[str, ...], names: tuple[str, ...], clear: bool) -> None:
    """Set the due date of ASSIGNMENT, such as "2026-03-06 17:00", in the course's time zone.

    A day alone means the end of that day. A student's extension holds for their whole group.
    Penalties follow at once, without grading again. Without WHEN, show the dates.
    """
    course = Course.find()
    course.masters(assignment)
    if when and clear:
        raise FaultTreeError("Give a date or --clear, not both.")
    if names and not (when or clear):
        raise FaultTreeError("--for needs the new due date, or --clear.")
    moment = clock.deadline(course, " ".join(when)) if when else None

    from nbgrader.api import Gradebook

    from autograder.grading import late_penalties
    from autograder.roster import teams

    with Gradebook(course.db_url, course.id) as gradebook:
        found = gradebook.update_or_create_assignment(assignment)
        everyone = teams.teams(course, gradebook, found)
        chosen = [teams.find(everyone, name) for name in names]
        if chosen and moment and not found.duedate:
            raise FaultTreeError(f"{assignment} has no due date to extend. Set one without --for.")
        if chosen and moment and moment <= found.duedate:
            usual = clock.show(course, found.duedate)
            raise FaultTreeError(f"An extension must lie after the due date, {usual}.")
        for team in chosen:
            late_penalties.extend(course, found, team, moment)
        if not names and (moment or clear):
            found.duedate = moment
            for submission in found.submissions if clear else []:
                submission.extension = None
        gradebook.db.commit()
        due, graded, everyone = (
            found.duedate,
            bool(found.submissions),
            teams.teams(course, gradebook, found),
        )
    if graded:
        late_penalties.settle(course, assignment)
    click.echo(
        f"{assignment} is due on {clock.show(course, due)}."
        if due
        else f"{assignment} has no due date."
    )
    for team in everyone:
        if team.extended and team.due:
            click.echo(f"Extension for {team.name}: {clock.show(course, team.due)}.")
