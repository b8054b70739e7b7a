import click

from autograder.course import Course


@click.command("release")
@click.argument("assignment")
@click.option(
    "--assessed/--practice",
    default=None,
    help="Without keys and hints, so that a check looks at the form only; or with them.",
)
@click.option(
    "--individual/--groups",
    default=None,
    help="A mark and a variant for each student; or for each group on the class list.",
)
@click.option(
    "--variants",
    type=click.IntRange(1, 2000),
    metavar="N",
    help="How many to draw, if the masters have variants. At first 100.",
)
def command(
    assignment: str, assessed: bool | None, individual: bool | None, variants: int | None
) -> None:
    """Verify ASSIGNMENT, make the student version in release/, and put it in the exchange.

    The course folder remembers each option, also for nbgrader and Formgrader. At first, an
    assignment with variants is assessed and any other is for practice.

    Run it again after mending a master: manual marks and comments are kept, and everyone keeps
    their variant.
    """
    course = Course.find()
    masters = course.masters(assignment)

    from autograder.authoring.release import choose, release
    from autograder.authoring.verify import summary, verify

    choose(course, assignment, assessed, individual, variants)
    builds = verify(masters)
    for built in builds:
        click.echo(summary(built))
    for line in release(course, assignment, builds):
        click.echo(line)
