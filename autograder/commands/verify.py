import click

from autograder import operations


@click.command("verify")
@click.argument("assignments", nargs=-1, metavar="[ASSIGNMENT]...")
def command(assignments: tuple[str, ...]) -> None:
    """Prove that solutions score full marks, blanks zero, each declared mistake is recognised,
    and a release would leak nothing. Without ASSIGNMENT, do so for all."""
    course = operations.find_course()
    chosen = [course.masters(name) for name in assignments or course.assignments()]

    from autograder.operations.verifying import summary, verify

    for masters in chosen:
        for built in verify(masters):
            click.echo(summary(built))
